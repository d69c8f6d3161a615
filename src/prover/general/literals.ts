import { greatest, least, pick } from "../../kernel/families/domains.js";
import { assign, occurrences } from "../../kernel/families/schemes.js";
import { allEqual, and, ite, minus, not, or, TRUTHS } from "../../model/families/logic.js";
import { keyOf, sameValue, simplify, solveFor } from "../../model/families/polynomial.js";
import { mapChildren } from "../../model/families/substitute.js";
import {
  type Access,
  type Application,
  children,
  type Generator,
  hasVariables,
  loop,
  type Term,
} from "../../model/families/term.js";
import { cached } from "../../model/partition.js";

/* A literal is a truth value with one variable in it. These functions write what a store says of one. */

/** A variable that has this value, whatever its domain. */
export interface Focus {
  readonly cell: Access;
  readonly value: Term;
}

/** An occurrence of a variable, with the value that it is compared with there, if it is compared with data. */
export interface Pattern {
  readonly cell: Access;
  readonly generators: readonly Generator[];
  readonly value?: Term;
  /** The comparison is an inequality. */
  readonly isOrder: boolean;
}

export const isTruth = (term: Term): boolean => typeof term !== "number" && TRUTHS.includes(term.op);

export function isComparison(term: Term): term is Application & { readonly op: "eq" | "ne" | "le" | "lt" } {
  return typeof term !== "number" && ["eq", "ne", "le", "lt"].includes(term.op);
}

export const difference = ({ args }: Application): Term => minus(args[0], args[1]);
export const normalKey = (term: Term): string => keyOf(simplify(term));

export function unique<T>(items: readonly T[], key: (item: T) => string): T[] {
  const first = new Map<string, T>();
  for (const item of items) if (!first.has(key(item))) first.set(key(item), item);
  return [...first.values()];
}

export function product<T>(choices: readonly (readonly T[])[]): T[][] {
  return choices.reduce<T[][]>((tuples, options) => tuples.flatMap((tuple) => options.map((o) => [...tuple, o])), [[]]);
}

export const cellsOf = (term: Term): Access[] =>
  unique(
    occurrences(term).map(({ cell }) => cell),
    normalKey,
  );

export function isLiteral(term: Term): boolean {
  return cellsOf(term).length === 1 && occurrences(term).every(({ generators }) => generators.length === 0);
}

const knownPatterns: WeakMap<object, readonly Pattern[]> = new WeakMap();

/** One for each of the term's `occurrences`, in their order. */
export function patternsOf(term: Term): Pattern[] {
  return typeof term === "number" ? [] : [...cached(knownPatterns, term, () => patternsWithin(term, []))];
}

function patternsWithin(term: Term, generators: readonly Generator[]): Pattern[] {
  if (typeof term === "number" || !hasVariables(term)) return [];
  if (term.op === "variable") return [{ cell: term, generators, isOrder: false }];
  const inner = "generators" in term ? [...generators, ...term.generators] : generators;
  const found = children(term).flatMap((child) => patternsWithin(child, inner));
  const value = isComparison(term) && isLiteral(term) ? solveFor(difference(term), found[0].cell) : undefined;
  const isOrder = term.op === "le" || term.op === "lt";
  return value === undefined ? found : found.map((pattern) => ({ ...pattern, value, isOrder }));
}

/** Values in the domain of the cell that show whether a comparison with data holds for some value, or for all. */
export function testValues(cell: Access, formula: Term): Term[] {
  const compared = patternsOf(formula).filter((pattern) => !pattern.isOrder && sameValue(pattern.cell, cell));
  return unique(
    [least(cell), greatest(cell), ...compared.flatMap(({ value }) => (value === undefined ? [] : [pick(cell, value)]))],
    normalKey,
  );
}

export function withValues(formula: Term, cells: readonly Access[], values: readonly Term[]): Term {
  return assign(formula, ({ cell }) => values[cells.findIndex((other) => sameValue(other, cell))] ?? cell);
}

/** That the store makes the formula true, as far as its literals show one by one. */
export function entailed(formula: Term, focus?: Focus, holds = true): Term {
  const polarised = holds ? formula : not(formula);
  if (typeof formula === "number" || !hasVariables(formula)) return polarised;
  if (!isLiteral(formula)) {
    const parts = (signs: (place: number) => boolean): Term[] =>
      children(formula).map((arg, i) => entailed(arg, focus, signs(i) === holds));
    if (formula.op === "not") return parts(() => false)[0];
    if (formula.op === "and" || formula.op === "or" || formula.op === "implies") {
      return ((formula.op === "and") === holds ? and : or)(...parts((i) => formula.op !== "implies" || i === 1));
    }
    if (formula.op === "forall" || formula.op === "exists") {
      return loop(
        (formula.op === "forall") === holds ? "forall" : "exists",
        formula.generators,
        entailed(formula.body, focus, holds),
      );
    }
    if (occurrences(formula).some(({ generators }) => generators.length > 0)) return 0;
  }
  const cells = cellsOf(formula);
  const choices = cells.map((cell) => {
    if (focus?.cell.name !== cell.name) return testValues(cell, formula);
    if (sameValue(focus.cell, cell)) return [focus.value];
    return testValues(cell, formula).map((value) => ite(allEqual(cell.args, focus.cell.args), focus.value, value));
  });
  return and(...product(choices).map((values) => withValues(polarised, cells, values)));
}

/** A value of the literal's variable that makes it true, if one of the test values does. */
export function satisfying(literal: Term, cell: Access): Term {
  return testValues(cell, literal).reduce((other, value) => ite(withValues(literal, [cell], [value]), value, other));
}

/** The term with each value that is read off a domain replaced by the variable. */
export function withVariables(term: Term): Term {
  const parts = typeof term !== "number" && term.op === "data" ? /^(least|greatest|pick)#(.*)$/s.exec(term.name) : null;
  if (!parts) return mapChildren(term, withVariables);
  return { op: "variable", name: parts[2], args: parts[1] === "pick" ? children(term).slice(0, -1) : children(term) };
}
