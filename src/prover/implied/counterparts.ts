import { type Counterparts, constraintKey } from "../../audit/implied/obligations.js";
import { isFixed } from "../../model/domain.js";
import { type Constraint, isRef, type Model, scope, type Variable } from "../../model/model.js";
import { append } from "../../model/partition.js";

const DEEPEST = 400;
const ITSELF = -1;

function definitionsIn({ constraints, variables }: Model): Map<number, Constraint> {
  const definitions = new Map<number, Constraint>();
  for (const constraint of constraints) {
    const v = constraint.defines;
    if (v !== undefined && variables[v].names.length === 0 && !definitions.has(v)) definitions.set(v, constraint);
  }
  return definitions;
}

/** The introduced variables with no definition, such as those of a `let`, in groups that two compiles agree on. */
function locals(model: Model, definitions: ReadonlyMap<number, Constraint>): Map<string, number[]> {
  const owners = new Map<number, number | undefined>();
  for (const constraint of model.constraints) {
    for (const v of scope(constraint)) if (owners.get(v) === undefined) owners.set(v, constraint.item);
  }
  const groups = new Map<string, number[]>();
  for (const [v, { names, domain }] of model.variables.entries()) {
    if (names.length === 0 && !definitions.has(v) && owners.has(v))
      append(groups, `${owners.get(v)} ${domain.type}`, v);
  }
  return groups;
}

/** The introduced variables with no definition on which the objective depends. The declared ones need not fix them. */
export function localsOfObjective(model: Model): number[] {
  const { objective } = model.goal;
  const definitions = definitionsIn(model);
  const reached = new Set(objective !== undefined && isRef(objective) ? [objective.v] : []);
  for (const v of reached) {
    const definition = definitions.get(v);
    if (definition) for (const u of scope(definition)) reached.add(u);
  }
  const isOpenLocal = ({ names, domain }: Variable): boolean => names.length === 0 && !isFixed(domain);
  return [...reached].filter((v) => !definitions.has(v) && isOpenLocal(model.variables[v]));
}

/**
 * Finds in `rest` the variable that stands for each of `whole`: by name, by an equal definition, or for a local
 * variable by its place in its item. A wrong match only makes the proof fail.
 */
export function matchVariables(whole: Model, rest: Model): Counterparts {
  const byName = new Map(rest.variables.flatMap(({ names }, v) => names.map((name) => [name, v] as const)));
  const found = whole.variables.map(({ names }) => (names.length > 0 ? (byName.get(names[0]) ?? null) : undefined));
  const [ours, theirs] = [definitionsIn(whole), definitionsIn(rest)];
  const theirLocals = locals(rest, theirs);
  for (const [group, members] of locals(whole, ours)) {
    for (const [place, v] of members.entries()) found[v] = theirLocals.get(group)?.[place] ?? null;
  }

  const byDefinition = new Map<string, number[]>();
  for (const [v, definition] of theirs) {
    const key = constraintKey(definition, (u) => (u === v ? ITSELF : u));
    append(byDefinition, key, v);
  }
  const match = (v: number, depth: number): number | null => {
    const definition = ours.get(v);
    if (found[v] !== undefined || !definition || depth > DEEPEST) return found[v] ?? null;
    found[v] = null;
    if (scope(definition).some((u) => u !== v && match(u, depth + 1) === null)) return null;
    // The compiler may define one value twice. Copies are matched in order, and the last serves for any more.
    const copies = byDefinition.get(constraintKey(definition, (u) => (u === v ? ITSELF : (found[u] as number)))) ?? [];
    const twin = (copies.length > 1 ? copies.shift() : copies[0]) ?? null;
    found[v] = twin;
    return twin;
  };
  return whole.variables.map((_, v) => match(v, 0));
}
