import type { Cells } from "./cells.js";
import { GE, LE, type Literal, NE } from "./literal.js";
import { Pool } from "./pool.js";
import { RECORD, TIMINGS } from "./record.js";

/**
 * The fields of an effect, and their number. `CODE` has the action in its lowest bits, then the flag `ENTAILS`, then
 * the propagator. `VALUE` is the value of the literal to impose, or for a removal the index of that value's bit.
 */
export const EFFECT = { CODE: 0, VALUE: 1, CELL: 2, FIELDS: 3 } as const;
export const CODE_PARTS = { ACTION: 7, ENTAILS: 8, ID_SHIFT: 4 } as const;

/** What an effect does, if its action is not the operator of a literal to impose. */
export const ACTIONS = {
  /** In place of `NE`, where all that follows from the removal is the trigger itself, as in a channel. */
  REMOVE_QUIETLY: 4,
  WAKE: 5,
  /** Wakes a clause if it is watching its literal number `VALUE`. */
  WAKE_IF_WATCHED: 6,
} as const;

/**
 * A cell with triggers has a group of these fields for each operator: the least and the greatest value of such a
 * trigger, and the slot of value 0. The least exceeds the greatest if there is none.
 */
export const TRIGGER = { LEAST: 0, GREATEST: 1, SLOT_OF_ZERO: 2, FIELDS: 3 } as const;

const { CODE, VALUE, CELL, FIELDS: EFFECT_FIELDS } = EFFECT;
const { ACTION, ENTAILS, ID_SHIFT } = CODE_PARTS;
const { LEAST, GREATEST, SLOT_OF_ZERO, FIELDS: TRIGGER_FIELDS } = TRIGGER;
const { LOW, HIGH, SIZE, ORIGIN, TIMING, TRIGGERS, PAIR_SLOTS } = RECORD;
const { AT_ONCE, LATER } = TIMINGS;
const GROUPS: number = 4 * TRIGGER_FIELDS;
/** A row, while the table is built, is an effect and then these: its trigger's group and value. */
const [ROW_GROUP, ROW_VALUE, ROW_FIELDS] = [3, 4, 5];
const ROWS_PER_BLOCK = 8192;

export interface ImplicationTable {
  readonly triggers: Int32Array;
  /** Where the effects of each slot begin. Consecutive values have consecutive slots. */
  readonly starts: Int32Array;
  readonly effects: Int32Array;
}

/**
 * Collects implications, and sorts them by their triggers. Each trigger and each effect must be undecided.
 * It writes in each cell's record where its triggers are, and when they are fired.
 *
 * Each pass is a function of its own, because V8 compiles a function anew for every long loop in it.
 */
export class TableBuilder {
  /** The rows are in blocks, so that none is ever copied. The last is filled up to `length`. */
  private readonly fullBlocks: Int32Array[] = [];
  private block: Int32Array = new Int32Array(2 * ROW_FIELDS);
  private length: number = 0;
  private readonly triggers: Pool = new Pool();
  private readonly triggering: number[] = [];

  constructor(private readonly cells: Cells) {
    // The first groups are those of the cells that have no triggers.
    this.newGroups();
  }

  /** `action` may have the flag `ENTAILS`. */
  add(trigger: Literal, cell: number, action: number, value: number, propagator: number): void {
    const { records } = this.cells;
    const record = trigger.cell << 4;
    if (records[record + TRIGGERS] === 0) this.enrol(trigger.cell);
    if (trigger.op !== NE) records[record + TIMING] = LATER;
    const group = records[record + TRIGGERS] + TRIGGER_FIELDS * trigger.op;
    const triggers = this.triggers.values;
    const isFirst = triggers[group + LEAST] > triggers[group + GREATEST];
    if (isFirst || trigger.value < triggers[group + LEAST]) triggers[group + LEAST] = trigger.value;
    if (isFirst || trigger.value > triggers[group + GREATEST]) triggers[group + GREATEST] = trigger.value;

    if (this.length === this.block.length) this.addBlock();
    const { length: at, block: rows } = this;
    this.length = at + ROW_FIELDS;
    rows[at + CODE] = (propagator << ID_SHIFT) | action;
    rows[at + VALUE] = (action & ACTION) === NE ? this.cells.bitIndex(cell, value) : value;
    rows[at + CELL] = cell;
    rows[at + ROW_GROUP] = group;
    rows[at + ROW_VALUE] = trigger.value;
  }

  build(): ImplicationTable {
    const { records } = this.cells;
    const triggers = this.triggers.values.subarray(0, GROUPS * (this.triggering.length + 1));
    const starts = new Int32Array(numberSlots(triggers) + 1);
    const blocks = [...this.fullBlocks, this.block.subarray(0, this.length)];
    const rowCount = blocks.reduce((count, rows) => count + rows.length / ROW_FIELDS, 0);
    const table = { triggers, starts, effects: new Int32Array(rowCount * EFFECT_FIELDS) };
    for (const rows of blocks) countEffects(table, rows);
    accumulate(starts);
    for (const rows of blocks.reverse()) placeEffects(table, rows);
    this.triggering.forEach((cell) => {
      const at = cell << 4;
      const slotOfZero = triggers[records[at + TRIGGERS] + SLOT_OF_ZERO];
      if (records[at + TIMING] === AT_ONCE)
        records[at + PAIR_SLOTS] = slotOfZero + records[at + LOW] + records[at + HIGH];
      silenceEchoes(table, records, cell);
    });
    return table;
  }

