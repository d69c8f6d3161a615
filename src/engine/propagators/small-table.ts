import type { Cells } from "../store/cells.js";
import { CHANGED } from "../store/domains.js";
import { CHEAP, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/** Whether the cells are three distinct ones, each within one word. */
export function isSmallScope(store: Cells, cells: readonly number[]): boolean {
  return cells.length === 3 && new Set(cells).size === cells.length && cells.every((cell) => store.isInOneWord(cell));
}

/** The cells, which are a small scope, take the values of one of the rows. Domain consistent, with no state. */
export class SmallTable extends Propagator {
  private readonly x: number;
  private readonly y: number;
  private readonly z: number;
  /** For bit `a` of `x`: at `a` the bits of `y` that go with it, and at `32 + 32a + b` those of `z` that go with both. */
  private readonly masks: Int32Array;

  constructor(store: Store, cells: readonly number[], rows: readonly (readonly number[])[]) {
    super(store, CHEAP, true);
    this.x = cells[0];
    this.y = cells[1];
    this.z = cells[2];
    this.masks = new Int32Array(64 + 32 * (store.max(this.x) & 31));
    for (const row of rows) {
      if (!cells.every((cell, i) => store.has(cell, row[i]))) continue;
      this.masks[row[0] & 31] |= 1 << row[1];
      this.masks[32 + 32 * (row[0] & 31) + (row[1] & 31)] |= 1 << row[2];
    }
    for (const cell of cells) this.watch(cell, CHANGED);
  }

  propagate(): boolean {
    const { store, x, y, z, masks } = this;
    const xWord = store.min(x) >> 5;
    const yWord = store.min(y) >> 5;
    const zWord = store.min(z) >> 5;
    const ys = store.word(y, yWord);
    const zs = store.word(z, zWord);
    let keptX = 0;
    let keptY = 0;
    let keptZ = 0;
    for (let xs = store.word(x, xWord); xs !== 0; xs &= (xs - 1) | 0) {
      const a = 31 - Math.clz32(xs & -xs);
      for (let rest = ys & masks[a]; rest !== 0; rest &= (rest - 1) | 0) {
        const supported = zs & masks[63 + 32 * a - Math.clz32(rest & -rest)];
        if (supported === 0) continue;
        keptX |= 1 << a;
        keptY |= rest & -rest;
        keptZ |= supported;
      }
    }
    return store.keepWord(x, xWord, keptX) && store.keepWord(y, yWord, keptY) && store.keepWord(z, zWord, keptZ);
  }
}
