import * as R from "../../model/ranges.js";
import * as arrays from "./arrays.js";
import { Cells, maskBetween } from "./cells.js";
import { atOrAbove, atOrBelow, locate, outside } from "./intervals.js";
import { RECORD } from "./record.js";
import { Trail } from "./trail.js";

/** What happened to a cell. A propagator watches a union of these; `FIXED` comes with `MIN` or `MAX`. */
export const FIXED = 1;
export const MIN = 2;
export const MAX = 4;
export const BOUNDS = 6;
export const CHANGED = 8;

const { LOW, HIGH, SIZE, ORIGIN, FIRST_WORD, END_WORD, SAVED_AT, EVENTS, AUTHOR, NEXT_TOUCHED, WATCHED } = RECORD;
const { countBits } = arrays;
const [ON_FIXED, ON_MIN, ON_MAX, ON_CHANGED] = [FIXED, MIN, MAX, CHANGED];

/**
 * Cells that can be narrowed. Each narrowing returns false if it would leave no value.
 * A bound may be any integer or infinity, even a rounded one beyond 2^53: such a bound never removes a value wrongly.
 */
export class Domains extends Cells {
  readonly trail: Trail = new Trail(this);
  /** The propagator at work, or -1. */
  running: number = -1;
  /** Called after each narrowing. */
  observer: ((cell: number) => void) | undefined = undefined;
  /** Whether a cell had to take a value too large to hold, so that a full assignment may be no solution. */
  overflowed: boolean = false;
  /** Called with the propagator that pruned less than it promises. */
  onGiveUp: ((propagator: number) => void) | undefined = undefined;

  /** The ends of the list of cells whose watchers have yet to hear of events. It is empty if `firstTouched` is -1. */
  protected firstTouched: number = -1;
  private lastTouched: number = -1;
  /** The bits that each cell has lost and whose implications are yet to be fired, laid out as `bits`. */
  lost: Int32Array = this.bits;

  giveUp(): void {
    this.onGiveUp?.(this.running);
  }

  remove(cell: number, value: number): boolean {
    if (!this.has(cell, value)) return true;
    if (this.isWide(cell)) return this.removeWide(cell, value);
    return this.clear(cell, this.records[(cell << 4) + ORIGIN] + (value >> 5), 1 << value, 1, false);
  }

  /** Intersects the values `32k .. 32k + 31` of a bitset cell with `mask`. */
  keepWord(cell: number, k: number, mask: number): boolean {
    const gone = this.word(cell, k) & ~mask;
    return gone === 0 || this.clear(cell, this.records[(cell << 4) + ORIGIN] + k, gone, countBits(gone), false);
  }

  /** Keeps the values of bitset cell `x` that are a value of bitset cell `y` plus `offset`, which is within ±2^30. */
  keepShifted(x: number, y: number, offset: number): boolean {
    const { records, bits } = this;
    const origin = records[(x << 4) + ORIGIN];
    const first = records[(y << 4) + FIRST_WORD];
    const end = records[(y << 4) + END_WORD];
    const shift = (0 - offset) & 31;
    const last = origin + (records[(x << 4) + HIGH] >> 5);
    let index = origin + (records[(x << 4) + LOW] >> 5);
    let source = records[(y << 4) + ORIGIN] + index - origin + ((0 - offset) >> 5);
    let below = source >= first && source < end ? bits[source] : 0;
    for (; index <= last; index++) {
      const above = ++source >= first && source < end ? bits[source] : 0;
      const gone = bits[index] & ~((below >>> shift) | ((above << 1) << (31 - shift)));
      if (gone !== 0 && !this.clear(x, index, gone, countBits(gone), false)) return false;
      below = above;
    }
    return true;
  }

  setMin(cell: number, value: number): boolean {
    return value <= this.min(cell) || this.raiseMin(cell, value);
  }

  setMax(cell: number, value: number): boolean {
    return value >= this.max(cell) || this.lowerMax(cell, value);
  }

