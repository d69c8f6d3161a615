import { and, type Expr, eq, implies, ite, le, not, or, sum } from "../model/expr.js";
import * as R from "../model/ranges.js";
import { type Definition, define, type SetTerm, unequalLengths } from "./definition.js";
import { affordDepth, everyElement, isIn, universe } from "./terms.js";
import { comparing, type Traits } from "./traits.js";

const PAIR = ["var set", "var set"] as const;
const ELEMENTWISE: Traits = { elementwise: true };
const COMMUTATIVE: Traits = { elementwise: true, symmetry: "first two" };

export function sameSet(a: SetTerm, b: SetTerm): Expr {
  return everyElement([a, b], (e) => eq(a.has(e), b.has(e)));
}

function operation(name: string, combine: (inA: Expr, inB: Expr) => Expr, traits: Traits): Definition {
  return define(
    name,
    [...PAIR, "var set"],
    (a, b, result) => everyElement([a, b, result], (e) => eq(result.has(e), combine(a.has(e), b.has(e)))),
    traits,
  );
}

/**
 * MiniZinc orders sets as the sorted lists of their elements. At the least element that tells them apart,
 * the set that holds it is smaller, unless the other has ended.
 */
export function precedes(a: SetTerm, b: SetTerm, ifEqual: 0 | 1): Expr {
  let rest: Expr = ifEqual;
  let aGoesOn: Expr = 0;
  let bGoesOn: Expr = 0;
  const elements = universe([a, b]);
  affordDepth(elements.length);
  for (const e of elements.reverse()) {
    rest = ite(eq(a.has(e), b.has(e)), rest, ite(a.has(e), bGoesOn, not(aGoesOn)));
    aGoesOn = or([a.has(e), aGoesOn]);
    bGoesOn = or([b.has(e), bGoesOn]);
  }
  return rest;
}

function holders(sets: readonly SetTerm[], element: number): Expr[] {
  return sets.map((set) => set.has(element));
}

/** A set `result` made from the sets that `chosen` picks by their places, counted from 1. */
function selection(name: string, holds: (picked: Expr[], inResult: Expr) => Expr): Definition {
  return define(name, ["var set", "var set[]", "var set"], (chosen, sets, result) =>
    and([
      everyElement([chosen], (place) => (place >= 1 && place <= sets.length ? 1 : not(chosen.has(place)))),
      everyElement([...sets, result], (e) =>
        holds(
          sets.map((set, i) => and([chosen.has(i + 1), set.has(e)])),
          result.has(e),
        ),
      ),
    ]),
  );
}

export const SETS: readonly Definition[] = [
  define("set_in", ["var int", "var set"], (x, set) => isIn(x, set)),
  define("set_card", ["var set", "var int"], (set, size) =>
    eq(size, set.constant ? R.size(set.upper) : sum(universe([set]).map(set.has))),
  ),
  define("set_eq", PAIR, (a, b) => sameSet(a, b), { ...comparing("set", "eq"), ...ELEMENTWISE }),
  define("set_ne", PAIR, (a, b) => not(sameSet(a, b)), comparing("set", "ne")),
  define("set_subset", PAIR, (a, b) => everyElement([a], (e) => le(a.has(e), b.has(e))), ELEMENTWISE),
  define("set_le", PAIR, (a, b) => precedes(a, b, 1), comparing("set", "le")),
  define("set_lt", PAIR, (a, b) => precedes(a, b, 0), comparing("set", "lt")),
  operation("set_union", (a, b) => or([a, b]), COMMUTATIVE),
  operation("set_intersect", (a, b) => and([a, b]), COMMUTATIVE),
  operation("set_diff", (a, b) => and([a, not(b)]), ELEMENTWISE),
  operation("set_symdiff", (a, b) => not(eq(a, b)), COMMUTATIVE),
  define(
    "disjoint",
    PAIR,
    (a, b) => everyElement([{ upper: R.intersect(a.upper, b.upper) }], (e) => not(and([a.has(e), b.has(e)]))),
    COMMUTATIVE,
  ),
  define(
    "array_set_union",
    ["var set[]", "var set"],
    (sets, all) => everyElement([...sets, all], (e) => eq(all.has(e), or(holders(sets, e)))),
    ELEMENTWISE,
  ),
  define("array_set_partition", ["var set[]", "var set"], (sets, all) =>
    everyElement([...sets, all], (e) => eq(all.has(e), sum(holders(sets, e)))),
  ),
  selection("array_set_element_union", (picked, inResult) => eq(inResult, or(picked))),
  selection("array_set_element_partition", (picked, inResult) => eq(inResult, sum(picked))),
  define(
    "set_weights",
    ["int[]", "int[]", "var set", "var int"],
    (elements, weights, set, total) => {
      const weighed = new Set(elements);
      const others = everyElement([set], (e) => (weighed.has(e) ? 1 : not(set.has(e))));
      return and([eq(total, sum(elements.map(set.has), weights)), others]);
    },
    {
      problem: (elements, weights) =>
        unequalLengths(elements, weights) ??
        (new Set(elements).size < elements.length ? "an element is weighed twice" : undefined),
    },
  ),
  define("range", ["var int[]", "int", "var set", "var set"], (xs, first, places, image) =>
    and([
      everyElement([places], (place) => {
        const x = xs[place - first];
        return implies(places.has(place), x === undefined ? 0 : isIn(x, image));
      }),
      everyElement([image], (e) => le(image.has(e), or(xs.map((x, i) => and([places.has(first + i), eq(x, e)]))))),
    ]),
  ),
];
