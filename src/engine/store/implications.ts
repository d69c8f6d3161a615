import { type Agenda, ASLEEP as ASLEEP_FLAGS } from "./agenda.js";
import type { Domains } from "./domains.js";
import { ACTIONS, EFFECT, TableBuilder, TRIGGER } from "./implication-table.js";
import * as literals from "./literal.js";
import { RECORD, TIMINGS } from "./record.js";

const { LOW, HIGH, ORIGIN, FIRST_WORD, END_WORD, TIMING, TRIGGERS } = RECORD;
const { AT_ONCE, LATER, WAITING } = TIMINGS;
const { NE, EQ, LE, GE, impose } = literals;
const { WAKE, REMOVE_QUIETLY, WAKE_IF_WATCHED, RETIRE } = ACTIONS;
const { CELL, ACTION, VALUE, PROPAGATOR, FIELDS: EFFECT_FIELDS } = EFFECT;
const { LEAST, GREATEST, SLOT_OF_ZERO, FIELDS: TRIGGER_FIELDS } = TRIGGER;
const ASLEEP: number = ASLEEP_FLAGS;
const NONE: Int32Array = new Int32Array(0);

/**
 * What follows when a literal on a bitset cell becomes true. All channels, reified atoms and binary clauses are rows
 * of this one table, so removing a value costs only what depends on that value.
 */
export class Implications {
  /** How often the losses of a cell have been passed on. */
  firings: number = 0;
  /** How many cells wait for `fireDeferred`. */
  deferredCount: number = 0;
  /** At `2 * id` and after it: the numbers of the two literals that a clause watches. They begin as 0 and 1. */
  watched: Int32Array = NONE;
  private readonly builder: TableBuilder = new TableBuilder();
  private triggers: Int32Array = NONE;
  private starts: Int32Array = NONE;
  private effects: Int32Array = NONE;
  private deferred: Int32Array = NONE;

  constructor(
    private readonly domains: Domains,
    private readonly agenda: Agenda,
  ) {}

  /** With no `effect`, the trigger wakes the propagator. */
  add(trigger: literals.Literal, propagator: number, effect: literals.Literal | undefined): void {
    this.builder.add(trigger, effect?.cell ?? 0, effect?.op ?? WAKE, effect?.value ?? 0, propagator);
  }

  /** The trigger wakes the clause while that watches its literal number `position`. */
  addWatched(trigger: literals.Literal, clause: number, position: number): void {
    this.builder.add(trigger, 0, WAKE_IF_WATCHED, position, clause);
  }

  /** The trigger, with the effects that it has been given so far, entails the propagator. */
  addEntailing(trigger: literals.Literal, propagator: number): void {
    this.builder.add(trigger, 0, RETIRE, 0, propagator);
  }

  seal(propagators: number): void {
    const { domains } = this;
    const { records, count } = domains;
    ({ triggers: this.triggers, starts: this.starts, effects: this.effects } = this.builder.build(domains));
    this.deferred = new Int32Array(count);
    this.watched = new Int32Array(2 * propagators);
    for (let id = 0; id < propagators; id++) this.watched[2 * id + 1] = 1;
    for (let cell = 0; cell < count; cell++) {
      if (records[(cell << 4) + TRIGGERS] === 0) continue;
      const isPair = domains.size(cell) === 2 && domains.isInOneWord(cell);
      records[(cell << 4) + TIMING] =
        isPair && [EQ, LE, GE].every((op) => !this.hasTriggers(cell, op)) ? AT_ONCE : LATER;
    }
  }

  /** Passes on the loss of a cell whose timing is `AT_ONCE`: it had two values in one word, and only `NE` triggers. */
  fireAtOnce(cell: number): boolean {
    const { triggers, starts } = this;
    const { records, lost } = this.domains;
    const at = cell << 4;
    const index = records[at + FIRST_WORD];
    const word = lost[index];
    if (word === 0) return true;
    lost[index] = 0;
    this.firings++;
    const value = (records[at + LOW] & ~31) + 31 - Math.clz32(word);
    const group = records[at + TRIGGERS];
    if (value < triggers[group + LEAST] || value > triggers[group + GREATEST]) return true;
    const slot = triggers[group + SLOT_OF_ZERO] + value;
    return this.apply(starts[slot], starts[slot + 1]);
  }

