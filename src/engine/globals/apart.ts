import { BOUNDS, MIN } from "../store/domains.js";
import { Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/** The cells of `start + length ≤ next`. */
export type Precedence = readonly [start: number, length: number, next: number];

/** At least one of the precedences holds. It prunes bounds once only one of them can. */
export class Apart extends Propagator {
  constructor(
    store: Store,
    private readonly ways: readonly Precedence[],
  ) {
    super(store);
    for (const cell of new Set(ways.flatMap(([start, , next]) => [start, next]))) this.watch(cell, BOUNDS);
    for (const [, length] of ways) this.watch(length, MIN);
  }

  propagate(): boolean {
    const { store, ways } = this;
    let possible = 0;
    let only = ways[0];
    for (let i = 0; i < ways.length; i++) {
      const way = ways[i];
      if (store.min(way[0]) + store.min(way[1]) > store.max(way[2])) continue;
      if (store.max(way[0]) + store.max(way[1]) <= store.min(way[2])) return store.entailed();
      possible++;
      only = way;
    }
    if (possible !== 1) return possible > 0;
    const [start, length, next] = only;
    return (
      store.setMin(next, store.min(start) + store.min(length)) &&
      store.setMax(start, store.max(next) - store.min(length)) &&
      store.setMax(length, store.max(next) - store.min(start))
    );
  }
}
