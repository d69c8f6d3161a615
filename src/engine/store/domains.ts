import * as R from "../../model/ranges.js";
import * as arrays from "./arrays.js";
import { Cells, maskBetween } from "./cells.js";
import { atOrAbove, atOrBelow, locate, outside } from "./intervals.js";
import { Queue } from "./queue.js";
import { RECORD, TIMINGS } from "./record.js";
import { Trail } from "./trail.js";

/** What happened to a cell. A propagator watches a union of these; `FIXED` comes with `MIN` or `MAX`. */
export const FIXED = 1;
export const MIN = 2;
export const MAX = 4;
export const BOUNDS = 6;
export const CHANGED = 8;

const { LOW, HIGH, SIZE, ORIGIN, FIRST_WORD, END_WORD, SAVED_AT, EVENTS, HAS_GAPS, WATCHED, TIMING } = RECORD;
const { AT_ONCE, LATER, WAITING } = TIMINGS;
const { countBits, firstBitFrom, lastBitUpTo } = arrays;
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

  /** The cells whose watchers have yet to hear of events. */
  readonly touched: Queue = new Queue();
  /** The cells whose implications are yet to be fired: those with the timing `AT_ONCE`, and those that are `WAITING`. */
  readonly decided: Queue = new Queue();
  readonly deferred: Queue = new Queue();
  /** The bits that the deferred cells have lost, laid out as `bits`. */
  lost: Int32Array = this.bits;

  giveUp(): void {
    this.onGiveUp?.(this.running);
  }

  remove(cell: number, value: number): boolean {
    const { records } = this;
    const at = cell << 4;
    if (records[at + END_WORD] === 0) return !this.has(cell, value) || this.removeWide(cell, value);
    if (!(value >= records[at + LOW] && value <= records[at + HIGH])) return true;
    const index = records[at + ORIGIN] + (value >> 5);
    return (this.bits[index] & (1 << value)) === 0 || this.clear(cell, index, 1 << value, 1, false);
  }

  /** Removes the values in `mask` from `bits[index]`, which is a word of the cell. */
  clearMask(cell: number, index: number, mask: number): boolean {
    const gone = this.bits[index] & mask;
    return gone === 0 || this.clear(cell, index, gone, countBits(gone), false);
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
    return value <= this.min(cell) || this.setBounds(cell, value, this.max(cell));
  }

  setMax(cell: number, value: number): boolean {
    return value >= this.max(cell) || this.setBounds(cell, this.min(cell), value);
  }

  fix(cell: number, value: number): boolean {
    return this.has(cell, value) && (this.isFixed(cell) || this.setBounds(cell, value, value));
  }

  /** As `setMin` and `setMax` together, but quicker, for a cell that `isSmall` and bounds that are 32-bit integers. */
  keepBetween(cell: number, from: number, to: number): boolean {
    return (from <= this.low(cell) && to >= this.high(cell)) || this.cut(cell, from, to);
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
    if (!quietly && records[at + TIMING] >= LATER) this.lost[index] |= gone;
    this.report(cell, events, quietly);
    return true;
  }

  /** As `keepBetween`, where that is known to remove a value. */
  cut(cell: number, from: number, to: number): boolean {
    const { records, bits } = this;
    const at = cell << 4;
    const oldLow = records[at + LOW];
    const oldHigh = records[at + HIGH];
    let low = Math.max(from | 0, oldLow);
    let high = Math.min(to | 0, oldHigh);
    if (low > high) return false;
    const isBitset = records[at + END_WORD] !== 0;
    const origin = records[at + ORIGIN];
    const hasHoles = isBitset ? records[at + SIZE] <= oldHigh - oldLow : records[at + HAS_GAPS] !== 0;
    if (hasHoles) {
      low = isBitset ? firstBitFrom(bits, origin, low) : atOrAbove(this.intervals[cell], low) | 0;
      if (low > high) return false;
      high = isBitset ? lastBitUpTo(bits, origin, high) : atOrBelow(this.intervals[cell], high) | 0;
    }
    if (records[at + SAVED_AT] !== this.trail.level) this.trail.save(cell);
    let size = low === high ? 1 : 2;
    if (isBitset) {
      const keepsLosses = records[at + TIMING] >= LATER;
      size = hasHoles ? records[at + SIZE] : high - low + 1;
      for (let k = low > oldLow ? oldLow >> 5 : high >> 5, last = oldHigh >> 5; k <= last; k++) {
        const below = k < low >> 5 ? -1 : k === low >> 5 ? ~(-1 << low) : 0;
        const above = k > high >> 5 ? -1 : k === high >> 5 ? -2 << high : 0;
        const gone = bits[origin + k] & (below | above);
        bits[origin + k] ^= gone;
        if (keepsLosses) this.lost[origin + k] |= gone;
        if (hasHoles) size -= countBits(gone);
        // The words between those of the new bounds lose nothing.
        if (k === low >> 5 && k < high >> 5) k = (high >> 5) - 1;
      }
    }
    records[at + LOW] = low;
    records[at + HIGH] = high;
    records[at + SIZE] = size;
    const moved = (low > oldLow ? ON_MIN : 0) | (high < oldHigh ? ON_MAX : 0);
    this.report(cell, moved | (size === 1 ? ON_CHANGED | ON_FIXED : ON_CHANGED), false);
    return true;
  }

  /** Queues a narrowed cell for those who want to know. Even if it was narrowed `quietly`, being fixed may be a trigger. */
  private report(cell: number, events: number, quietly: boolean): void {
    const { records } = this;
    const at = cell << 4;
    if ((events & records[at + WATCHED]) !== 0) {
      const before = records[at + EVENTS];
      records[at + EVENTS] = before | events;
      if (before === 0) this.touched.push(cell);
    }
    const timing = records[at + TIMING];
    if (timing === AT_ONCE) {
      if (!quietly) this.decided.push(cell);
    } else if (timing === LATER && (!quietly || (events & ON_FIXED) !== 0)) {
      records[at + TIMING] = WAITING;
      this.deferred.push(cell);
    }
    if (this.observer !== undefined) this.observer(cell);
  }

  /** Neither bound is outside the cell's, and at least one is new. */
  private setBounds(cell: number, from: number, to: number): boolean {
    if (from > to) return false;
    return this.isSmall(cell) ? this.cut(cell, from, to) : this.setWide(cell, from, to, this.intervals[cell]);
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
    this.writeIntervals(cell, intervals);
    this.report(cell, events | (low === high ? ON_CHANGED | ON_FIXED : ON_CHANGED), false);
    return true;
  }
}