  fix(cell: number, value: number): boolean {
    return this.has(cell, value) && this.setMin(cell, value) && this.setMax(cell, value);
  }

  /** Keeps the values that are in `ranges`. */
  restrict(cell: number, ranges: R.Ranges): boolean {
    if (this.isWide(cell)) return this.restrictWide(cell, ranges);
    const high = this.max(cell);
    let at = locate(ranges, this.min(cell));
    for (let k = this.min(cell) >> 5; k <= high >> 5; k++) {
      const first = k << 5;
      let mask = 0;
      for (; at < ranges.length && ranges[at][0] <= first + 31; at++) {
        mask |= maskBetween(k, Math.max(ranges[at][0], first), Math.min(ranges[at][1], first + 31));
        if (ranges[at][1] > first + 31) break;
      }
      if (!this.keepWord(cell, k, mask)) return false;
    }
    return true;
  }

  /** Clears `gone`, which are `count` set bits of `bits[index]`. Done `quietly`, it fires no implication of those values. */
  clear(cell: number, index: number, gone: number, count: number, quietly: boolean): boolean {
    const { records, bits } = this;
    const at = cell << 4;
    const size = records[at + SIZE] - count;
    if (size === 0) return false;
    if (records[at + SAVED_AT] !== this.trail.level) this.trail.save(cell);
    bits[index] ^= gone;
    records[at + SIZE] = size;
    const origin = records[at + ORIGIN];
    const low = records[at + LOW];
    const high = records[at + HIGH];
    let events = size === 1 ? ON_CHANGED | ON_FIXED : ON_CHANGED;
    if ((gone & (1 << low)) !== 0 && index === origin + (low >> 5)) {
      let k = index;
      while (bits[k] === 0) k++;
      records[at + LOW] = ((k - origin) << 5) + 31 - Math.clz32(bits[k] & -bits[k]);
      events |= ON_MIN;
    }
    if ((gone & (1 << high)) !== 0 && index === origin + (high >> 5)) {
      let k = index;
      while (bits[k] === 0) k--;
      records[at + HIGH] = ((k - origin) << 5) + 31 - Math.clz32(bits[k]);
      events |= ON_MAX;
    }
    if (!quietly) this.lost[index] |= gone;
    if (!quietly || (events & (records[at + WATCHED] | ON_FIXED)) !== 0) this.touch(cell, events);
    if (this.observer !== undefined) this.observer(cell);
    return true;
  }

  forgetLosses(cell: number): void {
    const { records, lost } = this;
    for (let i = records[(cell << 4) + FIRST_WORD]; i < records[(cell << 4) + END_WORD]; i++) lost[i] = 0;
  }

  private touch(cell: number, events: number): void {
    const records = this.records;
    const at = cell << 4;
    const before = records[at + EVENTS];
    records[at + EVENTS] = before | events;
    if (before === 0) {
      records[at + AUTHOR] = this.running;
      records[at + NEXT_TOUCHED] = -1;
      if (this.firstTouched < 0) this.firstTouched = cell;
      else records[(this.lastTouched << 4) + NEXT_TOUCHED] = cell;
      this.lastTouched = cell;
    } else if (records[at + AUTHOR] !== this.running) records[at + AUTHOR] = -1;
  }

  /** `value` is above the cell's least. */
  private raiseMin(cell: number, value: number): boolean {
    if (value > this.max(cell)) return false;
    if (this.isWide(cell)) return this.setWideBounds(cell, value, this.max(cell));
    const { records, bits, lost } = this;
    const at = cell << 4;
    if (records[at + SAVED_AT] !== this.trail.level) this.trail.save(cell);
    const origin = records[at + ORIGIN];
    const last = origin + (value >> 5);
    let size = records[at + SIZE];
    for (let index = origin + (records[at + LOW] >> 5); index <= last; index++) {
      const gone = index < last ? bits[index] : bits[index] & ~(-1 << value);
      bits[index] ^= gone;
      lost[index] |= gone;
      size -= countBits(gone);
    }
    let k = last;
    while (bits[k] === 0) k++;
    records[at + LOW] = ((k - origin) << 5) + 31 - Math.clz32(bits[k] & -bits[k]);
    return this.resized(cell, size, ON_MIN);
  }

