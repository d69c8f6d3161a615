import { and, type Expr, eq, le, ne, sum, within } from "../model/expr.js";
import * as R from "../model/ranges.js";
import { type Definition, define, unequalLengths } from "./definition.js";
import { afford, between, distinct, indexing, occurrencesOf, shift } from "./terms.js";

/** That the number of times each covered value is taken satisfies `holds`. If `closed`, no other value is taken. */
function cardinalities(
  xs: readonly Expr[],
  cover: readonly number[],
  closed: boolean,
  holds: (taken: Expr, index: number) => Expr,
): Expr {
  afford(xs.length * cover.length);
  const covered = R.fromValues(cover);
  const each = cover.map((value, index) => holds(occurrencesOf(value, xs), index));
  return and([...each, ...(closed ? xs.map((x) => within(x, covered)) : [])]);
}

export const COUNTING: readonly Definition[] = [
  define("all_different_int", ["var int[]"], (xs) => distinct(xs), { allDifferent: true }),
  define(
    "all_different_offset",
    ["int[]", "var int[]"],
    (offsets, xs) => distinct(xs.map((x, i) => shift(x, offsets[i]))),
    { problem: unequalLengths },
  ),
  define("all_equal_int", ["var int[]"], (xs) => and(xs.slice(1).map((x) => eq(x, xs[0])))),
  define("count", ["var int[]", "var int", "var int"], (xs, value, total) => eq(total, occurrencesOf(value, xs))),
  define("at_least_int", ["int", "var int[]", "int"], (n, xs, value) => le(n, occurrencesOf(value, xs))),
  define("at_most_int", ["int", "var int[]", "int"], (n, xs, value) => le(occurrencesOf(value, xs), n)),
  define("among", ["var int", "var int[]", "set"], (n, xs, values) => eq(n, sum(xs.map((x) => within(x, values))))),
  define("nvalue", ["var int", "var int[]"], (n, xs) => {
    afford(xs.length * xs.length);
    const isFirst = (x: Expr, i: number): Expr => and(xs.slice(0, i).map((earlier) => ne(x, earlier)));
    return eq(n, sum(xs.map(isFirst)));
  }),
  ...["", "_closed"].flatMap((suffix) => [
    define(
      `global_cardinality${suffix}`,
      ["var int[]", "int[]", "var int[]"],
      (xs, cover, counts) => cardinalities(xs, cover, suffix !== "", (taken, i) => eq(counts[i], taken)),
      { problem: (_, cover, counts) => unequalLengths(cover, counts) },
    ),
    define(
      `global_cardinality_low_up${suffix}`,
      ["var int[]", "int[]", "int[]", "int[]"],
      (xs, cover, low, up) => cardinalities(xs, cover, suffix !== "", (taken, i) => between(taken, low[i], up[i])),
      { problem: (_, cover, low, up) => unequalLengths(cover, low, up) },
    ),
  ]),
  define(
    "bin_packing_load",
    ["var int[]", "var int[]", "int[]", "int"],
    (loads, bins, weights, first) => {
      afford(loads.length * bins.length);
      const packedIn = (bin: number): Expr[] => bins.map((chosen) => eq(chosen, bin));
      const each = loads.map((load, j) => eq(load, sum(packedIn(first + j), weights)));
      return and([...each, ...indexing(bins, first, loads.length)]);
    },
    {
      problem: (_, bins, weights) =>
        unequalLengths(bins, weights) ?? (weights.some((w) => w < 0) ? "a weight is negative" : undefined),
    },
  ),
];
