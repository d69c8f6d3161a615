import * as R from "../../model/ranges.js";
import { BOUNDS, CHANGED } from "../store/domains.js";
import { mirrored } from "../store/intervals.js";
import { CHEAP, MODERATE, Propagator } from "../store/propagator.js";
import type { Inequality } from "../store/runnable.js";
import type { Store } from "../store/store.js";
import { greatest, least } from "./sum.js";

/**
 * `result` is the greatest of `cells` if `sign` is 1, and the least if it is -1. The code speaks of the greatest.
 * If no open cell occurs twice it is bounds(Z) consistent, or domain consistent when asked to mind `holes`.
 */
export class Extremum extends Propagator {
  private readonly isSmall: boolean;

  constructor(
    store: Store,
    private readonly sign: number,
    private readonly cells: readonly number[],
    private readonly result: number,
    private readonly holes: boolean,
  ) {
    super(store, cells.length > 3 ? MODERATE : CHEAP);
    this.isSmall = store.isSmall(result) && cells.every((cell) => store.isSmall(cell));
    for (const cell of [...cells, result]) this.watch(cell, holes ? CHANGED : BOUNDS);
  }

  override inequalities(): Inequality[] {
    const { store, sign, result } = this;
    const others = this.cells.filter((cell) => cell !== result);
    const candidates = others.filter((cell) => greatest(store, cell, sign) >= least(store, result, sign));
    const isSole = candidates.length === 1 && others.length === this.cells.length;
    const atMost = (a: number, b: number): Inequality => ({ cells: [a, b], coefficients: [sign, -sign], most: 0 });
    return [...others.map((cell) => atMost(cell, result)), ...(isSole ? [atMost(result, candidates[0])] : [])];
  }

  propagate(): boolean {
    return (this.isSmall ? this.pruneSmallBounds() : this.pruneBounds()) && (!this.holes || this.pruneHoles());
  }

  /** As `pruneBounds`, in 32-bit integers. */
  private pruneSmallBounds(): boolean {
    const { store, cells, result } = this;
    const isMaximum = this.sign > 0;
    const resultLow = store.low(result);
    const resultHigh = store.high(result);
    const floor = isMaximum ? resultLow : 0 - resultHigh;
    const ceiling = isMaximum ? resultHigh : 0 - resultLow;
    let low = floor;
    let high = floor - 1;
    let candidates = 0;
    let candidate = 0;
    for (let i = 0; i < cells.length; i++) {
      const cellLow = store.low(cells[i]);
      const cellHigh = store.high(cells[i]);
      const top = isMaximum ? cellHigh : 0 - cellLow;
      if (top < floor) continue;
      if (top > ceiling && !store.cut(cells[i], isMaximum ? cellLow : resultLow, isMaximum ? resultHigh : cellHigh))
        return false;
      low = Math.max(low, isMaximum ? cellLow : 0 - cellHigh);
      high = Math.max(high, top);
      candidates++;
      candidate = cells[i];
    }
    if (!store.keepBetween(result, isMaximum ? low : 0 - high, isMaximum ? high : 0 - low)) return false;
    return candidates > 1 || store.keepBetween(candidate, resultLow, resultHigh);
  }

  private pruneBounds(): boolean {
    const { store, sign, cells, result } = this;
    const floor = least(store, result, sign);
    const ceiling = greatest(store, result, sign);
    let low = -Infinity;
    let high = -Infinity;
    let candidates = 0;
    let candidate = 0;
    for (const cell of cells) {
      if (!this.atMost(cell, sign, ceiling)) return false;
      low = Math.max(low, least(store, cell, sign));
      high = Math.max(high, greatest(store, cell, sign));
      if (greatest(store, cell, sign) < floor) continue;
      candidates++;
      candidate = cell;
    }
    if (!this.atMost(result, sign, high) || !this.atMost(result, -sign, -low)) return false;
    return candidates !== 1 || this.atMost(candidate, -sign, -floor);
  }

  private atMost(cell: number, sign: number, limit: number): boolean {
    return sign > 0 ? this.store.setMax(cell, limit + 0) : this.store.setMin(cell, 0 - limit);
  }

  /** A value of a cell needs to be the result itself, or to be no greater than a result that another cell gives. */
  private pruneHoles(): boolean {
    const { store, cells, result } = this;
    const signed = (ranges: R.Ranges): R.Ranges => (this.sign > 0 ? ranges : mirrored(ranges));
    const results = signed(store.ranges(result));
    const shared = cells.map((cell) => R.intersect(signed(store.ranges(cell)), results));
    const tops = shared.map((values) => (values.length > 0 ? R.max(values) : -Infinity));
    const best = tops.reduce((at, top, i) => (top > tops[at] ? i : at), 0);
    const second = tops.reduce((most, top, i) => (i === best ? most : Math.max(most, top)), -Infinity);
    if (!store.restrict(result, signed(R.fromIntervals(shared.flat())))) return false;
    return cells.every((cell, i) => {
      const top = i === best ? second : tops[best];
      return store.restrict(cell, signed(top === -Infinity ? shared[i] : R.union(shared[i], [[-Infinity, top]])));
    });
  }
}
