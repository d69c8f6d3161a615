import type * as R from "../../model/ranges.js";
import { CHANGED } from "../store/domains.js";
import { outside } from "../store/intervals.js";
import { isFalse, isTrue, type Literal, makeFalse, makeTrue, negation } from "../store/literal.js";
import { Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/** `truth ↔ x ∈ inside`. Domain consistent. */
export class Within extends Propagator {
  private readonly others: R.Ranges;

  constructor(
    store: Store,
    private readonly x: number,
    private readonly inside: R.Ranges,
    private readonly truth: Literal,
  ) {
    super(store);
    this.others = outside(inside);
    this.watch(x, CHANGED);
    store.when(truth, this.id);
    store.when(negation(store, truth), this.id);
  }

  propagate(): boolean {
    const { store, x, truth } = this;
    if (isTrue(store, truth)) return store.restrict(x, this.inside) && store.entailed();
    if (isFalse(store, truth)) return store.restrict(x, this.others) && store.entailed();
    if (!this.mayBeIn(this.inside)) return makeFalse(store, truth) && store.entailed();
    return this.mayBeIn(this.others) || (makeTrue(store, truth) && store.entailed());
  }

  private mayBeIn(ranges: R.Ranges): boolean {
    const { store, x } = this;
    for (const range of ranges) {
      if (range[0] > store.max(x)) return false;
      if ((range[0] <= store.min(x) ? store.min(x) : store.next(x, range[0] - 1)) <= range[1]) return true;
    }
    return false;
  }
}
