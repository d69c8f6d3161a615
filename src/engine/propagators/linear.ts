import { Condition } from "../store/condition.js";
import { BOUNDS, MAX, MIN } from "../store/domains.js";
import type { Literal } from "../store/literal.js";
import { CHEAP, MODERATE, Propagator } from "../store/propagator.js";
import type { Inequality } from "../store/runnable.js";
import type { Store } from "../store/store.js";
import { UNTAGGED } from "../store/watchers.js";
import { inequalitiesOf, type Sum } from "./sum.js";

/** The magnitudes of the terms and of the constant add up to less than this, so no difference overflows 32 bits. */
export const LINEAR_LIMIT: number = 2 ** 29;
const NO_LIMIT: number = 2 ** 30 - 1;

/**
 * From this many terms on, the bounds of the sum are updated as terms change instead of being added up at each run.
 * That pays sooner for terms with two values, since each of those changes only once.
 */
const MANY_TERMS = 24;
const MANY_PAIRS = 7;

/** The fields of a term in the pool. Its `SPAN` is the width that it began with. */
const [CELL, COEFFICIENT, SPAN, FIELDS] = [0, 1, 2, 3];

/**
 * `condition → sum = constant` for an equation, and otherwise `condition ↔ sum ≤ constant`.
 * It establishes boundsR, which for an inequality is domain consistency.
 */
export class Linear extends Propagator {
  /** Where the terms are in the pool, the widest first. */
  private readonly first: number;
  private readonly end: number;
  private readonly widest: number;
  private readonly constant: number;
  private readonly condition: Condition;
  /** Whether it is an inequality that always holds, so that only the least value of the sum matters. */
  private readonly isOneSided: boolean;
  /** The state: the bounds of the sum, then those of each term as last heard. -1 if it keeps none. */
  private readonly slot: number;

  constructor(
    store: Store,
    { cells, coefficients }: Sum,
    private readonly isEquation: boolean,
    constant: number,
    condition: Literal,
  ) {
    super(store, cells.length > 3 ? MODERATE : CHEAP, true);
    const spans = cells.map((cell, i) => Math.abs(coefficients[i]) * (store.high(cell) - store.low(cell)));
    const isSorted = spans.every((span, i) => i === 0 || span <= spans[i - 1]);
    const order = isSorted ? undefined : spans.map((_, i) => i).sort((i, j) => spans[j] - spans[i]);
    this.first = store.pool.allocate(FIELDS * cells.length);
    this.end = this.first + FIELDS * cells.length;
    this.widest = spans[order?.[0] ?? 0] | 0;
    this.constant = constant | 0;
    this.condition = new Condition(store, condition);
    this.isOneSided = !isEquation && this.condition.isTrue;
    const pairs = cells.reduce((count, cell) => count + (store.high(cell) - store.low(cell) === 1 ? 1 : 0), 0);
    this.slot = cells.length >= MANY_TERMS || pairs >= MANY_PAIRS ? store.state.allocate(2 + 2 * cells.length) : -1;
    const pool = store.pool.values;
    for (let place = 0, at = this.first; at < this.end; place++, at += FIELDS) {
      const i = order?.[place] ?? place;
      pool[at + CELL] = cells[i];
      pool[at + COEFFICIENT] = coefficients[i];
      pool[at + SPAN] = spans[i];
      const events = this.isOneSided ? (coefficients[i] > 0 ? MIN : MAX) : BOUNDS;
      this.watch(cells[i], events, this.slot < 0 ? UNTAGGED : place);
    }
    if (isEquation) store.when(condition, this.id);
    else this.condition.wakes(this.id);
  }

  override inequalities(): Inequality[] {
    const { store, constant } = this;
    const terms = [...store.pool.values.subarray(this.first, this.end)];
    const [cells, coefficients] = [CELL, COEFFICIENT].map((field) => terms.filter((_, at) => at % FIELDS === field));
    const least = this.isEquation ? constant : -Infinity;
    return inequalitiesOf(store, { cells, coefficients }, least, constant, this.condition);
  }

