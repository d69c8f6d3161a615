import type { Cells } from "../store/cells.js";
import { isFalse, isTrue, type Literal } from "../store/literal.js";
import type { Inequality } from "../store/runnable.js";

/** `Σ coefficients[i] · cells[i]`, over distinct cells, with no coefficient 0. */
export interface Sum {
  readonly cells: readonly number[];
  readonly coefficients: readonly number[];
}

/** Below this, sums and floored quotients of doubles are exact, with room for one more addition. */
const EXACT: number = 2 ** 51;

/** Whether the sum, and its difference from `constant`, can be computed in doubles from the present bounds. */
export function fitsDoubles(store: Cells, sum: Sum, constant: number): boolean {
  return reach(store, sum, constant) < EXACT;
}

/** The magnitudes of the terms and of `constant`, added up. */
export function reach(store: Cells, { cells, coefficients }: Sum, constant: number): number {
  let total = Math.abs(constant);
  for (let i = 0; i < cells.length; i++) {
    total += Math.abs(coefficients[i]) * Math.max(-store.min(cells[i]), store.max(cells[i]));
  }
  return total;
}

/** The least value of one term. */
export function least(store: Cells, cell: number, coefficient: number): number {
  return coefficient * (coefficient > 0 ? store.min(cell) : store.max(cell));
}

export function greatest(store: Cells, cell: number, coefficient: number): number {
  return coefficient * (coefficient > 0 ? store.max(cell) : store.min(cell));
}

/** What now follows from `condition → low ≤ sum ≤ high`, or if `low` is `-Infinity`, from `condition ↔ sum ≤ high`. */
export function inequalitiesOf(
  store: Cells,
  { cells, coefficients }: Sum,
  low: number,
  high: number,
  condition?: Literal,
): Inequality[] {
  const atLeast = (least: number): Inequality => ({ cells, coefficients: coefficients.map((c) => -c), most: -least });
  if (condition && !isTrue(store, condition))
    return low === -Infinity && isFalse(store, condition) ? [atLeast(high + 1)] : [];
  return [{ cells, coefficients, most: high }, ...(low > -Infinity ? [atLeast(low)] : [])];
}
