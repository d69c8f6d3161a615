import { BOUNDS, FIXED } from "../store/domains.js";
import { MODERATE, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/** How the sizes of sets are related. With a union or a partition, the last set is made of the others. */
export type SizeRule = "same" | "subset" | "union" | "partition" | "pair union" | "intersection" | "difference";

/**
 * Narrows the bounds on the sizes of sets, as a solver does that keeps those beside the elements. It leaves the
 * elements to other propagators.
 */
export class SetSizes extends Propagator {
  /** `left` and `right` are the 0..1 cells of the first two sets, element by element, if the rule reads them. */
  constructor(
    store: Store,
    private readonly rule: SizeRule,
    private readonly sizes: readonly number[],
    private readonly left: readonly number[],
    private readonly right: readonly number[],
  ) {
    super(store, MODERATE);
    for (const cell of sizes) this.watch(cell, BOUNDS);
    for (const cells of [left, right]) for (const cell of cells) this.watch(cell, FIXED);
  }

  propagate(): boolean {
    const { store, rule, sizes } = this;
    if (rule === "union" || rule === "partition") return this.addUp(rule === "partition");
    const a = sizes[0];
    const b = sizes[1];
    const c = sizes[2];
    switch (rule) {
      case "same":
        return this.keep(a, store.min(b), store.max(b)) && this.keep(b, store.min(a), store.max(a));
      case "subset":
        return store.setMax(a, store.max(b)) && store.setMin(b, store.min(a));
      case "difference":
        return store.setMin(a, store.min(c)) && this.keep(c, store.min(a) - store.max(b), store.max(a));
      case "intersection":
        return store.setMin(a, store.min(c)) && store.setMin(b, store.min(c)) && this.overlap(1);
      case "pair union":
        return (
          this.keep(a, store.min(c) - store.max(b), store.max(c)) &&
          this.keep(b, store.min(c) - store.max(a), store.max(c)) &&
          store.setMin(c, Math.max(store.min(a), store.min(b))) &&
          this.overlap(2)
        );
    }
  }

  private keep(cell: number, least: number, most: number): boolean {
    return this.store.setMin(cell, least) && this.store.setMax(cell, most);
  }

  /** The third size is the sum of the first two, less the number of elements that are in `times` of those sets or more. */
  private overlap(times: number): boolean {
    const { store, left, right, sizes } = this;
    let surely = 0;
    let possibly = 0;
    for (let i = 0; i < left.length; i++) {
      if (store.low(left[i]) + store.low(right[i]) >= times) surely++;
      if (store.high(left[i]) + store.high(right[i]) >= times) possibly++;
    }
    const least = store.min(sizes[0]) + store.min(sizes[1]) - possibly;
    return this.keep(sizes[2], least, store.max(sizes[0]) + store.max(sizes[1]) - surely);
  }

  private addUp(areDisjoint: boolean): boolean {
    const { store, sizes } = this;
    const parts = sizes.length - 1;
    const whole = sizes[parts];
    let [least, most, largest] = [0, 0, 0];
    for (let i = 0; i < parts; i++) {
      least += store.min(sizes[i]);
      most += store.max(sizes[i]);
      largest = Math.max(largest, store.min(sizes[i]));
    }
    for (let i = 0; i < parts; i++) {
      const taken = areDisjoint ? least - store.min(sizes[i]) : 0;
      if (!this.keep(sizes[i], store.min(whole) - most + store.max(sizes[i]), store.max(whole) - taken)) return false;
    }
    return this.keep(whole, areDisjoint ? least : largest, most);
  }
}
