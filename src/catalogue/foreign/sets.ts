import { and, type Expr, eq, le, not, or, sum } from "../../model/expr.js";
import * as R from "../../model/ranges.js";
import { type Definition, define, type SetTerm, unequalLengths } from "../definition.js";
import { sameSet } from "../sets.js";
import { afford, between, everyElement, everyPair, isIn, universe } from "../terms.js";
import { COUNT_RELATIONS } from "./counting.js";
import { firstCase } from "./sequences.js";

const SETS_ARRAY = "var set[]";

const copiesOf = (value: SetTerm, sets: readonly SetTerm[]): Expr => sum(sets.map((set) => sameSet(set, value)));

function eachPair(sets: readonly SetTerm[], holds: (a: SetTerm, b: SetTerm) => Expr): Expr {
  afford((universe(sets).length * sets.length * sets.length) / 2);
  return everyPair(sets.length, (i, j) => holds(sets[i], sets[j]));
}

function holdersOf(element: number, sets: readonly SetTerm[]): Expr {
  return sum(sets.map((set) => set.has(element)));
}

/** With `closed`, the sets hold nothing but the elements that are counted. */
function cardinalities(
  sets: readonly SetTerm[],
  cover: readonly number[],
  closed: boolean,
  holds: (count: Expr, i: number) => Expr,
): Expr {
  afford(sets.length * cover.length);
  const counted = new Set(cover);
  const nothingElse = closed ? everyElement(sets, (e) => (counted.has(e) ? 1 : eq(holdersOf(e, sets), 0))) : 1;
  return and([...cover.map((element, i) => holds(holdersOf(element, sets), i)), nothingElse]);
}

export const SETS: readonly Definition[] = [
  define("fzn_all_different_set", [SETS_ARRAY], (sets) => eachPair(sets, (a, b) => not(sameSet(a, b)))),
  define("fzn_all_equal_set", [SETS_ARRAY], (sets) => and(sets.slice(1).map((set) => sameSet(set, sets[0])))),
  define("fzn_all_disjoint", [SETS_ARRAY], (sets) => everyElement(sets, (e) => le(holdersOf(e, sets), 1))),
  define("fzn_at_most1", [SETS_ARRAY], (sets) =>
    eachPair(sets, (a, b) => le(sum(universe([a]).map((e) => and([a.has(e), b.has(e)]))), 1)),
  ),
  define("fzn_member_set", [SETS_ARRAY, "var set"], (sets, value) => or(sets.map((set) => sameSet(set, value)))),
  ...Object.entries(COUNT_RELATIONS).map(([word, holds]) =>
    define(`fzn_count_${word}_set`, [SETS_ARRAY, "var set", "var int"], (sets, value, bound) =>
      holds(bound, copiesOf(value, sets)),
    ),
  ),
  ...["", "_closed"].flatMap((form) => [
    define(
      `fzn_global_cardinality${form}_set`,
      [SETS_ARRAY, "int[]", "var int[]"],
      (sets, cover, counts) => cardinalities(sets, cover, form !== "", (count, i) => eq(counts[i], count)),
      { problem: (_, cover, counts) => unequalLengths(cover, counts) },
    ),
    define(
      `fzn_global_cardinality_low_up${form}_set`,
      [SETS_ARRAY, "int[]", "int[]", "int[]"],
      (sets, cover, low, up) => cardinalities(sets, cover, form !== "", (count, i) => between(count, low[i], up[i])),
      { problem: (_, cover, low, up) => unequalLengths(cover, low, up) },
    ),
  ]),
  ...["set", "var_set"].map((form) =>
    define(
      `fzn_if_then_else_${form}`,
      ["var bool[]", SETS_ARRAY, "var set"],
      (conditions, cases, result) =>
        firstCase(
          conditions,
          cases.map((set) => sameSet(result, set)),
        ),
      { problem: (conditions, cases) => unequalLengths(conditions, cases) },
    ),
  ),
  define("fzn_array_set_intersect", [SETS_ARRAY, "var set"], (sets, common) =>
    sets.length === 0
      ? 0
      : everyElement([...sets, common], (e) => eq(common.has(e), and(sets.map((set) => set.has(e))))),
  ),
  define("fzn_array_int_union", ["var int[]", "var set"], (xs, values) => {
    afford(2 * xs.length * R.size(values.upper));
    const nothingElse = everyElement([values], (e) => le(values.has(e), or(xs.map((x) => eq(x, e)))));
    return and([...xs.map((x) => isIn(x, values)), nothingElse]);
  }),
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
      ? or(sets.map((set, i) => and([eq(index, R.min(indices) + i), sameSet(set, result)])))
      : undefined,
  ),
];
