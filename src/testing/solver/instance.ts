import { Unfinished } from "../../model/errors.js";
import { type Argument, isArray, isRef, type Operand, occurrences, renameArgs, scope } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { type Finite, type Value, valuesOf } from "../domains.js";
import type { Conjunct, Form } from "./form.js";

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
  /** For a solver that cannot list all solutions: each variable's weight in a sum that it is to maximise. */
  readonly weights?: readonly number[];
}

export type Solution = readonly Value[];

export interface Solved {
  readonly instance: Instance;
  readonly solutions: readonly Solution[];
}

/** What a fault may need in order to show. */
export type Need = "annotation" | "repeated variable" | "bool2int" | "zero coefficient" | "large values";

/** Ordinary cases stay far below this, and cases near a solver's integer limit are far above it. */
export const LARGE = 1000;

export function comesFromBoolean({ fromBooleans }: Instance, domain: Finite): boolean {
  return fromBooleans === true && domain.type === "int" && R.equal(domain.values, [[0, 1]]);
}

/** Whether the form is a weighted sum whose first argument lists the coefficients. */
export function isSum({ condition: { traits } }: Form): boolean {
  return traits.linear !== undefined && traits.linear.coefficients === undefined;
}

/** The integer constants, and the ends of the integer domains. */
export function numbersIn({ args, domains }: Instance): number[] {
  const ends = domains.flatMap((domain) => (domain.type === "int" ? domain.values.flat() : []));
  return [...args.flat().filter((operand) => typeof operand === "number"), ...ends];
}

/** What is special about the instance. */
export function needsOf(instance: Instance): Need[] {
  const { form, args, domains } = instance;
  const needs: Need[] = [];
  if (instance.annotation) needs.push("annotation");
  if (occurrences(instance).length > domains.length) needs.push("repeated variable");
  if (domains.some((domain) => comesFromBoolean(instance, domain))) needs.push("bool2int");
  if (isSum(form) && isArray(args[0]) && args[0].includes(0)) needs.push("zero coefficient");
  if (numbersIn(instance).some((value) => Math.abs(value) >= LARGE)) needs.push("large values");
  return needs;
}

export function meaningOf({ form, args, domains }: Instance): Conjunct[] | undefined {
  return form.meaning(args, domains);
}

/** A term of the objective: `weight * (variable - least)`, or `weight` if the set has the element. */
export type ObjectiveTerm = { readonly v: number; readonly weight: number } & (
  | { readonly least: number }
  | { readonly element: number }
);

/** Values count from the least of their domain, so the objective is small even where they are large. */
export function objectiveOf({ domains, weights = [] }: Instance): ObjectiveTerm[] {
  const terms = weights.flatMap((weight, v): ObjectiveTerm[] => {
    const domain = domains[v];
    if (domain.type !== "set") return [{ v, weight, least: R.min(domain.values) }];
    // The elements of one set pull in different directions.
    return R.toValues(domain.upper).map((element) => ({
      v,
      element,
      weight: (Math.abs(weight + 3 * element) % 5) - 2,
    }));
  });
  return terms.filter(({ weight }) => weight !== 0);
}

export function objectiveValue(instance: Instance, solution: Solution): number {
  return objectiveOf(instance).reduce((sum, term) => {
    const value = solution[term.v];
    const amount = "least" in term ? (value as number) - term.least : +R.contains(value as R.Ranges, term.element);
    return sum + term.weight * amount;
  }, 0);
}

/** The solutions that a right solver may end on. With no objective, that is all of them. */
export function bestSolutions({ instance, solutions }: Solved): Solution[] {
  const values = solutions.map((solution) => objectiveValue(instance, solution));
  const best = Math.max(...values);
  return solutions.filter((_, i) => values[i] === best);
}

/** The variables in an order that completes conjuncts early, each with the tests of those that it completes. */
function schedule(meaning: readonly Conjunct[], count: number): { v: number; tests: Conjunct["holds"][] }[] {
  let parts = meaning.map(({ variables, holds }) => ({ test: holds, open: new Set(variables) }));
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
  meaning: readonly Conjunct[],
  values: readonly (readonly Value[])[],
  steps: number,
): { solutions: Solution[]; complete: boolean } {
  if (values.length === 0) return { solutions: meaning.every(({ holds }) => holds([])) ? [[]] : [], complete: true };
  const order = schedule(meaning, values.length);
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

/** Undefined if the instance has no meaning, too many assignments, or numbers too large to compute with exactly. */
export function solve(instance: Instance): Solved | undefined {
  const meaning = meaningOf(instance);
  if (meaning === undefined) return undefined;
  try {
    const { solutions, complete } = solutionsAmong(meaning, instance.domains.map(valuesOf), MOST_STEPS);
    return complete ? { instance, solutions } : undefined;
  } catch (error) {
    if (error instanceof Unfinished) return undefined;
    throw error;
  }
}

export function solutionKey(solution: Solution): string {
  return solution.join(" ");
}

/** The instance with these arguments, without the variables that they do not use. `kept` lists the others. */
export function withArgs(instance: Instance, args: readonly Argument[]): { instance: Instance; kept: number[] } {
  const kept = scope({ args });
  const { search, weights } = instance;
  const order = [...new Set([...(search?.order ?? []), ...kept])].map((v) => kept.indexOf(v)).filter((v) => v >= 0);
  return {
    kept,
    instance: {
      ...instance,
      args: renameArgs(args, (v) => kept.indexOf(v)),
      domains: kept.map((v) => instance.domains[v]),
      search: search && { ...search, order },
      weights: weights && kept.map((v) => weights[v] ?? 0),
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
