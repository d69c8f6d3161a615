import { type Constraint, isArray, isRef, type Operand } from "../../../model/model.js";
import { pairsOf } from "../../../model/partition.js";
import { IDEAL, reaches, type Strength } from "../../../model/strength.js";

/** Past this many variables the pairs cost more than they are likely to prove. */
const LONGEST = 64;

function pairsIn(array: readonly Operand[]): Operand[][] {
  return array.length > LONGEST ? [] : pairsOf(array);
}

function differingPairs(constraint: Pick<Constraint, "predicate" | "args"> & Strength): Operand[][] {
  const { predicate, args } = constraint;
  const arrays = args.filter(isArray);
  if (reaches(constraint, "domain")) return [];
  if (predicate === "circuit" && reaches(constraint, "check") && arrays[0].length > 1) {
    return [...arrays[0].map((next, i) => [next, Number(args[0]) + i]), ...pairsIn(arrays[0])];
  }
  const isDistinct = predicate === "all_different_int" || predicate === "inverse_offsets";
  return isDistinct && reaches(constraint, "forward") ? arrays.flatMap(pairsIn) : [];
}

/**
 * Even at their weakest, Gecode's `all_different`, `inverse` and `circuit` remove a fixed variable's value from the
 * others in its array, and `circuit` lets no node follow itself. No level says that, so it is stated as the
 * disequalities that propagate alike.
 */
export function disequalitiesOf(
  constraint: Pick<Constraint, "predicate" | "args"> & Strength,
): (Pick<Constraint, "predicate" | "args"> & Strength)[] {
  return differingPairs(constraint)
    .filter((pair) => pair.some(isRef))
    .map((pair) => ({ predicate: "int_ne", args: pair, ...IDEAL }));
}
