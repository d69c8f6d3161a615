import { CHANGED } from "../store/domains.js";
import { MODERATE, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";
import { equate } from "./equality.js";
import { Marks } from "./marks.js";

/**
 * `z = x + weight · y + offset` for distinct bitset cells, which is how an index into a matrix is computed.
 * Domain consistent: for each value of `y` it compares the words of `x` with those of `z`, shifted.
 */
export class ShiftedSum extends Propagator {
  private readonly xs: Marks;
  private readonly zs: Marks;

  constructor(
    store: Store,
    private readonly z: number,
    private readonly x: number,
    private readonly weight: number,
    private readonly y: number,
    private readonly offset: number,
  ) {
    super(store, MODERATE, true);
    this.steps += store.size(y) * (1 + (store.size(x) >> 5));
    this.xs = new Marks(store, x);
    this.zs = new Marks(store, z);
    for (const cell of [x, y, z]) this.watch(cell, CHANGED);
  }

  propagate(): boolean {
    const { store, x, y, z, xs, zs } = this;
    if (store.isFixed(y)) {
      const shift = Math.imul(this.weight, store.low(y)) + this.offset;
      return equate(store, z, x, shift) && (!store.isFixed(z) || store.entailed());
    }
    xs.clear();
    zs.clear();
    const first = store.min(x) >> 5;
    const last = store.max(x) >> 5;
    for (let place = store.min(y) >> 5; place <= store.max(y) >> 5; place++) {
      let kept = 0;
      for (let rest = store.word(y, place); rest !== 0; rest &= (rest - 1) | 0) {
        const shift = Math.imul(this.weight, (place << 5) + 31 - Math.clz32(rest & -rest)) + this.offset;
        for (let k = first; k <= last; k++) {
          const shared = store.word(x, k) & store.window(z, (k << 5) + shift);
          if (shared === 0) continue;
          kept |= rest & -rest;
          xs.addWindow(k << 5, shared);
          zs.addWindow((k << 5) + shift, shared);
        }
      }
      if (!store.keepWord(y, place, kept)) return false;
    }
    return xs.keep() && zs.keep();
  }
}
