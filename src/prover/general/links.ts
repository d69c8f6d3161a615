import type { Inference } from "../../kernel/families/proof.js";
import { assign, instantiate, namesOf } from "../../kernel/families/schemes.js";
import { and, implies, not, or } from "../../model/families/logic.js";
import { bind } from "../../model/families/substitute.js";
import { type Access, apply, index, type Term } from "../../model/families/term.js";
import type { Draft, Premise } from "./drafts.js";
import { cellsOf, entailed, normalKey, type Pattern, patternsOf, satisfying, testValues, unique } from "./literals.js";
import { equationsOf, patternAt, solve, type Target } from "./matching.js";
import { type Nogood, nogoodsOf } from "./nogoods.js";

/** A channel: a family that ties a test of one array's variable to a test of another's. Its lemma says how it propagates. */
export interface Link {
  readonly premise: Premise;
  readonly lemma: number;
}

/** One constraint of a link, seen from the variable `from`. */
export interface Crossing {
  readonly link: Link;
  readonly at: readonly Term[];
  readonly from: Access;
  readonly to: Pattern;
}

const MOST_LITERALS = 5;

/** That unit propagation on the nogood is done: if all its literals but one are entailed, that one is impossible. */
export function propagated({ conditions, formulas }: Pick<Nogood, "conditions" | "formulas">): Term {
  const rules = formulas.map((literal, i) =>
    or(entailed(not(literal)), ...formulas.flatMap((other, j) => (i === j ? [] : [not(entailed(other))]))),
  );
  return implies(and(...conditions), formulas.length > 0 ? and(...rules) : 0);
}

/** A support for each test value of each variable of one constraint. */
export function testSupports(
  premise: Premise,
  at: readonly Term[],
  tested: Term,
  extra: readonly (readonly Term[])[] = [],
): Inference[] {
  const { family, part } = premise;
  return premise.patterns.flatMap((pattern, occurrence) => {
    const { cell } = patternAt(pattern, bind(namesOf(premise), at));
    const values = [...testValues(cell, tested), ...(extra[occurrence] ?? [])];
    return values.map((value, i) => ({
      rule: "support",
      family,
      part,
      at,
      occurrence,
      inner: [],
      value,
      name: `#s${occurrence}_${i}`,
    }));
  });
}

/**
 * If the premise only combines comparisons of single variables with data, the lemma that it propagates as clauses do.
 * It is a link if it has two, on different arrays, unless it bounds one of them in one direction only.
 */
export function clauseLemma(premise: Premise): (Omit<Draft, "conditions"> & { readonly isLink: boolean }) | undefined {
  const { patterns, body } = premise;
  const isPlain =
    patterns.every(({ generators }) => generators.length === 0) && cellsOf(body).length === patterns.length;
  const nogoods = isPlain && patterns.length <= MOST_LITERALS ? nogoodsOf(body) : undefined;
  const isExact = ({ values, formulas }: Nogood): boolean =>
    values.length === 0 && formulas.every((formula) => patternsOf(formula).every(({ value }) => value !== undefined));
  if (!nogoods?.every(isExact)) return undefined;
  const names = namesOf(premise);
  const at = names.map(index);
  const statement = implies(instantiate(premise, at).guard, and(...nogoods.map(propagated)));
  const inferences = testSupports(premise, at, apply("and", ...nogoods.flatMap(({ formulas }) => formulas)));
  const isBound = patterns.some(({ isOrder, value }) => isOrder && typeof value !== "number");
  const isTwoWay = nogoods.filter(({ formulas }) => formulas.length === 2).length > 1;
  const isLink = patterns.length === 2 && patterns[0].cell.name !== patterns[1].cell.name && (isTwoWay || !isBound);
  return { names, statement, inferences, isLink, role: { kind: isLink ? "link" : "clause", premise, says: body } };
}

/** The constraints of the links that test the target. */
export function crossings(links: readonly Link[], target: Target): Crossing[] {
  return links.flatMap((link) => {
    const { generators, patterns } = link.premise;
    const side = patterns.findIndex(({ cell }) => cell.name === target.cell.name);
    if (side < 0) return [];
    const { value } = target;
    const nearby =
      patterns[side].isOrder && value !== undefined ? [0, -1, 1].map((step) => apply("add", value, step)) : [value];
    const names = namesOf(link.premise);
    const tuples = nearby.flatMap((near) => {
      const found = solve(equationsOf(patterns[side], { cell: target.cell, value: near }, generators), generators);
      return found && names.every((name) => found.has(name)) ? [names.map((name) => found.get(name) ?? 0)] : [];
    });
    return unique(tuples, (at) => `${at.map(normalKey)}`).map((at) => ({
      link,
      at,
      from: target.cell,
      to: patternAt(patterns[1 - side], bind(names, at)),
    }));
  });
}

/** A value of the variable on the named array's side that agrees with `value` on the other side. */
export function across({ link, at, from, to }: Crossing, array: string, value: Term): Term {
  const { body } = instantiate(link.premise, at);
  const cell = array === from.name ? from : to.cell;
  const literal = assign(body, (occurrence) => (occurrence.cell.name === array ? cell : value));
  return satisfying(literal, cell);
}