  override resync(): void {
    if (this.slot >= 0) for (let i = 0; this.first + FIELDS * i < this.end; i++) this.notify(i);
  }

  override notify(i: number): boolean {
    const { store, slot, constant } = this;
    const { state } = store;
    const { values } = state;
    const pool = store.pool.values;
    const cell = pool[this.first + FIELDS * i + CELL];
    const coefficient = pool[this.first + FIELDS * i + COEFFICIENT];
    const heard = slot + 2 + 2 * i;
    const atMin = Math.imul(coefficient, store.low(cell));
    const atMax = Math.imul(coefficient, store.high(cell));
    const rise = Math.min(atMin, atMax) - values[heard];
    if (rise !== 0) state.addToBoth(slot, heard, rise);
    if (this.isOneSided) return constant - values[slot] < this.widest;
    const change = Math.max(atMin, atMax) - values[heard + 1];
    if (change !== 0) state.addToBoth(slot + 1, heard + 1, change);
    return constant - values[slot] < this.widest || values[slot + 1] - constant <= this.widest;
  }

  propagate(): boolean {
    const { store, condition, constant, slot } = this;
    let low = 0;
    let high = 0;
    let widest = 0;
    if (slot >= 0) {
      widest = this.widest;
      low = store.state.values[slot];
      high = this.isOneSided ? LINEAR_LIMIT : store.state.values[slot + 1];
    } else {
      const pool = store.pool.values;
      for (let at = this.first, { end } = this; at < end; at += FIELDS) {
        const cell = pool[at + CELL];
        const atMin = Math.imul(pool[at + COEFFICIENT], store.low(cell));
        const atMax = Math.imul(pool[at + COEFFICIENT], store.high(cell));
        low = (low + Math.min(atMin, atMax)) | 0;
        high = (high + Math.max(atMin, atMax)) | 0;
        widest = Math.max(widest, Math.abs((atMax - atMin) | 0));
      }
    }
    let up = constant - low;
    let down = high - constant;
    const fails = up < 0 || (this.isEquation && down < 0);
    if (fails || (!this.isEquation && down <= 0)) return condition.decide(!fails) && store.entailed();
    if (low === high) return store.entailed();
    if (condition.isTrue) {
      if (!this.isEquation) down = NO_LIMIT;
    } else if (!condition.isFalse) return true;
    else if (this.isEquation) return store.entailed();
    else {
      up = NO_LIMIT;
      down--;
    }
    return (up >= widest && down >= widest) || this.prune(up, down);
  }

  /** No term may exceed its least value by more than `up`, or fall short of its greatest by more than `down`. */
  private prune(up: number, down: number): boolean {
    const { store, end } = this;
    const pool = store.pool.values;
    const slack = Math.min(up, down);
    // An equation needs another run if a bound went further than the slack asked: past a hole, or by rounding.
    let exact = true;
    for (let at = this.first; at < end && pool[at + SPAN] > slack; at += FIELDS) {
      const cell = pool[at + CELL];
      const low = store.low(cell);
      const high = store.high(cell);
      const coefficient = pool[at + COEFFICIENT];
      const weight = Math.abs(coefficient);
      const span = Math.imul(weight, high - low);
      if (span <= slack) continue;
      const rise = Math.min(span, coefficient > 0 ? up : down);
      const fall = Math.min(span, coefficient > 0 ? down : up);
      const from = high - (weight === 1 ? fall : (fall / weight) | 0);
      const to = low + (weight === 1 ? rise : (rise / weight) | 0);
      if (!store.cut(cell, from, to)) return false;
      if (Math.imul(weight, store.high(cell) - low) !== rise || Math.imul(weight, high - store.low(cell)) !== fall)
        exact = false;
    }
    if (this.isEquation) return store.settled(exact);
    // With no slack, every term is now fixed at its limit.
    return slack > 0 || store.entailed();
  }
}
