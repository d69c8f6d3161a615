import { Agenda, INACTIVE, RETIRED } from "./agenda.js";
import { highestBit, lowestBit } from "./arrays.js";
import { CHANGED, Domains, FIXED, MAX, MIN } from "./domains.js";
import { Implications, WAKE } from "./implications.js";
import { EQ, GE, impose, isFalse, isTrue, LE, type Literal, NE } from "./literal.js";
import type { Propagator } from "./propagator.js";
import { Reversibles } from "./trail.js";

/** The events after which a literal with each operator may have become true. */
const EVENTS_OF: readonly number[] = [CHANGED, FIXED, MAX, MIN];

/** Cells, the propagators that watch them, and the loop that runs those to a fixpoint. Build it, `seal` it, then use it. */
export class Store extends Domains {
  readonly state: Reversibles = new Reversibles();
  readonly propagators: Propagator[] = [];
  readonly agenda: Agenda = new Agenda();
  /** Runs of a propagator, counting as one the implications of a changed cell. */
  propagations: number = 0;
  /** Called now and then during a long fixpoint. It may throw. */
  interrupt: (() => void) | undefined = undefined;
  /**
   * How often wide cells may wake their watchers in one fixpoint, short of being fixed. Without a limit,
   * `x < y ∧ y < x` takes a step for every value.
   */
  patience: number = 20_000;

  private readonly implications: Implications = new Implications();
  private subscriptions: number[] = [];
  /** From `firstWatcher[cell]`, three numbers each: propagator, events, tag. */
  private watchers: Int32Array = this.touched;
  private firstWatcher: Int32Array = this.touched;
  private readonly retired: number[] = [];
  private readonly marks: number[] = [];
  private wideSteps: number = 0;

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

  /** Ends construction, and schedules every propagator. */
  seal(): void {
    this.sealCells();
    this.implications.seal(this.count);
    this.agenda.seal();
    const rows = this.subscriptions;
    this.subscriptions = [];
    const first = new Int32Array(this.count + 1);
    for (let at = 0; at < rows.length; at += 4) first[rows[at]] += 3;
    for (let cell = 1; cell <= this.count; cell++) first[cell] += first[cell - 1];
    this.watchers = new Int32Array(first[this.count]);
    for (let at = rows.length - 4; at >= 0; at -= 4) {
      first[rows[at]] -= 3;
      for (let i = 0; i < 3; i++) this.watchers[first[rows[at]] + i] = rows[at + 1 + i];
    }
    this.firstWatcher = first;
    for (let id = 0; id < this.propagators.length; id++) this.wake(id);
  }

  /** Schedules a propagator that may have missed events. */
  wake(id: number): void {
    if ((this.agenda.flags[id] & (INACTIVE | RETIRED)) !== 0) return;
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
    return this.head !== this.tail;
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
    this.wideSteps = 0;
    for (;;) {
      while (this.head !== this.tail) {
        const cell = this.touched[this.head];
        this.head = this.head === this.count ? 0 : this.head + 1;
        if (!this.announce(cell)) return false;
      }
      const id = this.agenda.take();
      this.running = id;
      if (id < 0) return true;
      if ((++this.propagations & 0x3fff) === 0) this.interrupt?.();
      if (!this.propagators[id].propagate()) return false;
    }
  }

  private announce(cell: number): boolean {
    const events = this.events[cell];
    this.events[cell] = 0;
    const { watchers, agenda } = this;
    const flags = agenda.flags;
    const author = this.author[cell];
    const skipped = author >= 0 && agenda.idempotent[author] !== 0 ? author : -1;
    const wide = this.wide[cell] !== 0;
    const muted = wide && (events & FIXED) === 0 && ++this.wideSteps > this.patience;
    for (let at = this.firstWatcher[cell], end = this.firstWatcher[cell + 1]; at < end; at += 3) {
      if ((watchers[at + 1] & events) === 0) continue;
      const id = watchers[at];
      if ((flags[id] & (INACTIVE | RETIRED)) !== 0) continue;
      if (watchers[at + 2] >= 0 && !this.propagators[id].notify(watchers[at + 2])) continue;
      if (muted) this.onGiveUp?.(id);
      else if (id !== skipped) agenda.schedule(id);
    }
    return wide || this.implications.operators[cell] === 0 || this.imply(cell, events);
  }

  /** Fires the implications of the values that a cell has lost. Only cells with implications have `lost` cleared. */
  private imply(cell: number, events: number): boolean {
    const { lost, implications } = this;
    const { triggers, starts } = implications;
    const operators = implications.operators[cell];
    const origin = this.origin[cell];
    const low = this.low[cell] | 0;
    const high = this.high[cell] | 0;
    const least = triggers[12 * cell];
    const greatest = (operators & (1 << NE)) === 0 ? least - 1 : triggers[12 * cell + 1];
    const slot = triggers[12 * cell + 2];
    let oldLow = low;
    let oldHigh = high;
    let consistent = true;
    this.propagations++;
    for (let at = this.firstWord[cell], end = this.firstWord[cell + 1]; at < end; at++) {
      let word = lost[at];
      if (word === 0) continue;
      lost[at] = 0;
      const base = (at - origin) << 5;
      oldLow = Math.min(oldLow, base + lowestBit(word));
      oldHigh = Math.max(oldHigh, base + highestBit(word));
      for (; word !== 0 && consistent; word &= word - 1) {
        const value = base + lowestBit(word);
        if (value >= least && value <= greatest) consistent = this.fire(starts[slot + value], starts[slot + value + 1]);
      }
    }
    if (!consistent || operators === 1 << NE) return consistent;
    return (
      ((events & FIXED) === 0 || this.fireBetween(cell, EQ, low, low)) &&
      (oldHigh === high || this.fireBetween(cell, LE, high, oldHigh - 1)) &&
      (oldLow === low || this.fireBetween(cell, GE, oldLow + 1, low))
    );
  }

  private fireBetween(cell: number, op: number, from: number, to: number): boolean {
    const { triggers, starts, operators } = this.implications;
    if ((operators[cell] & (1 << op)) === 0) return true;
    const at = 3 * (4 * cell + op);
    const first = Math.max(from, triggers[at]);
    const last = Math.min(to, triggers[at + 1]);
    return first > last || this.fire(starts[triggers[at + 2] + first], starts[triggers[at + 2] + last + 1]);
  }

  private fire(from: number, to: number): boolean {
    const effects = this.implications.effects;
    for (let at = from; at < to; at += 4) {
      const cell = effects[at];
      const op = effects[at + 1];
      const value = effects[at + 2];
      const word = this.origin[cell] + (value >> 5);
      if (op === NE && (this.bits[word] & (1 << value)) === 0) continue;
      const id = effects[at + 3];
      if ((this.agenda.flags[id] & (INACTIVE | RETIRED)) !== 0) continue;
      if (op === WAKE) this.agenda.schedule(id);
      else {
        this.running = id;
        if (!(op === NE ? this.clear(cell, word, 1 << value, 1) : impose(this, cell, op, value))) return false;
      }
    }
    return true;
  }

  private forgetEvents(): void {
    while (this.head !== this.tail) {
      const cell = this.touched[this.head];
      this.head = this.head === this.count ? 0 : this.head + 1;
      this.events[cell] = 0;
      for (let at = this.firstWord[cell]; at < this.firstWord[cell + 1]; at++) this.lost[at] = 0;
    }
    this.agenda.clear();
    this.running = -1;
  }
}
