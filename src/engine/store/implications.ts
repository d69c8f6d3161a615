import { GE, LE, type Literal, NE } from "./literal.js";

/** In place of a literal's operator: the effect is to wake the propagator. */
export const WAKE = 4;
/** In place of `NE`, where all that follows from the removal is the trigger itself, as in a channel. */
export const REMOVE_QUIETLY = 5;

const NONE: Int32Array = new Int32Array(0);

/**
 * What follows when a literal on a bitset cell becomes true. All channels, reified atoms and binary clauses are rows
 * of this one table, so removing a value costs only what depends on that value.
 */
export class Implications {
  /** For each cell, bit `op` is set if it has a trigger with that operator. */
  operators: Int32Array = NONE;
  /** At `3 * (4 * cell + op)`: the least and the greatest value of such a trigger, and the slot of value 0. */
  triggers: Int32Array = NONE;
  /** Where the effects of each slot begin. Consecutive values have consecutive slots. */
  starts: Int32Array = NONE;
  /** Four numbers each: cell, operator, value, and the propagator that it belongs to. */
  effects: Int32Array = NONE;
  private rows: number[] = [];

  /** Both values must lie within the bounds of their cells. */
  add(trigger: Literal, effect: Literal | undefined, propagator: number): void {
    const key = 4 * trigger.cell + trigger.op;
    this.rows.push(key, trigger.value, effect?.cell ?? 0, effect?.op ?? WAKE, effect?.value ?? 0, propagator);
  }

  seal(cellCount: number): void {
    const rows = this.rows;
    this.rows = [];
    const operators = new Int32Array(cellCount);
    this.operators = operators;
    if (rows.length === 0) return;
    const triggers = new Int32Array(12 * cellCount);
    const keys: number[] = [];
    for (let at = 0; at < rows.length; at += 6) {
      const key = rows[at];
      const value = rows[at + 1];
      const first = (operators[key >> 2] & (1 << (key & 3))) === 0;
      if (first) keys.push(key);
      operators[key >> 2] |= 1 << (key & 3);
      if (first || value < triggers[3 * key]) triggers[3 * key] = value;
      if (first || value > triggers[3 * key + 1]) triggers[3 * key + 1] = value;
    }
    let slots = 0;
    for (const key of keys) {
      triggers[3 * key + 2] = slots - triggers[3 * key];
      slots += triggers[3 * key + 1] - triggers[3 * key] + 1;
    }
    const starts = new Int32Array(slots + 1);
    const slotOf = (at: number): number => triggers[3 * rows[at] + 2] + rows[at + 1];
    for (let at = 0; at < rows.length; at += 6) starts[slotOf(at)] += 4;
    for (let slot = 1; slot <= slots; slot++) starts[slot] += starts[slot - 1];
    const effects = new Int32Array(starts[slots]);
    for (let at = rows.length - 6; at >= 0; at -= 6) {
      starts[slotOf(at)] -= 4;
      for (let i = 0, to = starts[slotOf(at)]; i < 4; i++) effects[to + i] = rows[at + 2 + i];
    }
    this.triggers = triggers;
    this.starts = starts;
    this.effects = effects;
    for (const key of keys) if ((key & 3) === NE) this.silenceEchoes(key >> 2);
  }

  private silenceEchoes(cell: number): void {
    const { triggers, starts, effects } = this;
    for (let value = triggers[12 * cell]; value <= triggers[12 * cell + 1]; value++) {
      const slot = triggers[12 * cell + 2] + value;
      for (let at = starts[slot]; at < starts[slot + 1]; at += 4) {
        if (effects[at + 1] === NE && this.onlyRemoves(effects[at], effects[at + 2], cell, value))
          effects[at + 1] = REMOVE_QUIETLY;
      }
    }
  }

  /** Whether removing `value` from `cell` does nothing in this table but remove `echo` from `other`. */
  private onlyRemoves(cell: number, value: number, other: number, echo: number): boolean {
    const { triggers, starts, effects, operators } = this;
    if ((operators[cell] & ((1 << LE) | (1 << GE))) !== 0) return false;
    if ((operators[cell] & (1 << NE)) === 0 || value < triggers[12 * cell] || value > triggers[12 * cell + 1])
      return true;
    const slot = triggers[12 * cell + 2] + value;
    for (let at = starts[slot]; at < starts[slot + 1]; at += 4) {
      const removes = effects[at + 1] === NE || effects[at + 1] === REMOVE_QUIETLY;
      if (!removes || effects[at] !== other || effects[at + 2] !== echo) return false;
    }
    return true;
  }
}
