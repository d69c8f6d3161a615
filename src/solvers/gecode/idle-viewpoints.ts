import { isInteger } from "../../model/domain.js";
import { type Constraint, isArray, isRef, type Model, type Operand, occurrences } from "../../model/model.js";
import { pairsOf } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { modesOf } from "./strength/gecode.js";

/**
 * Below `domain`, `inverse` on 6.2 passes on only that a variable is fixed. If nothing else can narrow one of its
 * arrays, a variable of that array is fixed only when all but one of the other array are. So it prunes the other
 * array exactly as the disequalities do, and this puts them in its place.
 */
export function withoutIdleViewpoints(model: Model): Model {
  const uses = new Map<number, number>();
  for (const v of model.constraints.flatMap(occurrences)) uses.set(v, (uses.get(v) ?? 0) + 1);
  const indices = (first: unknown, length: number): R.Ranges => R.interval(Number(first), Number(first) + length - 1);
  const isIdle = (operand: Operand, values: R.Ranges): boolean => {
    if (!isRef(operand)) return false;
    const { names, domain } = model.variables[operand.v];
    return names.length === 0 && uses.get(operand.v) === 1 && isInteger(domain) && R.isSubset(values, domain.values);
  };
  const replace = (constraint: Constraint): Constraint[] => {
    const { predicate, args, annotation, item } = constraint;
    if (predicate !== "inverse_offsets" || modesOf(annotation, "6.2").includes("domain")) return [constraint];
    const arrays = args.filter(isArray);
    const { length } = arrays[0];
    const idle = [0, 1].find((side) => arrays[side].every((y) => isIdle(y, indices(args[2 * side + 1], length))));
    if (idle === undefined || arrays[1].length !== length) return [constraint];
    const kept = arrays[1 - idle];
    if (new Set(occurrences({ args: [kept] })).size < occurrences({ args: [kept] }).length) return [constraint];
    return [
      ...kept.map((x) => ({ predicate: "set_in", args: [x, { set: indices(args[3 - 2 * idle], length) }], item })),
      ...pairsOf(kept).map((pair) => ({ predicate: "int_ne", args: pair, item })),
    ];
  };
  const constraints = model.constraints.flatMap(replace);
  return constraints.every((constraint, i) => constraint === model.constraints[i]) ? model : { ...model, constraints };
}
