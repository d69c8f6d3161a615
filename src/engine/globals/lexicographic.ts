import { BOUNDS } from "../store/domains.js";
import { Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/** `xs` comes before `ys`, of the same length, or equals it if `orEqual`. Domain consistent if no open cell repeats. */
export class Lexicographic extends Propagator {
  constructor(
    store: Store,
    private readonly xs: readonly number[],
    private readonly ys: readonly number[],
    private readonly orEqual: boolean,
  ) {
    super(store);
    for (const cell of new Set([...xs, ...ys])) this.watch(cell, BOUNDS);
  }

  propagate(): boolean {
    const { store, xs, ys } = this;
    for (let i = 0; i < xs.length; i++) {
      const x = xs[i];
      const y = ys[i];
      if (x === y || (store.isFixed(x) && store.isFixed(y) && store.min(x) === store.min(y))) continue;
      const gap = this.canHoldFrom(i + 1) ? 0 : 1;
      if (!store.setMax(x, store.max(y) - gap) || !store.setMin(y, store.min(x) + gap)) return false;
      if (store.max(x) < store.min(y)) return store.entailed();
      if (!store.isFixed(x) || !store.isFixed(y)) return true;
    }
    return this.orEqual && store.entailed();
  }

  /** The best case takes the least of each x and the greatest of each y. */
  private canHoldFrom(from: number): boolean {
    const { store, xs, ys } = this;
    for (let i = from; i < xs.length; i++) {
      if (xs[i] !== ys[i] && store.min(xs[i]) !== store.max(ys[i])) return store.min(xs[i]) < store.max(ys[i]);
    }
    return this.orEqual;
  }
}
