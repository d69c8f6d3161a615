import { type Constraint, type Goal, isRef, scope, searchVariables, type Variable } from "../../model/model.js";

const SHARED = -1;

/**
 * The compiler tags few of the constraints that define its own variables. This gives such a definition to an item
 * when every other constraint on the variable belongs to that item.
 */
export function attribute(
  constraints: readonly Constraint[],
  variables: readonly Variable[],
  goal: Goal,
): Constraint[] {
  const result = [...constraints];
  const definition = new Int32Array(variables.length).fill(-1);
  for (const [index, { defines, item }] of constraints.entries()) {
    if (defines !== undefined && item === undefined && variables[defines].names.length === 0)
      definition[defines] = index;
  }
  const roots = searchVariables(goal.search);
  if (goal.objective !== undefined && isRef(goal.objective)) roots.push(goal.objective.v);
  for (const v of roots) definition[v] = -1;

  const uses = (index: number): number[] =>
    scope(constraints[index]).filter((v) => definition[v] >= 0 && definition[v] !== index);
  const usesLeft = new Int32Array(variables.length);
  const owner = new Map<number, number>();
  const settled: number[] = [];
  for (const [index, { item }] of constraints.entries()) {
    for (const v of uses(index)) usesLeft[v]++;
    if (item !== undefined) settled.push(index);
  }
  for (const index of settled) {
    const item = result[index].item as number;
    for (const v of uses(index)) {
      owner.set(v, (owner.get(v) ?? item) === item ? item : SHARED);
      if (--usesLeft[v] > 0 || owner.get(v) === SHARED) continue;
      result[definition[v]] = { ...constraints[definition[v]], item };
      settled.push(definition[v]);
    }
  }
  return result;
}