  defer(cell: number): void {
    this.domains.records[(cell << 4) + TIMING] = WAITING;
    this.deferred[this.deferredCount++] = cell;
  }

  fireDeferred(): boolean {
    const { deferred, deferredCount } = this;
    const { records } = this.domains;
    for (let i = 0; i < deferredCount; i++) if (!this.fire(deferred[i])) return false;
    for (let i = 0; i < deferredCount; i++) records[(deferred[i] << 4) + TIMING] = LATER;
    this.deferredCount = 0;
    return true;
  }

  forgetDeferred(): void {
    while (this.deferredCount > 0) {
      const cell = this.deferred[--this.deferredCount];
      this.domains.records[(cell << 4) + TIMING] = LATER;
      this.domains.forgetLosses(cell);
    }
  }

  private hasTriggers(cell: number, op: number): boolean {
    const group = this.domains.records[(cell << 4) + TRIGGERS] + op * TRIGGER_FIELDS;
    return this.triggers[group + LEAST] <= this.triggers[group + GREATEST];
  }

  /** Passes on all that a cell has lost. */
  private fire(cell: number): boolean {
    const { triggers, starts } = this;
    const { records, lost } = this.domains;
    const at = cell << 4;
    const origin = records[at + ORIGIN];
    const low = records[at + LOW];
    const high = records[at + HIGH];
    const group = records[at + TRIGGERS];
    const least = triggers[group + LEAST];
    const greatest = triggers[group + GREATEST];
    const slot = triggers[group + SLOT_OF_ZERO];
    let oldLow = low;
    let oldHigh = high;
    this.firings++;
    for (let i = records[at + FIRST_WORD], end = records[at + END_WORD]; i < end; i++) {
      let word = lost[i];
      if (word === 0) continue;
      lost[i] = 0;
      const top = ((i - origin) << 5) + 31;
      oldLow = Math.min(oldLow, top - Math.clz32(word & -word));
      oldHigh = Math.max(oldHigh, top - Math.clz32(word));
      for (; word !== 0 && least <= greatest; word &= (word - 1) | 0) {
        const value = top - Math.clz32(word & -word);
        if (value >= least && value <= greatest && !this.apply(starts[slot + value], starts[slot + value + 1]))
          return false;
      }
    }
    return (
      (low !== high || this.fireBetween(group + EQ * TRIGGER_FIELDS, low, low)) &&
      (oldHigh === high || this.fireBetween(group + LE * TRIGGER_FIELDS, high, oldHigh - 1)) &&
      (oldLow === low || this.fireBetween(group + GE * TRIGGER_FIELDS, oldLow + 1, low))
    );
  }

  private fireBetween(group: number, from: number, to: number): boolean {
    const { triggers, starts } = this;
    const first = Math.max(from, triggers[group + LEAST]);
    const last = Math.min(to, triggers[group + GREATEST]);
    const slot = triggers[group + SLOT_OF_ZERO];
    return first > last || this.apply(starts[slot + first], starts[slot + last + 1]);
  }

  private apply(from: number, to: number): boolean {
    const { domains, agenda, effects, watched } = this;
    const { bits, records } = domains;
    const { flags } = agenda;
    for (let at = from; at < to; at += EFFECT_FIELDS) {
      const cell = effects[at + CELL];
      const action = effects[at + ACTION];
      const value = effects[at + VALUE];
      const id = effects[at + PROPAGATOR];
      if (action === NE || action === REMOVE_QUIETLY) {
        const index = records[(cell << 4) + ORIGIN] + (value >> 5);
        if ((bits[index] & (1 << value)) === 0 || (flags[id] & ASLEEP) !== 0) continue;
        domains.running = id;
        if (!domains.clear(cell, index, 1 << value, 1, action !== NE)) return false;
      } else if (action === WAKE || action === WAKE_IF_WATCHED) {
        if (action === WAKE || watched[2 * id] === value || watched[2 * id + 1] === value) agenda.schedule(id);
      } else if ((flags[id] & ASLEEP) === 0) {
        domains.running = id;
        if (action === RETIRE) agenda.retire(id);
        else if (!impose(domains, cell, action, value)) return false;
      }
    }
    return true;
  }
}