  private addBlock(): void {
    this.fullBlocks.push(this.block);
    this.block = new Int32Array(Math.min(4 * this.block.length, ROWS_PER_BLOCK * ROW_FIELDS));
    this.length = 0;
  }

  private newGroups(): number {
    const first = this.triggers.allocate(GROUPS);
    for (let group = first; group < first + GROUPS; group += TRIGGER_FIELDS) this.triggers.values[group + LEAST] = 1;
    return first;
  }

  private enrol(cell: number): void {
    const { records } = this.cells;
    const at = cell << 4;
    const group = this.newGroups();
    const isPair = records[at + SIZE] === 2 && this.cells.isInOneWord(cell);
    this.triggering.push(cell);
    records[at + TRIGGERS] = group;
    records[at + TIMING] = isPair ? AT_ONCE : LATER;
    if (!isPair) return;
    this.triggers.values[group + LEAST] = records[at + LOW];
    this.triggers.values[group + GREATEST] = records[at + HIGH];
  }
}

/** Returns how many slots there are. */
function numberSlots(triggers: Int32Array): number {
  let slots = 0;
  for (let group = 0; group < triggers.length; group += TRIGGER_FIELDS) {
    triggers[group + SLOT_OF_ZERO] = slots - triggers[group + LEAST];
    slots += triggers[group + GREATEST] - triggers[group + LEAST] + 1;
  }
  return slots;
}

function countEffects({ triggers, starts }: ImplicationTable, rows: Int32Array): void {
  for (let row = 0; row < rows.length; row += ROW_FIELDS)
    starts[triggers[rows[row + ROW_GROUP] + SLOT_OF_ZERO] + rows[row + ROW_VALUE]] += EFFECT_FIELDS;
}

function accumulate(numbers: Int32Array): void {
  for (let i = 1; i < numbers.length; i++) numbers[i] += numbers[i - 1];
}

/** `starts` begins with the end of each slot, and is counted down to its start. */
function placeEffects({ triggers, starts, effects }: ImplicationTable, rows: Int32Array): void {
  for (let row = rows.length - ROW_FIELDS; row >= 0; row -= ROW_FIELDS) {
    const slot = triggers[rows[row + ROW_GROUP] + SLOT_OF_ZERO] + rows[row + ROW_VALUE];
    const at = starts[slot] - EFFECT_FIELDS;
    starts[slot] = at;
    effects[at + CODE] = rows[row + CODE];
    effects[at + VALUE] = rows[row + VALUE];
    effects[at + CELL] = rows[row + CELL];
  }
}

/** Makes a removal quiet if all that it triggers is to remove the value of `cell` whose loss caused it. */
function silenceEchoes(table: ImplicationTable, records: Int32Array, cell: number): void {
  const { triggers, starts, effects } = table;
  const group = records[(cell << 4) + TRIGGERS];
  for (let value = triggers[group + LEAST]; value <= triggers[group + GREATEST]; value++) {
    const slot = triggers[group + SLOT_OF_ZERO] + value;
    const echo = (records[(cell << 4) + ORIGIN] << 5) + value;
    for (let at = starts[slot]; at < starts[slot + 1]; at += EFFECT_FIELDS) {
      if ((effects[at + CODE] & ACTION) === NE && onlyEchoes(table, records, at, echo | 0))
        effects[at + CODE] |= ACTIONS.REMOVE_QUIETLY;
    }
  }
}

/** Whether the removal at `removal` triggers nothing but that of the bit with the index `echo`. */
function onlyEchoes(table: ImplicationTable, records: Int32Array, removal: number, echo: number): boolean {
  const { triggers, starts, effects } = table;
  const record = effects[removal + CELL] << 4;
  const group = records[record + TRIGGERS];
  const value = (effects[removal + VALUE] - (records[record + ORIGIN] << 5)) | 0;
  if (!isEmpty(triggers, group + LE * TRIGGER_FIELDS) || !isEmpty(triggers, group + GE * TRIGGER_FIELDS)) return false;
  if (value < triggers[group + LEAST] || value > triggers[group + GREATEST]) return true;
  const slot = triggers[group + SLOT_OF_ZERO] + value;
  for (let at = starts[slot]; at < starts[slot + 1]; at += EFFECT_FIELDS) {
    const action = effects[at + CODE] & (ACTION | ENTAILS);
    if ((action !== NE && action !== ACTIONS.REMOVE_QUIETLY) || effects[at + VALUE] !== echo) return false;
  }
  return true;
}

function isEmpty(triggers: Int32Array, group: number): boolean {
  return triggers[group + LEAST] > triggers[group + GREATEST];
}
