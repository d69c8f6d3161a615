import type * as R from "../../model/ranges.js";
import { grown } from "../store/arrays.js";
import type { Store } from "../store/store.js";

const NO_VALUES: Float64Array = new Float64Array(0);
const FEW = 32;

function sortFirst(numbers: Float64Array, count: number): void {
  if (count > FEW) numbers.subarray(0, count).sort();
  for (let i = 1; i < count && count <= FEW; i++) {
    const number = numbers[i];
    let at = i;
    for (; at > 0 && numbers[at - 1] > number; at--) numbers[at] = numbers[at - 1];
    numbers[at] = number;
  }
}

/** The values of one cell that have been found to have a support. It allocates only to make holes in a wide cell. */
export class Marks {
  private readonly words: Int32Array | undefined;
  private readonly firstWord: number;
  /** The marks on a wide cell: the ends of `count` intervals, which may overlap. */
  private lows: Float64Array = NO_VALUES;
  private highs: Float64Array = NO_VALUES;
  private count: number = 0;

  constructor(
    private readonly store: Store,
    private readonly cell: number,
  ) {
    this.firstWord = store.min(cell) >> 5;
    this.words = store.isWide(cell) ? undefined : new Int32Array((store.max(cell) >> 5) - this.firstWord + 1);
  }

  clear(): void {
    if (this.words !== undefined) for (let k = 0; k < this.words.length; k++) this.words[k] = 0;
    else this.count = 0;
  }

  /** Marks a value that the cell has. */
  add(value: number): void {
    if (this.words !== undefined) this.words[(value >> 5) - this.firstWord] |= 1 << value;
    else if (this.count === 0 || this.lows[this.count - 1] !== value) this.addInterval(value, value);
  }

  /** Marks the values `from + i` of a bitset cell, which has them, for each bit `i` of `mask`. */
  addWindow(from: number, mask: number): void {
    const words = this.words as Int32Array;
    const k = (from >> 5) - this.firstWord;
    const spilt = (mask >>> 1) >>> ~from;
    if (mask << from !== 0) words[k] |= mask << from;
    if (spilt !== 0) words[k + 1] |= spilt;
  }

  addValuesOf(other: number): void {
    const { store, cell, words } = this;
    if (words === undefined) {
      if (store.isInterval(other)) this.addInterval(store.min(other), store.max(other));
      else for (const range of store.ranges(other)) this.addInterval(range[0], range[1]);
    } else if (store.isWide(other)) {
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
    if (words === undefined) return this.keepIntervals();
    const last = store.max(cell) >> 5;
    for (let k = store.min(cell) >> 5; k <= last; k++) {
      if (!store.keepWord(cell, k, words[k - this.firstWord])) return false;
    }
    return true;
  }

  private addInterval(low: number, high: number): void {
    if (this.count === this.lows.length) {
      this.lows = grown(this.lows, this.count + 1);
      this.highs = grown(this.highs, this.count + 1);
    }
    this.lows[this.count] = low;
    this.highs[this.count++] = high;
  }

  /** Sorting the two ends of the intervals apart from each other keeps their union. */
  private keepIntervals(): boolean {
    const { store, cell, lows, highs, count } = this;
    sortFirst(lows, count);
    sortFirst(highs, count);
    if (count === 0 || !store.setMin(cell, lows[0]) || !store.setMax(cell, highs[count - 1])) return false;
    let i = 1;
    while (i < count && (lows[i] <= highs[i - 1] + 1 || store.next(cell, highs[i - 1]) >= lows[i])) i++;
    return i === count || store.restrict(cell, this.union());
  }

  private union(): R.Ranges {
    const { lows, highs } = this;
    const ranges: [number, number][] = [];
    for (let i = 0; i < this.count; i++) {
      if (i > 0 && lows[i] <= highs[i - 1] + 1) ranges[ranges.length - 1][1] = highs[i];
      else ranges.push([lows[i], highs[i]]);
    }
    return ranges;
  }
}
