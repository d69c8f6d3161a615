import { canonical } from "../catalogue/index.js";
import type { Domain } from "../model/domain.js";
import { type Constraint, scope } from "../model/model.js";
import { cached, Partition } from "../model/partition.js";
import { formulaOf } from "./formula.js";
import type { Node } from "./node.js";
import { Tree } from "./tree.js";

/**
 * Whether dsb of each constraint gives dsb of their conjunction: they form a tree that meets only in integers and
 * in single set elements (Theorem 4). A whole declared set may be used once (Example 11). An introduced set is
 * defined element by element and has one user, so it joins two constraints just as its separate elements would.
 */
function isTree(constraints: readonly Constraint[], isDeclaredSet: (v: number) => boolean): boolean {
  const numbers = new Map<string, number>();
  const joined = new Partition();
  const uses = new Map<number, "whole" | "element">();
  return constraints.every((constraint, index) =>
    scope(constraint).every((v) => {
      let key = `${v}`;
      if (isDeclaredSet(v)) {
        const [element] = constraint.args;
        const use = constraint.predicate.startsWith("set_in") && typeof element === "number" ? "element" : "whole";
        if (uses.has(v) && (use === "whole" || uses.get(v) === "whole")) return false;
        uses.set(v, use);
        if (use === "element") key = `${v}:${element}`;
      }
      return joined.join(
        index,
        cached(numbers, key, () => constraints.length + numbers.size),
      );
    }),
  );
}

/** Asks a real solver for the strength that the builder means, wherever that is not exponential in the arity. */
function annotated(constraint: Constraint): Constraint {
  const { predicate } = constraint;
  const asks =
    /all_different|int_abs|int_times/.test(predicate) || (predicate === "int_lin_eq" && scope(constraint).length <= 3);
  return asks ? { ...constraint, annotation: "domain" } : constraint;
}

/** Flat constraints that together propagate as dsb of the condition. New variables follow those of `domains`. */
export function flatten(
  condition: Node,
  domains: readonly Domain[],
): { introduced: Domain[]; constraints: Constraint[] } {
  if (condition.kind === "truth" && condition.value) return { introduced: [], constraints: [] };
  const tree = new Tree(domains.length);
  tree.require(condition);
  if (tree.complete && isTree(tree.constraints, (v) => domains[v]?.type === "set")) {
    return { introduced: tree.introduced, constraints: tree.constraints.map((c) => canonical(annotated(c))) };
  }
  return { introduced: [], constraints: [formulaOf(condition)] };
}
