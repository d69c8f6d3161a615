import { BOUNDS, MAX, MIN } from "../store/domains.js";
import { isFalse, isTrue, type Literal, makeFalse, makeTrue, negation } from "../store/literal.js";
import { CHEAP, MODERATE, Propagator } from "../store/propagator.js";
import type { Inequality } from "../store/runnable.js";
import type { Store } from "../store/store.js";
import { keepAtMost, mustExceed } from "./big-sum.js";
import { fitsDoubles, greatest, inequalitiesOf, least, type Sum } from "./sum.js";

/** As `Linear`, for a sum that may not fit 32 bits. It computes in doubles while they are exact, else in big integers. */
export class LargeLinear extends Propagator {
  private readonly limit: number;

  constructor(
    store: Store,
    private readonly sum: Sum,
    private readonly low: number,
    private readonly high: number,
    private readonly condition: Literal,
  ) {
    super(store, sum.cells.length > 3 ? MODERATE : CHEAP);
    this.limit = Math.max(Math.abs(high), low === -Infinity ? 0 : Math.abs(low));
    const oneSided = isTrue(store, condition) && low === -Infinity;
    for (const [i, cell] of sum.cells.entries())
      this.watch(cell, oneSided ? (sum.coefficients[i] > 0 ? MIN : MAX) : BOUNDS);
    store.when(condition, this.id);
    if (low === -Infinity) store.when(negation(store, condition), this.id);
  }

  override inequalities(): Inequality[] {
    return inequalitiesOf(this.store, this.sum, this.low, this.high, this.condition);
  }

  propagate(): boolean {
    const { store, sum, condition, low, high } = this;
    const { cells, coefficients } = sum;
    if (!fitsDoubles(store, sum, this.limit)) return this.propagateBig();
    let sumLow = 0;
    let sumHigh = 0;
    for (let i = 0; i < cells.length; i++) {
      sumLow += least(store, cells[i], coefficients[i]);
      sumHigh += greatest(store, cells[i], coefficients[i]);
    }
    if (sumLow > high || sumHigh < low) return makeFalse(store, condition) && store.entailed();
    if (sumHigh <= high && sumLow >= low) return (low > -Infinity || makeTrue(store, condition)) && store.entailed();
    if (isTrue(store, condition)) return this.prune(high - sumLow, sumHigh - low);
    if (!isFalse(store, condition)) return true;
    return low === -Infinity ? this.prune(Infinity, sumHigh - high - 1) : store.entailed();
  }

  /** No term may exceed its least value by more than `up`, or fall short of its greatest by more than `down`. */
  private prune(up: number, down: number): boolean {
    const { store } = this;
    const { cells, coefficients } = this.sum;
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      const low = store.min(cell);
      const high = store.max(cell);
      const weight = Math.abs(coefficients[i]);
      if (weight * (high - low) <= Math.min(up, down)) continue;
      const positive = coefficients[i] > 0;
      if (!store.setMax(cell, low + Math.floor((positive ? up : down) / weight))) return false;
      if (!store.setMin(cell, high - Math.floor((positive ? down : up) / weight))) return false;
    }
    return true;
  }

  private propagateBig(): boolean {
    const { store, sum, condition, low, high } = this;
    store.work(32 * sum.cells.length);
    if (mustExceed(store, sum, 1, high) || mustExceed(store, sum, -1, -low)) return makeFalse(store, condition);
    if (isTrue(store, condition)) return keepAtMost(store, sum, 1, high) && keepAtMost(store, sum, -1, -low);
    if (low > -Infinity) return true;
    if (mustExceed(store, sum, -1, -high - 1)) return makeTrue(store, condition);
    return !isFalse(store, condition) || keepAtMost(store, sum, -1, -high - 1);
  }
}
