import { greatest, least, mayBe } from "../../kernel/families/domains.js";
import { instantiate, namesOf } from "../../kernel/families/schemes.js";
import { and, eq, implies, le, minus, not } from "../../model/families/logic.js";
import { sameValue, simplify, solveFor } from "../../model/families/polynomial.js";
import { bind, freeIndices, substitute } from "../../model/families/substitute.js";
import {
  type Access,
  apply,
  children,
  type Generator,
  hasVariables,
  index,
  type Term,
} from "../../model/families/term.js";
import { Attempt } from "./attempt.js";
import type { Premise } from "./drafts.js";
import { propagated, testSupports } from "./links.js";
import { difference, isComparison, patternsOf, withValues } from "./literals.js";
import { instancesOf } from "./matching.js";
import { nogoodsOf } from "./nogoods.js";
import type { Workspace } from "./workspace.js";

/**
 * What a family that ties each variable of a row to the next says of any two of the row, by induction on their
 * distance. The constraints form a path, so this is Theorem 4 for any length.
 */
export interface Chain {
  readonly lemma: number;
  /** The family's other indices, and then the two places. The lemma has these names, and then that of a value. */
  readonly generators: readonly Generator[];
  readonly first: Access;
  readonly last: Access;
  /** The last variable less the first, if that is fixed. */
  readonly shift?: Term;
}

/** What may hold between the two ends: as a constraint, and of the store. */
interface Relation {
  readonly says: Term;
  readonly statement: Term;
  readonly shift?: Term;
}

const [FROM, TO, VALUE] = ["s#", "t#", "v#"].map(index);
const plus = (...terms: Term[]): Term => apply("add", ...terms);

function relations(premise: Premise, step: string, cellAt: (place: Term) => Access): Relation[] {
  const [first, last, here, next] = [FROM, TO, index(step), plus(index(step), 1)].map(cellAt);
  const parts = typeof premise.body !== "number" && premise.body.op === "and" ? premise.body.args : [premise.body];
  const core = parts.filter(hasVariables)[0];
  const solved = isComparison(core) ? solveFor(difference(core), next) : undefined;
  const gap = solved === undefined ? undefined : simplify(minus(solved, here));
  if (!isComparison(core) || core.op === "ne" || gap === undefined || hasVariables(gap)) {
    const literals =
      nogoodsOf(premise.body)?.flatMap(({ formulas }) =>
        formulas.filter((formula) => sameValue(patternsOf(formula)[0].cell, here)),
      ) ?? [];
    return literals.slice(0, 2).flatMap((literal) => {
      const [start, end] = [FROM, TO].map((place) => substitute(literal, bind([step], [place])));
      return [
        { says: apply("implies", start, end), statement: propagated({ conditions: [], formulas: [start, not(end)] }) },
      ];
    });
  }
  const bounds = (relate: (a: Term, b: Term) => Term, shift: Term): Term =>
    and(...[least, greatest].map((bound) => relate(plus(bound(first), shift), bound(last))));
  const over = (each: Term): Term => apply("times", minus(TO, FROM), each);
  if (core.op === "eq" && !freeIndices(gap).has(step)) {
    const shift = over(gap);
    const values = apply("iff", mayBe(first, VALUE), mayBe(last, plus(VALUE, shift)));
    return [{ says: eq(last, plus(first, shift)), statement: and(bounds(eq, shift), values), shift }];
  }
  const slope = simplify(
    minus(withValues(difference(core), [next, here], [1, 0]), withValues(difference(core), [next, here], [0, 0])),
  );
  const signs = core.op === "eq" ? [1, -1] : [slope === -1 ? 1 : -1];
  return signs.flatMap((sign) => {
    const relate = (a: Term, b: Term): Term => (sign === 1 ? le(a, b) : le(b, a));
    const strict = core.op === "lt" ? sign : 0;
    const gaps = freeIndices(gap).has(step) ? [sign, 0] : [plus(gap, strict)];
    return gaps.map((each) => ({ says: relate(plus(first, over(each)), last), statement: bounds(relate, over(each)) }));
  });
}

