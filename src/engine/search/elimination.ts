/**
 * Inequalities that chase each other's bounds through a wide domain, as `x < y ∧ y < x` do, take a step for every
 * value. Fourier-Motzkin elimination finds at once where they would end.
 */
import type { Inequality } from "../store/runnable.js";
import type { Store } from "../store/store.js";

/** `Σ coefficient · cell ≤ most`, with no coefficient 0. */
interface Row {
  readonly terms: ReadonlyMap<number, bigint>;
  readonly most: bigint;
}

/** Rows beyond this many are dropped, which only weakens the conclusion. */
const MOST_ROWS = 2000;
/** With more cells than this it finds the bounds of only one. */
const FEW_CELLS = 8;

const abs = (a: bigint): bigint => (a < 0n ? -a : a);
const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? a : gcd(b, a % b));

/** Rows in lowest terms, with the strongest one for each left side. */
class System {
  readonly rows: Map<string, Row> = new Map();

  /** Rounding the right side down holds on integers. */
  add(all: Iterable<readonly [number, bigint]>, limit: bigint): void {
    const terms = [...all].filter(([, coefficient]) => coefficient !== 0n).sort(([a], [b]) => a - b);
    const divisor = terms.reduce((common, [, coefficient]) => gcd(common, abs(coefficient)), 0n) || 1n;
    const lowest = terms.map(([cell, coefficient]) => [cell, coefficient / divisor] as const);
    const most = limit / divisor - (limit % divisor < 0n ? 1n : 0n);
    const key = lowest.join(" ");
    const known = this.rows.get(key);
    if (known ? most < known.most : this.rows.size < MOST_ROWS) this.rows.set(key, { terms: new Map(lowest), most });
  }

  /** What the rows imply about the other cells. */
  eliminate(cell: number, store: Store): void {
    const [above, below]: Row[][] = [[], []];
    for (const [key, row] of this.rows) {
      const coefficient = row.terms.get(cell);
      if (coefficient === undefined) continue;
      (coefficient > 0n ? above : below).push(row);
      this.rows.delete(key);
    }
    const pairs = above.flatMap((a, i) => (i * below.length < MOST_ROWS ? below.map((b) => [a, b]) : []));
    for (const [a, b] of pairs) {
      store.work(64 * (a.terms.size + b.terms.size));
      const [timesA, timesB] = [b, a].map(({ terms }) => abs(terms.get(cell) as bigint));
      const cells = [...new Set([...a.terms.keys(), ...b.terms.keys()])];
      const combined = (other: number): bigint =>
        timesA * (a.terms.get(other) ?? 0n) + timesB * (b.terms.get(other) ?? 0n);
      this.add(
        cells.map((other) => [other, combined(other)]),
        timesA * a.most + timesB * b.most,
      );
    }
  }
}

/** The inequalities on their open wide cells, with the bounds of those. Any other cell takes its kindest value. */
function systemOf(store: Store, inequalities: readonly Inequality[], open: ReadonlySet<number>): System {
  const system = new System();
  for (const { cells, coefficients, most } of inequalities) {
    const terms: [number, bigint][] = [];
    let rest = BigInt(most);
    for (const [i, cell] of cells.entries()) {
      if (open.has(cell)) terms.push([cell, BigInt(coefficients[i])]);
      else rest -= BigInt(coefficients[i]) * BigInt(coefficients[i] > 0 ? store.min(cell) : store.max(cell));
    }
    system.add(terms, rest);
  }
  for (const cell of open) {
    if (store.max(cell) < Infinity) system.add([[cell, 1n]], BigInt(store.max(cell)));
    if (store.min(cell) > -Infinity) system.add([[cell, -1n]], -BigInt(store.min(cell)));
  }
  return system;
}

/** Narrows the bounds by what the propagators' inequalities imply together. False if they have no solution. */
export function narrowByElimination(store: Store, propagators: Iterable<number>): boolean {
  const inequalities = [...propagators].flatMap((id) => store.propagators[id].inequalities());
  if (inequalities.length > MOST_ROWS / 2) return true;
  const open = new Set(
    inequalities.flatMap(({ cells }) => cells.filter((cell) => store.isWide(cell) && !store.isFixed(cell))),
  );
  for (const kept of [...open].slice(0, open.size > FEW_CELLS ? 1 : FEW_CELLS)) {
    const system = systemOf(store, inequalities, open);
    for (const cell of open) if (cell !== kept) system.eliminate(cell, store);
    for (const { terms, most } of system.rows.values()) {
      const sign = terms.get(kept);
      if (
        sign === undefined
          ? most < 0n
          : !(sign > 0n ? store.setMax(kept, Number(most)) : store.setMin(kept, Number(-most)))
      )
        return false;
    }
  }
  return true;
}
