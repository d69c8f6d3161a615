import { Unfinished } from "../model/errors.js";
import { and, apply, type Expr, eq, or, sum, within } from "../model/expr.js";
import * as R from "../model/ranges.js";
import type { BoundsOf, SetTerm } from "./definition.js";

/** The most operands that a meaning may have. */
const LARGEST = 1_000_000;
const DEEPEST = 500;

/** To be called before a definition builds something larger than its arguments. */
export function afford(operands: number): void {
  if (operands > LARGEST) throw new Unfinished("the constraint is too large to write out");
}

/** To be called before a definition nests one term for each of `steps`: expressions are traversed by recursion. */
export function affordDepth(steps: number): void {
  afford((steps / DEEPEST) * LARGEST);
}

export const plus = (a: Expr, b: Expr): Expr => sum([a, b]);
export const shift = (a: Expr, by: number): Expr => (by === 0 ? a : plus(a, by));
export const between = (a: Expr, low: number, high: number): Expr => within(a, R.interval(low, high));
export const element = (index: Expr, cells: readonly Expr[]): Expr => ({ op: "element", args: [index, ...cells] });
export const times = (a: Expr, b: Expr): Expr => apply("times", a, b);
export const distinct = (args: readonly Expr[]): Expr => ({ op: "distinct", args });
export const occurrencesOf = (value: Expr, xs: readonly Expr[]): Expr => sum(xs.map((x) => eq(x, value)));

/** Conditions that every term is an index into an array of `length` cells whose first index is `first`. */
export function indexing(xs: readonly Expr[], first: number, length: number): Expr[] {
  return xs.map((x) => between(x, first, first + length - 1));
}

export function mayBeNegative(terms: readonly Expr[], boundsOf: BoundsOf): boolean {
  return terms.some((term) => boundsOf(term)[0] < 0);
}

/** The conjunction of `holds` over each pair of indices below `length`, the smaller first. */
export function everyPair(length: number, holds: (i: number, j: number) => Expr): Expr {
  afford(length * length);
  const all: Expr[] = [];
  for (let i = 0; i < length; i++) for (let j = i + 1; j < length; j++) all.push(holds(i, j));
  return and(all);
}

/** The elements that any of the sets may hold, in increasing order. */
export function universe(sets: readonly Pick<SetTerm, "upper">[]): number[] {
  const all = R.fromIntervals(sets.flatMap((set) => set.upper));
  // Each element costs a few operands, however few the sets are.
  afford(R.size(all) * Math.max(4, sets.length));
  return R.toValues(all);
}

export function everyElement(sets: readonly Pick<SetTerm, "upper">[], holds: (element: number) => Expr): Expr {
  return and(universe(sets).map(holds));
}

export function isIn(x: Expr, set: SetTerm): Expr {
  if (typeof x === "number") return set.has(x);
  return set.constant ? within(x, set.upper) : or(universe([set]).map((e) => and([eq(x, e), set.has(e)])));
}
