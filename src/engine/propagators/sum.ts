import type { Cells } from "../store/cells.js";

/** `Σ coefficients[i] · cells[i]`, over distinct cells, with no coefficient 0. */
export interface Sum {
  readonly cells: readonly number[];
  readonly coefficients: readonly number[];
}

/** Below this, sums and floored quotients of doubles are exact, with room for one more addition. */
const EXACT: number = 2 ** 51;

/** Whether the sum, and its difference from `constant`, can be computed in doubles from the present bounds. */
export function fitsDoubles(store: Cells, { cells, coefficients }: Sum, constant: number): boolean {
  let total = Math.abs(constant);
  for (let i = 0; i < cells.length; i++) {
    total += Math.abs(coefficients[i]) * Math.max(-store.min(cells[i]), store.max(cells[i]));
  }
  return total < EXACT;
}

/** The least value of one term. */
export function least(store: Cells, cell: number, coefficient: number): number {
  return coefficient * (coefficient > 0 ? store.min(cell) : store.max(cell));
}

export function greatest(store: Cells, cell: number, coefficient: number): number {
  return coefficient * (coefficient > 0 ? store.max(cell) : store.min(cell));
}
