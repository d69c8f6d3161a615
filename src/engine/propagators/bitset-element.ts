import * as R from "../../model/ranges.js";
import { maskBetween } from "../store/cells.js";
import { CHANGED } from "../store/domains.js";
import { MODERATE, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";
import { guardedBy } from "../store/watchers.js";
import { equate } from "./equality.js";

/** The fields of an entry: where its cell's word 0 would be, and the first and last word that it shares with the result. */
const [ORIGIN, FIRST, LAST, FIELDS] = [0, 1, 2, 3];

/** As `Element`, where no cell is wide. It works on whole words. */
export class BitsetElement extends Propagator {
  private readonly entries: Int32Array;
  /** The supported values of the result, from its word `firstWord` on. */
  private readonly supported: Int32Array;
  private readonly firstWord: number;
  /** The first word of the result, if it is the only one and began with every value of the cells. Otherwise 0. */
  private readonly whole: number;

  constructor(
    store: Store,
    private readonly index: number,
    private readonly first: number,
    private readonly cells: readonly number[],
    private readonly result: number,
  ) {
    super(store, MODERATE, index !== result && !cells.some((cell) => cell === index || cell === result));
    this.firstWord = store.min(result) >> 5;
    this.supported = new Int32Array((store.max(result) >> 5) - this.firstWord + 1);
    this.entries = new Int32Array(FIELDS * cells.length);
    const isCovered = (cell: number): boolean => R.isSubset(store.ranges(cell), store.ranges(result));
    this.whole = store.isInOneWord(result) && cells.every(isCovered) ? store.word(result, this.firstWord) : 0;
    this.watch(index, CHANGED);
    this.watch(result, CHANGED);
    for (const [i, cell] of cells.entries()) {
      this.entries[FIELDS * i + ORIGIN] = store.wordIndex(cell, 0);
      this.entries[FIELDS * i + FIRST] = Math.max(store.min(cell), store.min(result)) >> 5;
      this.entries[FIELDS * i + LAST] = Math.min(store.max(cell), store.max(result)) >> 5;
      if (store.has(index, first + i)) this.watch(cell, CHANGED, guardedBy(store, index, first + i));
    }
  }

  propagate(): boolean {
    const { store, index, first, cells, result, supported, firstWord } = this;
    const last = first + cells.length - 1;
    if (this.isChosen()) return this.equateWithChosen();
    for (let k = 0; k < supported.length; k++) supported[k] = 0;
    if (store.low(index) < first || store.high(index) > last) {
      if (store.has(result, 0)) supported[0 - firstWord] = 1;
      else if (!store.setMin(index, first) || !store.setMax(index, last)) return false;
    }
    const from = Math.max(first, store.low(index));
    const to = Math.min(last, store.high(index));
    if (!store.isFixed(index) && from <= to && !this.findSupports(from, to)) return false;
    if (this.isChosen()) return this.equateWithChosen();
    const origin = store.wordIndex(result, 0);
    for (let k = store.low(result) >> 5; k <= store.high(result) >> 5; k++) {
      if (!store.clearMask(result, origin + k, ~supported[k - firstWord])) return false;
    }
    return true;
  }

  private isChosen(): boolean {
    const place = this.store.low(this.index) - this.first;
    return this.store.isFixed(this.index) && place >= 0 && place < this.cells.length;
  }

  private equateWithChosen(): boolean {
    const { store, result } = this;
    const chosen = this.cells[store.low(this.index) - this.first];
    return equate(store, result, chosen, 0) && (!store.isFixed(result) || store.entailed());
  }

  /** Removes the indices from `from` to `to` whose cell shares no value with the result, and marks the shared values. */
  private findSupports(from: number, to: number): boolean {
    const { store, index, entries, supported, firstWord } = this;
    const { bits } = store;
    const origin = store.wordIndex(this.result, 0);
    // While the result has lost nothing every index has a support, so it is enough to find one for each of its values.
    const enough = this.whole !== 0 && bits[origin + firstWord] === this.whole;
    for (let place = from >> 5; place <= to >> 5; place++) {
      const top = (place << 5) + 31 - this.first;
      let unsupported = 0;
      for (let rest = store.word(index, place) & maskBetween(place, from, to); rest !== 0; rest &= (rest - 1) | 0) {
        const at = FIELDS * (top - Math.clz32(rest & -rest));
        let any = 0;
        for (let k = entries[at + FIRST]; k <= entries[at + LAST]; k++) {
          const shared = bits[entries[at + ORIGIN] + k] & bits[origin + k];
          supported[k - firstWord] |= shared;
          any |= shared;
        }
        if (enough && supported[0] === this.whole) return true;
        if (any === 0) unsupported |= rest & -rest;
      }
      if (unsupported !== 0 && !store.keepWord(index, place, ~unsupported)) return false;
    }
    return true;
  }
}
