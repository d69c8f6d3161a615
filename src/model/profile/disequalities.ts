import { type Constraint, isArray, isRef } from "../model.js";
import { IDEAL, reaches, type Strength } from "../strength.js";

/** Past this many variables the pairs cost more than they are likely to prove. */
const LONGEST = 64;

/**
 * Even at their weakest, Gecode's `all_different` and `inverse` remove a fixed variable's value from the others in its
 * array. No level says that, so it is stated as the disequalities that propagate alike.
 */
export function disequalitiesOf(
  constraint: Pick<Constraint, "predicate" | "args"> & Strength,
): (Pick<Constraint, "predicate" | "args"> & Strength)[] {
  const { predicate, args } = constraint;
  if (predicate !== "all_different_int" && predicate !== "inverse_offsets") return [];
  if (!reaches(constraint, "forward") || reaches(constraint, "domain")) return [];
  return args
    .filter(isArray)
    .filter((array) => array.length <= LONGEST)
    .flatMap((array) => array.flatMap((a, i) => array.slice(i + 1).map((b) => [a, b])))
    .filter((pair) => pair.some(isRef))
    .map((pair) => ({ predicate: "int_ne", args: pair, ...IDEAL }));
}
