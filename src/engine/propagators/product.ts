import { BOUNDS } from "../store/domains.js";
import { CHEAP, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/** Above the values of every small cell. */
const BEYOND: number = 2 ** 30 - 1;

/** The product of two numbers that are not negative, or `BEYOND` if that is less. */
function times(a: number, b: number): number {
  return Math.min(a * b, BEYOND) | 0;
}

/** `z = x · y`, on the bounds of three distinct small cells of which `x` and `y` are not negative. */
export class Product extends Propagator {
  constructor(
    store: Store,
    private readonly x: number,
    private readonly y: number,
    private readonly z: number,
  ) {
    super(store, CHEAP, true);
    for (const cell of [x, y, z]) this.watch(cell, BOUNDS);
  }

  propagate(): boolean {
    const { store, x, y, z } = this;
    for (;;) {
      const xLow = store.low(x);
      const xHigh = store.high(x);
      const yLow = store.low(y);
      const yHigh = store.high(y);
      if (!store.keepBetween(z, times(xLow, yLow), times(xHigh, yHigh))) return false;
      if (xHigh === 0 || yHigh === 0 || (xLow === xHigh && yLow === yHigh)) return store.entailed();
      const zLow = store.low(z);
      const zHigh = store.high(z);
      const xIsTight = times(xLow, yHigh) >= zLow && times(xHigh, yLow) <= zHigh;
      if (xIsTight && times(yLow, xHigh) >= zLow && times(yHigh, xLow) <= zHigh) return true;
      const low = xIsTight ? xLow : yLow;
      const high = xIsTight ? xHigh : yHigh;
      const from = zLow === 0 ? 0 : (((zLow - 1) / high) | 0) + 1;
      if (!store.cut(xIsTight ? y : x, from, low === 0 ? BEYOND : (zHigh / low) | 0)) return false;
      store.work(4);
    }
  }
}

/** `z = x div y`, on the bounds of three distinct small cells of which `x` is not negative and `y` is positive. */
export class Quotient extends Propagator {
  constructor(
    store: Store,
    private readonly x: number,
    private readonly y: number,
    private readonly z: number,
  ) {
    super(store);
    for (const cell of [x, y, z]) this.watch(cell, BOUNDS);
  }

  propagate(): boolean {
    const { store, x, y, z } = this;
    const yLow = store.low(y);
    const yHigh = store.high(y);
    if (!store.keepBetween(z, (store.low(x) / yHigh) | 0, (store.high(x) / yLow) | 0)) return false;
    const zLow = store.low(z);
    const zHigh = store.high(z);
    if (!store.keepBetween(x, times(zLow, yLow), times(zHigh + 1, yHigh) - 1)) return false;
    const xLow = store.low(x);
    const xHigh = store.high(x);
    if (yLow === yHigh) {
      if (zLow === zHigh) return store.entailed();
      return store.settled(xLow < times(zLow + 1, yLow) && xHigh >= times(zHigh, yLow));
    }
    store.settled(false);
    return store.keepBetween(y, ((xLow / (zHigh + 1)) | 0) + 1, zLow === 0 ? yHigh : (xHigh / zLow) | 0);
  }
}
