import { type Agenda, ASLEEP as ASLEEP_FLAGS } from "./agenda.js";
import type { Domains } from "./domains.js";
import { ACTIONS, CODE_PARTS, EFFECT, TableBuilder, TRIGGER } from "./implication-table.js";
import * as literals from "./literal.js";
import { RECORD, TIMINGS } from "./record.js";

const { LOW, HIGH, ORIGIN, FIRST_WORD, END_WORD, TIMING, TRIGGERS, PAIR_SLOTS } = RECORD;
const { LATER } = TIMINGS;
const { NE, EQ, LE, GE } = literals;
const { WAKE, REMOVE_QUIETLY, WAKE_IF_WATCHED } = ACTIONS;
const { CODE, VALUE, CELL, FIELDS: EFFECT_FIELDS } = EFFECT;
const { ACTION, ENTAILS, ID_SHIFT } = CODE_PARTS;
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
  /** At `2 * id` and after it: the numbers of the two literals that a clause watches. They begin as 0 and 1. */
  watched: Int32Array = NONE;
  private builder: TableBuilder | undefined;
  private triggers: Int32Array = NONE;
  private starts: Int32Array = NONE;
  private effects: Int32Array = NONE;
  /** The deferred cell whose losses are being passed on, or -1. */
  private firing: number = -1;

  constructor(
    private readonly domains: Domains,
    private readonly agenda: Agenda,
  ) {
    this.builder = new TableBuilder(domains);
  }

  /** The trigger wakes the propagator. */
  addWaking(trigger: literals.Literal, propagator: number): void {
    this.builder?.add(trigger, 0, WAKE, 0, propagator);
  }

  /** The trigger wakes the clause while that watches its literal number `position`. */
  addWatched(trigger: literals.Literal, clause: number, position: number): void {
    this.builder?.add(trigger, 0, WAKE_IF_WATCHED, position, clause);
  }

  /** The trigger imposes `effect` on behalf of the propagator, which then sleeps if that `entails` it. */
  addEffect(trigger: literals.Literal, propagator: number, effect: literals.Literal, entails: boolean): void {
    this.builder?.add(trigger, effect.cell, entails ? effect.op | ENTAILS : effect.op, effect.value, propagator);
  }

  seal(propagators: number): void {
    ({ triggers: this.triggers, starts: this.starts, effects: this.effects } = (this.builder as TableBuilder).build());
    this.builder = undefined;
    this.watched = new Int32Array(2 * propagators);
    for (let id = 0; id < propagators; id++) this.watched[2 * id + 1] = 1;
  }

  /** Passes on the losses of the decided cells, and of those that this decides. */
  fireDecided(): boolean {
    const { starts } = this;
    const { records, decided } = this.domains;
    while (!decided.isEmpty) {
      const at = decided.shift() << 4;
      const slot = records[at + PAIR_SLOTS] - records[at + LOW];
      this.firings++;
      if (!this.apply(starts[slot], starts[slot + 1])) return false;
    }
    decided.clear();
    return true;
  }

  /** Passes on the losses of the cells that are deferred now. Those that this defers wait for the next call. */
  fireDeferred(): boolean {
    const { deferred } = this.domains;
    for (let count = deferred.length; count > 0; count--) {
      this.firing = deferred.shift();
      if (!this.fire(this.firing)) return false;
    }
    this.firing = -1;
    return true;
  }

  /** Drops all the losses that have yet to be passed on. */
  forget(): void {
    const { decided, deferred } = this.domains;
    if (this.firing >= 0) this.forgetLosses(this.firing);
    this.firing = -1;
    while (!deferred.isEmpty) this.forgetLosses(deferred.shift());
    deferred.clear();
    decided.clear();
  }

  private forgetLosses(cell: number): void {
    const { records, lost } = this.domains;
    const at = cell << 4;
    records[at + TIMING] = LATER;
    for (let i = records[at + FIRST_WORD], end = records[at + END_WORD]; i < end; i++) lost[i] = 0;
  }

  /** Passes on all that a cell has lost. */
  private fire(cell: number): boolean {
    const { triggers, starts } = this;
    const { records, lost } = this.domains;
    const at = cell << 4;
    const origin = records[at + ORIGIN];
    const group = records[at + TRIGGERS];
    const least = triggers[group + LEAST];
    const greatest = triggers[group + GREATEST];
    const slot = triggers[group + SLOT_OF_ZERO];
    let oldLow = records[at + LOW];
    let oldHigh = records[at + HIGH];
    records[at + TIMING] = LATER;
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
    // The bounds are read last, because an effect may have narrowed this very cell.
    const low = records[at + LOW];
    const high = records[at + HIGH];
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
    const { domains, agenda, effects } = this;
    const { bits } = domains;
    const { flags } = agenda;
    for (let at = from; at < to; at += EFFECT_FIELDS) {
      const code = effects[at + CODE];
      const id = code >> ID_SHIFT;
      if ((flags[id] & ASLEEP) !== 0) continue;
      const action = code & ACTION;
      const value = effects[at + VALUE];
      if (action === NE || action === REMOVE_QUIETLY) {
        if ((bits[value >> 5] & (1 << value)) !== 0) {
          domains.running = id;
          if (!domains.clear(effects[at + CELL], value >> 5, 1 << value, 1, action !== NE)) return false;
        }
      } else if (action >= WAKE) {
        const { watched } = this;
        if (action === WAKE || watched[2 * id] === value || watched[2 * id + 1] === value) agenda.schedule(id);
      } else {
        const cell = effects[at + CELL];
        const low = action === LE ? domains.low(cell) : value;
        const high = action === GE ? domains.high(cell) : value;
        domains.running = id;
        if (!domains.keepBetween(cell, low, high)) return false;
      }
      if ((code & ENTAILS) !== 0) agenda.retire(id);
    }
    return true;
  }
}
