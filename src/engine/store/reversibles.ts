import { grown } from "./arrays.js";

/** 32-bit integers that take their earlier values again on backtracking. Propagators keep their state in them. */
export class Reversibles {
  /** Read freely, but write through `set`. Allocation may replace the array. */
  values: Int32Array = new Int32Array(8);
  private count: number = 0;
  /** The level of choice at which each was last saved. It is saved only once at each, and never at level 0. */
  private savedAt: Int32Array = new Int32Array(8);
  private level: number = 0;
  /** Three numbers each: the slot, and its earlier value and level. */
  private trail: Int32Array = new Int32Array(12);
  private length: number = 0;
  private readonly marks: number[] = [];

  /** Makes `length` consecutive numbers, and returns the slot of the first. */
  allocate(length: number, value: number = 0): number {
    const first = this.count;
    this.count += length;
    this.values = grown(this.values, this.count);
    this.savedAt = grown(this.savedAt, this.count);
    this.values.fill(value, first, this.count);
    return first;
  }

  get(slot: number): number {
    return this.values[slot];
  }

  set(slot: number, value: number): void {
    const { values, savedAt, length } = this;
    if (savedAt[slot] !== this.level) {
      if (length + 3 > this.trail.length) this.trail = grown(this.trail, length + 3);
      const trail = this.trail;
      trail[length] = slot;
      trail[length + 1] = values[slot];
      trail[length + 2] = savedAt[slot];
      this.length = length + 3;
      savedAt[slot] = this.level;
    }
    values[slot] = value;
  }

  /** Adds the same amount to a total and to one of its parts. */
  addToBoth(total: number, part: number, amount: number): void {
    this.set(total, this.values[total] + amount);
    this.set(part, this.values[part] + amount);
  }

  push(): void {
    this.level = this.marks.push(this.length);
  }

  pop(): void {
    const { trail, values, savedAt } = this;
    const mark = this.marks.pop() as number;
    for (let at = this.length - 3; at >= mark; at -= 3) {
      values[trail[at]] = trail[at + 1];
      savedAt[trail[at]] = trail[at + 2];
    }
    this.length = mark;
    this.level--;
  }
}
