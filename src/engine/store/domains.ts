import * as R from "../../model/ranges.js";
import { countBits, grown, highestBit, lowestBit } from "./arrays.js";
import { Cells, maskBetween } from "./cells.js";
import { locate, outside } from "./intervals.js";

/** What happened to a cell. A propagator watches a union of these; `FIXED` comes with `MIN` or `MAX`. */
export const FIXED = 1;
export const MIN = 2;
export const MAX = 4;
export const BOUNDS = 6;
export const CHANGED = 8;

/**
 * Cells that can be narrowed and restored. Each narrowing returns false if it would leave no value.
 * A bound may be any integer or infinity, even a rounded one beyond 2^53: such a bound never removes a value wrongly.
 */
export class Domains extends Cells {
  /** The propagator at work, or -1. */
  running: number = -1;
  /** Called after each narrowing. */
  observer: ((cell: number) => void) | undefined = undefined;
  /** Whether a cell had to take a value too large to hold, so that a full assignment may be no solution. */
  overflowed: boolean = false;
  /** Called with the propagator that pruned less than it promises. */
  onGiveUp: ((propagator: number) => void) | undefined = undefined;

  /** A ring of the cells whose watchers have yet to hear of `events`. */
  protected touched: Int32Array = new Int32Array(0);
  protected head: number = 0;
  protected tail: number = 0;
  protected events: Uint8Array = new Uint8Array(0);
  /** The one propagator behind a touched cell's events, or -1. */
  protected author: Int32Array = this.touched;
  /** The bits that a touched cell has lost, laid out as `bits`. */
  protected lost: Int32Array = this.touched;

  /** A cell is saved once between two choice points: when its stamp is not yet the epoch. */
  private stamps: Float64Array = this.low;
  private epoch: number = 1;
  private trail: Int32Array = this.touched;
  private trailLength: number = 0;
  private readonly wideBounds: number[] = [];
  private readonly wideIntervals: R.Ranges[] = [];

  giveUp(): void {
    this.onGiveUp?.(this.running);
  }

  remove(cell: number, value: number): boolean {
    if (value < this.low[cell] || value > this.high[cell]) return true;
    if (this.wide[cell] !== 0) return this.removeWide(cell, value);
    const at = this.origin[cell] + (value >> 5);
    return (this.bits[at] & (1 << value)) === 0 || this.clear(cell, at, 1 << value, 1);
  }

  /** Intersects the values `32k .. 32k + 31` of a bitset cell with `mask`. */
  keepWord(cell: number, k: number, mask: number): boolean {
    const gone = this.word(cell, k) & ~mask;
    return gone === 0 || this.clear(cell, this.origin[cell] + k, gone, countBits(gone));
  }

  setMin(cell: number, value: number): boolean {
    return value <= this.low[cell] || this.setBounds(cell, value, this.high[cell]);
  }

  setMax(cell: number, value: number): boolean {
    return value >= this.high[cell] || this.setBounds(cell, this.low[cell], value);
  }

  fix(cell: number, value: number): boolean {
    return this.has(cell, value) && (this.isFixed(cell) || this.setBounds(cell, value, value));
  }

