import { and, type Expr, eq, implies, ite, le, lt, ne, not, or, sum, within } from "../model/expr.js";
import * as R from "../model/ranges.js";
import { type Definition, define, emptyArray, type SetTerm, unequalLengths } from "./definition.js";
import { afford, distinct, element, indexing, occurrencesOf, shift } from "./terms.js";

const increasing = (xs: readonly Expr[]): Expr => and(xs.slice(1).map((x, i) => le(xs[i], x)));

/** Lexicographic order. Halving keeps the expression shallow, however long the arrays are. */
export function lexicographic(xs: readonly Expr[], ys: readonly Expr[], strict: boolean): Expr {
  const compare = (from: number, to: number): { less: Expr; same: Expr } => {
    if (to === from) return { less: 0, same: 1 };
    if (to === from + 1) return { less: lt(xs[from], ys[from]), same: eq(xs[from], ys[from]) };
    const head = compare(from, (from + to) >> 1);
    const tail = compare((from + to) >> 1, to);
    return { less: or([head.less, and([head.same, tail.less])]), same: and([head.same, tail.same]) };
  };
  const { less, same } = compare(0, Math.min(xs.length, ys.length));
  return xs.length < ys.length || (xs.length === ys.length && !strict) ? or([less, same]) : less;
}

/** That every place where `later` holds comes after one where `earlier` holds. */
function comesAfter(earlier: readonly Expr[], later: readonly Expr[]): Expr {
  afford((later.length * later.length) / 2);
  return and(later.map((here, i) => implies(here, or(earlier.slice(0, i)))));
}

/** That a set with `later` and without `earlier` comes only after one with `earlier` and without `later`. */
export function comesAfterInSets(sets: readonly SetTerm[], earlier: number, later: number): Expr {
  const only = (a: number, b: number): Expr[] => sets.map((set) => and([set.has(a), not(set.has(b))]));
  return comesAfter(only(earlier, later), only(later, earlier));
}

/** The first place of an extreme value, counted from `first`. */
function placeOfExtreme(op: "min" | "max", xs: readonly Expr[], first: number): Expr {
  const extreme: Expr = { op, args: xs };
  return { op: "min", args: xs.map((x, i) => ite(eq(x, extreme), first + i, first + xs.length - 1)) };
}

function ordered(type: "int" | "bool"): Definition[] {
  const array = `var ${type}[]` as const;
  return [
    define(`increasing_${type}`, [array], (xs) => increasing(xs)),
    define(`decreasing_${type}`, [array], (xs) => increasing(xs.toReversed())),
    ...["lq", "lt"].map((relation) =>
      define(`array_${type}_${relation}`, [array, array], (xs, ys) => lexicographic(xs, ys, relation === "lt")),
    ),
    ...(["min", "max"] as const).map((op) =>
      define(
        `${op}imum_arg_${type}_offset`,
        [array, "int", "var int"],
        (xs, first, place) => eq(place, placeOfExtreme(op, xs, first)),
        { problem: emptyArray },
      ),
    ),
  ];
}

export const SEQUENCES: readonly Definition[] = [
  ...ordered("int"),
  ...ordered("bool"),
  define(
    "sort",
    ["var int[]", "var int[]"],
    (xs, sorted) => {
      afford(2 * xs.length * xs.length);
      return and([increasing(sorted), ...xs.map((x) => eq(occurrencesOf(x, xs), occurrencesOf(x, sorted)))]);
    },
    { problem: unequalLengths },
  ),
  define("precede", ["var int[]", "int", "int"], (xs, s, t) => {
    const takes = (value: number): Expr[] => xs.map((x) => eq(x, value));
    return s === t ? undefined : comesAfter(takes(s), takes(t));
  }),
  define("precede_set", ["var set[]", "int", "int"], (sets, s, t) => comesAfterInSets(sets, s, t)),
  define(
    "regular",
    ["var int[]", "int", "int", "int[]", "int", "set"],
    (xs, _states, symbols, next, start, accepting) => {
      afford(xs.length * next.length);
      // State 0 is dead: it indexes before the table, which gives 0 again.
      const states: Expr[] = [start];
      for (const [i, x] of xs.entries()) states.push(element(sum([states[i], x, -symbols], [symbols, 1, 1]), next));
      // Naming each state in turn lets a traversal meet it before its successor, so the recursion stays shallow.
      const alive = states.map((state) => le(1, state));
      return and([...indexing(xs, 1, symbols), ...alive, within(states[xs.length], accepting)]);
    },
    {
      problem: (_, states, symbols, next, start, accepting) => {
        if (states < 1 || symbols < 1 || next.length !== states * symbols) {
          return "its table must have an entry for each state and symbol";
        }
        const named = R.union(accepting, R.fromValues([start, ...next.filter((state) => state !== 0)]));
        return R.isSubset(named, [[1, states]]) ? undefined : "it names a state that does not exist";
      },
    },
  ),
  define(
    "circuit",
    ["int", "var int[]"],
    (first, next) => {
      afford(next.length * next.length);
      const away: Expr[] = [];
      for (let at: Expr = first; away.length < next.length - 1; away.push(ne(at, first))) {
        at = element(shift(at, 1 - first), next);
      }
      return and([...indexing(next, first, next.length), distinct(next), ...away]);
    },
    { allDifferent: true, problem: (_, next) => emptyArray(next) },
  ),
];
