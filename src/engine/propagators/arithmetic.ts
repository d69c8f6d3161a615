import type { Cells } from "../store/cells.js";
import { CHANGED } from "../store/domains.js";
import { MODERATE, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";
import { Marks } from "./marks.js";

export type ArithmeticOperator = "times" | "div" | "mod" | "abs";

/** How many pairs of arguments are tried one by one, when domain consistency is asked for and when it is not. */
const MOST_PAIRS = 20_000;
const FEW_PAIRS = 16;
/** Bounds say next to nothing of a dividend whose remainder is known. */
const RESIDUE_PAIRS = 1024;

/* A product beyond 2^53 is rounded, but stays beyond it, and the store takes no such bound at its word. */

function product(a: number, b: number): number {
  return a === 0 || b === 0 ? 0 : a * b;
}

function ratio(a: number, b: number): number {
  return Number.isFinite(b) ? a / b : 0;
}

function compute(op: ArithmeticOperator, a: number, b: number): number {
  if (op === "times") return product(a, b);
  if (op === "abs") return Math.abs(a);
  return b === 0 ? 0 : (op === "div" ? (a - (a % b)) / b : a % b) + 0;
}

function extent(cells: Cells, cell: number): number {
  return Math.max(-cells.min(cell), cells.max(cell));
}

function hasOneSign(cells: Cells, cell: number): boolean {
  return cells.min(cell) > 0 || cells.max(cell) < 0;
}

/** The greatest value of `sign · f(x, y)` at the four corners, times `sign`. */
function corner(cells: Cells, f: (a: number, b: number) => number, x: number, y: number, sign: number): number {
  const atLow = Math.max(sign * f(cells.min(x), cells.min(y)), sign * f(cells.min(x), cells.max(y)));
  return sign * Math.max(atLow, sign * f(cells.max(x), cells.min(y)), sign * f(cells.max(x), cells.max(y))) + 0;
}

/** An upper bound on `op(x, y)` if `sign` is 1, and a lower bound if it is -1. */
export function boundOf(cells: Cells, op: ArithmeticOperator, x: number, y: number, sign: number): number {
  const nearest = Math.max(0, cells.min(x), -cells.max(x));
  if (op === "abs") return sign > 0 ? extent(cells, x) : nearest;
  if (op === "times") return x === y && sign < 0 ? nearest * nearest : corner(cells, product, x, y, sign);
  if (op === "div")
    return (hasOneSign(cells, y) ? Math.trunc(corner(cells, ratio, x, y, sign)) : sign * extent(cells, x)) + 0;
  return sign * Math.max(0, Math.min(sign > 0 ? cells.max(x) : -cells.min(x), extent(cells, y) - 1)) + 0;
}

/**
 * `z = op(x, y)`, where `y` is `x` for `abs`. It prunes bounds, and tries every pair of arguments once there are few.
 * If it is `thorough`, and `z` is not an argument, it is domain consistent or gives up.
 */
export class Arithmetic extends Propagator {
  private readonly xs: Marks;
  private readonly ys: Marks;
  private readonly zs: Marks;

  constructor(
    store: Store,
    private readonly op: ArithmeticOperator,
    private readonly x: number,
    private readonly y: number,
    private readonly z: number,
    private readonly thorough: boolean,
  ) {
    super(store, MODERATE);
    this.xs = new Marks(store, x);
    this.ys = new Marks(store, y);
    this.zs = new Marks(store, z);
    for (const cell of [x, y, z]) this.watch(cell, CHANGED);
  }

  propagate(): boolean {
    const { store, op, x, y, z } = this;
    if (!this.between(z, boundOf(store, op, x, y, -1), boundOf(store, op, x, y, 1))) return false;
    if (store.isFixed(x) && store.isFixed(y)) {
      const value = compute(op, store.min(x), store.min(y));
      return this.between(z, value, value);
    }
    if (!this.pruneArguments()) return false;
    const pairs = store.size(x) * (x === y ? 1 : store.size(y));
    const exact = op !== "times" || extent(store, x) * extent(store, y) < Number.MAX_SAFE_INTEGER;
    const worthwhile = op === "mod" && store.isFixed(y) && store.isFixed(z) ? RESIDUE_PAIRS : FEW_PAIRS;
    const cheap = pairs <= worthwhile && !store.isWide(x) && !store.isWide(y) && !store.isWide(z);
    if (exact && (this.thorough ? pairs <= MOST_PAIRS : cheap)) return this.enumerate();
    if (this.thorough) store.giveUp();
    return true;
  }

  private between(cell: number, low: number, high: number): boolean {
    return this.store.setMin(cell, low) && this.store.setMax(cell, high);
  }

  private pruneArguments(): boolean {
    const { store, op, x, y, z } = this;
    if (op === "abs") return this.pruneMagnitude(store.min(z), store.max(z));
    if (op === "times" && x === y)
      return this.pruneMagnitude(Math.floor(Math.sqrt(Math.max(0, store.min(z)))), Math.floor(Math.sqrt(store.max(z))));
    if (op === "times") return this.pruneFactor(x, y) && this.pruneFactor(y, x);
    if (op === "mod") {
      return (
        (store.min(z) <= 0 || store.setMin(x, store.min(z))) && (store.max(z) >= 0 || store.setMax(x, store.max(z)))
      );
    }
    const remainder = extent(store, y) - 1;
    if (!hasOneSign(store, y) || extent(store, y) * (extent(store, z) + 1) >= Number.MAX_SAFE_INTEGER) return true;
    const low = corner(store, product, y, z, -1);
    const high = corner(store, product, y, z, 1);
    return this.between(x, low > 0 ? low : low - remainder, high < 0 ? high : high + remainder);
  }

  private pruneMagnitude(low: number, high: number): boolean {
    const { store, x } = this;
    if (!this.between(x, 0 - high, high)) return false;
    return (store.min(x) <= -low || store.setMin(x, low)) && (store.max(x) >= low || store.setMax(x, 0 - low));
  }

  private pruneFactor(factor: number, other: number): boolean {
    const { store, z } = this;
    if (hasOneSign(store, other)) {
      const low = Math.ceil(corner(store, ratio, z, other, -1));
      if (!this.between(factor, low + 0, Math.floor(corner(store, ratio, z, other, 1)))) return false;
    }
    return store.has(z, 0) || (store.remove(factor, 0) && this.between(factor, -extent(store, z), extent(store, z)));
  }

  private enumerate(): boolean {
    const { store, op, x, y, z, xs, ys, zs } = this;
    store.work(store.size(x) * (x === y ? 1 : store.size(y)));
    xs.clear();
    ys.clear();
    zs.clear();
    for (let a = store.min(x); a <= store.max(x); a = store.next(x, a)) {
      let supported = false;
      for (let b = x === y ? a : store.min(y); b <= (x === y ? a : store.max(y)); b = store.next(y, b)) {
        const value = compute(op, a, b);
        if (!store.has(z, value)) continue;
        supported = true;
        ys.add(b);
        zs.add(value);
      }
      if (supported) xs.add(a);
    }
    return xs.keep() && ys.keep() && zs.keep();
  }
}
