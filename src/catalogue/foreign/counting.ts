import { and, type Expr, eq, implies, le, lt, ne, not, or, sum, within } from "../../model/expr.js";
import * as R from "../../model/ranges.js";
import { type Definition, define, unequalLengths } from "../definition.js";
import { afford, between, element, everyPair, indexing, occurrencesOf } from "../terms.js";

/** By the word in `count_geq` and the like, which says how the last argument compares with the count. */
export const COUNT_RELATIONS: Readonly<Record<string, (bound: Expr, count: Expr) => Expr>> = {
  eq,
  neq: ne,
  leq: le,
  lt,
  geq: (bound, count) => le(count, bound),
  gt: (bound, count) => lt(count, bound),
};

function everyWindow(low: number, up: number, width: number, terms: readonly Expr[]): Expr | undefined {
  if (width < 1) return undefined;
  afford(width * terms.length);
  return and(terms.slice(width - 1).map((_, i) => between(sum(terms.slice(i, i + width)), low, up)));
}

/** That wherever `f` points into `g`, `g` points back. */
function pointsBack(f: readonly Expr[], g: readonly Expr[]): Expr[] {
  afford(f.length * g.length);
  return f.flatMap((x, i) => g.map((y, j) => implies(eq(x, j + 1), eq(y, i + 1))));
}

export const COUNTING: readonly Definition[] = [
  define("fzn_alldifferent_except", ["var int[]", "set"], (xs, exempt) =>
    everyPair(xs.length, (i, j) => or([ne(xs[i], xs[j]), within(xs[i], exempt)])),
  ),
  ...Object.entries(COUNT_RELATIONS).flatMap(([word, holds]) =>
    (word === "eq" ? (["bool"] as const) : (["int", "bool"] as const)).map((type) =>
      define(
        `fzn_count_${word}${type === "bool" ? "_bool" : ""}`,
        [`var ${type}[]`, `var ${type}`, "var int"],
        (xs, value, bound) => holds(bound, occurrencesOf(value, xs)),
      ),
    ),
  ),
  define(
    "fzn_distribute",
    ["var int[]", "var int[]", "var int[]"],
    (counts, values, xs) => {
      afford(values.length * xs.length);
      return and(values.map((value, i) => eq(counts[i], occurrencesOf(value, xs))));
    },
    { problem: (counts, values) => unequalLengths(counts, values) },
  ),
  define("fzn_sliding_sum", ["int", "int", "int", "var int[]"], (low, up, width, xs) =>
    everyWindow(low, up, width, xs),
  ),
  define("fzn_sliding_among_int", ["int", "int", "int", "var int[]", "set"], (low, up, width, xs, values) =>
    everyWindow(
      low,
      up,
      width,
      xs.map((x) => within(x, values)),
    ),
  ),
  define("fzn_sliding_among_bool", ["int", "int", "int", "var bool[]", "bool"], (low, up, width, xs, value) =>
    everyWindow(low, up, width, value ? xs : xs.map(not)),
  ),
  define("fzn_inverse_in_range", ["var int[]", "var int[]"], (f, g) => and([...pointsBack(f, g), ...pointsBack(g, f)])),
  define("fzn_symmetric_all_different", ["var int[]"], (xs) =>
    and([...indexing(xs, 1, xs.length), ...pointsBack(xs, xs)]),
  ),
  define(
    "fzn_sum_pred",
    ["var int", "set[]", "int[]", "var int"],
    (index, sets, weights, total) => {
      const sums = sets.map((set) => R.toValues(set).reduce((subtotal, place) => subtotal + weights[place - 1], 0));
      if (!sums.every(Number.isSafeInteger)) return undefined;
      return and([between(index, 1, sets.length), eq(total, element(index, sums))]);
    },
    {
      problem: (_, sets, weights) =>
        sets.every((set) => R.isSubset(set, R.interval(1, weights.length))) ? undefined : "a set names no coefficient",
    },
  ),
];
