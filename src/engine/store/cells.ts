import { cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { firstBitFrom, grown, lastBitUpTo } from "./arrays.js";
import { locate } from "./intervals.js";
import { HUGE as HUGE_MARK, RECORD, SMALL } from "./record.js";

const { LOW, HIGH, SIZE, ORIGIN, FIRST_WORD, END_WORD, HAS_GAPS } = RECORD;
const HUGE: number = HUGE_MARK;

/** A cell whose values span more than this is wide: it is kept as intervals, not as a bitset. */
const BITSET_SPAN: number = 1024;

/**
 * The engine's integer unknowns, and the ways to read them. A cell is never empty. It stands for an integer or Boolean
 * variable, for one element of a set variable, or for a subexpression.
 *
 * Value `v` of a bitset cell is bit `v & 31` of `bits[ORIGIN + (v >> 5)]`, so the words of all cells line up.
 * A wide cell holds the members of `intervals[cell]` between its bounds, which may be infinite.
 */
export class Cells {
  count: number = 0;
  /** The values that each cell began with. */
  readonly initial: R.Ranges[] = [];
  /** These arrays are for the parts of the store. Adding a cell may replace them. */
  records: Int32Array = new Int32Array(128);
  bits: Int32Array = new Int32Array(16);
  protected wordCount: number = 0;
  /** From `2 * cell`, the bounds that its record has as `HUGE`. */
  hugeBounds: Float64Array = new Float64Array(0);
  readonly intervals: R.Ranges[] = [];
  private readonly constants: Map<number, number> = new Map();

  /** Makes room for this many cells and a few more, to spare the copies that growing would make. */
  reserve(cells: number): void {
    this.records = grown(this.records, (cells + (cells >> 4) + 8) << 4);
  }

  /** Makes a cell with these values, of which there is at least one. */
  newCell(values: R.Ranges): number {
    const cell = this.count++;
    const at = cell << 4;
    if (at + 16 > this.records.length) this.records = grown(this.records, at + 16);
    const records = this.records;
    const low = R.min(values);
    const high = R.max(values);
    this.initial.push(values);
    this.intervals.push(values);
    if (high - low > BITSET_SPAN || low < -SMALL || high > SMALL) {
      this.hugeBounds = grown(this.hugeBounds, 2 * this.count);
      this.writeWideBounds(cell, low, high);
      this.writeIntervals(cell, values);
      return cell;
    }
    const origin = this.wordCount - (low >> 5);
    records[at + LOW] = low;
    records[at + HIGH] = high;
    records[at + ORIGIN] = origin;
    records[at + FIRST_WORD] = this.wordCount;
    this.wordCount = origin + (high >> 5) + 1;
    records[at + END_WORD] = this.wordCount;
    if (this.wordCount > this.bits.length) this.bits = grown(this.bits, this.wordCount);
    for (let i = 0; i < values.length; i++) {
      const from = values[i][0];
      const to = values[i][1];
      records[at + SIZE] += to - from + 1;
      for (let k = from >> 5; k <= to >> 5; k++) this.bits[origin + k] |= maskBetween(k, from, to);
    }
    return cell;
  }

  /** A cell that is fixed to `value`. */
  constant(value: number): number {
    return this.constants.get(value) ?? cached(this.constants, value, () => this.newCell([[value, value]]));
  }

  min(cell: number): number {
    const low = this.records[(cell << 4) + LOW];
    return low !== HUGE ? low : this.hugeBounds[2 * cell];
  }

  max(cell: number): number {
    const high = this.records[(cell << 4) + HIGH];
    return high !== HUGE ? high : this.hugeBounds[2 * cell + 1];
  }

  /** As `min`, but quicker, for a cell that `isSmall`. */
  low(cell: number): number {
    return this.records[(cell << 4) + LOW];
  }

  /** As `max`, but quicker, for a cell that `isSmall`. */
  high(cell: number): number {
    return this.records[(cell << 4) + HIGH];
  }

  isFixed(cell: number): boolean {
    return this.records[(cell << 4) + SIZE] === 1;
  }

  isWide(cell: number): boolean {
    return this.records[(cell << 4) + END_WORD] === 0;
  }

  /** Whether it has every integer between its bounds. */
  isInterval(cell: number): boolean {
    const { records } = this;
    const at = cell << 4;
    if (records[at + END_WORD] !== 0) return records[at + SIZE] > records[at + HIGH] - records[at + LOW];
    return records[at + HAS_GAPS] === 0 || this.liesBetweenGaps(cell);
  }

  private liesBetweenGaps(cell: number): boolean {
    const intervals = this.intervals[cell];
    return intervals[locate(intervals, this.min(cell))][1] >= this.max(cell);
  }

  isInOneWord(cell: number): boolean {
    return this.records[(cell << 4) + END_WORD] === this.records[(cell << 4) + FIRST_WORD] + 1;
  }

  /** Whether its bounds are small integers, as those of every bitset cell are. */
  isSmall(cell: number): boolean {
    return this.records[(cell << 4) + LOW] !== HUGE && this.records[(cell << 4) + HIGH] !== HUGE;
  }

  /** Where among the `bits` the word with this value of a bitset cell is. */
  wordIndex(cell: number, value: number): number {
    return this.records[(cell << 4) + ORIGIN] + (value >> 5);
  }

  /** Where among all the `bits` this value of a bitset cell is: the index of its word times 32, plus its bit. */
  bitIndex(cell: number, value: number): number {
    return ((this.records[(cell << 4) + ORIGIN] << 5) + value) | 0;
  }

  size(cell: number): number {
    return this.isWide(cell) ? this.wideSize(cell) : this.records[(cell << 4) + SIZE];
  }

  has(cell: number, value: number): boolean {
    const records = this.records;
    const at = cell << 4;
    if (records[at + END_WORD] === 0) return this.wideHas(cell, value);
    return (
      value >= records[at + LOW] &&
      value <= records[at + HIGH] &&
      (this.bits[records[at + ORIGIN] + (value >> 5)] & (1 << value)) !== 0
    );
  }

  /** The least value above `value`, or `Infinity`. Loop with `for (v = min(c); v <= max(c); v = next(c, v))`. */
  next(cell: number, value: number): number {
    if (value >= this.max(cell)) return Infinity;
    if (value < this.min(cell)) return this.min(cell);
    const from = value + 1;
    if (this.isWide(cell)) return Math.max(from, this.intervals[cell][locate(this.intervals[cell], from)][0]);
    return firstBitFrom(this.bits, this.records[(cell << 4) + ORIGIN], from);
  }

  /** The greatest value below `value`, or `-Infinity`. */
  previous(cell: number, value: number): number {
    if (value <= this.min(cell)) return -Infinity;
    if (value > this.max(cell)) return this.max(cell);
    const to = value - 1;
    if (this.isWide(cell)) {
      const intervals = this.intervals[cell];
      const at = locate(intervals, to);
      return intervals[at][0] <= to ? to : intervals[at - 1][1];
    }
    return lastBitUpTo(this.bits, this.records[(cell << 4) + ORIGIN], to);
  }

  /** The values `32k .. 32k + 31` of a bitset cell. */
  word(cell: number, k: number): number {
    const records = this.records;
    const at = cell << 4;
    const index = records[at + ORIGIN] + k;
    return index < records[at + FIRST_WORD] || index >= records[at + END_WORD] ? 0 : this.bits[index];
  }

  /** The values `from .. from + 31` of a bitset cell. */
  window(cell: number, from: number): number {
    const k = from >> 5;
    if ((from & 31) === 0) return this.word(cell, k);
    return (this.word(cell, k) >>> from) | (this.word(cell, k + 1) << -from);
  }

  /** The values as intervals. This allocates. */
  ranges(cell: number): R.Ranges {
    const low = this.min(cell);
    const high = this.max(cell);
    if (this.isWide(cell)) {
      const intervals = this.intervals[cell];
      return R.min(intervals) === low && R.max(intervals) === high ? intervals : R.intersect(intervals, [[low, high]]);
    }
    if (this.size(cell) === high - low + 1) return [[low, high]];
    const ranges: [number, number][] = [[low, low]];
    for (let value = this.next(cell, low); value <= high; value = this.next(cell, value)) {
      const last = ranges[ranges.length - 1];
      if (last[1] + 1 === value) last[1] = value;
      else ranges.push([value, value]);
    }
    return ranges;
  }

  /** For a wide cell. Only the parts of the store may call it. */
  writeIntervals(cell: number, intervals: R.Ranges): void {
    this.intervals[cell] = intervals;
    this.records[(cell << 4) + HAS_GAPS] = intervals.length > 1 ? 1 : 0;
  }

  protected writeWideBounds(cell: number, low: number, high: number): void {
    const { records, hugeBounds } = this;
    const at = cell << 4;
    records[at + LOW] = low >= -SMALL && low <= SMALL ? low : HUGE;
    records[at + HIGH] = high >= -SMALL && high <= SMALL ? high : HUGE;
    records[at + SIZE] = low === high ? 1 : 2;
    if (this.isSmall(cell)) return;
    hugeBounds[2 * cell] = low;
    hugeBounds[2 * cell + 1] = high;
  }

  private wideHas(cell: number, value: number): boolean {
    if (!(value >= this.min(cell) && value <= this.max(cell))) return false;
    if (this.records[(cell << 4) + HAS_GAPS] === 0) return true;
    const intervals = this.intervals[cell];
    return intervals[locate(intervals, value)][0] <= value;
  }

  private wideSize(cell: number): number {
    let size = 0;
    for (const range of this.intervals[cell]) {
      size += Math.max(0, Math.min(range[1], this.max(cell)) - Math.max(range[0], this.min(cell)) + 1);
    }
    return size;
  }
}

/** The bits of word `k` for the values `from .. to`, which meet that word. */
export function maskBetween(k: number, from: number, to: number): number {
  return (k === from >> 5 ? -1 << from : -1) & (k === to >> 5 ? -1 >>> ~to : -1);
}
