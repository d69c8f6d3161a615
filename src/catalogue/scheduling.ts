import { and, type Expr, implies, ite, le, lt, or, sum } from "../model/expr.js";
import { type BoundsOf, type Definition, define, unequalLengths } from "./definition.js";
import { afford, everyPair, mayBeNegative, plus } from "./terms.js";

type Terms = readonly Expr[];

/** Gives the condition that one of two tasks ends before the other starts. */
function apart(starts: Terms, lengths: Terms): (i: number, j: number) => Expr {
  const ends = starts.map((start, i) => plus(start, lengths[i]));
  return (i, j) => or([le(ends[i], starts[j]), le(ends[j], starts[i])]);
}

/** The use of a resource only rises when a task starts, so those moments are enough, whatever the horizon. */
function cumulative(starts: Terms, lengths: Terms, uses: Terms, limit: Expr, boundsOf: BoundsOf): Expr | undefined {
  if (mayBeNegative([...lengths, ...uses], boundsOf)) return undefined;
  afford(5 * starts.length * starts.length);
  const ends = starts.map((start, i) => plus(start, lengths[i]));
  const usedAt = (time: Expr): Expr =>
    sum(starts.map((start, i) => ite(and([le(start, time), lt(time, ends[i])]), uses[i], 0)));
  return and(starts.map((time) => le(usedAt(time), limit)));
}

export const SCHEDULING: readonly Definition[] = [
  define("cumulatives", ["var int[]", "var int[]", "var int[]", "var int"], cumulative, {
    problem: (starts, lengths, uses) => unequalLengths(starts, lengths, uses),
  }),
  define(
    "nooverlap",
    ["var int[]", "var int[]", "var int[]", "var int[]"],
    (xs, widths, ys, heights, boundsOf) => {
      if (mayBeNegative([...widths, ...heights], boundsOf)) return undefined;
      const [beside, above] = [apart(xs, widths), apart(ys, heights)];
      return everyPair(xs.length, (i, j) => or([beside(i, j), above(i, j)]));
    },
    { problem: unequalLengths },
  ),
  define(
    "schedule_unary",
    ["var int[]", "int[]"],
    (starts, lengths) => (lengths.some((n) => n < 0) ? undefined : everyPair(starts.length, apart(starts, lengths))),
    { problem: unequalLengths },
  ),
  define(
    "schedule_unary_optional",
    ["var int[]", "int[]", "var bool[]"],
    (starts, lengths, present) => {
      if (lengths.some((n) => n < 0)) return undefined;
      const separate = apart(starts, lengths);
      return everyPair(starts.length, (i, j) => implies(and([present[i], present[j]]), separate(i, j)));
    },
    { problem: unequalLengths },
  ),
];
