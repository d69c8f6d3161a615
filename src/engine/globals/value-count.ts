import * as R from "../../model/ranges.js";
import { BOUNDS, CHANGED } from "../store/domains.js";
import { MODERATE, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/**
 * The cells take `count` different values. At least the values taken so far are needed, and one more for each of some
 * cells that can take none of those and whose bounds do not overlap. At most each open cell adds a value.
 */
export class ValueCount extends Propagator {
  private readonly taken: Float64Array;
  private takenCount: number = 0;
  /** The cells in order of their greatest values, as they last were. */
  private readonly order: Int32Array;

  constructor(
    store: Store,
    cells: readonly number[],
    private readonly count: number,
  ) {
    super(store, MODERATE);
    this.taken = new Float64Array(cells.length);
    this.order = Int32Array.from(new Set(cells));
    for (const cell of this.order) this.watch(cell, CHANGED);
    this.watch(count, BOUNDS);
  }

  propagate(): boolean {
    const { store, order, taken, count } = this;
    this.sort();
    this.takenCount = 0;
    for (const cell of order) {
      const isNew = this.takenCount === 0 || taken[this.takenCount - 1] !== store.min(cell);
      if (store.isFixed(cell) && isNew) taken[this.takenCount++] = store.min(cell);
    }
    let least = this.takenCount;
    let most = this.takenCount;
    let reach = -Infinity;
    for (const cell of order) {
      if (store.isFixed(cell)) continue;
      const shared = this.takenValuesOf(cell);
      if (shared < store.size(cell)) most++;
      if (shared > 0 || store.min(cell) <= reach) continue;
      least++;
      reach = store.max(cell);
    }
    // Read before narrowing: `count` may be one of the cells.
    const noneNew = store.max(count) === this.takenCount;
    const allNew = store.min(count) === most;
    if (store.min(count) > most || store.max(count) < least) return false;
    if ((noneNew || allNew) && most > this.takenCount) {
      const values = R.fromValues(taken.subarray(0, this.takenCount));
      const kept = noneNew ? values : R.complement(values);
      for (const cell of order) {
        if (this.takenValuesOf(cell) < store.size(cell) && !store.restrict(cell, kept)) return false;
      }
    }
    return store.setMin(count, least) && store.setMax(count, most);
  }

  private takenValuesOf(cell: number): number {
    let shared = 0;
    this.store.work(this.takenCount);
    for (let k = 0; k < this.takenCount; k++) if (this.store.has(cell, this.taken[k])) shared++;
    return shared;
  }

  /** By insertion, since little changes between runs. */
  private sort(): void {
    const { store, order } = this;
    for (let i = 1; i < order.length; i++) {
      const cell = order[i];
      let at = i;
      for (; at > 0 && store.max(order[at - 1]) > store.max(cell); at--) order[at] = order[at - 1];
      order[at] = cell;
      store.work(i - at);
    }
  }
}
