import { BOUNDS, FIXED } from "../store/domains.js";
import { isFalse, isTrue, type Literal, makeFalse } from "../store/literal.js";
import { Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";
import { fitsDoubles, type Sum } from "./sum.js";

/** `condition → sum ≠ constant`. Domain consistent, unless it is to remove `onlyBounds`. */
export class LinearDifferent extends Propagator {
  private readonly small: boolean;

  constructor(
    store: Store,
    private readonly sum: Sum,
    private readonly constant: number,
    private readonly condition: Literal,
    private readonly onlyBounds: boolean,
  ) {
    super(store);
    this.small = fitsDoubles(store, sum, constant);
    for (const cell of sum.cells) this.watch(cell, onlyBounds ? BOUNDS : FIXED);
    store.when(condition, this.id);
  }

  propagate(): boolean {
    const { store, condition } = this;
    const { cells, coefficients } = this.sum;
    if (isFalse(store, condition)) return store.entailed();
    let open = -1;
    let rest = this.constant;
    for (let i = 0; i < cells.length; i++) {
      if (store.isFixed(cells[i])) rest -= coefficients[i] * store.min(cells[i]);
      else if (open >= 0) return true;
      else open = i;
    }
    const value = this.small ? rest / (open < 0 ? 1 : coefficients[open]) : this.bigQuotient(open);
    if (open < 0) return value !== 0 || makeFalse(store, condition);
    if (!Number.isInteger(value)) return store.entailed();
    const cell = cells[open];
    if (!isTrue(store, condition) || (this.onlyBounds && value > store.min(cell) && value < store.max(cell)))
      return true;
    return store.remove(cell, value);
  }

  /** The value of the open cell that makes the sum equal, or NaN. With no open cell, by how much the sum differs. */
  private bigQuotient(open: number): number {
    const { cells, coefficients } = this.sum;
    let rest = BigInt(this.constant);
    for (const [i, cell] of cells.entries()) {
      if (i !== open) rest -= BigInt(coefficients[i]) * BigInt(this.store.min(cell));
    }
    const divisor = open < 0 ? 1n : BigInt(coefficients[open]);
    return rest % divisor === 0n ? Number(rest / divisor) : Number.NaN;
  }
}
