import { CHANGED } from "../store/domains.js";
import { COSTLY, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/** States and symbols count from 1. `next[(state - 1) * symbols + symbol - 1]` is 0 where there is no transition. */
export interface Automaton {
  readonly states: number;
  readonly symbols: number;
  readonly next: readonly number[];
  readonly start: number;
  readonly accepting: readonly number[];
}

const REACHED = 1;
const USEFUL = 2;

/** The automaton accepts the cells. Domain consistent, by a pass each way over its unrolled graph (Pesant). */
export class Regular extends Propagator {
  /** For each position and state. */
  private readonly marks: Uint8Array;
  /** From `firstOf[position]`, the states reached before that position. */
  private readonly reached: Int32Array;
  private readonly firstOf: Int32Array;
  private readonly next: Int32Array;

  constructor(
    store: Store,
    private readonly cells: readonly number[],
    private readonly automaton: Automaton,
  ) {
    super(store, COSTLY, new Set(cells).size === cells.length);
    this.steps += cells.length * automaton.next.length;
    this.marks = new Uint8Array((cells.length + 1) * (automaton.states + 1));
    this.reached = new Int32Array(this.marks.length);
    this.firstOf = new Int32Array(cells.length + 2);
    this.next = Int32Array.from(automaton.next);
    for (const cell of cells) this.watch(cell, CHANGED);
  }

  propagate(): boolean {
    const { store, cells, marks, reached, firstOf, next } = this;
    const { states, symbols, start, accepting } = this.automaton;
    const width = states + 1;
    marks.fill(0);
    marks[start] = REACHED;
    reached[0] = start;
    let count = 1;
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      if (!store.setMin(cell, 1) || !store.setMax(cell, symbols)) return false;
      firstOf[i + 1] = count;
      store.work(symbols * (count - firstOf[i]));
      for (let symbol = store.min(cell); symbol <= store.max(cell); symbol = store.next(cell, symbol)) {
        for (let at = firstOf[i]; at < firstOf[i + 1]; at++) {
          const target = next[(reached[at] - 1) * symbols + symbol - 1];
          if (target === 0 || marks[(i + 1) * width + target] !== 0) continue;
          marks[(i + 1) * width + target] = REACHED;
          reached[count++] = target;
        }
      }
    }

    for (const state of accepting)
      if (marks[cells.length * width + state] !== 0) marks[cells.length * width + state] = USEFUL;
    for (let i = cells.length - 1; i >= 0; i--) {
      const cell = cells[i];
      for (let symbol = store.min(cell); symbol <= store.max(cell); symbol = store.next(cell, symbol)) {
        let supported = false;
        for (let at = firstOf[i]; at < firstOf[i + 1]; at++) {
          if (marks[(i + 1) * width + next[(reached[at] - 1) * symbols + symbol - 1]] !== USEFUL) continue;
          marks[i * width + reached[at]] = USEFUL;
          supported = true;
        }
        if (!supported && !store.remove(cell, symbol)) return false;
      }
    }
    return marks[start] === USEFUL;
  }
}
