import { ASLEEP as ASLEEP_FLAGS, RETIRED } from "./agenda.js";
import { CHANGED, FIXED, MAX, MIN } from "./domains.js";
import { Firing } from "./firing.js";
import { isFalse, isTrue, type Literal } from "./literal.js";
import type { Propagator } from "./propagator.js";
import { RECORD, TIMINGS } from "./record.js";
import { Reversibles } from "./trail.js";

const { EVENTS, AUTHOR, NEXT_TOUCHED, WATCHED, FIRST_WATCHER, END_WATCHER, TIMING } = RECORD;
const { AT_ONCE, LATER } = TIMINGS;
const ASLEEP: number = ASLEEP_FLAGS;

const RUNS_PER_READING = 256;

/** The events after which a literal with each operator may have become true. */
const EVENTS_OF: readonly number[] = [CHANGED, FIXED, MAX, MIN];

/** Cells, the propagators that watch them, and the loop that runs those to a fixpoint. Build it, `seal` it, then use it. */
export class Store extends Firing {
  readonly state: Reversibles = new Reversibles();
  readonly propagators: Propagator[] = [];
  /** A reading of `performance.now()`, soon after which `propagate` returns early and sets `paused`. */
  deadline: number = Infinity;
  /** Whether the last `propagate` stopped short of the fixpoint. The next one goes on from there. */
  paused: boolean = false;
  /**
   * How often wide cells may wake their watchers in one fixpoint, short of being fixed. Without a limit,
   * `x < y ∧ y < x` takes a step for every value.
   */
  patience: number = 20_000;

  private subscriptions: number[] = [];
  /** Three numbers each, grouped by cell: propagator, events, tag. */
  private watchers: Int32Array = this.bits;
  private readonly retired: number[] = [];
  private readonly marks: number[] = [];
  private wideSteps: number = 0;
  /** Runs of a propagator before the clock is next read. */
  private countdown: number = RUNS_PER_READING;

  add(propagator: Propagator, cost: number, idempotent: boolean): number {
    this.agenda.add(cost, idempotent);
    return this.propagators.push(propagator) - 1;
  }

  subscribe(cell: number, propagator: number, events: number, tag: number): void {
    if (!this.isFixed(cell)) this.subscriptions.push(cell, propagator, events, tag);
  }

  /** Once `trigger` becomes true, wakes the propagator or, where that is quicker, does its work by imposing `effect`. */
  when(trigger: Literal, propagator: number, effect?: Literal): void {
    if (isTrue(this, trigger) || isFalse(this, trigger)) return;
    if (this.isWide(trigger.cell)) this.subscribe(trigger.cell, propagator, EVENTS_OF[trigger.op], -1);
    else {
      const direct = effect && !this.isWide(effect.cell) && !isTrue(this, effect) && !isFalse(this, effect);
      this.implications.add(trigger, direct ? effect : undefined, propagator);
    }
  }

  /** Ends construction, and schedules the propagators. */
  seal(): void {
    const { records, subscriptions: rows } = this;
    this.subscriptions = [];
    this.lost = new Int32Array(this.wordCount);
    this.waiting = new Int32Array(this.count);
    this.watchers = new Int32Array((rows.length / 4) * 3);
    this.implications.seal(this.count);
    this.agenda.seal();
    for (let row = 0; row < rows.length; row += 4) records[(rows[row] << 4) + END_WATCHER] += 3;
    for (let cell = 0, first = 0; cell < this.count; cell++) {
      const at = cell << 4;
      records[at + FIRST_WATCHER] = first;
      first += records[at + END_WATCHER];
      records[at + END_WATCHER] = records[at + FIRST_WATCHER];
      if (this.implications.operators[cell] !== 0) records[at + TIMING] = this.size(cell) === 2 ? AT_ONCE : LATER;
    }
    for (let row = 0; row < rows.length; row += 4) {
      const at = rows[row] << 4;
      records[at + WATCHED] |= rows[row + 2];
      for (let i = 1; i < 4; i++) this.watchers[records[at + END_WATCHER]++] = rows[row + i];
    }
    for (let id = 0; id < this.propagators.length; id++) if (!this.propagators[id].startsAtFixpoint()) this.wake(id);
  }

