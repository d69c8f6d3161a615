import { isInteger } from "../model/domain.js";
import { type Expr, fold, isLeaf, leafKey, substitute } from "../model/expr.js";
import { cached } from "../model/partition.js";
import { reaches } from "../model/strength.js";
import type { DomainOf, Part, Propagator } from "./network.js";
import { demand } from "./rejection.js";

const COMMUTATIVE: ReadonlySet<string> = new Set(["sum", "times", "min", "max", "eq", "distinct", "and", "or"]);

/** The condition that a part puts on the variables of its scope. */
export function meaningOf({ propagator: { meaning }, scope }: Part, domainOf: DomainOf): Expr {
  demand(meaning !== undefined, "meaning-missing");
  return substitute(meaning, (leaf) => {
    const domain = leaf.v in scope ? domainOf(scope[leaf.v]) : undefined;
    demand(domain && (leaf.op === "var" ? isInteger(domain) : domain.type === "set"), "meaning-type");
    return { ...leaf, v: scope[leaf.v] };
  });
}

/** Returns a function that gives expressions the same number if they differ only in the order of commuting operands. */
export function numberingOfExpressions(): (expr: Expr) => number {
  const numbers = new Map<string, number>();
  const seen = new Map<Expr, number>();
  const textOf = (node: Expr, args: readonly number[]): string => {
    if (typeof node === "number") return `constant ${node}`;
    if (isLeaf(node)) return leafKey(node);
    const operands = args.map((arg, i) => (node.op === "sum" ? `${node.coefficients[i]}*${arg}` : arg));
    const data = node.op === "within" ? node.ranges : node.op === "table" ? node.rows : [];
    return `${node.op} ${COMMUTATIVE.has(node.op) ? operands.sort() : operands} ${JSON.stringify(data)}`;
  };
  return (expr) => fold(expr, (node, args) => cached(numbers, textOf(node, args), () => numbers.size), seen);
}

export function sameExpression(a: Expr | undefined, b: Expr | undefined): boolean {
  const numberOf = numberingOfExpressions();
  return a !== undefined && b !== undefined && numberOf(a) === numberOf(b);
}

/** Whether the floor of `kept` reaches the ceiling of `other`. Of one condition, it then prunes all that `other` does. */
export function dominates(kept: Propagator, other: Propagator): boolean {
  return other.ceiling !== "none" && reaches(kept, other.ceiling);
}

/** Whether `kept` prunes all that `goal` does, on the same variables in the same order. */
export function covers(kept: Part, goal: Part): boolean {
  const [a, b] = [kept.propagator, goal.propagator];
  return (
    kept.scope.length === goal.scope.length && (a === b || (dominates(a, b) && sameExpression(a.meaning, b.meaning)))
  );
}