  /** `value` is below the cell's greatest. */
  private lowerMax(cell: number, value: number): boolean {
    if (value < this.min(cell)) return false;
    if (this.isWide(cell)) return this.setWideBounds(cell, this.min(cell), value);
    const { records, bits, lost } = this;
    const at = cell << 4;
    if (records[at + SAVED_AT] !== this.trail.level) this.trail.save(cell);
    const origin = records[at + ORIGIN];
    const first = origin + (value >> 5);
    let size = records[at + SIZE];
    for (let index = origin + (records[at + HIGH] >> 5); index >= first; index--) {
      const gone = index > first ? bits[index] : bits[index] & (-2 << value);
      bits[index] ^= gone;
      lost[index] |= gone;
      size -= countBits(gone);
    }
    let k = first;
    while (bits[k] === 0) k--;
    records[at + HIGH] = ((k - origin) << 5) + 31 - Math.clz32(bits[k]);
    return this.resized(cell, size, ON_MAX);
  }

  private resized(cell: number, size: number, events: number): true {
    this.records[(cell << 4) + SIZE] = size;
    this.touch(cell, events | (size === 1 ? ON_CHANGED | ON_FIXED : ON_CHANGED));
    if (this.observer !== undefined) this.observer(cell);
    return true;
  }

  private removeWide(cell: number, value: number): boolean {
    if (Math.abs(value) >= R.UNBOUNDED) return true;
    if (value === this.min(cell)) return this.setMin(cell, value + 1);
    if (value === this.max(cell)) return this.setMax(cell, value - 1);
    return this.restrictWide(cell, outside([[value, value]]));
  }

  private restrictWide(cell: number, ranges: R.Ranges): boolean {
    if (ranges.length === 1) return this.setMin(cell, ranges[0][0]) && this.setMax(cell, ranges[0][1]);
    const before = this.ranges(cell);
    if (R.isSubset(before, ranges)) return true;
    const after = R.intersect(before, ranges);
    return after.length > 0 && this.setWide(cell, R.min(after), R.max(after), after);
  }

  /** One of the bounds is new. A small cell needs only its record changed. */
  private setWideBounds(cell: number, from: number, to: number): boolean {
    const { records } = this;
    const intervals = this.intervals[cell];
    if (!this.isSmall(cell)) return this.setWide(cell, from, to, intervals);
    const at = cell << 4;
    if (records[at + SAVED_AT] !== this.trail.level) this.trail.save(cell);
    const rises = from > records[at + LOW];
    if (rises) records[at + LOW] = intervals.length === 1 ? from : atOrAbove(intervals, from);
    else records[at + HIGH] = intervals.length === 1 ? to : atOrBelow(intervals, to);
    return this.resized(cell, records[at + LOW] === records[at + HIGH] ? 1 : 2, rises ? ON_MIN : ON_MAX);
  }

  private setWide(cell: number, from: number, to: number, intervals: R.Ranges): boolean {
    if (from >= R.UNBOUNDED || to <= -R.UNBOUNDED) {
      this.overflowed = true;
      this.giveUp();
      return true;
    }
    const low = atOrAbove(intervals, from);
    if (low > to) return false;
    const high = atOrBelow(intervals, to);
    const events = (low > this.min(cell) ? ON_MIN : 0) | (high < this.max(cell) ? ON_MAX : 0);
    if (events === 0 && intervals === this.intervals[cell]) return true;
    if (this.records[(cell << 4) + SAVED_AT] !== this.trail.level) this.trail.save(cell);
    if (!this.isSmall(cell) || intervals !== this.intervals[cell]) this.trail.saveWide(cell);
    this.writeWideBounds(cell, low, high);
    this.intervals[cell] = intervals;
    return this.resized(cell, low === high ? 1 : 2, events);
  }
}
