/** What a propagator surely prunes although no level says so, stated as other constraints that prune alike. */
import type { Domain } from "../../../model/domain.js";
import { type Expr, eq, le, sum, variable } from "../../../model/expr.js";
import { FORMULA, isArray, isRef, type Operand, occurrences, scope } from "../../../model/model.js";
import { pairsOf } from "../../../model/partition.js";
import * as R from "../../../model/ranges.js";
import { IDEAL, reaches } from "../../../model/strength.js";
import type { RatedConstraint } from "../../solver.js";
import { valuesOf } from "./row.js";

/** Past this many variables the pairs cost more than they are likely to prove. */
const LONGEST = 64;

function pairsIn(array: readonly Operand[]): Operand[][] {
  return array.length > LONGEST ? [] : pairsOf(array);
}

function differingPairs(constraint: RatedConstraint): Operand[][] {
  const { predicate, args } = constraint;
  const arrays = args.filter(isArray);
  if (predicate === "circuit" && reaches(constraint, "check") && arrays[0].length > 1) {
    return [...arrays[0].map((next, i) => [next, Number(args[0]) + i]), ...pairsIn(arrays[0])];
  }
  const isDistinct = predicate === "all_different_int" || predicate === "inverse_offsets";
  return isDistinct && reaches(constraint, "forward") ? arrays.flatMap(pairsIn) : [];
}

/**
 * Even at their weakest, Gecode's `all_different`, `inverse` and `circuit` remove a fixed variable's value from the
 * others in its array, and `circuit` lets no node follow itself.
 */
function disequalities(constraint: RatedConstraint): RatedConstraint[] {
  return differingPairs(constraint)
    .filter((pair) => pair.some(isRef))
    .map((pair) => ({ predicate: "int_ne", args: pair, ...IDEAL }));
}

/** Each value that is used up is taken from the open variables. */
function upperBounds({ args }: RatedConstraint): RatedConstraint[] {
  const [xs, cover, , highs] = args as Operand[][];
  if (xs.length * cover.length > LONGEST ** 2 || !xs.some(isRef)) return [];
  const limits = cover.map((value, i) => ({ predicate: "at_most_int", args: [highs[i], xs, value], ...IDEAL }));
  return limits.filter((_, i) => Number(highs[i]) < xs.length);
}

/** Gecode posts a sum of the counts on bounds. Each value outside the cover gets a count of its own in that sum. */
function totalCount({ predicate, args }: RatedConstraint, domainOf: (v: number) => Domain): RatedConstraint[] {
  const [xs, cover, counts] = args as Operand[][];
  if (!counts.some(isRef)) return [];
  const covered = R.fromValues(cover.map(Number));
  const isCovered = (x: Operand): boolean => R.isSubset(valuesOf(x, { domain: domainOf }), covered);
  const bound = (sign: number): RatedConstraint => ({
    predicate: "int_lin_le",
    args: [counts.map(() => sign), counts, sign * xs.length],
    ...IDEAL,
  });
  return predicate.endsWith("_closed") || xs.every(isCovered) ? [bound(1), bound(-1)] : [bound(1)];
}

/** Whichever way `inverse` is posted, it fixes the counterpart of a constant. */
function counterparts({ args }: RatedConstraint): RatedConstraint[] {
  const [xs, ys] = args.filter(isArray);
  const mirror = (from: readonly Operand[], first: number, to: readonly Operand[], place: number): RatedConstraint[] =>
    from.flatMap((value, i) => {
      const other = typeof value === "number" ? to[value - first] : undefined;
      return other !== undefined && isRef(other) ? [{ predicate: "int_eq", args: [other, place + i], ...IDEAL }] : [];
    });
  return [...mirror(xs, Number(args[1]), ys, Number(args[3])), ...mirror(ys, Number(args[3]), xs, Number(args[1]))];
}

/** A condition on some operands, as a constraint on the variables among them. */
function formulaOn(operands: readonly Operand[], condition: (terms: Expr[]) => Expr): RatedConstraint[] {
  const variables = operands.filter(isRef);
  let place = 0;
  const formula = condition(operands.map((operand) => (isRef(operand) ? variable(place++) : Number(operand))));
  return variables.length > 0 ? [{ predicate: FORMULA, args: [variables], formula, ...IDEAL }] : [];
}

/**
 * Before its dearer tests, `bin_packing_load` keeps each load between what is in the bin and what can be, and the sum of
 * the loads at the total weight. With a negative first bin it sees the items through sums, which hide holes.
 */
function packingSums({ args }: RatedConstraint): RatedConstraint[] {
  const [loads, bins, weights] = args as Operand[][];
  const [first, sizes] = [Number(args[3]), weights.map(Number)];
  if (first < 0 || loads.length * bins.length > LONGEST ** 2) return [];
  const total = sizes.reduce((a, b) => a + b, 0);
  const packedIn = (bin: number, chosen: Expr[]): Expr =>
    sum(
      chosen.map((each) => eq(each, bin)),
      sizes,
    );
  return [le, (a: Expr, b: Expr): Expr => le(b, a)].flatMap((compare) => [
    ...formulaOn(loads, (terms) => compare(sum(terms), total)),
    ...loads.flatMap((load, j) =>
      formulaOn([load, ...bins], ([own, ...chosen]) => compare(packedIn(first + j, chosen), own)),
    ),
  ]);
}

export function subsumedBy(constraint: RatedConstraint, domainOf: (v: number) => Domain): RatedConstraint[] {
  const { predicate, args, ceiling } = constraint;
  // Gecode puts a fresh variable in the place of a repeated one, so it does not see that the two are one.
  const mayRepeat = ceiling === "none" || scope(constraint).length < occurrences(constraint).length;
  if (mayRepeat || reaches(constraint, "domain")) return [];
  if (predicate === "bin_packing_load") return packingSums(constraint);
  if (predicate === "inverse_offsets") return [...disequalities(constraint), ...counterparts(constraint)];
  if (!predicate.startsWith("global_cardinality")) return disequalities(constraint);
  const cover = args[1] as Operand[];
  if (new Set(cover).size < cover.length) return [];
  return predicate.includes("low_up") ? upperBounds(constraint) : totalCount(constraint, domainOf);
}
