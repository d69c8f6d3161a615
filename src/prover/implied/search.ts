import { solveModel, type Value } from "../../engine/solve.js";
import type { Budget } from "../../model/budget.js";
import { type Domain, meet } from "../../model/domain.js";
import { type Expr, leaves, not, or, substitute } from "../../model/expr.js";
import { type Annotation, type Constraint, FORMULA, type Model, type Variable } from "../../model/model.js";
import type * as R from "../../model/ranges.js";

/** A value for every variable of a model, by index. */
export type Assignment = readonly (number | R.Ranges)[];

/** `none` rests on a complete search. */
export type Outcome = Assignment | "none" | "limit";

const ALL_VALUES = "values";
const NODES_TO_COMPLETE = 1000;
const NODES_TO_EXTEND = 20_000;

export function asConstraint(condition: Expr): Constraint {
  const variables = [...new Set(leaves(condition).map(({ v }) => v))];
  const places = new Map(variables.map((v, place) => [v, place]));
  const formula = substitute(condition, (leaf) => ({ ...leaf, v: places.get(leaf.v) as number }));
  return { predicate: FORMULA, args: [variables.map((v) => ({ v }))], formula };
}

function plain(value: Value): number | R.Ranges {
  return typeof value === "object" ? value.set : Number(value);
}

async function solve(model: Model, search: readonly Annotation[], nodeLimit: number, budget: Budget): Promise<Outcome> {
  const values = model.variables.map((_, v) => ({ v }));
  const outputs = [{ name: ALL_VALUES, dimensions: [[1, values.length] as const], values }];
  const goal = { kind: "satisfy" as const, search };
  const { status, solution } = await solveModel(
    { ...model, goal, outputs },
    { propagation: "native", nodeLimit, budget },
  );
  if (solution) return (solution.values[ALL_VALUES] as readonly Value[]).map(plain);
  return status === "unsatisfiable" ? "none" : "limit";
}

/** Searches, as the model's own annotation asks, for a solution that violates one of the conditions. */
export function findViolation(
  model: Model,
  conditions: readonly Expr[],
  nodeLimit: number,
  budget: Budget,
): Promise<Outcome> {
  const constraints = [...model.constraints, asConstraint(or(conditions.map(not)))];
  return solve({ ...model, constraints }, model.goal.search, nodeLimit, budget);
}

function fixed(domain: Domain, value: Assignment[number] | undefined): Domain {
  if (value === undefined) return domain;
  if (typeof value === "number") return meet(domain, { type: "int", values: [[value, value]] });
  return meet(domain, { type: "set", lower: value, upper: value });
}

/** Searches briefly for a solution of the model that agrees with the assignment on the variables that `keeps` picks. */
export function complete(
  model: Model,
  assignment: Assignment,
  keeps: (variable: Variable) => boolean,
  budget: Budget,
): Promise<Outcome> {
  const variables = model.variables.map((entry, v) =>
    keeps(entry) && entry.names.length > 0 ? { ...entry, domain: fixed(entry.domain, assignment[v]) } : entry,
  );
  return solve({ ...model, variables }, model.goal.search, NODES_TO_COMPLETE, budget);
}

/** Searches for a solution of `whole` in which the declared variables are as in this solution of `rest`. */
export function extend(whole: Model, rest: Model, solution: Assignment, budget: Budget): Promise<Outcome> {
  const given = new Map(rest.variables.flatMap(({ names }, v) => names.map((name) => [name, solution[v]] as const)));
  const variables = whole.variables.map((entry) => ({
    ...entry,
    domain: entry.names.reduce((domain, name) => fixed(domain, given.get(name)), entry.domain),
  }));
  return solve({ ...whole, variables }, [], NODES_TO_EXTEND, budget);
}