async function prove(workspace: Workspace, premise: Premise, place: number, near: number): Promise<Chain[]> {
  const { name: step, set } = premise.generators[place];
  const cellAt = (at: Term): Access => substitute(premise.patterns[near].cell, bind([step], [at])) as Access;
  const others = premise.generators.filter((generator) => generator.name !== step);
  if (typeof set === "number" || !sameValue(cellAt(plus(index(step), 1)), premise.patterns[1 - near].cell)) return [];
  const ends = set.op === "range" ? children(set) : undefined;
  if (!ends || others.some((other) => freeIndices(other.set).has(step))) return [];
  const generators: Generator[] = [
    ...others.map((other) => (freeIndices(other.where ?? 1).has(step) ? { name: other.name, set: other.set } : other)),
    { name: FROM.name, set: apply("range", ends[0], plus(ends[1], 1)) },
    { name: TO.name, set: apply("range", ends[0], plus(ends[1], 1)), where: apply("lt", FROM, TO) },
  ];
  const names = [...namesOf({ generators }), VALUE.name];
  const before = minus(TO, 1);
  const chains: Chain[] = [];
  for (const { says, statement, shift } of relations(premise, step, cellAt)) {
    const { guard } = instantiate({ generators, body: 1 }, namesOf({ generators }).map(index));
    const lemma = { names, statement: implies(guard, statement), measure: minus(TO, FROM) };
    const number = workspace.lemmas.length;
    const attempt = new Attempt(workspace, { kind: "lemma", lemma, earlier: [...workspace.lemmas] });
    attempt.add({ rule: "lemma", lemma: number, at: names.map((name) => (name === TO.name ? before : index(name))) });
    const at = namesOf(premise).map((name) => (name === step ? before : index(name)));
    const shifted =
      shift === undefined ? [] : [before, TO].map((end) => [plus(VALUE, substitute(shift, bind([TO.name], [end])))]);
    for (const support of testSupports(
      premise,
      at,
      instantiate(premise, at).body,
      near === 0 ? shifted : shifted.toReversed(),
    ))
      attempt.add(support);
    attempt.saturate();
    const argument = await attempt.conclude();
    if (!argument) workspace.failures.push(attempt.formulas);
    else {
      workspace.lemmas.push({ ...lemma, ...argument, role: { kind: "chain", premise, says } });
      chains.push({ lemma: number, generators, first: cellAt(FROM), last: cellAt(TO), shift });
    }
  }
  return chains;
}

const known: WeakMap<Premise, Chain[]> = new WeakMap();

export async function chainsOf(workspace: Workspace, premise: Premise): Promise<Chain[]> {
  const { patterns } = premise;
  const isRow =
    patterns.length === 2 &&
    patterns[0].cell.name === patterns[1].cell.name &&
    patterns.every(({ generators }) => generators.length === 0);
  const chains = known.get(premise) ?? [];
  for (const place of isRow && !known.has(premise) ? premise.generators.keys() : []) {
    for (const near of [0, 1]) chains.push(...(await prove(workspace, premise, place, near)));
  }
  known.set(premise, chains);
  return chains;
}

/** States the chain between the variables that the attempt has met. Returns whether it has any. */
export function useChain(attempt: Attempt, { lemma, generators, first, last, shift }: Chain): boolean {
  const atoms = [...attempt.atoms];
  const found = instancesOf(generators, patternsOf(eq(first, last)), atoms);
  for (const { at } of found.filter(({ score }) => score === found[0].score)) {
    const there = (term: Term): Term => substitute(term, bind(namesOf({ generators }), at));
    const values = atoms.flatMap(({ cell, value }): Term[] => {
      if (shift === undefined || value === undefined) return [];
      return sameValue(cell, there(first))
        ? [value]
        : sameValue(cell, there(last))
          ? [simplify(minus(value, there(shift)))]
          : [];
    });
    for (const value of values.length > 0 ? values : [0]) {
      if (attempt.isNew(`chain ${lemma}`, ...at, value)) attempt.add({ rule: "lemma", lemma, at: [...at, value] });
    }
    for (const cell of [first, last]) attempt.meet({ cell: there(cell) as Access, isFocus: false });
  }
  return found.length > 0;
}
