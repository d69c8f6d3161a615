import { checkArguments, meaning, type Predicate, type Spelling, spell } from "../../catalogue/index.js";
import { evaluator } from "../../model/evaluate.js";
import { conjuncts, type Expr, leaves } from "../../model/expr.js";
import { type Argument, isArray, isRef, type Operand, occurrences, renameArgs, scope } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { type Finite, type Value, valuesOf } from "../domains.js";

/** A predicate under one of its names. */
export interface Form {
  readonly predicate: Predicate;
  readonly spelling: Spelling;
}

export interface Search {
  readonly order: readonly number[];
  readonly variable: string;
  readonly value: string;
}

/** One constraint, and how it is put to the solver. */
export interface Instance {
  readonly form: Form;
  /** In the catalogue's order. */
  readonly args: readonly Argument[];
  readonly domains: readonly Finite[];
  readonly annotation?: string;
  /** Whether integers within 0..1 come from `bool2int`, for which solvers have propagators of their own. */
  readonly fromBooleans?: boolean;
  readonly search?: Search;
}

export type Solution = readonly Value[];

export interface Solved {
  readonly instance: Instance;
  readonly solutions: readonly Solution[];
}

/** What a fault may need in order to show. */
export type Trait = "annotation" | "repeated variable" | "bool2int";

export function comesFromBoolean({ fromBooleans }: Instance, domain: Finite): boolean {
  return fromBooleans === true && domain.type === "int" && R.equal(domain.values, [[0, 1]]);
}

export function traitsOf(instance: Instance): Trait[] {
  const traits: Trait[] = [];
  if (instance.annotation) traits.push("annotation");
  if (occurrences(instance).length > instance.domains.length) traits.push("repeated variable");
  if (instance.domains.some((domain) => comesFromBoolean(instance, domain))) traits.push("bool2int");
  return traits;
}

/** Undefined if the instance is invalid, has no agreed meaning, or cannot be written under its name. */
export function relationOf({ form, args, domains }: Instance): Expr | undefined {
  const call = { predicate: form.predicate.name, args };
  const domainOf = (v: number): Finite => domains[v];
  return spell(args, form.spelling) && !checkArguments(call, domainOf) ? meaning(call, domainOf) : undefined;
}

/** The variables in an order that completes conjuncts early, each with the tests of those that it completes. */
function schedule(relation: Expr, count: number): { v: number; tests: ((values: Solution) => number)[] }[] {
  let parts = conjuncts(relation).map((part) => ({
    test: evaluator(part),
    open: new Set(leaves(part).map(({ v }) => v)),
  }));
  const left = new Set(Array(count).keys());
  return Array.from({ length: count }, () => {
    const use = (v: number): number => parts.reduce((sum, { open }) => sum + (open.has(v) ? 4 ** -open.size : 0), 0);
    const v = [...left].reduce((a, b) => (use(b) > use(a) ? b : a));
    left.delete(v);
    for (const { open } of parts) open.delete(v);
    const tests = parts.filter(({ open }) => open.size === 0).map(({ test }) => test);
    parts = parts.filter(({ open }) => open.size > 0);
    return { v, tests };
  });
}

/** Backtracks over the lists of values, for at most `steps` steps. */
export function solutionsAmong(
  relation: Expr,
  values: readonly (readonly Value[])[],
  steps: number,
): { solutions: Solution[]; complete: boolean } {
  if (values.length === 0) return { solutions: evaluator(relation)([]) ? [[]] : [], complete: true };
  const order = schedule(relation, values.length);
  const assignment = values.map(([first]) => first);
  const solutions: Solution[] = [];
  let left = steps;
  const extend = (depth: number): boolean => {
    if (depth === order.length) return solutions.push([...assignment]) > 0;
    const { v, tests } = order[depth];
    return values[v].every((value) => {
      assignment[v] = value;
      return left-- > 0 && (tests.some((test) => !test(assignment)) || extend(depth + 1));
    });
  };
  return { complete: extend(0), solutions };
}

const MOST_STEPS = 50_000;

/** Undefined if the instance has no relation, or is too large. */
export function solve(instance: Instance): Solved | undefined {
  const relation = relationOf(instance);
  if (relation === undefined) return undefined;
  const { solutions, complete } = solutionsAmong(relation, instance.domains.map(valuesOf), MOST_STEPS);
  return complete ? { instance, solutions } : undefined;
}

export function solutionKey(solution: Solution): string {
  return solution.join(" ");
}

/** The instance with these arguments, without the variables that they do not use. `kept` lists the others. */
export function withArgs(instance: Instance, args: readonly Argument[]): { instance: Instance; kept: number[] } {
  const kept = scope({ args });
  const { search } = instance;
  const order = [...new Set([...(search?.order ?? []), ...kept])].map((v) => kept.indexOf(v)).filter((v) => v >= 0);
  return {
    kept,
    instance: {
      ...instance,
      args: renameArgs(args, (v) => kept.indexOf(v)),
      domains: kept.map((v) => instance.domains[v]),
      search: search && { ...search, order },
    },
  };
}

/** Maps every scalar argument and every cell of an array, which are counted together from 0. */
export function mapOperands(args: readonly Argument[], map: (operand: Operand, place: number) => Operand): Argument[] {
  let place = 0;
  return args.map((arg) => (isArray(arg) ? arg.map((operand) => map(operand, place++)) : map(arg, place++)));
}

export function constantOf(domain: Finite, value: Value): Operand {
  return typeof value !== "number" ? { set: value } : domain.type === "bool" ? value === 1 : value;
}

/** The arguments with a constant in place of a variable. */
export function substituted({ args, domains }: Instance, v: number, value: Value): Argument[] {
  return mapOperands(args, (operand) => (isRef(operand) && operand.v === v ? constantOf(domains[v], value) : operand));
}
