import type { Store } from "../store/store.js";

/**
 * False if all-different has nothing to prune beyond the values of the fixed cells, which must be gone from the others.
 * To prune, some `k` of the open cells, but not all, must have only `k` values between them, so at most `k` each.
 * `counts` is scratch space, with an entry for each cell.
 */
export function mayHaveHallSet(store: Store, cells: readonly number[], counts: Int32Array): boolean {
  const { length } = cells;
  for (let k = 0; k < length; k++) counts[k] = 0;
  let open = 0;
  for (let i = 0; i < length; i++) {
    const size = store.size(cells[i]);
    if (size > 1) open++;
    if (size < length) counts[size]++;
  }
  for (let k = 2, small = 0; k < open; k++) {
    small += counts[k];
    if (small >= k) return true;
  }
  return false;
}
