/** The two commonest sums, on distinct cells that are as small as `Linear` needs. They do as it does, without its loops. */
import { Condition } from "../store/condition.js";
import { BOUNDS, MAX, MIN } from "../store/domains.js";
import type { Literal } from "../store/literal.js";
import { CHEAP, Propagator } from "../store/propagator.js";
import type { Inequality } from "../store/runnable.js";
import type { Store } from "../store/store.js";
import { inequalitiesOf } from "./sum.js";

/** `truth ↔ x - y ≤ most`. */
export class Difference extends Propagator {
  private readonly truth: Condition;

  constructor(
    store: Store,
    private readonly x: number,
    private readonly y: number,
    private readonly most: number,
    truth: Literal,
  ) {
    super(store, CHEAP, true);
    this.truth = new Condition(store, truth);
    this.watch(x, this.truth.isTrue ? MIN : BOUNDS);
    this.watch(y, this.truth.isTrue ? MAX : BOUNDS);
    this.truth.wakes(this.id);
  }

  override inequalities(): Inequality[] {
    const { store, x, y, most, truth } = this;
    return inequalitiesOf(store, { cells: [x, y], coefficients: [1, -1] }, -Infinity, most, truth);
  }

  propagate(): boolean {
    const { store, x, y, most, truth } = this;
    const xLow = store.low(x);
    const xHigh = store.high(x);
    const yLow = store.low(y);
    const yHigh = store.high(y);
    const holds = xHigh - yLow <= most;
    if (holds || xLow - yHigh > most) return truth.decide(holds) && store.entailed();
    if (truth.isTrue) {
      if (xHigh > yHigh + most && !store.cut(x, xLow, yHigh + most)) return false;
      return yLow >= xLow - most || store.cut(y, xLow - most, yHigh);
    }
    if (!truth.isFalse) return true;
    if (xLow <= yLow + most && !store.cut(x, yLow + most + 1, xHigh)) return false;
    return yHigh < xHigh - most || store.cut(y, yLow, xHigh - most - 1);
  }
}

/** `x + y = z + offset`. */
export class Addition extends Propagator {
  constructor(
    store: Store,
    private readonly x: number,
    private readonly y: number,
    private readonly z: number,
    private readonly offset: number,
  ) {
    super(store, CHEAP, true);
    for (const cell of [x, y, z]) this.watch(cell, BOUNDS);
  }

  override inequalities(): Inequality[] {
    const { store, x, y, z, offset } = this;
    return inequalitiesOf(store, { cells: [x, y, z], coefficients: [1, 1, -1] }, offset, offset);
  }

  /** It goes round again only if a bound has skipped a hole, and so gone further than was asked. */
  propagate(): boolean {
    const { store, x, y, z, offset } = this;
    for (;;) {
      const xLow = store.low(x);
      const xHigh = store.high(x);
      const yLow = store.low(y);
      const yHigh = store.high(y);
      const zLow = store.low(z);
      const zHigh = store.high(z);
      // How far `x` or `y` may be above its least value, and how far below its greatest. For `z` it is the reverse.
      const up = offset - xLow - yLow + zHigh;
      const down = xHigh + yHigh - zLow - offset;
      const slack = Math.min(up, down);
      if (xHigh - xLow > slack) {
        if (!store.cut(x, xHigh - down, xLow + up)) return false;
        if (store.low(x) > Math.max(xLow, xHigh - down) || store.high(x) < Math.min(xHigh, xLow + up)) continue;
      }
      if (yHigh - yLow > slack) {
        if (!store.cut(y, yHigh - down, yLow + up)) return false;
        if (store.low(y) > Math.max(yLow, yHigh - down) || store.high(y) < Math.min(yHigh, yLow + up)) continue;
      }
      if (zHigh - zLow <= slack) return true;
      if (!store.cut(z, zHigh - up, zLow + down)) return false;
      if (store.low(z) === Math.max(zLow, zHigh - up) && store.high(z) === Math.min(zHigh, zLow + down)) return true;
    }
  }
}
