import { Unfinished } from "../../model/errors.js";
import type * as R from "../../model/ranges.js";
import { grown } from "./arrays.js";
import type { Cells } from "./cells.js";
import { RECORD } from "./record.js";

const { LOW, HIGH, SIZE, ORIGIN, END_WORD, SAVED_AT, END_WATCHER, WIDE_SAVED_AT } = RECORD;

/** An entry is the words of a bitset cell between its bounds, if it `needsWords`, and then these fields. */
const [OLD_LOW, OLD_HIGH, OLD_SIZE, OLD_LEVEL, OLD_END_WATCHER, CELL, FIELDS] = [0, 1, 2, 3, 4, 5, 6];
const LONGEST_ENTRY = 40;
/** The limits that keep the memory within about a gigabyte: on the integers, and on the intervals of wide cells. */
const MOST_INTEGERS: number = 2 ** 26;
const MOST_INTERVALS: number = 2 ** 25;
const INTERVALS_PER_SAVE = 16;
const TOO_DEEP = "the search is too deep for the built-in solver's memory";

/** A long interval is restored from its bounds alone. */
function needsWords(low: number, high: number, size: number): boolean {
  return size <= 64 || size <= high - low;
}

interface WideEntry {
  readonly level: number;
  readonly cell: number;
  readonly oldLevel: number;
  readonly low: number;
  readonly high: number;
  readonly intervals: R.Ranges;
}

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
  private readonly wide: WideEntry[] = [];
  private intervalCount: number = 0;

  constructor(private readonly cells: Cells) {}

  push(): void {
    this.marks.push(this.length);
    this.level++;
  }

  save(cell: number): void {
    const { cells } = this;
    let top = this.length;
    if (top + LONGEST_ENTRY > this.entries.length) this.grow();
    const { entries } = this;
    const { records, bits } = cells;
    const at = cell << 4;
    const low = records[at + LOW];
    const high = records[at + HIGH];
    if (records[at + END_WORD] !== 0 && needsWords(low, high, records[at + SIZE])) {
      const origin = records[at + ORIGIN];
      for (let k = low >> 5; k <= high >> 5; k++) entries[top++] = bits[origin + k];
    }
    entries[top + OLD_LOW] = low;
    entries[top + OLD_HIGH] = high;
    entries[top + OLD_SIZE] = records[at + SIZE];
    entries[top + OLD_LEVEL] = records[at + SAVED_AT];
    entries[top + OLD_END_WATCHER] = records[at + END_WATCHER];
    entries[top + CELL] = cell;
    records[at + SAVED_AT] = this.level;
    this.length = top + FIELDS;
  }

  /** To be called, besides `save`, before a wide cell's intervals or its huge bounds change. */
  saveWide(cell: number): void {
    const { level } = this;
    const { records, hugeBounds, intervals } = this.cells;
    const oldLevel = records[(cell << 4) + WIDE_SAVED_AT];
    if (oldLevel === level) return;
    if (this.intervalCount > MOST_INTERVALS) throw new Unfinished(TOO_DEEP);
    this.intervalCount += INTERVALS_PER_SAVE + intervals[cell].length;
    this.wide.push({
      level,
      cell,
      oldLevel,
      low: hugeBounds[2 * cell],
      high: hugeBounds[2 * cell + 1],
      intervals: intervals[cell],
    });
    records[(cell << 4) + WIDE_SAVED_AT] = level;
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
      const size = entries[top + OLD_SIZE];
      records[at + END_WATCHER] = entries[top + OLD_END_WATCHER];
      records[at + SAVED_AT] = entries[top + OLD_LEVEL];
      if (records[at + END_WORD] !== 0) {
        const origin = records[at + ORIGIN];
        if (!needsWords(low, high, size)) this.refill(at, low, high);
        else for (let k = high >> 5; k >= low >> 5; k--) bits[origin + k] = entries[--top];
      }
      records[at + LOW] = low;
      records[at + HIGH] = high;
      records[at + SIZE] = size;
    }
    this.length = mark;
    while (this.wide.length > 0 && this.wide[this.wide.length - 1].level === this.level) this.restoreWide();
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
      const low = entries[top + OLD_LOW];
      const high = entries[top + OLD_HIGH];
      if (!this.cells.isWide(cell) && needsWords(low, high, entries[top + OLD_SIZE]))
        top -= 1 + (high >> 5) - (low >> 5);
    }
    return found;
  }

  /** Sets all the bits from `low` to `high` of the cell with this record, which still has its present bounds. */
  private refill(at: number, low: number, high: number): void {
    const { records, bits } = this.cells;
    const origin = records[at + ORIGIN];
    const isInterval = records[at + SIZE] > records[at + HIGH] - records[at + LOW];
    // The words strictly between the bounds of an interval are full already.
    const lowerEnd = isInterval ? records[at + LOW] >> 5 : high >> 5;
    for (let k = low >> 5; k <= lowerEnd; k++) bits[origin + k] = -1;
    for (let k = Math.max(lowerEnd, records[at + HIGH] >> 5); k <= high >> 5; k++) bits[origin + k] = -1;
    bits[origin + (low >> 5)] &= -1 << low;
    bits[origin + (high >> 5)] &= ~(-2 << high);
  }

  private grow(): void {
    if (this.entries.length >= MOST_INTEGERS) throw new Unfinished(TOO_DEEP);
    this.entries = grown(this.entries, Math.max(128, this.length + LONGEST_ENTRY));
  }

  private restoreWide(): void {
    const { records, hugeBounds } = this.cells;
    const entry = this.wide.pop() as WideEntry;
    const { cell } = entry;
    records[(cell << 4) + WIDE_SAVED_AT] = entry.oldLevel;
    hugeBounds[2 * cell] = entry.low;
    hugeBounds[2 * cell + 1] = entry.high;
    this.cells.writeIntervals(cell, entry.intervals);
    this.intervalCount -= INTERVALS_PER_SAVE + entry.intervals.length;
  }
}
