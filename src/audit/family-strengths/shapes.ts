import { minus } from "../../model/families/logic.js";
import type { Declaration, FamilyModel } from "../../model/families/model.js";
import { keyOf, linearIn, monomials, sameValue, simplify, solveFor } from "../../model/families/polynomial.js";
import { freeIndices, mapChildren } from "../../model/families/substitute.js";
import {
  type Access,
  type Application,
  apply,
  children,
  type Generator,
  hasVariables,
  index,
  type Term,
} from "../../model/families/term.js";

/** `factor * leaf`, for each round of the generators. The factor is data, and the leaf is not linear in anything. */
export interface Summand {
  readonly factor: Term;
  readonly leaf: Term;
  readonly generators: readonly Generator[];
}

export function is<Op extends string>(term: Term, ...ops: Op[]): term is Application & { readonly op: Op } {
  return typeof term !== "number" && (ops as string[]).includes(term.op);
}

export const isComparison = (term: Term): term is Application & { readonly op: "eq" | "ne" | "le" | "lt" } =>
  is(term, "eq", "ne", "le", "lt");

/** The parts of an integer term that hold variables. Both branches of an `if` count. */
export function summands(term: Term, factor: Term = 1, generators: readonly Generator[] = []): Summand[] {
  if (typeof term === "number" || !hasVariables(term)) return [];
  const scaled = (inner: Term, ...by: Term[]): Summand[] => summands(inner, apply("times", factor, ...by), generators);
  if (term.op === "sum") return summands(term.body, factor, [...generators, ...term.generators]);
  if (term.op === "add" || term.op === "ite") return term.args.flatMap((arg) => scaled(arg));
  if (term.op === "negate") return scaled(term.args[0], -1);
  if (term.op === "subtract") return [...scaled(term.args[0]), ...scaled(term.args[1], -1)];
  const open = term.op === "times" ? term.args.filter(hasVariables) : [];
  if (open.length === 1) return scaled(open[0], ...children(term).filter((arg) => !hasVariables(arg)));
  return [{ factor: simplify(factor), leaf: term, generators }];
}

/** The summands of the left side less the right. */
export const sidesOf = ({ args }: Application): Summand[] => summands(minus(args[0], args[1]));

/** What is left of a linear comparison, left less right, when its variables are 0. */
export function offsetOf({ args }: Application): Term {
  const zeroed = (term: Term): Term => (isCell(term) ? 0 : mapChildren(term, zeroed));
  return zeroed(minus(args[0], args[1]));
}

export const isZero = (term: Term): boolean => monomials(term).length === 0;
export const isUnit = ({ factor }: Summand): boolean => factor === 1 || factor === -1;

/** An array of variables at an index that holds variables. */
export const isElement = (term: Term): boolean => is(term, "variable") && children(term).some(hasVariables);

/** A variable whose indices are data. */
export function isCell(term: Term): term is Access & { readonly op: "variable" } {
  return typeof term !== "number" && term.op === "variable" && !term.args.some(hasVariables);
}

export function declarationOf(model: FamilyModel, name: string): Declaration | undefined {
  return model.variables.find((array) => array.name === name);
}

/** The set's definition, if it is a parameter that has one. */
export function rangeOf(model: FamilyModel, set: Term): Term {
  const isNamed = (name: string): boolean => typeof set !== "number" && set.op === "data" && set.name === name;
  return model.parameters.find(({ name }) => isNamed(name))?.definition ?? set;
}

/** The two ends of a set that is written as a range. */
export function endsOf(model: FamilyModel, set: Term): readonly Term[] | undefined {
  const range = rangeOf(model, set);
  return is(range, "range") ? range.args : undefined;
}

/** The array of each different variable in the term. One that changes with a loop is listed twice. */
export function arraysIn(term: Term): string[] {
  const found = new Map<string, string[]>();
  const visit = (inner: Term, bound: readonly string[]): void => {
    if (typeof inner === "number") return;
    if (inner.op === "variable") {
      const isMany = !isCell(inner) || bound.some((name) => freeIndices(inner).has(name));
      if (isMany || !found.has(keyOf(inner))) found.set(keyOf(inner), isMany ? [inner.name, inner.name] : [inner.name]);
    }
    const names = "generators" in inner ? inner.generators.map(({ name }) => name) : [];
    for (const child of children(inner)) visit(child, [...bound, ...names]);
  };
  visit(term, []);
  return [...found.values()].flat();
}

