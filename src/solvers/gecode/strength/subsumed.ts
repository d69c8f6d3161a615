/** What a propagator surely prunes although no level says so, stated as other constraints that prune alike. */
import type { Domain } from "../../../model/domain.js";
import { isArray, isRef, type Operand, occurrences, scope } from "../../../model/model.js";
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
  const sum = (sign: number): RatedConstraint => ({
    predicate: "int_lin_le",
    args: [counts.map(() => sign), counts, sign * xs.length],
    ...IDEAL,
  });
  return predicate.endsWith("_closed") || xs.every(isCovered) ? [sum(1), sum(-1)] : [sum(1)];
}

export function subsumedBy(constraint: RatedConstraint, domainOf: (v: number) => Domain): RatedConstraint[] {
  const { predicate, args, ceiling } = constraint;
  // Gecode puts a fresh variable in the place of a repeated one, so it does not see that the two are one.
  const mayRepeat = ceiling === "none" || scope(constraint).length < occurrences(constraint).length;
  if (mayRepeat || reaches(constraint, "domain")) return [];
  if (!predicate.startsWith("global_cardinality")) return disequalities(constraint);
  const cover = args[1] as Operand[];
  if (new Set(cover).size < cover.length) return [];
  return predicate.includes("low_up") ? upperBounds(constraint) : totalCount(constraint, domainOf);
}
