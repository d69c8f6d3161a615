import type { Budget } from "../budget.js";
import { BOOLEAN, type Domain } from "../domain.js";
import { type Expr, leaves, substitute } from "../expr.js";
import { type Constraint, FORMULA, type Model, type Variable } from "../model.js";
import * as R from "../ranges.js";
import { Evaluation, type Indices } from "./evaluate.js";
import type { Data, Family, FamilyModel, Parameter, Value } from "./model.js";

/** One constraint of a family. Its variable `v` is the v-th cell of all the variable arrays, in their order. */
export interface Member {
  readonly family: Family;
  /** The value of each of the family's generators. There are none if a generator's set is undefined. */
  readonly indices: readonly number[];
  readonly condition: Expr;
}

/** The constraints that the families make on this data, but for those that the data alone satisfies. */
export function members(families: readonly Family[], evaluation: Evaluation, budget?: Budget): Member[] {
  const found: Member[] = [];
  for (const family of families) {
    const chosen: Indices = new Map();
    const defined = evaluation.forEach(family.generators, chosen, () => {
      budget?.check();
      const condition = evaluation.expression(family.body, chosen) ?? 0;
      if (condition === 1) return;
      found.push({ family, indices: family.generators.map(({ name }) => chosen.get(name) as number), condition });
    });
    if (!defined) found.push({ family, indices: [], condition: 0 });
  }
  return found;
}

/** A variable for each cell, with its declared domain and a name such as `x[2,3]`. */
export function cellVariables(model: FamilyModel, evaluation: Evaluation): Variable[] {
  return model.variables.flatMap(({ name, type, domain: written }) => {
    const { indexSets, first } = evaluation.cells(name);
    const values = written === undefined ? R.ALL : (evaluation.elements(written) ?? []);
    const domain: Domain =
      type === "set" ? { type, lower: [], upper: values } : type === "bool" ? BOOLEAN : { type, values };
    return subscriptsOf(indexSets).map((subscripts, place) => ({
      id: `X_INTRODUCED_${first + place}_`,
      names: [indexSets.length > 0 ? `${name}[${subscripts}]` : name],
      domain,
    }));
  });
}

function subscriptsOf(indexSets: readonly R.Ranges[]): number[][] {
  let found: number[][] = [[]];
  for (const set of indexSets) found = found.flatMap((head) => R.toValues(set).map((last) => [...head, last]));
  return found;
}

/** The instance for this data, with one formula for each member. It leaves out the objective and `model.outside`. */
export function instantiate(model: FamilyModel, data: Data): Model {
  const evaluation = new Evaluation(model, data);
  const places = new Map(model.items.map(({ name }, place) => [name, place]));
  const constraints = members(model.families, evaluation).map(({ family, condition }): Constraint => {
    const scope = [...new Set(leaves(condition).map(({ v }) => v))];
    const slots = new Map(scope.map((v, slot) => [v, slot]));
    return {
      predicate: FORMULA,
      args: [scope.map((v) => ({ v }))],
      formula: substitute(condition, (leaf) => ({ ...leaf, v: slots.get(leaf.v) as number })),
      ...(family.item !== undefined && { item: places.get(family.item) }),
      ...(family.annotation && family.annotation !== "other" && { annotation: family.annotation }),
    };
  });
  const goal = { kind: "satisfy", search: [] } as const;
  return { variables: cellVariables(model, evaluation), constraints, goal, outputs: [] };
}

/**
 * Data for a model, made in the order of its parameters. Those that it defines are computed, and each cell of the
 * others comes from `choose`, which is told the parameter's domain. Undefined if a definition is undefined,
 * or gives a set of more than `largestSet` elements.
 */
export function makeData(
  model: FamilyModel,
  choose: (parameter: Parameter, place: number, domain: R.Ranges | undefined) => Value,
  largestSet: number = Number.POSITIVE_INFINITY,
): Data | undefined {
  const data: Record<string, readonly Value[]> = Object.create(null);
  const evaluation = new Evaluation(model, data);
  for (const parameter of model.parameters) {
    const { name, definition, domain } = parameter;
    if (definition === undefined) {
      const allowed = domain === undefined ? undefined : evaluation.elements(domain);
      data[name] = Array.from({ length: evaluation.cells(name).count }, (_, at) => choose(parameter, at, allowed));
      continue;
    }
    const value = parameter.type === "set" ? evaluation.elements(definition) : evaluation.expression(definition);
    if (value === undefined || (Array.isArray(value) && R.size(value) > largestSet)) return undefined;
    data[name] = [typeof value === "number" ? value : R.toValues(value as R.Ranges)];
  }
  return data;
}

/** Why the model does not allow this data, by its declarations, definitions and assumptions. Undefined if it does. */
export function dataFault(model: FamilyModel, data: Data): string | undefined {
  const evaluation = new Evaluation(model, data);
  for (const { name, type, domain, definition } of model.parameters) {
    const cells = Object.hasOwn(data, name) ? data[name] : undefined;
    if (cells?.length !== evaluation.cells(name).count) return `the value of ${name} does not fit its index sets`;
    const values = R.fromValues(cells.flat());
    if (domain !== undefined && !R.isSubset(values, evaluation.elements(domain) ?? [])) {
      return `the value of ${name} is outside its domain`;
    }
    if (definition === undefined) continue;
    const set = type === "set" ? evaluation.elements(definition) : undefined;
    const agrees = set ? R.equal(set, values) : type !== "set" && evaluation.expression(definition) === cells[0];
    if (!agrees) return `the value of ${name} is not that of its definition`;
  }
  const broken = model.assumptions.findIndex((assumption) => evaluation.expression(assumption) !== 1);
  return broken < 0 ? undefined : `the data does not meet assumption ${broken + 1}`;
}
