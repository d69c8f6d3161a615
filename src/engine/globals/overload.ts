import { BOUNDS, MAX } from "../store/domains.js";
import { COSTLY, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

export interface Task {
  readonly start: number;
  readonly length: number;
  /** Its length times its use of the resource. */
  readonly energy: number;
}

/**
 * Fails if the tasks that must run within some window need more energy than `limit` gives in it. It is posted beside
 * `Timetable`, for tasks of fixed size whose numbers are small.
 */
export class Overload extends Propagator {
  /** By earliest start, the latest first, as they last were. */
  private readonly tasks: Task[];
  private readonly total: number;
  private readonly from: Int32Array;
  private readonly until: Int32Array;

  constructor(
    store: Store,
    tasks: readonly Task[],
    private readonly limit: number,
  ) {
    super(store, COSTLY, true);
    this.tasks = [...tasks];
    this.total = tasks.reduce((sum, { energy }) => sum + energy, 0);
    this.from = new Int32Array(tasks.length);
    this.until = new Int32Array(tasks.length);
    for (const { start } of tasks) this.watch(start, BOUNDS);
    this.watch(limit, MAX);
  }

  propagate(): boolean {
    const { store, tasks, from, until } = this;
    store.work(tasks.length ** 2);
    for (let i = 0; i < tasks.length; i++) {
      const task = tasks[i];
      const earliest = store.min(task.start);
      let at = i;
      for (; at > 0 && from[at - 1] < earliest; at--) {
        tasks[at] = tasks[at - 1];
        from[at] = from[at - 1];
      }
      tasks[at] = task;
      from[at] = earliest;
    }
    for (let i = 0; i < tasks.length; i++) until[i] = store.max(tasks[i].start) + tasks[i].length;
    const capacity = store.max(this.limit);
    for (let last = 0; last < tasks.length; last++) {
      const end = until[last];
      if (last > 0 && end === until[last - 1]) continue;
      for (let i = 0, energy = 0; i < tasks.length && capacity * (end - from[i]) < this.total; i++) {
        if (until[i] > end) continue;
        energy += tasks[i].energy;
        if (energy > capacity * (end - from[i])) return false;
      }
    }
    return true;
  }
}
