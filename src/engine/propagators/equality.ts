import * as R from "../../model/ranges.js";
import { Condition } from "../store/condition.js";
import { CHANGED, FIXED } from "../store/domains.js";
import { shiftedBy } from "../store/intervals.js";
import type { Literal } from "../store/literal.js";
import { CHEAP, Propagator } from "../store/propagator.js";
import type { Inequality } from "../store/runnable.js";
import type { Store } from "../store/store.js";
import { inequalitiesOf } from "./sum.js";

/* An offset is small enough that adding it to a finite value of a cell is exact. */

/** The greatest offset with which small cells are compared in 32-bit integers. */
const SMALL_OFFSET: number = 2 ** 30;
const SHARED_LIMIT: number = 2 ** 29;

/** Whether `x = y + offset` is possible. */
export function meets(store: Store, x: number, y: number, offset: number): boolean {
  const low = Math.max(store.min(x), store.min(y) + offset);
  const high = Math.min(store.max(x), store.max(y) + offset);
  if (low > high) return false;
  if (store.isWide(x) || store.isWide(y)) {
    if (Number.isFinite(low) && store.has(x, low) && store.has(y, low - offset)) return true;
    if (low === high) return false;
    if (Number.isFinite(high - low) && store.isInterval(y)) return store.next(x, low - 1) <= high;
    if (Number.isFinite(high - low) && store.isInterval(x)) return store.next(y, low - offset - 1) + offset <= high;
    return R.intersect(store.ranges(x), shiftedBy(store.ranges(y), offset)).length > 0;
  }
  for (let k = low >> 5; k <= high >> 5; k++) {
    if ((store.word(x, k) & store.window(y, (k << 5) - offset)) !== 0) return true;
  }
  return false;
}

function keepWithin(store: Store, x: number, y: number, offset: number): boolean {
  if (!store.setMin(x, store.min(y) + offset) || !store.setMax(x, store.max(y) + offset)) return false;
  const isCovered = store.isFixed(x) ? store.has(y, store.min(x) - offset) : store.isInterval(y);
  return isCovered || store.restrict(x, shiftedBy(store.ranges(y), offset));
}

/** Keeps the values of each cell that the other supports. */
export function equate(store: Store, x: number, y: number, offset: number): boolean {
  const isSmall = store.isSmall(x) && store.isSmall(y) && Math.abs(offset) <= SMALL_OFFSET;
  if (isSmall && store.isInterval(x) && store.isInterval(y)) {
    const low = Math.max(store.low(x), store.low(y) + offset);
    const high = Math.min(store.high(x), store.high(y) + offset);
    return store.keepBetween(x, low, high) && store.keepBetween(y, low - offset, high - offset);
  }
  if (!isSmall || store.isWide(x) || store.isWide(y))
    return keepWithin(store, x, y, offset) && keepWithin(store, y, x, 0 - offset);
  return store.keepShifted(x, y, offset) && (store.size(x) === store.size(y) || store.keepShifted(y, x, 0 - offset));
}

/** `x = y + offset` for two distinct cells. Domain consistent. */
export class Equal extends Propagator {
  constructor(
    store: Store,
    private readonly x: number,
    private readonly y: number,
    private readonly offset: number,
  ) {
    super(store, CHEAP, true);
    this.watch(x, CHANGED);
    this.watch(y, CHANGED);
  }

  override inequalities(): Inequality[] {
    return inequalitiesOf(this.store, { cells: [this.x, this.y], coefficients: [1, -1] }, this.offset, this.offset);
  }

  propagate(): boolean {
    return equate(this.store, this.x, this.y, this.offset);
  }
}

/** `truth ↔ x = y + offset` for two distinct cells. Domain consistent. */
export class ReifiedEqual extends Propagator {
  /** A value that `x` shared with `y + offset` at some run. While it still does, an open `truth` stays open. */
  private shared: number = 0;
  private readonly truth: Condition;

  constructor(
    store: Store,
    private readonly x: number,
    private readonly y: number,
    private readonly offset: number,
    truth: Literal,
  ) {
    super(store, CHEAP, true);
    this.truth = new Condition(store, truth);
    const events = this.truth.isFalse ? FIXED : CHANGED;
    this.watch(x, events);
    this.watch(y, events);
    this.truth.wakes(this.id);
  }

  override inequalities(): Inequality[] {
    const { store, x, y, offset, truth } = this;
    return inequalitiesOf(store, { cells: [x, y], coefficients: [1, -1] }, offset, offset, truth);
  }

  propagate(): boolean {
    const { store, x, y, offset, truth } = this;
    const xIsFixed = store.isFixed(x);
    const yIsFixed = store.isFixed(y);
    if (xIsFixed && yIsFixed) return truth.decide(store.min(x) === store.min(y) + offset) && store.entailed();
    if (truth.isTrue) return equate(store, x, y, offset);
    if (xIsFixed || yIsFixed) {
      const open = xIsFixed ? y : x;
      const value = xIsFixed ? store.min(x) - offset : store.min(y) + offset;
      if (!store.has(open, value)) return truth.decide(false) && store.entailed();
      return !truth.isFalse || (store.remove(open, value) && store.entailed());
    }
    if (truth.isFalse || (store.has(x, this.shared) && store.has(y, this.shared - offset))) return true;
    if (!meets(store, x, y, offset)) return truth.decide(false) && store.entailed();
    this.shared = Math.max(-SHARED_LIMIT, Math.min(SHARED_LIMIT, store.max(x), store.max(y) + offset));
    return true;
  }
}
