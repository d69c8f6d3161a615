import { BOUNDS, MAX, MIN } from "../store/domains.js";
import { isFalse, isTrue, type Literal, makeFalse, makeTrue, negation } from "../store/literal.js";
import { CHEAP, MODERATE, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";
import { keepAtMost, mustExceed } from "./big-sum.js";
import { fitsDoubles, greatest, least, type Sum } from "./sum.js";

/** From this many terms on, the bounds of the sum are updated as terms change instead of being added up at each run. */
const INCREMENTAL = 6;

/**
 * `condition → low ≤ sum ≤ high`, where `low` may be `-Infinity`; then it is `condition ↔ sum ≤ high`.
 * It establishes boundsR, which for an inequality is domain consistency.
 */
export class Linear extends Propagator implements Sum {
  /** In decreasing order of `spans`, the widths that the terms began with. */
  readonly cells: number[];
  readonly coefficients: number[];
  private readonly spans: number[];
  private readonly limit: number;
  private readonly small: boolean;
  private readonly always: boolean;
  /** The state: the bounds of the sum, then those of each term as last heard. -1 if it keeps none. */
  private readonly slot: number;

  constructor(
    store: Store,
    sum: Sum,
    private readonly low: number,
    private readonly high: number,
    private readonly condition: Literal,
  ) {
    super(store, sum.cells.length > 3 ? MODERATE : CHEAP);
    const spans = sum.cells.map((cell, i) => Math.abs(sum.coefficients[i]) * (store.max(cell) - store.min(cell)));
    const order = spans.map((_, i) => i).sort((i, j) => spans[j] - spans[i] || 0);
    this.cells = order.map((i) => sum.cells[i]);
    this.coefficients = order.map((i) => sum.coefficients[i]);
    this.spans = order.map((i) => spans[i]);
    this.limit = Math.max(Math.abs(high), low === -Infinity ? 0 : Math.abs(low));
    this.small = fitsDoubles(store, sum, this.limit);
    this.always = isTrue(store, condition);
    this.slot = this.small && order.length >= INCREMENTAL ? store.state.allocate(2 + 2 * order.length) : -1;
    const oneSided = this.always && low === -Infinity;
    for (const [i, cell] of this.cells.entries()) {
      this.watch(cell, oneSided ? (this.coefficients[i] > 0 ? MIN : MAX) : BOUNDS, this.slot < 0 ? -1 : i);
    }
    store.when(condition, this.id);
    if (low === -Infinity) store.when(negation(store, condition), this.id);
  }

  override resync(): void {
    if (this.slot >= 0) for (let i = 0; i < this.cells.length; i++) this.notify(i);
  }

  override notify(i: number): boolean {
    const { store, slot } = this;
    const state = store.state;
    const values = state.values;
    const at = slot + 2 + 2 * i;
    const low = least(store, this.cells[i], this.coefficients[i]);
    const high = greatest(store, this.cells[i], this.coefficients[i]);
    if (low !== values[at]) {
      state.set(slot, values[slot] + low - values[at]);
      state.set(at, low);
    }
    if (high !== values[at + 1]) {
      state.set(slot + 1, values[slot + 1] + high - values[at + 1]);
      state.set(at + 1, high);
    }
    return !this.always || Math.min(this.high - values[slot], values[slot + 1] - this.low) < this.spans[0];
  }

  propagate(): boolean {
    const { store, cells, coefficients, condition, low, high } = this;
    if (!this.small && !fitsDoubles(store, this, this.limit)) return this.propagateBig();
    let sumLow = 0;
    let sumHigh = 0;
    if (this.slot >= 0) {
      sumLow = store.state.values[this.slot];
      sumHigh = store.state.values[this.slot + 1];
    } else {
      for (let i = 0; i < cells.length; i++) {
        sumLow += least(store, cells[i], coefficients[i]);
        sumHigh += greatest(store, cells[i], coefficients[i]);
      }
    }
    if (sumLow > high || sumHigh < low) return makeFalse(store, condition) && this.entailed();
    if (sumHigh <= high && sumLow >= low) return (low > -Infinity || makeTrue(store, condition)) && this.entailed();
    if (this.always || isTrue(store, condition)) return this.prune(high - sumLow, sumHigh - low);
    if (!isFalse(store, condition)) return true;
    return low === -Infinity ? this.prune(Infinity, sumHigh - high - 1) : this.entailed();
  }

  /** No term may exceed its least value by more than `up`, or fall short of its greatest by more than `down`. */
  private prune(up: number, down: number): boolean {
    const { store, cells, coefficients, spans } = this;
    const slack = Math.min(up, down);
    for (let i = 0; i < cells.length && spans[i] > slack; i++) {
      const cell = cells[i];
      const low = store.min(cell);
      const high = store.max(cell);
      const weight = Math.abs(coefficients[i]);
      if (weight * (high - low) <= slack) continue;
      const positive = coefficients[i] > 0;
      if (!store.setMax(cell, low + Math.floor((positive ? up : down) / weight))) return false;
      if (!store.setMin(cell, high - Math.floor((positive ? down : up) / weight))) return false;
    }
    return true;
  }

  private propagateBig(): boolean {
    const { store, condition, low, high } = this;
    if (mustExceed(store, this, 1, high) || mustExceed(store, this, -1, -low)) return makeFalse(store, condition);
    if (isTrue(store, condition)) return keepAtMost(store, this, 1, high) && keepAtMost(store, this, -1, -low);
    if (low > -Infinity) return true;
    if (mustExceed(store, this, -1, -high - 1)) return makeTrue(store, condition);
    return !isFalse(store, condition) || keepAtMost(store, this, -1, -high - 1);
  }
}
