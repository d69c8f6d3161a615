import { grown } from "./arrays.js";

/**
 * 32-bit integers that propagators keep for themselves and that backtracking leaves alone. One array for all is
 * quicker to fill and to read than an array for each, and gives the garbage collector nothing to do.
 */
export class Pool {
  /** Allocation may replace the array. */
  values: Int32Array = new Int32Array(8);
  private count: number = 0;

  /** Makes `length` consecutive zeros, and returns the place of the first. */
  allocate(length: number): number {
    const first = this.count;
    this.count += length;
    if (this.count > this.values.length) this.values = grown(this.values, this.count);
    return first;
  }
}
