import type { Atom } from "../../model/atom.js";
import { type Domain, isBoolean, isFixed, meet } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import { type Annotation, type Goal, isCall, isRef, type Model, renameArgs, scope } from "../../model/model.js";
import { append, cached } from "../../model/partition.js";
import { IDEAL, type Profile, reaches, UNMODELLED } from "../../model/strength.js";
import { impliedDisequalities, integerLimits, solverOf, strengths } from "../../solvers/index.js";
import { findChannels } from "./channels.js";
import { binary, type Cluster, LINK, type Part, type Port, portKey, type Shape, shapeText } from "./cluster.js";
import { groupParts } from "./group.js";
import { byText, orderedArgs, splitEquation } from "./rewrite.js";

/** A cluster with the indices of the flat constraints that it came from. */
export interface Placed extends Cluster {
  readonly origins: readonly number[];
}

/** A model with the same fixpoints as a flat one, written so that what two compiles have in common looks the same. */
export interface NormalModel {
  /** The declared variables, and the introduced ones that several clusters share. */
  readonly domains: ReadonlyMap<string, Domain>;
  /** The variables that a verdict is about: those with names, and those that search or the objective looks at. */
  readonly declared: ReadonlySet<string>;
  readonly clusters: readonly Placed[];
}

function leavesOf(term: Annotation): Annotation[] {
  if (Array.isArray(term)) return term.flatMap(leavesOf);
  return isCall(term) ? term.args.flatMap(leavesOf) : [term];
}

/** The sorted names of each variable. One that the goal mentions and that has none is named for its place there. */
export function declaredNames({ variables, goal }: Pick<Model, "variables" | "goal">): string[][] {
  const names = variables.map((variable) => variable.names.toSorted(byText));
  const watch = (term: Annotation | Goal["objective"], name: string): void => {
    if (term !== undefined && isRef(term) && variables[term.v].names.length === 0) names[term.v].push(name);
  };
  watch(goal.objective, "(objective)");
  for (const [place, term] of leavesOf(goal.search).entries()) watch(term, `(search variable ${place + 1})`);
  return names;
}

/** Orders the parts of a group outwards from its largest, so that groups of one structure get one shape. */
function traverse(parts: readonly Part[], isLocal: (v: number) => boolean, label: (v: number) => string): Part[] {
  if (parts.length === 1) return [...parts];
  const described = parts.map((part) => {
    const variables = scope(part);
    return { part, variables, text: `${part.predicate}(${variables.map(label)})` };
  });
  described.sort((a, b) => b.variables.length - a.variables.length || byText(a.text, b.text));
  const users = new Map<number, typeof described>();
  for (const entry of described) for (const v of entry.variables) if (isLocal(v)) append(users, v, entry);
  const reached = new Set(described.slice(0, 1));
  for (const { variables } of reached)
    for (const v of variables) for (const next of users.get(v) ?? []) reached.add(next);
  return Array.from(reached, ({ part }) => part);
}

/** Two names of one variable are two variables that are kept equal. Gecode would share a set's cardinality too. */
function alias(first: string, other: string, domain: Domain, profile: Profile): Cluster {
  if (isBoolean(domain)) return { shape: LINK, ports: [first, other].map((name): Port => [name, "=", 1]) };
  const shape =
    domain.type === "opaque"
      ? binary("float_eq", UNMODELLED)
      : domain.type === "set"
        ? binary("set_eq", solverOf(profile).setsCarryCardinality ? { ...IDEAL, ceiling: "none" } : IDEAL)
        : binary("int_eq");
  return { shape, ports: [first, other] };
}

/** Throws `Unfinished` if the model is seen to fail at the root, or if two of its variables have one name. */
export function normalise(model: Model, profile: Profile): NormalModel {
  const names = declaredNames(model);
  const strength = strengths(model, profile);
  const channels = findChannels(
    model.variables.map(({ domain }) =>
      domain.type === "int" ? meet(domain, { type: "int", values: integerLimits(profile) }) : domain,
    ),
    names.map(([first]) => first),
    model.constraints,
    strength,
  );
  const nameOf = model.variables.map(({ id }, v) => names[v][0] ?? `#${id}`);
  const everyName = [...nameOf, ...names.flatMap((list) => list.slice(1))];
  if (new Set(everyName).size < everyName.length) throw new Unfinished("two variables have the same name");
  const named = ([v, relation, value]: Atom): Atom<string> => [nameOf[v], relation, value];
  const ports = nameOf.map((name, v): Port => {
    const view = channels.views.get(v);
    return view ? named(view) : name;
  });
  const labels = ports.map(portKey);
  const label = (v: number): string => labels[v];

  const domains = new Map<string, Domain>();
  const clusters: Placed[] = channels.links.map(({ link, origins }) => ({
    shape: LINK,
    ports: link.map(named),
    origins,
  }));
  names.forEach((list, v) => {
    const domain = channels.domains[v];
    for (const name of list) domains.set(name, domain);
    if (isFixed(domain)) return;
    for (const other of list.slice(1)) clusters.push({ ...alias(list[0], other, domain, profile), origins: [] });
  });
  const declared = new Set(domains.keys());

  const origins = [...model.constraints.keys()].filter((index) => !channels.absorbed.has(index));
  const parts = origins.map((index): Part => {
    const { predicate, args, formula, annotation } = model.constraints[index];
    const { floor, ceiling, context } = strength[index];
    // A propagator that is not known exactly may depend on the order of its arguments, or on its annotation.
    return ceiling !== "none" && reaches({ floor }, ceiling)
      ? { predicate, args: orderedArgs({ predicate, args }, label), formula, floor, ceiling }
      : { predicate, args, formula, annotation, floor, ceiling, context };
  });
  const isIntroduced = (v: number): boolean => names[v].length === 0 && !channels.views.has(v);
  const isConstant = (v: number): boolean => isIntroduced(v) && isFixed(channels.domains[v]);
  const shapes = new Map<string, Shape>();
  for (const { members, isLocal } of groupParts(parts, (v) => isIntroduced(v) && !isConstant(v))) {
    const ordered = traverse(
      members.map((index) => parts[index]),
      isLocal,
      label,
    );
    const variables = [...new Set(ordered.flatMap(scope))];
    const outer = variables.filter((v) => !isLocal(v) && !isConstant(v));
    const inner = variables.filter((v) => isLocal(v) || isConstant(v));
    const numbers = new Map([...outer, ...inner].map((v, number) => [v, number]));
    const shape: Shape = {
      ports: outer.length,
      locals: inner.map((v) => channels.domains[v]),
      parts: ordered
        .flatMap((part) => splitEquation({ ...part, args: renameArgs(part.args, (v) => numbers.get(v) ?? -1) }))
        .flatMap((part) => [part, ...impliedDisequalities(part, profile)]),
    };
    for (const v of outer) if (isIntroduced(v)) domains.set(nameOf[v], channels.domains[v]);
    clusters.push({
      shape: cached(shapes, shapeText(shape), () => shape),
      ports: outer.map((v) => ports[v]),
      origins: members.map((index) => origins[index]),
    });
  }
  return { domains, declared, clusters };
}
