import type * as R from "../../model/ranges.js";
import { grown } from "./arrays.js";
import type { Cells } from "./cells.js";
import { RECORD } from "./record.js";

const { LOW, HIGH, SIZE, ORIGIN, END_WORD, SAVED_AT } = RECORD;

/** An entry is the words of a bitset cell between its bounds, and then these fields. A wide cell has only the fields. */
const [OLD_LOW, OLD_HIGH, OLD_SIZE, OLD_LEVEL, CELL, FIELDS] = [0, 1, 2, 3, 4, 5];
const LONGEST_ENTRY = 40;

/**
 * The earlier domains of the cells. A cell is saved at most once at each level of choice, however often the search
 * comes back to that level, so the trail grows with the depth of a search and not with its length.
 */
export class Trail {
  /** A cell must be saved before it is narrowed, unless its record says that it was saved at this level. */
  level: number = 1;
  private entries: Int32Array = new Int32Array(0);
  private length: number = 0;
  private readonly marks: number[] = [];
  private readonly wideBounds: number[] = [];
  private readonly wideIntervals: R.Ranges[] = [];

  constructor(private readonly cells: Cells) {}

  push(): void {
    this.marks.push(this.length);
    this.level++;
  }

  save(cell: number): void {
    const { cells } = this;
    let top = this.length;
    if (top + LONGEST_ENTRY > this.entries.length) this.entries = grown(this.entries, top + 2 * LONGEST_ENTRY);
    const { entries } = this;
    const { records, bits } = cells;
    const at = cell << 4;
    const low = records[at + LOW];
    const high = records[at + HIGH];
    if (records[at + END_WORD] === 0) this.saveWide(cell);
    else {
      const origin = records[at + ORIGIN];
      for (let k = low >> 5; k <= high >> 5; k++) entries[top++] = bits[origin + k];
    }
    entries[top + OLD_LOW] = low;
    entries[top + OLD_HIGH] = high;
    entries[top + OLD_SIZE] = records[at + SIZE];
    entries[top + OLD_LEVEL] = records[at + SAVED_AT];
    entries[top + CELL] = cell;
    records[at + SAVED_AT] = this.level;
    this.length = top + FIELDS;
  }

  /** Restores the cells as they were at the last `push`. */
  pop(): void {
    const { entries } = this;
    const { records, bits } = this.cells;
    const mark = this.marks.pop() as number;
    for (let top = this.length; top > mark; ) {
      top -= FIELDS;
      const at = entries[top + CELL] << 4;
      const low = entries[top + OLD_LOW];
      const high = entries[top + OLD_HIGH];
      records[at + LOW] = low;
      records[at + HIGH] = high;
      records[at + SIZE] = entries[top + OLD_SIZE];
      records[at + SAVED_AT] = entries[top + OLD_LEVEL];
      if (records[at + END_WORD] === 0) this.restoreWide(at >> 4);
      else {
        const origin = records[at + ORIGIN];
        for (let k = high >> 5; k >= low >> 5; k--) bits[origin + k] = entries[--top];
      }
    }
    this.length = mark;
    this.level--;
  }

  /** The cells narrowed since the last `push`, or since the start, the latest first. */
  narrowed(): number[] {
    const { entries } = this;
    const found: number[] = [];
    for (let top = this.length; top > (this.marks.at(-1) ?? 0); ) {
      top -= FIELDS;
      const cell = entries[top + CELL];
      found.push(cell);
      if (!this.cells.isWide(cell)) top -= 1 + (entries[top + OLD_HIGH] >> 5) - (entries[top + OLD_LOW] >> 5);
    }
    return found;
  }

  private saveWide(cell: number): void {
    const { hugeBounds, intervals } = this.cells;
    this.wideBounds.push(hugeBounds[2 * cell], hugeBounds[2 * cell + 1]);
    this.wideIntervals.push(intervals[cell]);
  }

  private restoreWide(cell: number): void {
    const { hugeBounds, intervals } = this.cells;
    hugeBounds[2 * cell + 1] = this.wideBounds.pop() as number;
    hugeBounds[2 * cell] = this.wideBounds.pop() as number;
    intervals[cell] = this.wideIntervals.pop() as R.Ranges;
  }
}
