import { BOUNDS } from "../store/domains.js";
import { Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/** `z = x · y`, on the bounds of three distinct small cells of which `x` and `y` are not negative. */
export class Product extends Propagator {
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
    if (!store.setMin(z, store.min(x) * store.min(y)) || !store.setMax(z, store.max(x) * store.max(y))) return false;
    if (store.max(x) === 0 || store.max(y) === 0 || (store.isFixed(x) && store.isFixed(y))) return this.entailed();
    this.settled(true);
    return this.pruneFactor(x, y) && this.pruneFactor(y, x);
  }

  private pruneFactor(factor: number, other: number): boolean {
    const { store, z } = this;
    const low = store.min(other);
    const high = store.max(other);
    if (store.min(factor) * high < store.min(z)) {
      this.settled(false);
      if (high === 0 || !store.setMin(factor, (((store.min(z) - 1) / high) | 0) + 1)) return false;
    }
    return (
      store.max(factor) * low <= store.max(z) || (store.setMax(factor, (store.max(z) / low) | 0) && this.settled(false))
    );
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
    if (!store.setMin(z, (store.min(x) / store.max(y)) | 0) || !store.setMax(z, (store.max(x) / store.min(y)) | 0))
      return false;
    if (!store.setMin(x, store.min(z) * store.min(y)) || !store.setMax(x, (store.max(z) + 1) * store.max(y) - 1))
      return false;
    if (store.isFixed(y)) {
      const divisor = store.min(y);
      if (store.isFixed(z)) return this.entailed();
      return this.settled(store.min(x) < (store.min(z) + 1) * divisor && store.max(x) >= store.max(z) * divisor);
    }
    return (
      this.settled(false) &&
      store.setMin(y, ((store.min(x) / (store.max(z) + 1)) | 0) + 1) &&
      (store.min(z) === 0 || store.setMax(y, (store.max(x) / store.min(z)) | 0))
    );
  }
}