  /** Schedules a propagator that may have missed events. */
  wake(id: number): void {
    if ((this.agenda.flags[id] & ASLEEP) !== 0) return;
    this.propagators[id].resync();
    this.agenda.schedule(id);
  }

  retire(id: number): void {
    if ((this.agenda.flags[id] & RETIRED) !== 0) return;
    this.agenda.flags[id] |= RETIRED;
    this.retired.push(id);
  }

  /** Whether some narrowing has yet to reach its watchers. */
  get hasEvents(): boolean {
    return this.head >= 0 || this.waitingCount > 0;
  }

  /** Makes a choice point, and returns a mark for `narrowedSince`. */
  push(): number {
    const mark = this.markCells();
    this.marks.push(mark, this.state.mark, this.retired.length);
    return mark;
  }

  /** Returns to the last choice point, with nothing scheduled. */
  pop(): void {
    this.forgetEvents();
    const retired = this.marks.pop() as number;
    while (this.retired.length > retired) this.agenda.flags[this.retired.pop() as number] &= ~RETIRED;
    this.state.undo(this.marks.pop() as number);
    this.undoCells(this.marks.pop() as number);
  }

  /** Runs to a fixpoint. After a failure `running` is the propagator that failed, and only `pop` makes sense. */
  propagate(): boolean {
    const { agenda } = this;
    if (!this.paused) this.wideSteps = 0;
    this.paused = false;
    for (;;) {
      while (this.head >= 0) if (!this.announce(this.head)) return false;
      if (this.waitingCount > 0 && !agenda.hasCheap) {
        if (!this.implyWaiting()) return false;
        continue;
      }
      if (--this.countdown <= 0 && this.isLate()) return true;
      const id = agenda.take();
      this.running = id;
      if (id < 0 && this.waitingCount === 0) return true;
      if (id < 0) continue;
      this.propagations++;
      if (!this.propagators[id].propagate()) return false;
    }
  }

  /** To be called by a propagator whose run may have been long. */
  tookLong(): void {
    this.countdown = 0;
  }

  private isLate(): boolean {
    this.countdown = RUNS_PER_READING;
    this.running = -1;
    this.paused = this.deadline < Infinity && performance.now() > this.deadline;
    return this.paused;
  }

  /** Takes the first touched cell, and tells its watchers. */
  private announce(cell: number): boolean {
    const { records, watchers, agenda } = this;
    const at = cell << 4;
    const events = records[at + EVENTS];
    records[at + EVENTS] = 0;
    this.head = records[at + NEXT_TOUCHED];
    if ((events & records[at + WATCHED]) !== 0) {
      const flags = agenda.flags;
      const author = records[at + AUTHOR];
      const muted = this.isWide(cell) && !this.isFixed(cell) && ++this.wideSteps > this.patience;
      for (let i = records[at + FIRST_WATCHER], end = records[at + END_WATCHER]; i < end; i += 3) {
        const id = watchers[i];
        if ((watchers[i + 1] & events) === 0 || (flags[id] & ASLEEP) !== 0) continue;
        if (watchers[i + 2] >= 0 && !this.propagators[id].notify(watchers[i + 2])) continue;
        if (id === author && agenda.idempotent[id] !== 0) continue;
        if (muted) this.onGiveUp?.(id);
        else agenda.schedule(id);
      }
    }
    const timing = records[at + TIMING];
    if (timing === LATER) this.defer(cell);
    return timing !== AT_ONCE || this.imply(cell);
  }

  private forgetEvents(): void {
    for (let cell = this.head; cell >= 0; cell = this.records[(cell << 4) + NEXT_TOUCHED]) {
      this.records[(cell << 4) + EVENTS] = 0;
      this.forgetLosses(cell);
    }
    this.head = -1;
    this.paused = false;
    this.forgetWaiting();
    this.agenda.clear();
    this.running = -1;
  }
}
