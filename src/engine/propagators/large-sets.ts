/** For sets with so many elements that a propagator for each would fill the memory. */
import { CHANGED, FIXED } from "../store/domains.js";
import { runsOf } from "../store/intervals.js";
import { MODERATE, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/** In an entry of `outcomesOf`: that no row fits. */
const FAILS = -1;

/**
 * What is to be done at a place, by its state: the columns that are 1, and above those the columns that are 0. An entry
 * has the columns to set to 1, and above those the columns to set to 0.
 */
export function outcomesOf(rows: readonly number[], columns: number): Int32Array {
  const all = (1 << columns) - 1;
  return new Int32Array(1 << (2 * columns)).map((_, state) => {
    const fitting = rows.filter((row) => (state & all & ~row) === 0 && ((state >> columns) & row) === 0);
    const ones = fitting.reduce((common, row) => common & row, all);
    const zeros = fitting.reduce((common, row) => common & ~row, all);
    return fitting.length === 0 ? FAILS : (ones | (zeros << columns)) & ~state;
  });
}

/**
 * The 0..1 `cells` are in places of `columns` cells each, and each place takes the values of one of the rows that
 * `outcomes` was made from, in which bit `j` is the value of column `j`. Domain consistent if no open cell occurs twice.
 */
export class Elementwise extends Propagator {
  /** The places to look at again. It needs no trail, because a place too many does no harm. */
  private readonly pending: number[] = [];
  private readonly isPending: Uint8Array;

  constructor(
    store: Store,
    private readonly cells: Int32Array,
    private readonly columns: number,
    private readonly outcomes: Int32Array,
  ) {
    super(store, MODERATE, true);
    this.isPending = new Uint8Array(cells.length / columns);
    for (let at = 0; at < cells.length; at++) this.watch(cells[at], FIXED, (at / columns) | 0);
  }

  override resync(): void {
    for (let place = 0; place < this.isPending.length; place++) this.notify(place);
  }

  override notify(place: number): boolean {
    if (this.outcomeAt(place) === 0) return false;
    if (this.isPending[place] === 0) this.pending.push(place);
    this.isPending[place] = 1;
    return true;
  }

  propagate(): boolean {
    const { store, cells, columns, pending } = this;
    while (pending.length > 0) {
      store.work(columns);
      const place = pending.pop() as number;
      this.isPending[place] = 0;
      const outcome = this.outcomeAt(place);
      if (outcome === FAILS) return false;
      for (let j = 0; j < columns; j++) {
        const value = (outcome >> j) & 1;
        if ((value | ((outcome >> (columns + j)) & 1)) !== 0 && !store.fix(cells[place * columns + j], value))
          return false;
      }
    }
    return true;
  }

  private outcomeAt(place: number): number {
    const { store, cells, columns } = this;
    let state = 0;
    for (let j = 0, at = place * columns; j < columns; j++, at++)
      state |= (store.low(cells[at]) << j) | ((1 - store.high(cells[at])) << (columns + j));
    return this.outcomes[state];
  }
}

/** `x` is one of the `elements`, which increase, and that element's 0..1 cell is 1. Domain consistent. */
export class Member extends Propagator {
  constructor(
    store: Store,
    private readonly x: number,
    private readonly elements: readonly number[],
    private readonly cells: Int32Array,
  ) {
    super(store, MODERATE, true);
    this.watch(x, CHANGED);
    for (let i = 0; i < cells.length; i++) this.watch(cells[i], FIXED, i);
  }

  override notify(i: number): boolean {
    return this.store.max(this.cells[i]) === 0 && this.store.has(this.x, this.elements[i]);
  }

  propagate(): boolean {
    const { store, x, elements, cells } = this;
    const possible = runsOf(elements, (i) => store.max(cells[i]) === 1);
    if (!store.restrict(x, possible)) return false;
    return !store.isFixed(x) || (store.fix(cells[elements.indexOf(store.min(x))], 1) && store.entailed());
  }
}
