import { type Domain, isBoolean } from "../../model/domain.js";
import { and, type Expr, eq, isLeaf, not, type Operation, sum, variable, within } from "../../model/expr.js";
import { cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { leafValues, script } from "../../smt/script.js";
import { isTruthValued, textOf } from "./terms.js";

/** Whether a condition compares sums, if each term that is no sum is read as a variable. */
export function isComparison(condition: Expr): condition is Operation & { op: "eq" | "le" | "within" } {
  return typeof condition !== "number" && ["eq", "le", "within"].includes(condition.op);
}

/**
 * The question whether the facts imply `shows`, with each distinct term that is not linear replaced by an integer
 * variable of its own. Any counterexample to the original gives one to this, by the values of the terms.
 */
export function linearScript(facts: readonly Expr[], shows: Expr, domainOf: (v: number) => Domain): string {
  const standIns = new Map<string, Expr>();
  const bounds: Expr[] = [];
  const isZeroOrOne = (expr: Expr): boolean => isTruthValued(expr) || (isLeaf(expr) && isBoolean(domainOf(expr.v)));
  const term = (expr: Expr): Expr => {
    if (typeof expr === "number") return expr;
    if (expr.op === "sum") return sum(expr.args.map(term), expr.coefficients);
    if (expr.op === "not" && isZeroOrOne(expr.args[0])) return sum([1, term(expr.args[0])], [1, -1]);
    return cached(standIns, textOf(expr), () => {
      const standIn = variable(standIns.size);
      if (isLeaf(expr)) bounds.push(within(standIn, R.hull(leafValues(expr, domainOf(expr.v)))));
      else if (isTruthValued(expr)) bounds.push(within(standIn, [[0, 1]]));
      return standIn;
    });
  };
  const condition = (expr: Expr): Expr => {
    if (typeof expr !== "number" && expr.op === "not") return not(condition(expr.args[0]));
    if (typeof expr !== "number" && expr.op === "and") return and(expr.args.map(condition));
    return isComparison(expr) ? { ...expr, args: expr.args.map(term) } : not(eq(term(expr), 0));
  };
  const conditions = [...facts.map(condition), not(condition(shows))];
  return script([...bounds, ...conditions], () => ({ type: "int", values: R.ALL }));
}
