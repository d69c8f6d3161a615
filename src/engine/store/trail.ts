import { grown } from "./arrays.js";

/** Numbers that take their earlier values again on backtracking. Propagators keep their state in them. */
export class Reversibles {
  /** Read freely, but write through `set`. Allocation may replace the array. */
  values: Float64Array = new Float64Array(8);
  /** The length of the trail, to give to `undo` later. */
  mark: number = 0;
  private count: number = 0;
  private trail: Float64Array = new Float64Array(8);

  /** Makes `length` consecutive numbers, and returns the slot of the first. */
  allocate(length: number, value: number = 0): number {
    const first = this.count;
    this.count += length;
    this.values = grown(this.values, this.count);
    this.values.fill(value, first, this.count);
    return first;
  }

  get(slot: number): number {
    return this.values[slot];
  }

  set(slot: number, value: number): void {
    if (this.mark === this.trail.length) this.trail = grown(this.trail, this.mark + 2);
    this.trail[this.mark++] = slot;
    this.trail[this.mark++] = this.values[slot];
    this.values[slot] = value;
  }

  undo(mark: number): void {
    const { trail, values } = this;
    for (let at = this.mark; at > mark; at -= 2) values[trail[at - 2] | 0] = trail[at - 1];
    this.mark = mark;
  }
}
