import { and, type Expr, eq, le, not, or, sum } from "../../model/expr.js";
import * as R from "../../model/ranges.js";
import { type Definition, define, type SetTerm, unequalLengths } from "../definition.js";
import { afford, everyElement, everyPair, isIn, universe } from "../terms.js";
import { COUNT_RELATIONS } from "./counting.js";

const SETS_ARRAY = "var set[]";

const same = (a: SetTerm, b: SetTerm): Expr => everyElement([a, b], (e) => eq(a.has(e), b.has(e)));
const copiesOf = (value: SetTerm, sets: readonly SetTerm[]): Expr => sum(sets.map((set) => same(set, value)));

function eachPair(sets: readonly SetTerm[], holds: (a: SetTerm, b: SetTerm) => Expr): Expr {
  afford((universe(sets).length * sets.length * sets.length) / 2);
  return everyPair(sets.length, (i, j) => holds(sets[i], sets[j]));
}

export const SETS: readonly Definition[] = [
  define("fzn_all_different_set", [SETS_ARRAY], (sets) => eachPair(sets, (a, b) => not(same(a, b)))),
  define("fzn_all_equal_set", [SETS_ARRAY], (sets) => and(sets.slice(1).map((set) => same(set, sets[0])))),
  define("fzn_all_disjoint", [SETS_ARRAY], (sets) =>
    everyElement(sets, (e) => le(sum(sets.map((set) => set.has(e))), 1)),
  ),
  define("fzn_at_most1", [SETS_ARRAY], (sets) =>
    eachPair(sets, (a, b) => le(sum(universe([a]).map((e) => and([a.has(e), b.has(e)]))), 1)),
  ),
  define("fzn_member_set", [SETS_ARRAY, "var set"], (sets, value) => or(sets.map((set) => same(set, value)))),
  ...Object.entries(COUNT_RELATIONS).map(([word, holds]) =>
    define(`fzn_count_${word}_set`, [SETS_ARRAY, "var set", "var int"], (sets, value, bound) =>
      holds(bound, copiesOf(value, sets)),
    ),
  ),
  define("fzn_roots", ["var int[]", "var set", "var set"], (xs, places, values) => {
    // MiniZinc's decomposition fails outright on a place that the array lacks, where solvers only exclude it.
    if (!R.isSubset(places.upper, R.interval(1, xs.length))) return undefined;
    afford(xs.length * R.size(values.upper));
    return and(xs.map((x, i) => eq(places.has(i + 1), isIn(x, values))));
  }),
  define(
    "fzn_sum_set",
    ["int[]", "int[]", "var set", "var int"],
    (elements, weights, set, total) => eq(total, sum(elements.map(set.has), weights)),
    { problem: (elements, weights) => unequalLengths(elements, weights) },
  ),
  define("ortools_array_var_set_element", ["var int", "set", SETS_ARRAY, "var set"], (index, indices, sets, result) =>
    indices.length === 1 && R.size(indices) === sets.length
      ? or(sets.map((set, i) => and([eq(index, R.min(indices) + i), same(set, result)])))
      : undefined,
  ),
];