/** The arrays that a chain of constraints connects with these. */
export function connectedWith(model: FamilyModel, start: readonly string[]): Set<string> {
  const scopes = [
    ...model.families.map(({ body }) => arraysIn(body)),
    ...model.outside.map(({ mentions }) => mentions),
    arraysIn(model.objective ?? 0),
  ];
  const arrays = new Set(start);
  for (const array of arrays) for (const name of scopes.filter((s) => s.includes(array)).flat()) arrays.add(name);
  return arrays;
}

/** Each place where a variable stands, with the generators around it. */
export function cellsIn(
  term: Term,
  generators: readonly Generator[] = [],
): { cell: Access; generators: readonly Generator[] }[] {
  if (typeof term === "number") return [];
  const inner = "generators" in term ? [...generators, ...term.generators] : generators;
  const own = term.op === "variable" ? [{ cell: term, generators }] : [];
  return [...own, ...children(term).flatMap((child) => cellsIn(child, inner))];
}

/** Whether different choices of the indices give different values of the terms, as far as linear terms show. */
export function determines(terms: readonly Term[], generators: readonly Generator[]): boolean {
  const isSingle = ({ set }: Generator): boolean => is(set, "range") && keyOf(set.args[0]) === keyOf(set.args[1]);
  const isRowMajor = (term: Term, row: string, column: string): boolean => {
    const set = generators.find(({ name }) => name === column)?.set ?? 0;
    const { coefficient, rest = 0 } = linearIn(term, index(column)) ?? {};
    const stride = linearIn(rest, index(row))?.coefficient;
    if (coefficient !== 1 || stride === undefined || !is(set, "range") || freeIndices(set).size > 0) return false;
    return sameValue(stride, apply("add", minus(set.args[1], set.args[0]), 1));
  };
  const open = new Set(generators.filter((generator) => !isSingle(generator)).map(({ name }) => name));
  for (let before = -1; before !== open.size; ) {
    before = open.size;
    for (const term of terms) {
      const [name, ...others] = [...freeIndices(term)].filter((free) => open.has(free));
      if (name !== undefined && others.length === 0 && solveFor(term, index(name)) !== undefined) open.delete(name);
      if (others.length === 1 && (isRowMajor(term, name, others[0]) || isRowMajor(term, others[0], name))) {
        open.delete(name);
        open.delete(others[0]);
      }
    }
  }
  return open.size === 0;
}

/** A test of one variable, which the compiler makes a Boolean of. `value` is what it is compared with, if anything. */
export interface Atom {
  readonly cell: Access;
  readonly value?: Term;
}

export function atomOf(term: Term): Atom | undefined {
  if (isCell(term)) return { cell: term };
  if (is(term, "not")) return atomOf(term.args[0]);
  if (is(term, "in")) {
    const [element, set] = term.args;
    return isCell(set) && !hasVariables(element) ? { cell: set, value: element } : undefined;
  }
  if (is(term, "iff") && term.args.filter(hasVariables).length === 1)
    return atomOf(term.args[+!hasVariables(term.args[0])]);
  if (!isComparison(term)) return undefined;
  const [only, ...others] = sidesOf(term);
  if (!only || others.length > 0 || only.generators.length > 0 || !isCell(only.leaf)) return undefined;
  const value = simplify(apply("times", only.factor === 1 ? -1 : 1, offsetOf(term)));
  return typeof value === "number" ? { cell: only.leaf } : { cell: only.leaf, value };
}

/** Whether the term is surely 0 or 1. */
export function isFlag(term: Term, model: FamilyModel): boolean {
  if (!isCell(term))
    return isComparison(term) || is(term, "not", "and", "or", "implies", "iff", "xor", "in", "forall", "exists");
  const { type, domain = 0 } = declarationOf(model, term.name) ?? {};
  return type === "bool" || (is(domain, "range", "set") && domain.args.every((end) => end === 0 || end === 1));
}
