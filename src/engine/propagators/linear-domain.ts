import { grown } from "../store/arrays.js";
import { CHANGED } from "../store/domains.js";
import { isFalse, isTrue, type Literal, makeFalse } from "../store/literal.js";
import { COSTLY, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";
import { supportedValues } from "./interval-sum.js";
import { fitsDoubles, least, type Sum } from "./sum.js";

/** The most word operations in one pass of the dynamic programme. */
const MOST_WORK = 200_000;

/**
 * `condition → sum = constant`, domain consistent by subset sums. Where that is too much work it gives up,
 * so it is posted beside `Linear`, which checks.
 */
export class LinearDomain extends Propagator {
  /** Row `i` has the sums of the first `i` terms, each term counted from its least value. Two scratch rows follow. */
  private rows: Int32Array = new Int32Array(0);

  constructor(
    store: Store,
    private readonly sum: Sum,
    private readonly constant: number,
    private readonly condition: Literal,
  ) {
    super(store, COSTLY, true);
    for (const cell of sum.cells) this.watch(cell, CHANGED);
    store.when(condition, this.id);
  }

  propagate(): boolean {
    const { store, sum, condition } = this;
    const { cells, coefficients } = sum;
    if (isFalse(store, condition)) return store.entailed();
    let target = this.constant;
    let values = 0;
    for (let i = 0; i < cells.length; i++) {
      target -= least(store, cells[i], coefficients[i]);
      values += store.size(cells[i]);
    }
    if (!fitsDoubles(store, sum, this.constant) || values * (Math.abs(target) / 32 + 1) > MOST_WORK)
      return this.byIntervals();
    store.work(values * (1 + (Math.abs(target) >> 5)));
    if (target < 0 || !this.reaches(target)) return makeFalse(store, condition);
    return !isTrue(store, condition) || this.prune(target);
  }

  private reaches(target: number): boolean {
    const { store } = this;
    const { cells, coefficients } = this.sum;
    const width = (target >> 5) + 1;
    this.rows = grown(this.rows, (cells.length + 2) * width);
    const rows = this.rows.fill(0, 0, (cells.length + 1) * width);
    rows[0] = 1;
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      const base = least(store, cell, coefficients[i]);
      for (let value = store.min(cell); value <= store.max(cell); value = store.next(cell, value)) {
        const step = coefficients[i] * value - base;
        if (step > target) continue;
        for (let from = i * width, to = from + width + (step >> 5), carry = 0; to < (i + 2) * width; from++, to++) {
          rows[to] |= (rows[from] << step) | carry;
          carry = (rows[from] >>> 1) >>> ~step;
        }
      }
    }
    return (rows[cells.length * width + (target >> 5)] & (1 << target)) !== 0;
  }

  /** Going back from the target, keeps in each row only the sums that lead to it. */
  private prune(target: number): boolean {
    const { store, rows } = this;
    const { cells, coefficients } = this.sum;
    const width = (target >> 5) + 1;
    const scratch = (cells.length + 1) * width;
    rows.fill(0, cells.length * width, scratch + width);
    rows[cells.length * width + (target >> 5)] = 1 << target;
    for (let i = cells.length - 1; i >= 0; i--) {
      const cell = cells[i];
      const base = least(store, cell, coefficients[i]);
      const row = i * width;
      for (let value = store.min(cell); value <= store.max(cell); value = store.next(cell, value)) {
        const step = coefficients[i] * value - base;
        let supported = 0;
        for (let k = 0, from = row + width + (step >> 5); step <= target && from < row + 2 * width; k++, from++) {
          const above = from + 1 < row + 2 * width ? (rows[from + 1] << 1) << ~step : 0;
          const useful = rows[row + k] & ((rows[from] >>> step) | above);
          rows[scratch + k] |= useful;
          supported |= useful;
        }
        if (supported === 0 && !store.remove(cell, value)) return false;
      }
      for (let k = 0; k < width; k++) {
        rows[row + k] = rows[scratch + k];
        rows[scratch + k] = 0;
      }
    }
    return true;
  }

  private byIntervals(): boolean {
    const { store, sum, condition } = this;
    store.readClockSoon();
    const supported = supportedValues(store, sum, this.constant);
    if (supported === "none") return makeFalse(store, condition);
    if (supported === undefined) store.giveUp();
    return !supported || !isTrue(store, condition) || sum.cells.every((cell, i) => store.restrict(cell, supported[i]));
  }
}
