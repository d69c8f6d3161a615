/** For sets with so many elements that a propagator for each would fill the memory. */
import { CHANGED, FIXED } from "../store/domains.js";
import { runsOf } from "../store/intervals.js";
import { MODERATE, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/**
 * For each `i`, the 0..1 cells `columns[0][i]`, `columns[1][i]` and so on take the values of one of the `rows`, in
 * which bit `j` is the value of column `j`. Domain consistent if no open cell occurs twice.
 */
export class Elementwise extends Propagator {
  /** The places to look at again. It needs no trail, because a place too many does no harm. */
  private readonly pending: Int32Array;
  private readonly isPending: Uint8Array;
  private count: number = 0;

  constructor(
    store: Store,
    private readonly columns: readonly Int32Array[],
    private readonly rows: readonly number[],
  ) {
    super(store, MODERATE);
    this.pending = new Int32Array(columns[0].length);
    this.isPending = new Uint8Array(columns[0].length);
    for (const column of columns) for (let i = 0; i < column.length; i++) this.watch(column[i], FIXED, i);
  }

  override resync(): void {
    for (let i = 0; i < this.pending.length; i++) this.notify(i);
  }

  override notify(i: number): boolean {
    if (this.isPending[i] === 0) this.pending[this.count++] = i;
    this.isPending[i] = 1;
    return true;
  }

  propagate(): boolean {
    const { store, columns, rows } = this;
    while (this.count > 0) {
      store.work(rows.length);
      const i = this.pending[--this.count];
      this.isPending[i] = 0;
      let ones = 0;
      let zeros = 0;
      for (let j = 0; j < columns.length; j++) {
        ones |= store.min(columns[j][i]) << j;
        zeros |= (1 - store.max(columns[j][i])) << j;
      }
      let inSome = 0;
      let inAll = -1;
      for (const row of rows) {
        if ((ones & ~row) !== 0 || (zeros & row) !== 0) continue;
        inSome |= row;
        inAll &= row;
      }
      for (let j = 0; j < columns.length; j++) {
        if (!store.setMin(columns[j][i], (inAll >> j) & 1) || !store.setMax(columns[j][i], (inSome >> j) & 1))
          return false;
      }
    }
    return true;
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
