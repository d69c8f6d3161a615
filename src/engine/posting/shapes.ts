/** Recognises the formulas whose bounds levels have a tuned propagator. */
import { type Expr, isLeaf, sum, variable } from "../../model/expr.js";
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

/** Rewrites `(x = a ∧ p) ∨ (x = b ∧ q) ∨ …`, which is how `x ∈ S` reads, as an element of `p, q, …` chosen by `x`. */
export function asElement(cases: readonly Expr[]): Expr | undefined {
  const byValue = new Map<number, Expr>();
  let index: number | undefined;
  for (const each of cases) {
    const [test, then = 1, more] = typeof each !== "number" && each.op === "and" ? each.args : [each];
    if (typeof test === "number" || test.op !== "eq" || more !== undefined) return undefined;
    const [x, value] = test.args;
    if (!isLeaf(x) || x.op !== "var" || x.v !== (index ?? x.v) || typeof value !== "number" || byValue.has(value))
      return undefined;
    index = x.v;
    byValue.set(value, then);
  }
  const values = [...byValue.keys()].sort((a, b) => a - b);
  const length = values[values.length - 1] - values[0] + 1;
  if (index === undefined || length > 16 * values.length) return undefined;
  const cells = Array.from({ length }, (_, i) => byValue.get(values[0] + i) ?? 0);
  return { op: "element", args: [sum([variable(index), 1 - values[0]]), ...cells] };
}
