/** The two commonest sums, on distinct cells that are as small as `Linear` needs. They do as it does, without its loops. */
import { BOUNDS, MAX, MIN } from "../store/domains.js";
import { isFalse, isTrue, type Literal, makeFalse, makeTrue, negation } from "../store/literal.js";
import { CHEAP, Propagator } from "../store/propagator.js";
import type { Inequality } from "../store/runnable.js";
import type { Store } from "../store/store.js";
import { inequalitiesOf } from "./sum.js";

/** `truth ↔ x - y ≤ most`. */
export class Difference extends Propagator {
  private readonly always: boolean;

  constructor(
    store: Store,
    private readonly x: number,
    private readonly y: number,
    private readonly most: number,
    private readonly truth: Literal,
  ) {
    super(store, CHEAP, true);
    this.always = isTrue(store, truth);
    this.watch(x, this.always ? MIN : BOUNDS);
    this.watch(y, this.always ? MAX : BOUNDS);
    store.when(truth, this.id);
    store.when(negation(store, truth), this.id);
  }

  override inequalities(): Inequality[] {
    return inequalitiesOf(
      this.store,
      { cells: [this.x, this.y], coefficients: [1, -1] },
      -Infinity,
      this.most,
      this.truth,
    );
  }

  propagate(): boolean {
    const { store, x, y, most, truth } = this;
    const low = store.min(x) - store.max(y);
    const high = store.max(x) - store.min(y);
    if (low > most) return makeFalse(store, truth) && this.entailed();
    if (high <= most) return (this.always || makeTrue(store, truth)) && this.entailed();
    if (this.always || isTrue(store, truth))
      return store.setMax(x, store.max(y) + most) && store.setMin(y, store.min(x) - most);
    return (
      !isFalse(store, truth) || (store.setMin(x, store.min(y) + most + 1) && store.setMax(y, store.max(x) - most - 1))
    );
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

  propagate(): boolean {
    const { store, x, y, z, offset } = this;
    const up = offset - store.min(x) - store.min(y) + store.max(z);
    const down = store.max(x) + store.max(y) - store.min(z) - offset;
    this.settled(true);
    return up >= 0 && down >= 0 && this.prune(x, up, down) && this.prune(y, up, down) && this.prune(z, down, up);
  }

  /** The cell may not exceed its least value by more than `rise`, or fall short of its greatest by more than `fall`. */
  private prune(cell: number, rise: number, fall: number): boolean {
    const { store } = this;
    const low = store.min(cell);
    const high = store.max(cell);
    if (
      high - low > rise &&
      !(store.setMax(cell, low + rise) && (store.max(cell) === low + rise || this.settled(false)))
    )
      return false;
    return (
      high - low <= fall ||
      (store.setMin(cell, high - fall) && (store.min(cell) === high - fall || this.settled(false)))
    );
  }
}
