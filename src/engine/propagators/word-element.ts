import { CHANGED } from "../store/domains.js";
import { MODERATE, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";
import { guardedBy } from "../store/watchers.js";

/** Whether `index` and `result` each lie within one word, and every entry that `index` allows is in that of `result`. */
export function isWordElement(
  store: Store,
  index: number,
  first: number,
  cells: readonly number[],
  result: number,
): boolean {
  if (!store.isInOneWord(index) || !store.isInOneWord(result) || index === result) return false;
  const chosen = cells.slice(Math.max(0, store.low(index) - first), Math.max(0, store.high(index) - first + 1));
  const isAlike = (cell: number): boolean =>
    store.isInOneWord(cell) && store.low(cell) >> 5 === store.low(result) >> 5 && cell !== index && cell !== result;
  return chosen.length === store.high(index) - store.low(index) + 1 && chosen.every(isAlike);
}

/** As `Element`, where `isWordElement`. Each domain is one word, so a run is one pass over the bits of the index. */
export class WordElement extends Propagator {
  private readonly indexWord: number;
  private readonly resultWord: number;
  /** In the pool, at this place plus a bit of the index: where that entry's word is among the `bits`. */
  private readonly words: number;
  /** The values that all the entries began with. */
  private readonly offered: number;

  constructor(
    store: Store,
    private readonly index: number,
    private readonly first: number,
    private readonly cells: readonly number[],
    private readonly result: number,
  ) {
    super(store, MODERATE, true);
    const low = store.low(index);
    this.indexWord = store.wordIndex(index, low);
    this.resultWord = store.wordIndex(result, store.low(result));
    this.words = store.pool.allocate(store.high(index) - low + 1) - (low & 31);
    this.watch(index, CHANGED);
    this.watch(result, CHANGED);
    let offered = 0;
    for (let value = low; value <= store.high(index); value = store.next(index, value)) {
      const cell = cells[value - first];
      const word = store.wordIndex(cell, store.low(cell));
      store.pool.values[this.words + (value & 31)] = word;
      offered |= store.bits[word];
      this.watch(cell, CHANGED, guardedBy(store, index, value));
    }
    this.offered = offered;
  }

  propagate(): boolean {
    const { store, words, indexWord, resultWord } = this;
    const { bits } = store;
    const pool = store.pool.values;
    const results = bits[resultWord];
    // While the result has lost nothing every index has a support, so it is enough to find one for each of its values.
    const enough = (this.offered & ~results) === 0 ? results : 0;
    let supported = 0;
    let kept = bits[indexWord];
    for (let rest = kept; rest !== 0; rest &= (rest - 1) | 0) {
      const shared = bits[pool[words + 31 - Math.clz32(rest & -rest)]] & results;
      if (shared === 0) kept ^= rest & -rest;
      supported |= shared;
      if (supported === enough && enough !== 0) break;
    }
    if (kept !== bits[indexWord] && !store.clearMask(this.index, indexWord, ~kept)) return false;
    if (supported !== results && !store.clearMask(this.result, resultWord, ~supported)) return false;
    if ((kept & ((kept - 1) | 0)) !== 0) return true;
    const cell = this.cells[store.low(this.index) - this.first];
    if (!store.clearMask(cell, pool[words + 31 - Math.clz32(kept)], ~supported)) return false;
    return (supported & ((supported - 1) | 0)) !== 0 || store.entailed();
  }
}
