import type { Cells } from "../store/cells.js";
import { CHANGED } from "../store/domains.js";
import { CHEAP, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/** Whether the cells are two distinct ones, each within two words. */
export function isPair(store: Cells, cells: readonly number[]): boolean {
  const inTwoWords = (cell: number): boolean =>
    !store.isWide(cell) && (store.max(cell) >> 5) - (store.min(cell) >> 5) <= 1;
  return cells.length === 2 && cells[0] !== cells[1] && cells.every(inTwoWords);
}

/** The cells, which are a pair, take the values of one of the rows. Domain consistent, with no state. */
export class PairTable extends Propagator {
  private readonly x: number;
  private readonly y: number;
  /** The first word of each. */
  private readonly xWord: number;
  private readonly yWord: number;
  /** For bit `a` of the two words of `x`: from `2a`, the two words of `y` that go with it. */
  private readonly masks: Int32Array = new Int32Array(128);

  constructor(store: Store, [x, y]: readonly number[], rows: readonly (readonly number[])[]) {
    super(store, CHEAP, true);
    this.x = x;
    this.y = y;
    this.xWord = store.min(x) >> 5;
    this.yWord = store.min(y) >> 5;
    for (const [a, b] of rows) {
      if (store.has(x, a) && store.has(y, b)) this.masks[2 * (a - 32 * this.xWord) + (b >> 5) - this.yWord] |= 1 << b;
    }
    this.watch(x, CHANGED);
    this.watch(y, CHANGED);
  }

  propagate(): boolean {
    const { store, x, y, xWord, yWord, masks } = this;
    const lower = store.word(y, yWord);
    const upper = store.word(y, yWord + 1);
    let keptLower = 0;
    let keptUpper = 0;
    for (let k = 0; k < 2; k++) {
      let kept = 0;
      for (let rest = store.word(x, xWord + k); rest !== 0; rest &= (rest - 1) | 0) {
        const at = 64 * k + 62 - 2 * Math.clz32(rest & -rest);
        if (((masks[at] & lower) | (masks[at + 1] & upper)) === 0) continue;
        kept |= rest & -rest;
        keptLower |= masks[at];
        keptUpper |= masks[at + 1];
      }
      if (!store.keepWord(x, xWord + k, kept)) return false;
    }
    return store.keepWord(y, yWord, keptLower) && store.keepWord(y, yWord + 1, keptUpper);
  }
}
