import type { Domain } from "../../model/domain.js";
import { type Argument, type Constraint, isRef, type Operand } from "../../model/model.js";
import { cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";

/**
 * Implied constraints that reason on the sizes of sets much as Gecode's set propagators do: each set gets a size, and
 * |A| + |B| = |A ∪ B| + |A ∩ B|. They only suggest where to look. Their new variables are appended to `domains`.
 */
export function sizeReasoning(constraint: Constraint, domains: Domain[], sizes: Map<number, Operand>): Constraint[] {
  const implied: Constraint[] = [];
  const post = (predicate: string, ...args: Argument[]): unknown => implied.push({ predicate, args });
  const upper = (set: Argument): R.Ranges => {
    const domain = isRef(set) ? domains[set.v] : undefined;
    return domain?.type === "set" ? domain.upper : typeof set === "object" && "set" in set ? set.set : [];
  };
  const size = (set: Argument): Operand => {
    if (!isRef(set)) return R.size(upper(set));
    const card = cached(sizes, set.v, () => ({
      v: domains.push({ type: "int", values: [[0, R.size(upper(set))]] }) - 1,
    }));
    post("set_card", set, card);
    return card;
  };
  const combined = (predicate: string, a: Argument, b: Argument): Operand => {
    const result = { v: domains.push({ type: "set", lower: [], upper: R.union(upper(a), upper(b)) }) - 1 };
    post(predicate, a, b, result);
    return result;
  };
  const balance = (a: Argument, b: Argument, union: Argument, common: Argument): void => {
    post("int_lin_eq", [1, 1, -1, -1], [a, b, union, common].map(size), 0);
  };
  const { predicate, args } = constraint;
  const [a, b, c] = args;
  if (predicate === "set_card") post("int_eq", size(a), b);
  else if (predicate === "set_eq") post("int_eq", size(a), size(b));
  else if (predicate === "set_subset") post("int_le", size(a), size(b));
  else if (predicate === "disjoint") balance(a, b, combined("set_union", a, b), { set: [] });
  else if (predicate === "set_intersect") balance(a, b, combined("set_union", a, b), c);
  else if (predicate === "set_union") balance(a, b, c, combined("set_intersect", a, b));
  else if (predicate === "set_diff") balance(c, combined("set_intersect", a, b), a, { set: [] });
  return implied;
}
