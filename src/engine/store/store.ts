import type { Budget } from "../../model/budget.js";
import { Unfinished } from "../../model/errors.js";
import { Agenda, ASLEEP } from "./agenda.js";
import { CHANGED, Domains, FIXED, MAX, MIN } from "./domains.js";
import { Implications } from "./implications.js";
import { isFalse, isTrue, type Literal } from "./literal.js";
import { RECORD, TIMINGS } from "./record.js";
import { Reversibles } from "./reversibles.js";
import type { Runnable } from "./runnable.js";
import type { Tally } from "./tally.js";
import { UNTAGGED, Watchers } from "./watchers.js";

const { EVENTS, NEXT_TOUCHED, WATCHED, TIMING } = RECORD;
const { AT_ONCE, LATER } = TIMINGS;

/** The clock is read after this many steps, a step being about the work of looking at one cell. */
const STEPS_PER_READING = 8192;

/** The events after which a literal with each operator may have become true. */
const EVENTS_OF: readonly number[] = [CHANGED, FIXED, MAX, MIN];

/** Cells, the propagators that watch them, and the loop that runs those to a fixpoint. Build it, `seal` it, then use it. */
export class Store extends Domains {
  readonly propagators: Runnable[] = [];
  readonly agenda: Agenda = new Agenda();
  readonly watchers: Watchers = new Watchers(this, this.agenda, this.propagators);
  readonly implications: Implications = new Implications(this, this.agenda);
  readonly state: Reversibles = new Reversibles();
  /** If it is set, every run is counted and timed there. */
  tally: Tally | undefined = undefined;
  /** Soon after it ends, building or propagating throws as `Budget.check` does. */
  budget: Budget | undefined = undefined;
  /** Adding more propagators than this throws `Unfinished`. */
  mostPropagators: number = 1_000_000;
  /** A reading of `performance.now()`, soon after which `propagate` returns early and sets `paused`. */
  deadline: number = Infinity;
  /** Whether the last `propagate` stopped short of the fixpoint. The next one goes on from there. */
  paused: boolean = false;

  /** Each propagator's `propagate`. Calling it from here saves V8 a look-up among their many classes. */
  private methods: readonly Runnable["propagate"][] = [];
  /** The steps that a run of each propagator is taken to be. */
  private steps: Int32Array = this.bits;
  private runs: number = 0;
  private innerSteps: number = 0;
  private countdown: number = STEPS_PER_READING;

  /** Runs of a propagator, counting as one the implications of a changed cell. */
  get propagations(): number {
    return this.runs + this.implications.firings;
  }

  /** Whether some narrowing has yet to reach its watchers. */
  get hasEvents(): boolean {
    return this.firstTouched >= 0 || this.implications.deferredCount > 0;
  }

  /** Throws `Unfinished` if there is no room for this many more propagators. */
  makeRoomFor(propagators: number): void {
    if (this.propagators.length + propagators > this.mostPropagators)
      throw new Unfinished("a constraint is too large for the built-in solver");
  }

  add(propagator: Runnable): number {
    this.makeRoomFor(1);
    this.work(8);
    return this.propagators.push(propagator) - 1;
  }

  /** Once `trigger` becomes true, wakes the propagator or, where that is quicker, does its work by imposing `effect`. */
  when(trigger: Literal, propagator: number, effect?: Literal): void {
    if (isTrue(this, trigger) || isFalse(this, trigger)) return;
    if (this.isWide(trigger.cell)) this.watchers.add(trigger.cell, propagator, EVENTS_OF[trigger.op], UNTAGGED);
    else {
      const direct = effect && !this.isWide(effect.cell) && !isTrue(this, effect) && !isFalse(this, effect);
      this.implications.add(trigger, propagator, direct ? effect : undefined);
    }
  }

  /** Ends construction, and schedules the propagators. */
  seal(): void {
    const { propagators } = this;
    this.lost = new Int32Array(this.wordCount);
    this.methods = propagators.map(({ propagate }) => propagate);
    this.steps = new Int32Array(propagators.map((propagator) => Math.min(STEPS_PER_READING, propagator.steps)));
    this.agenda.seal(propagators);
    this.watchers.seal();
    this.implications.seal(propagators.length);
    for (let id = 0; id < propagators.length; id++) if (!propagators[id].startsAtFixpoint()) this.wake(id);
  }

  /** Schedules a propagator that may have missed events. */
  wake(id: number): void {
    if ((this.agenda.flags[id] & ASLEEP) !== 0) return;
    this.propagators[id].resync();
    this.agenda.schedule(id);
  }

  wakeAll(): void {
    for (let id = 0; id < this.propagators.length; id++) this.wake(id);
  }

  /** Makes a choice point. */
  push(): void {
    this.trail.push();
    this.state.push();
    this.agenda.push();
  }

  /** Returns to the last choice point, with nothing scheduled. */
  pop(): void {
    const { records } = this;
    for (let cell = this.firstTouched; cell >= 0; cell = records[(cell << 4) + NEXT_TOUCHED]) {
      records[(cell << 4) + EVENTS] = 0;
      this.forgetLosses(cell);
    }
    this.firstTouched = -1;
    this.paused = false;
    this.running = -1;
    this.implications.forgetDeferred();
    this.agenda.pop();
    this.state.pop();
    this.trail.pop();
  }

  /** Runs to a fixpoint. After a failure `running` is the propagator that failed, and only `pop` makes sense. */
  propagate(): boolean {
    const { agenda, implications, propagators, methods, steps, tally } = this;
    if (!this.paused) this.watchers.beginFixpoint();
    this.paused = false;
    for (;;) {
      if (this.firstTouched >= 0 && !this.announce()) return false;
      if (implications.deferredCount > 0 && !agenda.hasCheap) {
        if (!implications.fireDeferred()) return false;
        continue;
      }
      if (this.countdown <= 0 && this.isLate()) return true;
      const id = agenda.take();
      this.running = id;
      if (id < 0 && implications.deferredCount === 0) return true;
      if (id < 0) continue;
      this.runs++;
      this.countdown -= steps[id];
      if (!(tally === undefined ? methods[id].call(propagators[id]) : tally.run(propagators[id]))) return false;
    }
  }

  /** To be called within a loop that may be long. It throws once the budget has ended. */
  work(steps: number): void {
    this.innerSteps += steps;
    if (this.innerSteps < STEPS_PER_READING) return;
    this.innerSteps = 0;
    this.countdown = 0;
    this.budget?.check();
  }

  readClockSoon(): void {
    this.countdown = 0;
  }

  private isLate(): boolean {
    this.countdown = STEPS_PER_READING;
    this.running = -1;
    this.budget?.check();
    this.paused = this.deadline < Infinity && performance.now() > this.deadline;
    return this.paused;
  }

  /** Empties the list of touched cells, telling their watchers. */
  private announce(): boolean {
    const { records, watchers, implications } = this;
    for (let cell = this.firstTouched; cell >= 0; cell = this.firstTouched) {
      const at = cell << 4;
      const events = records[at + EVENTS];
      records[at + EVENTS] = 0;
      this.firstTouched = records[at + NEXT_TOUCHED];
      this.countdown--;
      if ((events & records[at + WATCHED]) !== 0) watchers.wake(cell, events);
      const timing = records[at + TIMING];
      if (timing === LATER) implications.defer(cell);
      else if (timing === AT_ONCE && !implications.fireAtOnce(cell)) return false;
    }
    return true;
  }
}
