import { BOUNDS, FIXED } from "../store/domains.js";
import { CHEAP, COSTLY, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";
import { mayHaveHallSet } from "./hall.js";

/** The cells, of which none occurs twice, all differ. It removes the value of a fixed cell from the others. */
export class DistinctValues extends Propagator {
  /** The first `state[slot]` are fixed, and their values are gone from the rest. */
  private readonly cells: number[];
  private readonly slot: number;

  constructor(store: Store, cells: readonly number[]) {
    super(store, CHEAP, true);
    this.cells = [...cells];
    this.slot = store.state.allocate(1);
    for (const cell of cells) this.watch(cell, FIXED);
  }

  propagate(): boolean {
    const { store, cells } = this;
    let done = store.state.get(this.slot);
    for (let i = done; i < cells.length; i++) {
      const cell = cells[i];
      if (!store.isFixed(cell)) continue;
      cells[i] = cells[done];
      cells[done++] = cell;
      const value = store.min(cell);
      store.work(cells.length - done);
      for (let j = done; j < cells.length; j++) if (!store.remove(cells[j], value)) return false;
      i = done - 1;
    }
    store.state.set(this.slot, done);
    return true;
  }
}

/** Sorts the cells by their keys, and the keys with them. By insertion, as the order seldom changes much between runs. */
function sortBy(store: Store, cells: number[], keys: Float64Array): void {
  for (let i = 1; i < cells.length; i++) {
    const cell = cells[i];
    const key = keys[i];
    let j = i;
    for (; j > 0 && keys[j - 1] > key; j--) {
      cells[j] = cells[j - 1];
      keys[j] = keys[j - 1];
    }
    cells[j] = cell;
    keys[j] = key;
    if (i - j > 64) store.work(i - j);
  }
}

/** The cells, of which none occurs twice, all differ. Bounds(Z) consistent, by Hall intervals. It makes no holes. */
export class DistinctBounds extends Propagator {
  private readonly byLow: number[];
  private readonly byHigh: number[];
  /** The bounds at the start of a run, in the order of `byHigh`. */
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;
  private readonly starts: Float64Array;

  /** Scratch space, if it runs beside `DistinctValues` and so can often tell that it has nothing to do. */
  private readonly counts: Int32Array | undefined;

  constructor(store: Store, cells: readonly number[], besideValues: boolean) {
    super(store, COSTLY);
    this.counts = besideValues ? new Int32Array(cells.length) : undefined;
    this.byLow = [...cells];
    this.byHigh = [...cells];
    this.lows = new Float64Array(cells.length);
    this.highs = new Float64Array(cells.length);
    this.starts = new Float64Array(cells.length);
    for (const cell of cells) this.watch(cell, BOUNDS);
  }

  propagate(): boolean {
    const { store, byLow, byHigh, lows, highs, starts } = this;
    if (this.counts !== undefined && !mayHaveHallSet(store, byLow, this.counts)) return true;
    const n = byLow.length;
    for (let i = 0; i < n; i++) {
      starts[i] = store.min(byLow[i]);
      highs[i] = store.max(byHigh[i]);
    }
    sortBy(store, byLow, starts);
    sortBy(store, byHigh, highs);
    for (let i = 0; i < n; i++) lows[i] = store.min(byHigh[i]);
    for (let i = 0, first = 0; i < n; i++) {
      const start = starts[i];
      if (i > 0 && start === starts[i - 1]) continue;
      store.work(n);
      while (highs[first] < start) first++;
      let inside = 0;
      let hallEnd = -Infinity;
      for (let j = first; j < n; j++) {
        if (lows[j] < start) continue;
        if (lows[j] <= hallEnd && !store.setMin(byHigh[j], hallEnd + 1)) return false;
        if (++inside > highs[j] - start + 1) return false;
        if (inside === highs[j] - start + 1) hallEnd = highs[j];
      }
      for (let j = first; j < n && highs[j] <= hallEnd; j++) {
        if (lows[j] < start && !store.setMax(byHigh[j], start - 1)) return false;
      }
    }
    return true;
  }
}
