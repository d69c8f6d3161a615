import { CHANGED } from "../store/domains.js";
import { Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/** Wherever `later` occurs, the different value `earlier` occurs before it. Domain consistent if no open cell repeats. */
export class Precede extends Propagator {
  constructor(
    store: Store,
    private readonly cells: readonly number[],
    private readonly earlier: number,
    private readonly later: number,
  ) {
    super(store);
    for (const cell of cells) this.watch(cell, CHANGED);
  }

  propagate(): boolean {
    const { store, cells, earlier, later } = this;
    let first = 0;
    for (; first < cells.length; first++) {
      if (!store.remove(cells[first], later)) return false;
      if (store.has(cells[first], earlier)) break;
    }
    if (first === cells.length || store.isFixed(cells[first])) return store.entailed();
    for (let i = first + 1; i < cells.length && !store.has(cells[i], earlier); i++) {
      if (store.isFixed(cells[i]) && store.min(cells[i]) === later) return store.fix(cells[first], earlier);
    }
    return true;
  }
}
