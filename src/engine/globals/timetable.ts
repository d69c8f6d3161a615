import { BOUNDS, MAX, MIN } from "../store/domains.js";
import { COSTLY, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

const LONG_PROFILE = 64;

/** The fields of a task: its bounds when the profile was built. Its compulsory part is from `LATEST` until `END`. */
const [EARLIEST, LATEST, END, LENGTH, MOST_LENGTH, USE, MOST_USE, FIELDS] = [0, 1, 2, 3, 4, 5, 6, 7];

/**
 * At no time do the running tasks use more than `limit`. Lengths and uses are not negative, and there is a task.
 * It reasons on compulsory parts, from a task's latest start to its earliest end, and does no edge finding.
 * The work is independent of the horizon.
 */
export class Timetable extends Propagator {
  private readonly tasks: Float64Array;
  /** Whether every length and every use is a constant, and so need not be read again. */
  private readonly hasFixedSizes: boolean;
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
    super(store, COSTLY);
    this.tasks = new Float64Array(FIELDS * starts.length);
    this.times = new Float64Array(2 * starts.length);
    this.heights = new Float64Array(2 * starts.length);
    this.hasFixedSizes = [...lengths, ...uses].every((cell) => store.isFixed(cell));
    this.readSizes();
    for (const cell of starts) this.watch(cell, BOUNDS);
    for (const cell of [...lengths, ...uses]) this.watch(cell, MIN);
    this.watch(limit, MAX);
  }

  propagate(): boolean {
    const { store, tasks, limit } = this;
    if (!this.hasFixedSizes) this.readSizes();
    const peak = this.buildProfile();
    if (!store.setMin(limit, peak)) return false;
    const capacity = store.max(limit);
    const leastLimit = store.min(limit);
    let isDone = true;
    for (let task = 0, at = 0; at < tasks.length; task++, at += FIELDS) {
      const mostUse = tasks[at + MOST_USE];
      if (mostUse === 0 || tasks[at + MOST_LENGTH] === 0) continue;
      const isSized = tasks[at + USE] === mostUse && tasks[at + LENGTH] === tasks[at + MOST_LENGTH];
      // A task that is fixed is all in the profile, and most others fit on top of the whole profile.
      if (isSized && tasks[at + EARLIEST] === tasks[at + LATEST]) continue;
      isDone = false;
      if (peak + mostUse <= capacity && tasks[at + USE] <= leastLimit) continue;
      if (!this.place(task, capacity) || (!isSized && !this.limitSize(task, capacity))) return false;
    }
    return !isDone || store.entailed();
  }

  private readSizes(): void {
    const { store, tasks, lengths, uses } = this;
    for (let task = 0, at = 0; at < tasks.length; task++, at += FIELDS) {
      tasks[at + LENGTH] = store.min(lengths[task]);
      tasks[at + MOST_LENGTH] = store.max(lengths[task]);
      tasks[at + USE] = store.min(uses[task]);
      tasks[at + MOST_USE] = store.max(uses[task]);
    }
  }

  /** Returns its greatest height. */
  private buildProfile(): number {
    const { store, starts, tasks, heights } = this;
    this.count = 0;
    for (let task = 0, at = 0; at < tasks.length; task++, at += FIELDS) {
      if (tasks[at + MOST_USE] === 0) continue;
      const earliest = store.min(starts[task]);
      const latest = store.max(starts[task]);
      const end = earliest + tasks[at + LENGTH];
      const use = tasks[at + USE];
      tasks[at + EARLIEST] = earliest;
      tasks[at + LATEST] = latest;
      tasks[at + END] = end;
      if (latest >= end || use === 0) continue;
      if (this.count > LONG_PROFILE) store.work(this.count);
      this.addStep(latest, use);
      this.addStep(end, -use);
    }
    let peak = 0;
    for (let k = 0, height = 0; k < this.count; k++) {
      height += heights[k];
      heights[k] = height;
      if (height > peak) peak = height;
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

  /** Moves the task's start off the segments that have no room for it. Its own part always has. */
  private place(task: number, capacity: number): boolean {
    const { store, tasks, times, heights, count } = this;
    const at = FIELDS * task;
    const use = tasks[at + USE];
    const length = tasks[at + LENGTH];
    const room = capacity - use;
    if (count > LONG_PROFILE) store.work(count);
    if (room < 0) return store.setMax(this.lengths[task], 0);
    if (length === 0 || use === 0) return true;
    const from = tasks[at + LATEST];
    const until = tasks[at + END];
    let earliest = tasks[at + EARLIEST];
    let latest = from;
    for (let k = 0; k + 1 < count && times[k] < earliest + length; k++) {
      if (heights[k] > room && times[k + 1] > earliest && (times[k] < from || times[k] >= until))
        earliest = times[k + 1];
    }
    for (let k = count - 2; k >= 0 && times[k + 1] > latest; k--) {
      if (heights[k] > room && times[k] < latest + length && (times[k] < from || times[k] >= until))
        latest = times[k] - length;
    }
    if (earliest > tasks[at + EARLIEST] && !store.setMin(this.starts[task], earliest)) return false;
    return (latest === from || store.setMax(this.starts[task], latest)) && store.setMin(this.limit, use);
  }

  /** Keeps the task's use and length within what the others leave. */
  private limitSize(task: number, capacity: number): boolean {
    const { store, tasks, times, heights, count } = this;
    const at = FIELDS * task;
    const earliest = store.min(this.starts[task]);
    const latest = store.max(this.starts[task]);
    const length = tasks[at + LENGTH];
    const use = tasks[at + USE];
    const end = earliest + tasks[at + MOST_LENGTH];
    let mostUse = length > 0 ? capacity : tasks[at + MOST_USE];
    for (let k = 0; k + 1 < count && times[k] < end; k++) {
      if (times[k + 1] <= latest) continue;
      const isOwn = tasks[at + LATEST] <= times[k] && times[k] < tasks[at + END];
      const left = capacity - heights[k] + (isOwn ? use : 0);
      if (left < mostUse && latest < earliest + length && times[k] < earliest + length) mostUse = left;
      if (left >= use) continue;
      if (!store.setMax(this.lengths[task], Math.max(0, times[k] - earliest))) return false;
      break;
    }
    return mostUse >= tasks[at + MOST_USE] || store.setMax(this.uses[task], mostUse);
  }
}
