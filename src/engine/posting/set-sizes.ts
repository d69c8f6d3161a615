import { member } from "../../model/expr.js";
import { type Constraint, isRef, type Operand } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { SetSizes, type SizeRule } from "../propagators/set-sizes.js";
import type { Store } from "../store/store.js";
import type { Layout } from "./layout.js";

/** For each set variable, the integer variable that is its size. */
export type SizeVariables = ReadonlyMap<number, number>;

const RULES: ReadonlyMap<string, SizeRule> = new Map([
  ["set_card", "same"],
  ["set_eq", "same"],
  ["set_subset", "subset"],
  ["array_set_union", "union"],
  ["array_set_partition", "partition"],
  ["set_union", "pair union"],
  ["set_intersect", "intersection"],
  ["disjoint", "intersection"],
  ["set_diff", "difference"],
]);

/** The rules that count elements are left out on sets with more than this many. */
const MOST_ELEMENTS = 100_000;

export function relatesSizes({ predicate }: Constraint): boolean {
  return RULES.has(predicate);
}

/** Posts what the constraint says of the sizes of its sets. */
export function postSetSizes(store: Store, layout: Layout, constraint: Constraint, sizes: SizeVariables): void {
  const rule = RULES.get(constraint.predicate);
  if (!rule) return;
  const operands = constraint.args.flat();
  if (constraint.predicate === "disjoint") operands.push({ set: [] });
  const upperOf = (operand: Operand): R.Ranges => {
    const domain = isRef(operand) ? layout.domains[operand.v] : undefined;
    return domain?.type === "set" ? domain.upper : typeof operand === "object" && "set" in operand ? operand.set : [];
  };
  const sizeCell = (operand: Operand): number =>
    isRef(operand)
      ? layout.integerCell(sizes.get(operand.v) ?? operand.v)
      : store.constant(typeof operand === "object" ? R.size(upperOf(operand)) : Number(operand));
  const counted = rule === "intersection" || rule === "pair union" ? operands.slice(0, 2) : [];
  const universe = R.fromIntervals(counted.flatMap(upperOf));
  if (R.size(universe) > MOST_ELEMENTS) return;
  const elements = R.toValues(universe);
  const [left = [], right = []] = counted.map((set) =>
    elements.map((element) =>
      isRef(set) ? layout.cellOf(member(set.v, element)) : store.constant(+R.contains(upperOf(set), element)),
    ),
  );
  new SetSizes(store, rule, operands.map(sizeCell), left, right);
}