  /** Keeps the values that are in `ranges`. */
  restrict(cell: number, ranges: R.Ranges): boolean {
    if (this.wide[cell] !== 0) return this.restrictWide(cell, ranges);
    const high = this.high[cell];
    let at = locate(ranges, this.low[cell]);
    for (let k = this.low[cell] >> 5; k <= high >> 5; k++) {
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

  /** The cells narrowed since `mark`, perhaps with repeats. */
  narrowedSince(mark: number): number[] {
    const cells: number[] = [];
    const trail = this.trail;
    for (let at = this.trailLength; at > mark; ) {
      const cell = trail[at - 1];
      cells.push(cell);
      at -= this.wide[cell] !== 0 ? 1 : 5 + (trail[at - 3] >> 5) - (trail[at - 4] >> 5);
    }
    return cells;
  }

  /** Ends the making of cells, and allows narrowing. */
  protected sealCells(): void {
    this.touched = new Int32Array(this.count + 1);
    this.events = new Uint8Array(this.count);
    this.author = new Int32Array(this.count);
    this.lost = new Int32Array(this.wordCount);
    this.stamps = new Float64Array(this.count);
  }

  protected markCells(): number {
    this.epoch++;
    return this.trailLength;
  }

  protected undoCells(mark: number): void {
    const { trail, bits, low, high } = this;
    let at = this.trailLength;
    while (at > mark) {
      const cell = trail[--at];
      if (this.wide[cell] !== 0) {
        high[cell] = this.wideBounds.pop() as number;
        low[cell] = this.wideBounds.pop() as number;
        this.intervals[cell] = this.wideIntervals.pop() as R.Ranges;
        continue;
      }
      this.sizes[cell] = trail[--at];
      const to = trail[--at];
      const from = trail[--at];
      high[cell] = to;
      low[cell] = from;
      const origin = this.origin[cell];
      for (let k = to >> 5; k >= from >> 5; k--) bits[origin + k] = trail[--at];
    }
    this.trailLength = mark;
    this.epoch++;
  }

  private save(cell: number): void {
    this.stamps[cell] = this.epoch;
    let at = this.trailLength;
    if (at + 40 > this.trail.length) this.trail = grown(this.trail, at + 80);
    const trail = this.trail;
    if (this.wide[cell] !== 0) {
      this.wideBounds.push(this.low[cell], this.high[cell]);
      this.wideIntervals.push(this.intervals[cell]);
    } else {
      const from = this.low[cell] | 0;
      const to = this.high[cell] | 0;
      const origin = this.origin[cell];
      for (let k = from >> 5; k <= to >> 5; k++) trail[at++] = this.bits[origin + k];
      trail[at++] = from;
      trail[at++] = to;
      trail[at++] = this.sizes[cell];
    }
    trail[at++] = cell;
    this.trailLength = at;
  }

  private touch(cell: number, events: number): void {
    const before = this.events[cell];
    this.events[cell] = before | events;
    if (before === 0) {
      this.author[cell] = this.running;
      this.touched[this.tail] = cell;
      this.tail = this.tail === this.count ? 0 : this.tail + 1;
    } else if (this.author[cell] !== this.running) this.author[cell] = -1;
    if (this.observer !== undefined) this.observer(cell);
  }

  /** Clears `gone`, which are `count` set bits of `bits[at]`. */
  protected clear(cell: number, at: number, gone: number, count: number): boolean {
    const size = this.sizes[cell] - count;
    if (size === 0) return false;
    if (this.stamps[cell] !== this.epoch) this.save(cell);
    const bits = this.bits;
    bits[at] ^= gone;
    this.lost[at] |= gone;
    this.sizes[cell] = size;
    const origin = this.origin[cell];
    const low = this.low[cell] | 0;
    const high = this.high[cell] | 0;
    let events = size === 1 ? CHANGED | FIXED : CHANGED;
    if ((gone & (1 << low)) !== 0 && at === origin + (low >> 5)) {
      let k = at;
      while (bits[k] === 0) k++;
      this.low[cell] = ((k - origin) << 5) + lowestBit(bits[k]);
      events |= MIN;
    }
    if ((gone & (1 << high)) !== 0 && at === origin + (high >> 5)) {
      let k = at;
      while (bits[k] === 0) k--;
      this.high[cell] = ((k - origin) << 5) + highestBit(bits[k]);
      events |= MAX;
    }
    this.touch(cell, events);
    return true;
  }

  /** Narrows to `from .. to`, neither of which is looser than the cell's bound. */
  private setBounds(cell: number, from: number, to: number): boolean {
    if (from > to) return false;
    if (this.wide[cell] !== 0) return this.setWide(cell, from, to, this.intervals[cell]);
    const last = this.high[cell] >> 5;
    const origin = this.origin[cell];
    for (let k = this.low[cell] >> 5; k <= last; k++) {
      const gone = this.bits[origin + k] & (k < from >> 5 || k > to >> 5 ? -1 : ~maskBetween(k, from, to));
      if (gone !== 0 && !this.clear(cell, origin + k, gone, countBits(gone))) return false;
    }
    return true;
  }

  private removeWide(cell: number, value: number): boolean {
    if (!this.has(cell, value) || Math.abs(value) >= R.UNBOUNDED - 1) return true;
    if (value === this.low[cell]) return this.setMin(cell, value + 1);
    if (value === this.high[cell]) return this.setMax(cell, value - 1);
    return this.restrictWide(cell, outside([[value, value]]));
  }

  private restrictWide(cell: number, ranges: R.Ranges): boolean {
    const before = this.ranges(cell);
    const after = R.intersect(before, ranges);
    if (after.length === 0) return false;
    return R.equal(before, after) || this.setWide(cell, R.min(after), R.max(after), after);
  }

  private setWide(cell: number, from: number, to: number, intervals: R.Ranges): boolean {
    if (from >= R.UNBOUNDED || to <= -R.UNBOUNDED) {
      this.overflowed = true;
      this.giveUp();
      return true;
    }
    const low = from <= -R.UNBOUNDED ? -Infinity : Math.max(from, intervals[locate(intervals, from)][0]) + 0;
    const last = locate(intervals, to);
    if (low > to) return false;
    const high = to >= R.UNBOUNDED ? Infinity : (intervals[last][0] <= to ? to : intervals[last - 1][1]) + 0;
    const events = (low > this.low[cell] ? MIN : 0) | (high < this.high[cell] ? MAX : 0);
    if (events === 0 && intervals === this.intervals[cell]) return true;
    if (this.stamps[cell] !== this.epoch) this.save(cell);
    this.low[cell] = low;
    this.high[cell] = high;
    this.intervals[cell] = intervals;
    this.touch(cell, events | (low === high ? CHANGED | FIXED : CHANGED));
    return true;
  }
}
