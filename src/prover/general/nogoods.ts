import { instantiate, namesOf, occurrences, type Scheme } from "../../kernel/families/schemes.js";
import { allEqual, eq, le, lt, not, or } from "../../model/families/logic.js";
import { keyOf, linearIn, solveFor } from "../../model/families/polynomial.js";
import { mapChildren } from "../../model/families/substitute.js";
import {
  type Access,
  type Application,
  apply,
  hasVariables,
  index,
  type Loop,
  loop,
  subterms,
  type Term,
} from "../../model/families/term.js";
import { cellsOf, difference, isComparison, isLiteral, isTruth, product, withValues } from "./literals.js";

/** A name for a value of the cell: its only one, or for a threshold its least. */
export interface ValueName {
  readonly name: string;
  readonly cell: Access;
}

/**
 * One way to break a constraint, for any values of its names: the conditions on the data and all the formulas hold.
 * Unit propagation on it gives the paper's rules, one for each of its variables.
 */
export interface Nogood {
  /** Copies of the indices of loops, named by `copyName`. */
  readonly indices: readonly string[];
  readonly values: readonly ValueName[];
  readonly conditions: readonly Term[];
  /** Literals and `forall` loops. While a nogood is built, also comparisons of several variables. */
  readonly formulas: readonly Term[];
}

/** The constraint has no short list of nogoods. */
export class NoRules extends Error {}

const MOST_NOGOODS = 48;
/** A sum is followed up to this many terms that are 1. */
export const MOST_TERMS = 3;
const EMPTY: Nogood = { indices: [], values: [], conditions: [], formulas: [] };

export const copyName = (name: string, copy: number): string => `${name.replaceAll("'", "")}#${copy}`;

function all(parts: readonly (readonly Nogood[])[]): Nogood[] {
  if (parts.reduce((count, part) => count * part.length, 1) > MOST_NOGOODS) throw new NoRules();
  return product(parts).map((chosen) => ({
    indices: chosen.flatMap(({ indices }) => indices),
    values: [],
    conditions: chosen.flatMap(({ conditions }) => conditions),
    formulas: chosen.flatMap(({ formulas }) => formulas),
  }));
}

export function replaced(term: Term, old: Term, value: Term): Term {
  return keyOf(term) === keyOf(old) ? value : mapChildren(term, (child) => replaced(child, old, value));
}

/** The body holds at `count` different choices of the indices. */
function somewhere(scheme: Scheme, count: number): Nogood[] {
  const copies = Array.from({ length: count }, (_, copy) => namesOf(scheme).map((name) => copyName(name, copy)));
  const tuples = copies.map((names) => names.map(index));
  const parts = tuples.map((tuple, i) => {
    const { guard, body } = instantiate(scheme, tuple);
    const distinct = tuples.slice(0, i).map((earlier) => not(allEqual(earlier, tuple)));
    return all([[{ ...EMPTY, conditions: [guard, ...distinct] }], ways(body, true)]);
  });
  return all([[{ ...EMPTY, indices: copies.flat() }], ...parts]);
}

/** `sum` of terms that are 0 or 1, compared with a small number. */
function counting(comparison: Application, sum: Loop, holds: boolean): Nogood[] {
  const { coefficient, rest } = linearIn(difference(comparison), sum) ?? {};
  if (typeof coefficient !== "number" || typeof rest !== "number") throw new NoRules();
  const allows = (count: number): boolean => {
    const gap = coefficient * count + rest;
    return holds === { eq: gap === 0, ne: gap !== 0, le: gap <= 0, lt: gap < 0 }[comparison.op as "eq"];
  };
  const counts = [1, 2, 3].slice(0, MOST_TERMS);
  const from = counts.find(allows);
  if (
    Math.abs(rest) > MOST_TERMS * Math.abs(coefficient) ||
    (from !== undefined && ![...counts.slice(from), 9].every(allows)) ||
    (from === undefined && allows(9))
  )
    throw new NoRules();
  const isOne = isTruth(sum.body) ? sum.body : le(1, sum.body);
  const none = allows(0) ? [{ ...EMPTY, formulas: [loop("forall", sum.generators, not(isOne))] }] : [];
  return [...none, ...(from === undefined ? [] : somewhere({ generators: sum.generators, body: isOne }, from))];
}

