import { cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { grown, highestBit, lowestBit } from "./arrays.js";
import { locate } from "./intervals.js";

/** A cell whose values span more than this is wide: it is kept as intervals, not as a bitset. */
const BITSET_SPAN: number = 1024;
const BITSET_MAGNITUDE: number = 2 ** 29;

/**
 * The engine's integer unknowns, and the ways to read them. A cell is never empty. It stands for an integer or Boolean
 * variable, for one element of a set variable, or for a subexpression.
 *
 * Value `v` of a bitset cell is bit `v & 31` of `bits[origin[cell] + (v >> 5)]`, so the words of all cells line up.
 * A wide cell holds the members of `intervals[cell]` between its bounds, which may be infinite.
 */
export class Cells {
  count: number = 0;
  /** The values that each cell began with. */
  readonly initial: R.Ranges[] = [];
  low: Float64Array = new Float64Array(8);
  high: Float64Array = new Float64Array(8);
  wide: Uint8Array = new Uint8Array(16);
  origin: Int32Array = new Int32Array(16);
  bits: Int32Array = new Int32Array(16);
  /** Kept for bitset cells only. */
  protected sizes: Int32Array = new Int32Array(16);
  protected readonly intervals: R.Ranges[] = [];
  /** A cell's words are `bits[firstWord[cell]]` up to those of the next cell. */
  protected firstWord: Int32Array = new Int32Array(16);
  protected wordCount: number = 0;
  private readonly constants: Map<number, number> = new Map();

  /** Makes a cell with these values, of which there is at least one. */
  newCell(values: R.Ranges): number {
    const cell = this.count++;
    if (cell === this.low.length) {
      this.low = grown(this.low, this.count);
      this.high = grown(this.high, this.count);
      this.wide = grown(this.wide, this.low.length);
      this.origin = grown(this.origin, this.low.length);
      this.sizes = grown(this.sizes, this.low.length);
      this.firstWord = grown(this.firstWord, this.low.length + 1);
    }
    const low = R.min(values);
    const high = R.max(values);
    this.initial.push(values);
    this.intervals.push(values);
    this.low[cell] = low;
    this.high[cell] = high;
    if (high - low > BITSET_SPAN || low < -BITSET_MAGNITUDE || high > BITSET_MAGNITUDE) {
      this.wide[cell] = 1;
      this.firstWord[cell + 1] = this.wordCount;
      return cell;
    }
    const origin = this.wordCount - (low >> 5);
    this.origin[cell] = origin;
    this.sizes[cell] = R.size(values);
    this.wordCount = origin + (high >> 5) + 1;
    this.firstWord[cell + 1] = this.wordCount;
    this.bits = grown(this.bits, this.wordCount);
    for (const [from, to] of values) {
      for (let k = from >> 5; k <= to >> 5; k++) this.bits[origin + k] |= maskBetween(k, from, to);
    }
    return cell;
  }

  /** A cell that is fixed to `value`. */
  constant(value: number): number {
    return cached(this.constants, value, () => this.newCell([[value, value]]));
  }

  min(cell: number): number {
    return this.low[cell];
  }

  max(cell: number): number {
    return this.high[cell];
  }

  isFixed(cell: number): boolean {
    return this.low[cell] === this.high[cell];
  }

  isWide(cell: number): boolean {
    return this.wide[cell] !== 0;
  }

  size(cell: number): number {
    return this.wide[cell] === 0 ? this.sizes[cell] : this.wideSize(cell);
  }

  has(cell: number, value: number): boolean {
    if (value < this.low[cell] || value > this.high[cell]) return false;
    if (this.wide[cell] === 0) return (this.bits[this.origin[cell] + (value >> 5)] & (1 << value)) !== 0;
    const intervals = this.intervals[cell];
    return intervals[locate(intervals, value)][0] <= value;
  }

  /** The least value above `value`, or `Infinity`. Loop with `for (v = min(c); v <= max(c); v = next(c, v))`. */
  next(cell: number, value: number): number {
    if (value >= this.high[cell]) return Infinity;
    if (value < this.low[cell]) return this.low[cell];
    const from = value + 1;
    if (this.wide[cell] !== 0) return Math.max(from, this.intervals[cell][locate(this.intervals[cell], from)][0]);
    const origin = this.origin[cell];
    let k = from >> 5;
    let word = this.bits[origin + k] & (-1 << from);
    while (word === 0) word = this.bits[origin + ++k];
    return (k << 5) + lowestBit(word);
  }

  /** The greatest value below `value`, or `-Infinity`. */
  previous(cell: number, value: number): number {
    if (value <= this.low[cell]) return -Infinity;
    if (value > this.high[cell]) return this.high[cell];
    const to = value - 1;
    if (this.wide[cell] !== 0) {
      const intervals = this.intervals[cell];
      const at = locate(intervals, to);
      return intervals[at][0] <= to ? to : intervals[at - 1][1];
    }
    const origin = this.origin[cell];
    let k = to >> 5;
    let word = this.bits[origin + k] & (-1 >>> ~to);
    while (word === 0) word = this.bits[origin + --k];
    return (k << 5) + highestBit(word);
  }

  /** The values `32k .. 32k + 31` of a bitset cell. */
  word(cell: number, k: number): number {
    return k < this.low[cell] >> 5 || k > this.high[cell] >> 5 ? 0 : this.bits[this.origin[cell] + k];
  }

  /** The values `from .. from + 31` of a bitset cell. */
  window(cell: number, from: number): number {
    const k = from >> 5;
    if ((from & 31) === 0) return this.word(cell, k);
    return (this.word(cell, k) >>> from) | (this.word(cell, k + 1) << -from);
  }

  /** The values as intervals. This allocates. */
  ranges(cell: number): R.Ranges {
    const low = this.low[cell];
    const high = this.high[cell];
    if (this.wide[cell] !== 0) return R.intersect(this.intervals[cell], [[low, high]]);
    if (this.sizes[cell] === high - low + 1) return [[low, high]];
    const ranges: [number, number][] = [[low, low]];
    for (let value = this.next(cell, low); value <= high; value = this.next(cell, value)) {
      const last = ranges[ranges.length - 1];
      if (last[1] + 1 === value) last[1] = value;
      else ranges.push([value, value]);
    }
    return ranges;
  }

  private wideSize(cell: number): number {
    let size = 0;
    for (const range of this.intervals[cell]) {
      size += Math.max(0, Math.min(range[1], this.high[cell]) - Math.max(range[0], this.low[cell]) + 1);
    }
    return size;
  }
}

/** The bits of word `k` for the values `from .. to`, which meet that word. */
export function maskBetween(k: number, from: number, to: number): number {
  return (k === from >> 5 ? -1 << from : -1) & (k === to >> 5 ? -1 >>> ~to : -1);
}
