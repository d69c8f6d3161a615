/** Splits a constraint into the conjuncts that the compiler posts one by one. */
import { apply, type Generator, hasVariables, type Term } from "../../model/families/term.js";
import type { Expression, ExpressionOf, SyntaxNode } from "../syntax/tree.js";
import { conjunctsOf } from "../syntax/walk.js";
import { asArray, isPlainValue, listsDomains, runsOf } from "./arrays.js";
import { asCheck } from "./builtins.js";
import { isPlainCount, SHARED_COUNT } from "./counts.js";
import { everywhere, type Facts } from "./facts.js";
import { bindCall, bindLet } from "./functions.js";
import { iterate } from "./generators.js";
import { type FamilyPart, type Part, type Strength, split } from "./parts.js";
import { type Reading, read, readScalar, requirementsOf, together } from "./reading.js";
import { FALSE, not, over, total } from "./terms.js";
import { type ArrayValue, attempt, Obstacle, refuse, type Scope, TOP_LEVEL } from "./values.js";

/** What encloses a conjunct. */
interface Context {
  readonly scope: Scope;
  readonly generators: readonly Generator[];
  /** An annotation reaches every constraint that is made while the annotated expression is compiled. */
  readonly annotation?: Strength;
  /** The expressions that gave the local names their values. */
  readonly sources: readonly SyntaxNode[];
  /** What those need of the data, to be compiled as they are read. */
  readonly requires: readonly Term[];
}

export const MARKS: ReadonlyMap<string, "redundant" | "symmetry"> = new Map([
  ["redundant_constraint", "redundant"],
  ["implied_constraint", "redundant"],
  ["symmetry_breaking_constraint", "symmetry"],
]);

export function partsOf(reading: Reading, constraint: Expression): Part[] {
  return reading.apart(() =>
    parts(reading, constraint, { scope: TOP_LEVEL, generators: [], sources: [], requires: [] }),
  );
}

function parts(reading: Reading, node: Expression, context: Context): Part[] {
  const found = attempt(() => reading.deeper(() => enclosed(reading, node, context) ?? whole(reading, node, context)));
  if (!(found instanceof Obstacle)) return found;
  const global = plainGlobal(reading, node, context);
  const construct = global ? `the call of \`${global}\`` : found.construct;
  return [
    {
      kind: "outside",
      construct,
      sources: [node, ...context.sources],
      global: closedForm(reading, node, context) ?? global,
      call: global && node.kind === "call" ? argumentsOfGlobal(reading, node, context) : undefined,
    },
  ];
}

/** The parts of what only encloses conjuncts. Undefined for anything else. */
function enclosed(reading: Reading, node: Expression, context: Context): Part[] | undefined {
  switch (node.kind) {
    case "parenthesised":
      return parts(reading, node.inner, context);
    case "annotated": {
      const annotation = together(context.annotation, reading.strengthOf(node.annotations, context.scope));
      return parts(reading, node.inner, { ...context, annotation });
    }
    case "binary":
      return node.operator === "/\\" ? conjunctsOf(node).flatMap((part) => parts(reading, part, context)) : undefined;
    case "if":
      return branches(reading, node, context);
    case "let": {
      const posted: [Expression, Scope][] = [];
      const post = (constraint: Expression, scope: Scope): unknown => posted.push([constraint, scope]);
      const [{ scope, needs }, inner] = binding(reading, node.items, context, () =>
        bindLet(reading, node, context.scope, post),
      );
      posted.push([node.body, scope]);
      return guarded(
        reading.facts,
        needs,
        inner,
        posted.flatMap(([part, names]) => parts(reading, part, { ...inner, scope: names })),
      );
    }
    case "call":
      return call(reading, node, context);
    default:
      return undefined;
  }
}

/** Binds local names to the values of `sources`, and gives the context in which they are used. */
function binding<T>(reading: Reading, sources: readonly SyntaxNode[], context: Context, bind: () => T): [T, Context] {
  const [bound, met] = reading.watching(context.generators, bind);
  if (met.countingGlobal) refuse(SHARED_COUNT);
  const annotation = met.innerAnnotation ? "other" : context.annotation;
  const requires = [...context.requires, ...requirementsOf(met)];
  return [bound, { ...context, annotation, requires, sources: [...context.sources, ...sources] }];
}

/** The parts, with one more for each condition that none of them implies. */
function guarded(facts: Facts, conditions: readonly Term[], context: Context, found: readonly Part[]): Part[] {
  let open = facts.open(conditions);
  for (const part of found) {
    if (part.kind === "family" && part.generators === context.generators) open = facts.notImplied(open, part.body);
  }
  const guards = open.flatMap((condition) => split(facts, condition, context.generators, context.annotation));
  return [...guards.map((part) => ({ ...part, requires: context.requires })), ...found];
}

function call(reading: Reading, node: ExpressionOf<"call">, context: Context): Part[] | undefined {
  const { facts } = reading;
  const [called, inner] = binding(reading, node.args, context, () => bindCall(reading, node, context.scope));
  if (called) {
    const { callee, body, scope, needs } = called;
    return guarded(
      facts,
      needs,
      inner,
      reading.within(callee, () => parts(reading, body, { ...inner, scope })),
    );
  }
  const check = asCheck(node);
  if (check) {
    const written = [check.condition, check.result].filter((part) => part !== undefined);
    return written.flatMap((part) => parts(reading, part, context));
  }
  const [only, other] = node.args;
  if (!only || other || node.labels) return undefined;
  if (MARKS.has(node.name)) return parts(reading, only, context);
  if (node.name !== "forall") return undefined;
  if (only.kind === "array" && only.indices.length === 0)
    return only.elements.flatMap((part) => parts(reading, part, context));
  if (only.kind !== "comprehension" || only.collection !== "array" || only.index) return undefined;
  const sources = only.generators.map(({ source }) => source);
  const [loop, within] = binding(reading, sources, context, () => iterate(reading, only.generators, context.scope));
  if (loop.present.length > 0) return undefined;
  // A generator over a set of the data brings no variable with it, whichever the set mentions.
  const bindsVariables = [...loop.scope].some(
    ([name, value]) => context.scope.get(name) !== value && (value.kind === "array" || hasVariables(value.term)),
  );
  const generators = [...context.generators, ...loop.generators];
  const body = { ...within, scope: loop.scope, generators, sources: bindsVariables ? within.sources : context.sources };
  return guarded(facts, loop.needs, within, parts(reading, only.body, body));
}

