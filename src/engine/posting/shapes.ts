/** Recognises the formulas whose bounds levels have a tuned propagator. */
import { type Expr, isLeaf } from "../../model/expr.js";
import { isLogical } from "./terms.js";

export interface LinearShape {
  readonly inequality: boolean;
  /** Every variable has the coefficient 1 or -1, once. */
  readonly unit: boolean;
}

/** Collects the weight of each variable. False if the expression is not linear in integer variables. */
function weigh(expr: Expr, weight: number, weights: Map<number, number>): boolean {
  if (typeof expr === "number") return true;
  if (expr.op === "var") weights.set(expr.v, (weights.get(expr.v) ?? 0) + weight);
  if (expr.op === "sum") return expr.args.every((arg, i) => weigh(arg, weight * expr.coefficients[i], weights));
  return expr.op === "var";
}

/** The shape of a linear comparison, which may be negated, reified or half-reified by a variable that is not in it. */
export function linearShape(formula: Expr, control?: Expr): LinearShape | undefined {
  if (typeof formula === "number" || isLeaf(formula)) return undefined;
  if (formula.op === "not") return linearShape(formula.args[0], control);
  if (formula.op !== "eq" && formula.op !== "le") return undefined;
  const [a, b] = formula.args;
  if (isLogical(b))
    return control === undefined && (typeof a === "number" || a.op === "var") ? linearShape(b, a) : undefined;
  const weights = new Map<number, number>();
  if (!weigh(a, 1, weights) || !weigh(b, -1, weights)) return undefined;
  if (control !== undefined && isLeaf(control) && weights.get(control.v)) return undefined;
  return { inequality: formula.op === "le", unit: [...weights.values()].every((weight) => Math.abs(weight) <= 1) };
}

export function isPlainDistinct(formula: Expr): boolean {
  return (
    typeof formula !== "number" &&
    formula.op === "distinct" &&
    formula.args.every((arg) => typeof arg === "number" || isLeaf(arg))
  );
}
