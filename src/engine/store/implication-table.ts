import { grown } from "./arrays.js";
import type { Cells } from "./cells.js";
import { GE, LE, type Literal, NE } from "./literal.js";
import { RECORD } from "./record.js";

/** The fields of an effect, and their number. */
export const EFFECT = { CELL: 0, ACTION: 1, VALUE: 2, PROPAGATOR: 3, FIELDS: 4 } as const;

/** What an effect does, if its action is not the operator of a literal to impose. */
export const ACTIONS = {
  WAKE: 4,
  /** In place of `NE`, where all that follows from the removal is the trigger itself, as in a channel. */
  REMOVE_QUIETLY: 5,
  /** Wakes a clause if it is watching its literal number `VALUE`. */
  WAKE_IF_WATCHED: 6,
  /** Puts to sleep a propagator that the effects before this one have entailed. */
  RETIRE: 7,
} as const;

/**
 * A cell with triggers has a group of these fields for each operator: the least and the greatest value of such a
 * trigger, and the slot of value 0. The least exceeds the greatest if there is none.
 */
export const TRIGGER = { LEAST: 0, GREATEST: 1, SLOT_OF_ZERO: 2, FIELDS: 3 } as const;
const OPERATORS = 4;

export interface ImplicationTable {
  readonly triggers: Int32Array;
  /** Where the effects of each slot begin. Consecutive values have consecutive slots. */
  readonly starts: Int32Array;
  readonly effects: Int32Array;
}

/** A row, while the table is built, is an effect and then its trigger. */
const ROW = { CELL: 4, OPERATOR: 5, VALUE: 6, FIELDS: 7 } as const;

/** Collects implications, and sorts them by their triggers. Each value must lie within the bounds of its cell. */
export class TableBuilder {
  private rows: Int32Array = new Int32Array(0);
  private length: number = 0;

  add(trigger: Literal, cell: number, action: number, value: number, propagator: number): void {
    const at = this.length;
    this.length += ROW.FIELDS;
    this.rows = grown(this.rows, this.length);
    const { rows } = this;
    rows[at + EFFECT.CELL] = cell;
    rows[at + EFFECT.ACTION] = action;
    rows[at + EFFECT.VALUE] = value;
    rows[at + EFFECT.PROPAGATOR] = propagator;
    rows[at + ROW.CELL] = trigger.cell;
    rows[at + ROW.OPERATOR] = trigger.op;
    rows[at + ROW.VALUE] = trigger.value;
  }

  /** Also writes into each cell's record where its triggers are. The first groups are empty, for cells with none. */
  build({ records }: Cells): ImplicationTable {
    const { rows, length } = this;
    this.rows = new Int32Array(0);
    const triggersOf = (cell: number): number => records[(cell << 4) + RECORD.TRIGGERS];
    const groupOf = (row: number): number =>
      triggersOf(rows[row + ROW.CELL]) + TRIGGER.FIELDS * rows[row + ROW.OPERATOR];
    const triggering: number[] = [];
    for (let row = 0; row < length; row += ROW.FIELDS) {
      const cell = rows[row + ROW.CELL];
      if (triggersOf(cell) === 0)
        records[(cell << 4) + RECORD.TRIGGERS] = triggering.push(cell) * OPERATORS * TRIGGER.FIELDS;
    }

    const triggers = new Int32Array((triggering.length + 1) * OPERATORS * TRIGGER.FIELDS);
    for (let group = 0; group < triggers.length; group += TRIGGER.FIELDS) triggers[group + TRIGGER.LEAST] = 1;
    for (let row = 0; row < length; row += ROW.FIELDS) {
      const group = groupOf(row);
      const value = rows[row + ROW.VALUE];
      const first = isEmpty(triggers, group);
      if (first || value < triggers[group + TRIGGER.LEAST]) triggers[group + TRIGGER.LEAST] = value;
      if (first || value > triggers[group + TRIGGER.GREATEST]) triggers[group + TRIGGER.GREATEST] = value;
    }
    let slots = 0;
    for (let group = 0; group < triggers.length; group += TRIGGER.FIELDS) {
      triggers[group + TRIGGER.SLOT_OF_ZERO] = slots - triggers[group + TRIGGER.LEAST];
      slots += triggers[group + TRIGGER.GREATEST] - triggers[group + TRIGGER.LEAST] + 1;
    }

    const starts = new Int32Array(slots + 1);
    const slotOf = (row: number): number => triggers[groupOf(row) + TRIGGER.SLOT_OF_ZERO] + rows[row + ROW.VALUE];
    for (let row = 0; row < length; row += ROW.FIELDS) starts[slotOf(row)] += EFFECT.FIELDS;
    for (let slot = 1; slot <= slots; slot++) starts[slot] += starts[slot - 1];
    const effects = new Int32Array(starts[slots]);
    for (let row = length - ROW.FIELDS; row >= 0; row -= ROW.FIELDS) {
      const slot = slotOf(row);
      starts[slot] -= EFFECT.FIELDS;
      for (let i = 0; i < EFFECT.FIELDS; i++) effects[starts[slot] + i] = rows[row + i];
    }
    const table = { triggers, starts, effects };
    for (const cell of triggering) silenceEchoes(table, triggersOf, cell);
    return table;
  }
}

function isEmpty(triggers: Int32Array, group: number): boolean {
  return triggers[group + TRIGGER.LEAST] > triggers[group + TRIGGER.GREATEST];
}

/** Makes a removal quiet if all that it triggers is to remove the value whose loss caused it. */
function silenceEchoes(
  { triggers, starts, effects }: ImplicationTable,
  triggersOf: (cell: number) => number,
  cell: number,
): void {
  const onlyEchoes = (other: number, value: number, echo: number): boolean => {
    const group = triggersOf(other);
    if (!isEmpty(triggers, group + LE * TRIGGER.FIELDS) || !isEmpty(triggers, group + GE * TRIGGER.FIELDS))
      return false;
    if (value < triggers[group + TRIGGER.LEAST] || value > triggers[group + TRIGGER.GREATEST]) return true;
    const slot = triggers[group + TRIGGER.SLOT_OF_ZERO] + value;
    for (let at = starts[slot]; at < starts[slot + 1]; at += EFFECT.FIELDS) {
      const removes = effects[at + EFFECT.ACTION] === NE || effects[at + EFFECT.ACTION] === ACTIONS.REMOVE_QUIETLY;
      if (!removes || effects[at + EFFECT.CELL] !== cell || effects[at + EFFECT.VALUE] !== echo) return false;
    }
    return true;
  };
  const group = triggersOf(cell);
  for (let value = triggers[group + TRIGGER.LEAST]; value <= triggers[group + TRIGGER.GREATEST]; value++) {
    const slot = triggers[group + TRIGGER.SLOT_OF_ZERO] + value;
    for (let at = starts[slot]; at < starts[slot + 1]; at += EFFECT.FIELDS) {
      if (
        effects[at + EFFECT.ACTION] === NE &&
        onlyEchoes(effects[at + EFFECT.CELL], effects[at + EFFECT.VALUE], value)
      )
        effects[at + EFFECT.ACTION] = ACTIONS.REMOVE_QUIETLY;
    }
  }
}