function branches(reading: Reading, node: ExpressionOf<"if">, outer: Context): Part[] | undefined {
  const { facts } = reading;
  const [conditions, { ends }] = reading.watching(outer.generators, () =>
    node.branches.map(({ condition }) => readScalar(reading, condition, outer.scope, "bool").term),
  );
  if (conditions.some(hasVariables)) return undefined;
  const context = { ...outer, requires: [...outer.requires, ...ends] };
  const found: Part[] = [];
  let { generators } = context;
  for (const [k, { result }] of node.branches.entries()) {
    found.push(...parts(reading, result, { ...context, generators: facts.restricted(generators, conditions[k]) }));
    generators = facts.restricted(generators, not(conditions[k]));
  }
  return node.otherwise ? [...found, ...parts(reading, node.otherwise, { ...context, generators })] : found;
}

function whole(reading: Reading, node: Expression, context: Context): Part[] {
  const { facts } = reading;
  const [{ term }, met] = reading.watching(context.generators, () => readScalar(reading, node, context.scope, "bool"));
  const counts = met.countingGlobal;
  const written = met.innerAnnotation ? "other" : context.annotation;
  const annotation = counts ? together(written, "count") : written;
  const found = split(facts, term, context.generators, annotation);
  if (counts && !found.every(({ body }) => isPlainCount(body))) refuse(SHARED_COUNT);
  // An undefined index that makes the whole conjunct false does so in the compiler too.
  const indices = met.indices.map(({ path, conditions }) => ({
    path,
    conditions: path === context.generators ? facts.notImplied(conditions, term) : conditions,
  }));
  const requires = [...context.requires, ...requirementsOf({ ...met, indices })];
  return found.map((part) => ({ ...part, requires, counts }));
}

/** The name of the closed `global_cardinality`, for a plain call that counts each value of its variables' domain. */
function closedForm(reading: Reading, node: Expression, context: Context): string | undefined {
  if (node.kind !== "call" || !/^global_cardinality(_low_up)?$/.test(node.name) || node.labels) return undefined;
  if (context.annotation || !isPlainGlobal(reading, node, context)) return undefined;
  const isClosed = attempt(() => {
    const [counted, cover] = node.args.map((arg) => asArray(reading.facts, read(reading, arg, context.scope)));
    return listsDomains(reading.facts, cover, counted);
  });
  return isClosed === true ? `${node.name}_closed` : undefined;
}

/** What the audit needs to know of a plain call to exclude the faults of a solver. `Outside` describes it. */
function argumentsOfGlobal(reading: Reading, node: ExpressionOf<"call">, context: Context): FamilyPart {
  const { generators, annotation, scope } = context;
  const runs = node.args.map((arg): ArrayValue["runs"] | undefined => {
    const value = attempt(() => read(reading, arg, scope));
    if (value instanceof Obstacle) return undefined;
    return value.kind === "array" ? runsOf(reading.facts, value) : [{ generators: [], term: value.term }];
  });
  const variables = runs.flatMap((list) => list?.filter(({ term }) => hasVariables(term)) ?? []);
  const body = total(variables.map((run) => over("sum", run.generators, run.term)));
  const hasBounds = node.name.startsWith("global_cardinality") && node.args.length === 4;
  const lows = hasBounds && !node.labels ? runs[2] : undefined;
  const signs = lows?.flatMap((run) =>
    everywhere([...generators, ...run.generators], reading.facts.open([apply("le", 0, run.term)])),
  );
  return { kind: "family", generators, body, annotation, requires: hasBounds ? (signs ?? [FALSE]) : [] };
}

/** The global of the library that a conjunct only calls, with data and plain variables for its arguments. */
function plainGlobal(reading: Reading, node: Expression, context: Context): string | undefined {
  if (node.kind === "call") return isPlainGlobal(reading, node, context) ? node.name : undefined;
  if (node.kind !== "binary" || node.operator !== "=") return undefined;
  const [union, other] = node.left.kind === "call" ? [node.left, node.right] : [node.right, node.left];
  if (union.kind !== "call" || union.name !== "array_union") return undefined;
  const value = attempt(() => read(reading, other, context.scope));
  const isData = !(value instanceof Obstacle) && value.kind === "scalar" && !hasVariables(value.term);
  return isData ? plainGlobal(reading, union, context) : undefined;
}

function isPlainGlobal(reading: Reading, node: ExpressionOf<"call">, { scope }: Context): boolean {
  const { index } = reading;
  if (index.functions.has(node.name) || ["forall", "exists", "clause", "xorall", "iffall"].includes(node.name))
    return false;
  return node.args.every((arg) => {
    const value = attempt(() => read(reading, arg, scope));
    if (!(value instanceof Obstacle)) return isPlainValue(value);
    const reached = index.reach(arg);
    return !reached.has("var") && !reached.has("any") && ![...scope.keys()].some((name) => reached.has(name));
  });
}
