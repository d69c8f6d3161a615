import { isFixed } from "../../model/domain.js";
import { type Annotation, isCall, type Model, scope, searchVariables } from "../../model/model.js";
import { append } from "../../model/partition.js";
import type { Source } from "../../model/source.js";
import type { Profile } from "../../model/strength.js";
import { knownSolverFaults, plainRunFaults, solverOf } from "../../solvers/index.js";
import { textOf } from "../../solvers/libraries.js";

const BEYOND_DOMAINS = /^(dom_w_deg|occurrence|most_constrained|impact|(afc|action|chb|activity|degree)_\w+)$/;
const CONSEQUENCE = "so deleting a redundant item can change the search tree, though not the solutions.";

function namesIn(term: Annotation): string[] {
  if (Array.isArray(term)) return term.flatMap(namesIn);
  return isCall(term) ? [term.name, ...term.args.flatMap(namesIn)] : [];
}

function listed(words: Iterable<string>): string {
  const distinct = [...new Set(words)];
  return distinct.slice(0, 3).join(", ") + (distinct.length > 3 ? ` and ${distinct.length - 3} more` : "");
}

/** Constraints that fix the last of their variables once the others are fixed. */
const FIXES_LAST = /^((int|bool)_lin_eq|(int|bool|set)_eq|bool2int|bool_not|int_plus|int_minus)$/;
/** Constraints that fix all the variables of one of their arrays once those of the other are fixed. */
const FIXES_OTHER_ARRAY = /^(inverse_offsets|inverse_set|int_set_channel)$/;

/** A variable that the search annotation may leave open, as far as definitions and channels show. */
function leftOpen(model: Model): number | undefined {
  const { variables, constraints, goal } = model;
  const settled = new Set([
    ...searchVariables(goal.search),
    ...[...variables.keys()].filter((v) => isFixed(variables[v].domain)),
  ]);
  const users = new Map<number, number[]>();
  const scopes = constraints.map(scope);
  for (const [index, here] of scopes.entries()) for (const v of here) append(users, v, index);
  const open = scopes.map(({ length }) => length);
  for (const v of settled) {
    for (const index of users.get(v) ?? []) {
      const { predicate, args, defines } = constraints[index];
      const isSettled = (arg: (typeof args)[number]): boolean => scope({ args: [arg] }).every((u) => settled.has(u));
      const isChannel = FIXES_OTHER_ARRAY.test(predicate) && args.some((arg) => Array.isArray(arg) && isSettled(arg));
      const last = --open[index] === 1 ? scopes[index].find((u) => !settled.has(u)) : undefined;
      const follows =
        last !== undefined && (last === defines || FIXES_LAST.test(predicate) || /_reif$/.test(predicate));
      for (const u of isChannel ? scopes[index] : follows ? [last] : []) settled.add(u);
    }
  }
  return [...variables.keys()].find((v) => variables[v].names.length > 0 && !settled.has(v));
}

/** What stands between equal fixpoints and an equal search tree. */
function notesOnSearch(model: Model): string[] {
  const annotations = namesIn(model.goal.search);
  const heuristics = [...new Set(annotations.filter((name) => BEYOND_DOMAINS.test(name)))];
  if (heuristics.length > 0) {
    return [
      `The search uses ${heuristics.join(" and ")}, which looks at the constraints and not only at the domains, ${CONSEQUENCE}`,
    ];
  }
  const byDefault = `A solver's default search looks at the constraints too, ${CONSEQUENCE}`;
  if (!annotations.some((name) => name.endsWith("_search")))
    return [`The model has no search annotation. ${byDefault}`];
  const open = leftOpen(model);
  return open === undefined
    ? []
    : [`The search annotation may leave ${model.variables[open].names[0]} open. ${byDefault}`];
}

function notesOnFaults(model: Model, { items, compiled }: Source, profile: Profile): string[] {
  const places = new Map<string, string[]>();
  for (const [index, fault] of [
    ...knownSolverFaults(model, profile),
    ...(compiled ? plainRunFaults(model, profile) : []),
  ]) {
    const { predicate, item } = model.constraints[index];
    append(places, fault, item === undefined ? predicate : `${predicate} in ${items[item].name}`);
  }
  const { name } = solverOf(profile);
  return Array.from(
    places,
    ([fault, where]) =>
      `${name} is known to give wrong answers on ${listed(where)}: ${fault}. No verdict is about what it does there.`,
  );
}

/** A redundant item, with the items that its proof rests on. */
export interface Deletion {
  readonly item: number;
  readonly restsOn: readonly number[];
}

function notesOnInstallations(
  model: Model,
  source: Source,
  profile: Profile,
  deletions: readonly Deletion[],
): string[] {
  const [solver, text] = [solverOf(profile), textOf(source)];
  const weaker = new Map<string, (number | undefined)[]>();
  for (const constraint of model.constraints) {
    const how = solver.weakerElsewhere(constraint, text);
    if (how) append(weaker, how, constraint.item);
  }
  return [...weaker].flatMap(([how, items]) => {
    const leaning = deletions.filter(({ restsOn }) =>
      items.some((item) => item === undefined || restsOn.includes(item)),
    );
    const names = listed(leaning.map(({ item }) => source.items[item].name));
    return leaning.length > 0
      ? [`The proof for ${names} uses ${how}, or the search tree may grow, though with the same solutions.`]
      : [];
  });
}

/** What limits the verdicts on a source. `model` is the flat model without the deleted items. */
export function notesFor(model: Model, source: Source, profile: Profile, deletions: readonly Deletion[]): string[] {
  const faults = notesOnFaults(model, source, profile);
  // A heuristic that the model names also bears on what the modeller deletes by hand.
  const isNamed = namesIn(model.goal.search).some((name) => BEYOND_DOMAINS.test(name));
  if (deletions.length === 0) return [...(isNamed ? notesOnSearch(model) : []), ...faults];
  return [...notesOnSearch(model), ...faults, ...notesOnInstallations(model, source, profile, deletions)];
}
