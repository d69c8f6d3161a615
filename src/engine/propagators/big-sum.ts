/** Bounds reasoning on `sign · sum ≤ limit` in big integers, for sums that are unbounded or too large for doubles. */
import type { Store } from "../store/store.js";
import type { Sum } from "./sum.js";

/** The least value of each term, or undefined where it has none. */
function leastTerms(store: Store, { cells, coefficients }: Sum, sign: number): (bigint | undefined)[] {
  return cells.map((cell, i) => {
    const bound = sign * coefficients[i] > 0 ? store.min(cell) : store.max(cell);
    return Number.isFinite(bound) ? BigInt(sign * coefficients[i]) * BigInt(bound) : undefined;
  });
}

function total(terms: readonly (bigint | undefined)[]): bigint {
  return terms.reduce<bigint>((sum, term) => sum + (term ?? 0n), 0n);
}

export function mustExceed(store: Store, sum: Sum, sign: number, limit: number): boolean {
  if (limit === Infinity) return false;
  const terms = leastTerms(store, sum, sign);
  return !terms.includes(undefined) && total(terms) > BigInt(limit);
}

export function keepAtMost(store: Store, sum: Sum, sign: number, limit: number): boolean {
  if (limit === Infinity) return true;
  const terms = leastTerms(store, sum, sign);
  const unbounded = terms.filter((term) => term === undefined).length;
  const slack = BigInt(limit) - total(terms);
  if (unbounded === 0 && slack < 0n) return false;
  return sum.cells.every((cell, i) => {
    if (unbounded > (terms[i] === undefined ? 1 : 0)) return true;
    const room = slack + (terms[i] ?? 0n);
    const divisor = BigInt(Math.abs(sum.coefficients[i]));
    const most = Number(room / divisor - (room % divisor < 0n ? 1n : 0n));
    return sign * sum.coefficients[i] > 0 ? store.setMax(cell, most) : store.setMin(cell, 0 - most);
  });
}
