/** Compares and copies domains between two engines, cell by cell, which costs far less than writing them out. */
import { isInteger, sameDomain } from "../model/domain.js";
import * as R from "../model/ranges.js";
import type { Layout } from "./posting/layout.js";
import type { Network } from "./posting/network.js";
import type { Store } from "./store/store.js";

/** Whether the cells of the two variables stand for the same things, one by one. */
export function linesUp(layout: Layout, v: number, other: Layout, w: number): boolean {
  const mine = layout.domains[v];
  const theirs = other.domains[w];
  if (layout.empty || other.empty) return false;
  return mine.type === "set" ? sameDomain(mine, theirs) : isInteger(mine) && isInteger(theirs);
}

/** Applies the test to each pair of cells of two variables that line up, until it is false. */
export function everyCell(
  { store, layout }: Network,
  v: number,
  other: Network,
  w: number,
  test: typeof coversCell,
): boolean {
  const mine = layout.firstCellOf(v);
  const theirs = other.layout.firstCellOf(w);
  for (let i = layout.cellCountOf(v) - 1; i >= 0; i--)
    if (!test(store, mine + i, other.store, theirs + i)) return false;
  return true;
}

/** Whether the cell has every value of the other store's cell. */
export function coversCell(store: Store, cell: number, other: Store, theirs: number): boolean {
  if (other.min(theirs) < store.min(cell) || other.max(theirs) > store.max(cell)) return false;
  if (store.isInterval(cell)) return true;
  if (store.isWide(cell) || other.isWide(theirs)) return R.isSubset(other.ranges(theirs), store.ranges(cell));
  for (let k = other.low(theirs) >> 5; k <= other.high(theirs) >> 5; k++)
    if ((other.word(theirs, k) & ~store.word(cell, k)) !== 0) return false;
  return true;
}

/** Keeps the values that the other store's cell has. False if there are none. */
export function narrowCellAs(store: Store, cell: number, other: Store, theirs: number): boolean {
  if (!store.setMin(cell, other.min(theirs)) || !store.setMax(cell, other.max(theirs))) return false;
  if (other.isInterval(theirs)) return true;
  if (store.isWide(cell) || other.isWide(theirs)) return store.restrict(cell, other.ranges(theirs));
  for (let k = store.low(cell) >> 5; k <= store.high(cell) >> 5; k++)
    if (!store.keepWord(cell, k, other.word(theirs, k))) return false;
  return true;
}
