import type * as R from "../../model/ranges.js";
import { CHANGED } from "../store/domains.js";
import { extend, locate, outside } from "../store/intervals.js";
import { MODERATE, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/** Looking one value up among the intervals of the result costs about as much as passing this many in order. */
const LOOKUP_COST = 8;

/**
 * `result = values[index - first]`, for two distinct small cells of which `index` is within the array. Domain
 * consistent. It is for a wide result: the values are sorted once, so that a run can list those left in order.
 */
export class ConstantElement extends Propagator {
  /** The distinct values, in increasing order, and for each entry of the array its place among them. */
  private readonly sorted: Int32Array;
  private readonly ranks: Int32Array;
  /** A bit for each of `sorted`, set while a run finds an index that gives it. */
  private readonly supported: Int32Array;
  private readonly possible: Uint8Array;

  constructor(
    store: Store,
    private readonly index: number,
    private readonly first: number,
    values: readonly number[],
    private readonly result: number,
  ) {
    super(store, MODERATE, true);
    this.steps += values.length;
    this.sorted = Int32Array.from(new Set(values)).sort();
    const rankOf = new Map(Array.from(this.sorted, (value, rank) => [value, rank]));
    this.ranks = new Int32Array(values.map((value) => rankOf.get(value) as number));
    this.supported = new Int32Array((this.sorted.length + 31) >> 5);
    this.possible = new Uint8Array(this.sorted.length);
    this.watch(index, CHANGED);
    this.watch(result, CHANGED);
  }

  propagate(): boolean {
    const { store, index, first, result, sorted, ranks, supported } = this;
    if (store.isFixed(index)) return store.fix(result, sorted[ranks[store.low(index) - first]]) && store.entailed();
    for (let k = 0; k < supported.length; k++) supported[k] = 0;
    // A hole in a wide cell is costly to make, so those are made together.
    const lost: [number, number][] = [];
    const possible = store.size(index) * LOOKUP_COST > sorted.length ? this.markPossible() : undefined;
    let count = 0;
    for (let i = store.low(index); i <= store.high(index); i = store.next(index, i)) {
      const rank = ranks[i - first];
      if ((supported[rank >> 5] & (1 << rank)) !== 0) continue;
      if (possible ? possible[rank] !== 0 : store.has(result, sorted[rank])) {
        supported[rank >> 5] |= 1 << rank;
        count++;
      } else if (store.isWide(index)) extend(lost, i);
      else if (!store.remove(index, i)) return false;
    }
    if (count === 0 || (lost.length > 0 && !store.restrict(index, outside(lost)))) return false;
    if (count === 1) return store.fix(result, this.supportedValues()[0][0]) && store.entailed();
    return count === store.size(result) || store.restrict(result, this.supportedValues());
  }

  /** Marks the values that the result has, in one pass over both. */
  private markPossible(): Uint8Array {
    const { store, result, sorted, possible } = this;
    const intervals = store.isWide(result) ? store.intervals[result] : store.ranges(result);
    const [low, high] = [store.low(result), store.high(result)];
    possible.fill(0);
    for (let at = locate(intervals, low), rank = 0; at < intervals.length && intervals[at][0] <= high; at++) {
      const from = Math.max(low, intervals[at][0]);
      const to = Math.min(high, intervals[at][1]);
      while (rank < sorted.length && sorted[rank] < from) rank++;
      while (rank < sorted.length && sorted[rank] <= to) possible[rank++] = 1;
    }
    return possible;
  }

  private supportedValues(): R.Ranges {
    const { sorted, supported } = this;
    const ranges: [number, number][] = [];
    for (let k = 0; k < supported.length; k++) {
      for (let rest = supported[k]; rest !== 0; rest &= (rest - 1) | 0)
        extend(ranges, sorted[(k << 5) + 31 - Math.clz32(rest & -rest)]);
    }
    return ranges;
  }
}
