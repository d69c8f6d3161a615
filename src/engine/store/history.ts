import type * as R from "../../model/ranges.js";
import { grown } from "./arrays.js";
import { Cells } from "./cells.js";
import { RECORD } from "./record.js";

const { LOW, HIGH, SIZE, ORIGIN, STAMP } = RECORD;

/** The most that saving one cell adds to the trail. */
const LONGEST_ENTRY = 40;
const LAST_EPOCH: number = 2 ** 30;

/** Cells that can be restored. Each is saved at most once between two choice points: when its stamp is not the epoch. */
export class History extends Cells {
  protected epoch: number = 1;
  /** For a bitset cell: its words between its bounds, its bounds, its size and the cell. For a wide one: the cell. */
  private trail: Int32Array = new Int32Array(0);
  private trailLength: number = 0;
  private readonly wideBounds: number[] = [];
  private readonly wideIntervals: R.Ranges[] = [];

  /** The cells narrowed since `mark`, the latest first, perhaps with repeats. */
  narrowedSince(mark: number): number[] {
    const cells: number[] = [];
    const trail = this.trail;
    for (let at = this.trailLength; at > mark; ) {
      const cell = trail[at - 1];
      cells.push(cell);
      at -= this.isWide(cell) ? 1 : 5 + (trail[at - 3] >> 5) - (trail[at - 4] >> 5);
    }
    return cells;
  }

  protected markCells(): number {
    if (++this.epoch >= LAST_EPOCH) {
      for (let cell = 0; cell < this.count; cell++) this.records[(cell << 4) + STAMP] = 0;
      this.epoch = 1;
    }
    return this.trailLength;
  }

  protected save(cell: number): void {
    let top = this.trailLength;
    if (top + LONGEST_ENTRY > this.trail.length) this.trail = grown(this.trail, top + 2 * LONGEST_ENTRY);
    const { trail, records, bits } = this;
    const at = cell << 4;
    const low = records[at + LOW];
    const high = records[at + HIGH];
    const origin = records[at + ORIGIN];
    records[at + STAMP] = this.epoch;
    for (let k = low >> 5; k <= high >> 5; k++) trail[top++] = bits[origin + k];
    trail[top] = low;
    trail[top + 1] = high;
    trail[top + 2] = records[at + SIZE];
    trail[top + 3] = cell;
    this.trailLength = top + 4;
  }

  protected saveWide(cell: number): void {
    this.records[(cell << 4) + STAMP] = this.epoch;
    this.wideBounds.push(this.min(cell), this.max(cell));
    this.wideIntervals.push(this.intervals[cell]);
    this.trail = grown(this.trail, this.trailLength + 1);
    this.trail[this.trailLength++] = cell;
  }

  protected undoCells(mark: number): void {
    const { trail, records, bits } = this;
    for (let top = this.trailLength; top > mark; ) {
      const cell = trail[--top];
      const at = cell << 4;
      if (this.isWide(cell)) {
        this.bounds[2 * cell + 1] = this.wideBounds.pop() as number;
        this.bounds[2 * cell] = this.wideBounds.pop() as number;
        this.intervals[cell] = this.wideIntervals.pop() as R.Ranges;
        records[at + SIZE] = 2;
        continue;
      }
      top -= 3;
      const low = trail[top];
      const high = trail[top + 1];
      const origin = records[at + ORIGIN];
      records[at + LOW] = low;
      records[at + HIGH] = high;
      records[at + SIZE] = trail[top + 2];
      for (let k = high >> 5; k >= low >> 5; k--) bits[origin + k] = trail[--top];
    }
    this.trailLength = mark;
    this.markCells();
  }
}
