import { BOUNDS, MAX } from "../store/domains.js";
import { COSTLY, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

export interface Task {
  readonly start: number;
  readonly length: number;
  /** Its length times its use of the resource. */
  readonly energy: number;
}

/** Up to here, the capacity times a time is exact. */
const MOST_CAPACITY: number = 2 ** 22;

/** Sorts the tasks by their keys. By insertion, as the order seldom changes much between runs. */
function sortBy(order: Int32Array, keys: Int32Array): void {
  for (let i = 1; i < order.length; i++) {
    const task = order[i];
    const key = keys[task];
    let at = i;
    for (; at > 0 && keys[order[at - 1]] > key; at--) order[at] = order[at - 1];
    order[at] = task;
  }
}

/**
 * Fails if the tasks that must run within some window need more energy than `limit` gives in it. It is posted beside
 * `Timetable`, for tasks of fixed size whose numbers are small.
 *
 * The envelope of some tasks is the most, over their subsets, of the capacity times the subset's earliest start, plus
 * its energy (Vilím). Tasks are added by deadline, and the envelope is computed only when a bound on it is too high.
 */
export class Overload extends Propagator {
  private readonly earliest: Int32Array;
  private readonly deadlines: Int32Array;
  private readonly byEarliest: Int32Array;
  private readonly byDeadline: Int32Array;

  constructor(
    store: Store,
    private readonly tasks: readonly Task[],
    private readonly limit: number,
  ) {
    super(store, COSTLY, true);
    this.steps += tasks.length ** 2;
    this.earliest = new Int32Array(tasks.length);
    this.deadlines = new Int32Array(tasks.length);
    this.byEarliest = Int32Array.from(tasks.keys());
    this.byDeadline = Int32Array.from(tasks.keys());
    for (const { start } of tasks) this.watch(start, BOUNDS);
    this.watch(limit, MAX);
  }

  propagate(): boolean {
    const { store, tasks, earliest, deadlines, byDeadline } = this;
    const capacity = store.max(this.limit);
    if (capacity < 0 || capacity > MOST_CAPACITY) return true;
    for (let task = 0; task < tasks.length; task++) {
      earliest[task] = store.low(tasks[task].start);
      deadlines[task] = store.high(tasks[task].start) + tasks[task].length;
    }
    sortBy(byDeadline, deadlines);
    let bound = -Infinity;
    let isSorted = false;
    for (let i = 0; i < tasks.length; i++) {
      const task = byDeadline[i];
      const deadline = deadlines[task];
      bound = Math.max(bound, capacity * earliest[task]) + tasks[task].energy;
      if (bound <= capacity * deadline || (i + 1 < tasks.length && deadlines[byDeadline[i + 1]] === deadline)) continue;
      if (!isSorted) sortBy(this.byEarliest, earliest);
      isSorted = true;
      bound = this.envelopeUntil(deadline, capacity);
      if (bound > capacity * deadline) return false;
    }
    return true;
  }

  private envelopeUntil(deadline: number, capacity: number): number {
    const { tasks, earliest, deadlines, byEarliest } = this;
    let envelope = -Infinity;
    for (let i = 0; i < tasks.length; i++) {
      const task = byEarliest[i];
      if (deadlines[task] <= deadline) envelope = Math.max(envelope, capacity * earliest[task]) + tasks[task].energy;
    }
    return envelope;
  }
}
