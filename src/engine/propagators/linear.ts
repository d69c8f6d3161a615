import { BOUNDS, MAX, MIN } from "../store/domains.js";
import { isFalse, isTrue, type Literal, makeFalse, makeTrue, negation } from "../store/literal.js";
import { CHEAP, MODERATE, Propagator } from "../store/propagator.js";
import type { Inequality } from "../store/runnable.js";
import type { Store } from "../store/store.js";
import { inequalitiesOf, type Sum } from "./sum.js";

/** The magnitudes of the terms and of the constant add up to less than this, so no difference overflows 32 bits. */
export const LINEAR_LIMIT: number = 2 ** 29;
const NO_LIMIT: number = 2 ** 30 - 1;

/** From this many terms on, the bounds of the sum are updated as terms change instead of being added up at each run. */
const INCREMENTAL = 8;

/**
 * `condition → sum = constant` for an equation, and otherwise `condition ↔ sum ≤ constant`.
 * It establishes boundsR, which for an inequality is domain consistency.
 */
export class Linear extends Propagator implements Sum {
  /** In decreasing order of `spans`, the widths that the terms began with. */
  readonly cells: number[];
  readonly coefficients: number[];
  private readonly spans: number[];
  private readonly constant: number;
  private readonly always: boolean;
  /** The state: the bounds of the sum, then those of each term as last heard. -1 if it keeps none. */
  private readonly slot: number;

  constructor(
    store: Store,
    sum: Sum,
    private readonly isEquation: boolean,
    constant: number,
    private readonly condition: Literal,
  ) {
    super(store, sum.cells.length > 3 ? MODERATE : CHEAP, true);
    const spans = sum.cells.map((cell, i) => Math.abs(sum.coefficients[i]) * (store.max(cell) - store.min(cell)));
    const order = spans.map((_, i) => i).sort((i, j) => spans[j] - spans[i]);
    this.cells = order.map((i) => sum.cells[i]);
    this.coefficients = order.map((i) => sum.coefficients[i] | 0);
    this.spans = order.map((i) => spans[i] | 0);
    this.constant = constant | 0;
    this.always = isTrue(store, condition);
    this.slot = order.length >= INCREMENTAL ? store.state.allocate(2 + 2 * order.length) : -1;
    const oneSided = this.always && !isEquation;
    for (const [i, cell] of this.cells.entries()) {
      this.watch(cell, oneSided ? (this.coefficients[i] > 0 ? MIN : MAX) : BOUNDS, this.slot < 0 ? -1 : i);
    }
    store.when(condition, this.id);
    if (!isEquation) store.when(negation(store, condition), this.id);
  }

  override inequalities(): Inequality[] {
    return inequalitiesOf(this.store, this, this.isEquation ? this.constant : -Infinity, this.constant, this.condition);
  }

  override resync(): void {
    if (this.slot >= 0) for (let i = 0; i < this.cells.length; i++) this.notify(i);
  }

  override notify(i: number): boolean {
    const { store, slot, constant } = this;
    const { state } = store;
    const { values } = state;
    const at = slot + 2 + 2 * i;
    const coefficient = this.coefficients[i];
    const atMin = Math.imul(coefficient, store.min(this.cells[i]));
    const atMax = Math.imul(coefficient, store.max(this.cells[i]));
    const low = coefficient > 0 ? atMin : atMax;
    const high = coefficient > 0 ? atMax : atMin;
    if (low !== values[at]) {
      state.set(slot, values[slot] + low - values[at]);
      state.set(at, low);
    }
    if (high !== values[at + 1]) {
      state.set(slot + 1, values[slot + 1] + high - values[at + 1]);
      state.set(at + 1, high);
    }
    if (constant - values[slot] < this.spans[0]) return true;
    return (this.isEquation || !this.always) && values[slot + 1] - constant <= this.spans[0];
  }

  propagate(): boolean {
    const { store, cells, coefficients, condition, constant } = this;
    let low = 0;
    let high = 0;
    if (this.slot >= 0) {
      low = store.state.values[this.slot];
      high = store.state.values[this.slot + 1];
    } else {
      for (let i = 0; i < cells.length; i++) {
        const coefficient = coefficients[i];
        const atMin = Math.imul(coefficient, store.min(cells[i]));
        const atMax = Math.imul(coefficient, store.max(cells[i]));
        low = (low + (coefficient > 0 ? atMin : atMax)) | 0;
        high = (high + (coefficient > 0 ? atMax : atMin)) | 0;
      }
    }
    if (low > constant || (this.isEquation && high < constant)) return makeFalse(store, condition) && this.entailed();
    if (this.isEquation) {
      if (low === high) return this.entailed();
      if (this.always || isTrue(store, condition)) return this.prune(constant - low, high - constant);
      return !isFalse(store, condition) || this.entailed();
    }
    if (high <= constant) return (this.always || makeTrue(store, condition)) && this.entailed();
    if (this.always || isTrue(store, condition)) return this.prune(constant - low, NO_LIMIT);
    return !isFalse(store, condition) || this.prune(NO_LIMIT, high - constant - 1);
  }

  /** No term may exceed its least value by more than `up`, or fall short of its greatest by more than `down`. */
  private prune(up: number, down: number): boolean {
    const { store, cells, coefficients, spans } = this;
    const slack = Math.min(up, down);
    // An equation needs another run if a bound went further than the slack asked: past a hole, or by rounding.
    let exact = true;
    for (let i = 0; i < cells.length && spans[i] > slack; i++) {
      const cell = cells[i];
      const low = store.min(cell);
      const high = store.max(cell);
      const weight = Math.abs(coefficients[i]);
      const span = Math.imul(weight, high - low);
      if (span <= slack) continue;
      const rise = coefficients[i] > 0 ? up : down;
      const fall = coefficients[i] > 0 ? down : up;
      if (span > rise) {
        if (!store.setMax(cell, low + (weight === 1 ? rise : (rise / weight) | 0))) return false;
        if (Math.imul(weight, store.max(cell) - low) !== rise) exact = false;
      }
      if (span > fall) {
        if (!store.setMin(cell, high - (weight === 1 ? fall : (fall / weight) | 0))) return false;
        if (Math.imul(weight, high - store.min(cell)) !== fall) exact = false;
      }
    }
    return !this.isEquation || this.settled(exact);
  }
}
