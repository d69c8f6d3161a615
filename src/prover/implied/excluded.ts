import { evaluator } from "../../model/evaluate.js";
import { type Expr, leaves } from "../../model/expr.js";
import type { Model, Variable } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import type { ExcludedSolution } from "../verdict.js";
import type { Assignment } from "./search.js";

function written({ domain, members }: Variable, value: number | R.Ranges): string {
  const word = (n: number): string => members?.get(n) ?? `${n}`;
  if (typeof value !== "number") return `{${R.toValues(value).map(word).join(", ")}}`;
  return domain.type === "bool" ? `${value === 1}` : word(value);
}

export function describeExcluded(rest: Model, solution: Assignment, conditions: readonly Expr[]): ExcludedSolution {
  const entries = rest.variables.flatMap((variable, v) =>
    variable.names.map((name) => [name, written(variable, solution[v])]),
  );
  const violated = conditions.find((condition) => evaluator(condition)(solution) === 0) ?? 1;
  const involved = leaves(violated).flatMap(({ v }) => rest.variables[v].names.slice(0, 1));
  return { values: Object.fromEntries(entries), involved: [...new Set(involved)] };
}
