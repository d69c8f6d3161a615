import type { Budget } from "../../model/budget.js";
import { Unfinished } from "../../model/errors.js";
import { Agenda, ASLEEP } from "./agenda.js";
import { CHANGED, Domains, FIXED, MAX, MIN } from "./domains.js";
import { Implications } from "./implications.js";
import { isOpen, type Literal } from "./literal.js";
import { Pool } from "./pool.js";
import { RECORD } from "./record.js";
import { Reversibles } from "./reversibles.js";
import type { Runnable } from "./runnable.js";
import type { Tally } from "./tally.js";
import { UNTAGGED, Watchers } from "./watchers.js";

const { EVENTS } = RECORD;

/** The clock is read after this many steps, a step being about the work of looking at one cell. */
const STEPS_PER_READING = 8192;
const STEPS_PER_FIRING = 4;
/** The units of a budget's work that those steps are taken to be. */
const WORK_PER_READING = 0.25;

/** The events after which a literal with each operator may have become true. */
const EVENTS_OF: readonly number[] = [CHANGED, FIXED, MAX, MIN];

/** Cells, the propagators that watch them, and the loop that runs those to a fixpoint. Build it, `seal` it, then use it. */
export class Store extends Domains {
  readonly propagators: Runnable[] = [];
  /** Each propagator's methods. Calling them from here saves V8 a look-up among their many classes. */
  private readonly methods: Runnable["propagate"][] = [];
  private readonly notifiers: Runnable["notify"][] = [];
  readonly agenda: Agenda = new Agenda();
  readonly watchers: Watchers = new Watchers(this, this.agenda, this.propagators, this.notifiers);
  readonly implications: Implications = new Implications(this, this.agenda);
  readonly state: Reversibles = new Reversibles();
  readonly pool: Pool = new Pool();
  /** If it is set, every run is counted and timed there. */
  tally: Tally | undefined = undefined;
  /** Soon after it ends, building or propagating throws as `Budget.check` does. */
  budget: Budget | undefined = undefined;
  /** Whether the steps are charged to the budget's allowance of work. */
  spendsBudget: boolean = false;
  /** Adding more propagators than this throws `Unfinished`. */
  mostPropagators: number = 1_000_000;
  /** A reading of `performance.now()`, soon after which `propagate` returns early and sets `paused`. */
  deadline: number = Infinity;
  /** Whether the last `propagate` stopped short of the fixpoint. The next one goes on from there. */
  paused: boolean = false;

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
    return !this.touched.isEmpty || !this.decided.isEmpty || !this.deferred.isEmpty;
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
    if (isOpen(this, trigger)) this.whenOpen(trigger, propagator, effect && isOpen(this, effect) ? effect : undefined);
  }

  /** As `when`, for literals that are known to be open. */
  whenOpen(trigger: Literal, propagator: number, effect: Literal | undefined): void {
    if (this.isWide(trigger.cell)) this.watchers.add(trigger.cell, propagator, EVENTS_OF[trigger.op], UNTAGGED);
    else if (effect !== undefined && !this.isWide(effect.cell))
      this.implications.addEffect(trigger, propagator, effect, false);
    else this.implications.addWaking(trigger, propagator);
  }

  /** Ends construction, and schedules the propagators. */
  seal(): void {
    const { propagators, agenda } = this;
    this.lost = new Int32Array(this.wordCount);
    for (const queue of [this.touched, this.decided, this.deferred]) queue.reserve(this.count);
    this.steps = new Int32Array(propagators.length);
    agenda.seal(propagators.length);
    this.watchers.seal();
    this.implications.seal(propagators.length);
    propagators.forEach((propagator, id) => {
      this.budget?.checkAt(id);
      this.methods.push(propagator.propagate);
      this.notifiers.push(propagator.notify);
      this.steps[id] = Math.min(STEPS_PER_READING, propagator.steps);
      agenda.enrol(propagator);
      if (!propagator.startsAtFixpoint()) this.wake(id);
    });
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
    const { records, touched } = this;
    while (!touched.isEmpty) records[(touched.shift() << 4) + EVENTS] = 0;
    this.paused = false;
    this.running = -1;
    this.implications.forget();
    this.agenda.pop();
    this.state.pop();
    this.trail.pop();
  }

  /** Runs to a fixpoint. After a failure `running` is the propagator that failed, and only `pop` makes sense. */
  propagate(): boolean {
    const { agenda, watchers, implications, touched, decided, deferred, propagators, methods, steps, tally } = this;
    if (!this.paused) watchers.beginFixpoint();
    this.paused = false;
    for (let id = -1; ; ) {
      // If `id` is a propagator, its last run is behind all the events that wait.
      if (!touched.isEmpty) watchers.wake(id >= 0 && agenda.idempotent[id] !== 0 ? id : -1);
      id = -1;
      if (!decided.isEmpty) {
        this.countdown -= STEPS_PER_FIRING;
        if (!implications.fireDecided()) return false;
      } else if (!deferred.isEmpty && agenda.cheap.isEmpty) {
        this.countdown -= STEPS_PER_FIRING * deferred.length;
        if (!implications.fireDeferred()) return false;
      } else if (this.countdown <= 0 && this.isLate()) return true;
      else {
        id = agenda.take();
        this.running = id;
        if (id < 0 && deferred.isEmpty) return true;
        if (id < 0) continue;
        this.runs++;
        this.countdown -= steps[id];
        if (!(tally === undefined ? methods[id].call(propagators[id]) : tally.run(propagators[id]))) return false;
      }
    }
  }

  /** The running propagator sleeps until backtracking, because its relation now holds whatever happens. */
  entailed(): true {
    this.agenda.retire(this.running);
    return true;
  }

  /** Says whether the running propagator has reached its own fixpoint, so that its pruning need not wake it. */
  settled(atFixpoint: boolean): true {
    this.agenda.idempotent[this.running] = atFixpoint ? 1 : 0;
    return true;
  }

  /** To be called within a loop that may be long. It throws once the budget has ended. */
  work(steps: number): void {
    this.innerSteps += steps;
    if (this.innerSteps < STEPS_PER_READING) return;
    this.innerSteps = 0;
    this.countdown = 0;
    this.checkBudget();
  }

  /** For a propagator whose run may be long. It counts no steps. */
  readClockSoon(): void {
    if (this.deadline < Infinity) this.countdown = 0;
    else this.budget?.check();
  }

  private checkBudget(): void {
    if (this.spendsBudget) this.budget?.spend(WORK_PER_READING);
    this.budget?.check();
  }

  private isLate(): boolean {
    this.countdown = STEPS_PER_READING;
    this.running = -1;
    this.checkBudget();
    this.paused = this.deadline < Infinity && performance.now() > this.deadline;
    return this.paused;
  }
}