/** The ways in which the term has this truth value: its disjunctive normal form. */
function ways(term: Term, holds: boolean): Nogood[] {
  const polarised = holds ? term : not(term);
  if (typeof term === "number") return (term !== 0) === holds ? [EMPTY] : [];
  if (term.op === "in" && keyOf(term.args[1]) === keyOf(apply("set"))) return ways(0, holds);
  if (!hasVariables(term)) return [{ ...EMPTY, conditions: [polarised] }];
  if (isLiteral(term)) return [{ ...EMPTY, formulas: [polarised] }];
  if ("generators" in term) {
    const body = holds ? term.body : not(term.body);
    if ((term.op === "forall") === holds) return [{ ...EMPTY, formulas: [loop("forall", term.generators, body)] }];
    return somewhere({ generators: term.generators, body }, 1);
  }
  const [a, b, c] = "args" in term ? term.args : [];
  const cases = (test: Term, yes: Term, no: Term): Nogood[] => [
    ...all([ways(test, true), ways(yes, holds)]),
    ...all([ways(test, false), ways(no, holds)]),
  ];
  switch (term.op) {
    case "not":
      return ways(a, !holds);
    case "implies":
      return ways(or(not(a), b), holds);
    case "iff":
    case "xor":
      return term.op === "iff" ? cases(a, b, not(b)) : cases(a, not(b), b);
    case "ite":
      return cases(a, b, c);
    case "and":
    case "or": {
      const parts = term.args.map((arg) => ways(arg, holds));
      return (term.op === "and") === holds ? all(parts) : parts.flat();
    }
  }
  const inner = subterms(term)
    .slice(1)
    .find((part) => hasVariables(part) && (isTruth(part) || (typeof part !== "number" && "generators" in part)));
  if (inner === undefined) return [{ ...EMPTY, formulas: [isComparison(term) && !holds ? negated(term) : polarised] }];
  if (isTruth(inner)) return cases(inner, replaced(term, inner, 1), replaced(term, inner, 0));
  if (!isComparison(term) || typeof inner === "number" || inner.op !== "sum") throw new NoRules();
  return counting(term, inner, holds);
}

function negated({ op, args: [a, b] }: Application): Term {
  return op === "eq" ? apply("ne", a, b) : op === "ne" ? eq(a, b) : op === "le" ? lt(b, a) : le(b, a);
}

const isRelation = (term: Term): boolean =>
  cellsOf(term).length > 1 && occurrences(term).every(({ generators }) => generators.length === 0);

/** Turns comparisons of several variables into literals, by naming values. */
function withLiteralsOnly(nogood: Nogood): Nogood[] {
  const relations = nogood.formulas.filter(isRelation);
  const relation = relations.find((term) => isComparison(term) && term.op === "eq") ?? relations[0];
  if (relation === undefined) return [nogood];
  const cells = cellsOf(relation);
  const others = nogood.formulas.filter((formula) => formula !== relation);
  const nameFor = (cell: Access, place: number): ValueName => ({ name: `k#v${nogood.values.length + place}`, cell });
  const gap = isComparison(relation) ? difference(relation) : undefined;
  const slopes = cells.map((cell) => (gap === undefined ? undefined : linearIn(gap, cell)?.coefficient));
  if (
    isComparison(relation) &&
    (relation.op === "le" || relation.op === "lt") &&
    slopes.every((slope) => typeof slope === "number")
  ) {
    // An inequality holds throughout once it holds at the worst bound of each variable.
    const names = cells.slice(1).map(nameFor);
    const limits = names.map(({ name, cell }, i) =>
      Number(slopes[i + 1]) > 0 ? le(cell, index(name)) : le(index(name), cell),
    );
    const last = withValues(
      relation,
      cells.slice(1),
      names.map(({ name }) => index(name)),
    );
    return withLiteralsOnly({
      ...nogood,
      values: [...nogood.values, ...names],
      formulas: [...others, last, ...limits],
    });
  }
  const isEquation = isComparison(relation) && relation.op === "eq";
  const solved = isEquation ? cells.find((cell) => solveFor(gap ?? 0, cell) !== undefined) : undefined;
  return (solved ? [solved] : cells).flatMap((free) => {
    const fixed = cells.filter((cell) => cell !== free);
    const names = fixed.map(nameFor);
    const values: Term[] = names.map(({ name }) => index(name));
    const rest = withValues(relation, fixed, values);
    const last = solved && isComparison(rest) ? solveFor(difference(rest), solved) : undefined;
    const [known, given] =
      last === undefined
        ? [fixed, values]
        : [
            [free, ...fixed],
            [last, ...values],
          ];
    const placed = [
      ...others.map((formula) => (isRelation(formula) ? withValues(formula, known, given) : formula)),
      ...(last === undefined ? [rest] : []),
    ];
    return withLiteralsOnly({
      ...nogood,
      values: [...nogood.values, ...names],
      conditions: [...nogood.conditions, ...placed.filter((formula) => !hasVariables(formula))],
      formulas: [...known.map((cell, i) => eq(cell, given[i])), ...placed.filter(hasVariables)],
    });
  });
}

/** Undefined if the constraint has no short list of them, as a long sum has not. */
export function nogoodsOf(body: Term): Nogood[] | undefined {
  try {
    const nogoods = ways(body, false).flatMap(withLiteralsOnly);
    return nogoods.length > MOST_NOGOODS ? undefined : nogoods;
  } catch (error) {
    if (error instanceof NoRules) return undefined;
    throw error;
  }
}
