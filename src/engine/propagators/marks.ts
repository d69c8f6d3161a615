import * as R from "../../model/ranges.js";
import { grown } from "../store/arrays.js";
import type { Store } from "../store/store.js";

const NO_VALUES: Float64Array = new Float64Array(0);

/** The values of one cell that have been found to have a support. It allocates only for a wide cell. */
export class Marks {
  private readonly words: Int32Array | undefined;
  private readonly firstWord: number;
  /** The marks on a wide cell: `count` single values, with repeats, and intervals. */
  private values: Float64Array = NO_VALUES;
  private count: number = 0;
  private intervals: R.Range[] = [];

  constructor(
    private readonly store: Store,
    private readonly cell: number,
  ) {
    this.firstWord = store.min(cell) >> 5;
    this.words = store.isWide(cell) ? undefined : new Int32Array((store.max(cell) >> 5) - this.firstWord + 1);
  }

  clear(): void {
    if (this.words !== undefined) for (let k = 0; k < this.words.length; k++) this.words[k] = 0;
    else {
      this.count = 0;
      this.intervals = [];
    }
  }

  /** Marks a value that the cell has. */
  add(value: number): void {
    if (this.words !== undefined) this.words[(value >> 5) - this.firstWord] |= 1 << value;
    else if (this.count === 0 || this.values[this.count - 1] !== value) {
      this.values = grown(this.values, this.count + 1);
      this.values[this.count++] = value;
    }
  }

  addValuesOf(other: number): void {
    const { store, cell, words } = this;
    if (words === undefined) for (const range of store.ranges(other)) this.intervals.push(range);
    else if (store.isWide(other)) {
      for (let v = store.min(cell); v <= store.max(cell); v = store.next(cell, v)) if (store.has(other, v)) this.add(v);
    } else {
      const last = Math.min(store.max(cell), store.max(other)) >> 5;
      for (let k = Math.max(store.min(cell), store.min(other)) >> 5; k <= last; k++) {
        words[k - this.firstWord] |= store.word(other, k);
      }
    }
  }

  /** Removes the values that are not marked. */
  keep(): boolean {
    const { store, cell, words } = this;
    if (words === undefined) return store.restrict(cell, this.marked());
    const last = store.max(cell) >> 5;
    for (let k = store.min(cell) >> 5; k <= last; k++) {
      if (!store.keepWord(cell, k, words[k - this.firstWord])) return false;
    }
    return true;
  }

  private marked(): R.Ranges {
    const sorted = this.values.subarray(0, this.count).sort();
    const ranges: [number, number][] = [];
    for (let i = 0; i < sorted.length; i++) {
      if (i > 0 && sorted[i] <= sorted[i - 1] + 1) ranges[ranges.length - 1][1] = sorted[i];
      else ranges.push([sorted[i], sorted[i]]);
    }
    return this.intervals.length === 0 ? ranges : R.union(ranges, this.intervals);
  }
}
