import { BOUNDS, MAX, MIN } from "../store/domains.js";
import { MODERATE, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

const LONG_PROFILE = 64;

/**
 * At no time do the running tasks use more than `limit`. Lengths and uses are not negative, and there is a task.
 * It reasons on compulsory parts, from a task's latest start to its earliest end, and does no edge finding.
 * The work is independent of the horizon.
 */
export class Timetable extends Propagator {
  /** The compulsory part of each task when the profile was built. */
  private readonly from: Float64Array;
  private readonly to: Float64Array;
  private readonly use: Float64Array;
  /** The profile has height `heights[k]` from `times[k]` until `times[k + 1]`. */
  private readonly times: Float64Array;
  private readonly heights: Float64Array;
  private count: number = 0;

  constructor(
    store: Store,
    private readonly starts: readonly number[],
    private readonly lengths: readonly number[],
    private readonly uses: readonly number[],
    private readonly limit: number,
  ) {
    super(store, MODERATE);
    [this.from, this.to, this.use] = [0, 1, 2].map(() => new Float64Array(starts.length));
    [this.times, this.heights] = [0, 1].map(() => new Float64Array(2 * starts.length));
    for (const cell of starts) this.watch(cell, BOUNDS);
    for (const cell of [...lengths, ...uses]) this.watch(cell, MIN);
    this.watch(limit, MAX);
  }

  propagate(): boolean {
    const { store, starts, lengths, uses, limit } = this;
    const peak = this.buildProfile();
    if (!store.setMin(limit, peak)) return false;
    for (let task = 0; task < starts.length; task++) {
      // Most tasks fit on top of the whole profile, or take no room.
      const fits = peak + store.max(uses[task]) <= store.max(limit) && store.min(uses[task]) <= store.min(limit);
      if (!fits && store.max(uses[task]) > 0 && store.max(lengths[task]) > 0 && !this.place(task)) return false;
    }
    return true;
  }

  /** Returns its greatest height. */
  private buildProfile(): number {
    const { store, starts, from, to, use, heights } = this;
    this.count = 0;
    for (let task = 0; task < starts.length; task++) {
      use[task] = store.min(this.uses[task]);
      from[task] = store.max(starts[task]);
      to[task] = store.min(starts[task]) + store.min(this.lengths[task]);
      if (from[task] >= to[task] || use[task] === 0) continue;
      if (this.count > LONG_PROFILE) store.work(this.count);
      this.addStep(from[task], use[task]);
      this.addStep(to[task], -use[task]);
    }
    let peak = 0;
    for (let k = 0; k < this.count; k++) {
      if (k > 0) heights[k] += heights[k - 1];
      peak = Math.max(peak, heights[k]);
    }
    return peak;
  }

  /** While the profile is built, `heights` holds its steps. */
  private addStep(time: number, step: number): void {
    const { times, heights } = this;
    let k = this.count;
    while (k > 0 && times[k - 1] > time) k--;
    if (k > 0 && times[k - 1] === time) {
      heights[k - 1] += step;
      return;
    }
    for (let at = this.count++; at > k; at--) {
      times[at] = times[at - 1];
      heights[at] = heights[at - 1];
    }
    times[k] = time;
    heights[k] = step;
  }

  /** What the other tasks surely use during segment `k`. */
  private others(task: number, k: number): number {
    const isOwn = this.from[task] <= this.times[k] && this.times[k] < this.to[task];
    return this.heights[k] - (isOwn ? this.use[task] : 0);
  }

  private place(task: number): boolean {
    const { store, times, heights, count } = this;
    const start = this.starts[task];
    const length = this.lengths[task];
    const use = this.uses[task];
    if (store.isFixed(start) && store.isFixed(length) && store.isFixed(use) && this.from[task] < this.to[task])
      return true;
    if (count > LONG_PROFILE) store.work(count);
    const capacity = store.max(this.limit);
    const room = capacity - store.min(use);
    const span = store.min(length);
    if (room < 0) return store.setMax(length, 0);
    if (span > 0 && !(store.setMax(use, capacity) && store.setMin(this.limit, store.min(use)))) return false;

    let earliest = store.min(start);
    let latest = store.max(start);
    for (let k = 0; k + 1 < count && span > 0 && times[k] < earliest + span; k++) {
      if (heights[k] <= room || times[k + 1] <= earliest || this.others(task, k) <= room) continue;
      if (!store.setMin(start, times[k + 1])) return false;
      earliest = store.min(start);
    }
    for (let k = count - 2; k >= 0 && span > 0 && times[k + 1] > latest; k--) {
      if (heights[k] <= room || times[k] >= latest + span || this.others(task, k) <= room) continue;
      if (!store.setMax(start, times[k] - span)) return false;
      latest = store.max(start);
    }
    if (store.isFixed(length) && store.isFixed(use)) return true;

    const end = earliest + store.max(length);
    for (let k = 0; k + 1 < count; k++) {
      if (times[k + 1] <= latest) continue;
      if (times[k] >= end) break;
      const others = this.others(task, k);
      const surelyRuns = Math.max(times[k], latest) < earliest + span;
      if (surelyRuns && !store.setMax(use, capacity - others)) return false;
      if (others > room) return store.setMax(length, Math.max(0, times[k] - earliest));
    }
    return true;
  }
}
