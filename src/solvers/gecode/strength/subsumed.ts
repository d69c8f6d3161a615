/** What a propagator surely prunes although no level says so, stated as other constraints that prune alike. */
import { isArray, isRef, type Operand, occurrences, scope } from "../../../model/model.js";
import { pairsOf } from "../../../model/partition.js";
import { IDEAL, reaches } from "../../../model/strength.js";
import type { RatedConstraint } from "../../solver.js";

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

export function subsumedBy(constraint: RatedConstraint): RatedConstraint[] {
  // Gecode puts a fresh variable in the place of a repeated one, so it does not see that the two are one.
  const mayRepeat = constraint.ceiling === "none" || scope(constraint).length < occurrences(constraint).length;
  return mayRepeat || reaches(constraint, "domain") ? [] : disequalities(constraint);
}
