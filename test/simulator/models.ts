import { Budget } from "../../src/model/budget.js";
import type { Domain } from "../../src/model/domain.js";
import { type Expr, leaves, substitute } from "../../src/model/expr.js";
import { type Argument, type Constraint, FORMULA, type Model } from "../../src/model/model.js";
import * as R from "../../src/model/ranges.js";
import { type SimulateOptions, simulate } from "../../src/simulator/index.js";

export const int = (low: number, high: number): Domain => ({ type: "int", values: R.interval(low, high) });
export const among = (...values: number[]): Domain => ({ type: "int", values: R.fromValues(values) });
export const set = (lower: number[], upper: number[]): Domain => ({
  type: "set",
  lower: R.fromValues(lower),
  upper: R.fromValues(upper),
});
export const refs = (count: number, from = 0) => Array.from({ length: count }, (_, i) => ({ v: from + i }));
export const call = (predicate: string, ...args: Argument[]): Constraint => ({ predicate, args });

/** A constraint that an expression over the model's variables is true. */
export function formula(expr: Expr): Constraint {
  const scope = [...new Set(leaves(expr).map(({ v }) => v))];
  const own = substitute(expr, (leaf) => ({ ...leaf, v: scope.indexOf(leaf.v) }));
  return { predicate: FORMULA, args: [scope.map((v) => ({ v }))], formula: own };
}

/** A key that starts with `_` is an introduced variable, and `a=b` is one variable with two names. */
export function model(domains: Record<string, Domain>, constraints: Constraint[]): Model {
  const variables = Object.entries(domains).map(([key, domain], v) => ({
    id: `v${v}`,
    names: key.startsWith("_") ? [] : key.split("="),
    domain,
  }));
  return { variables, constraints, goal: { kind: "satisfy", search: [] }, outputs: [] };
}

export const compare = (full: Model, reduced: Model, options: Partial<SimulateOptions> = {}) =>
  simulate(full, reduced, { budget: Budget.of(100), ...options });
