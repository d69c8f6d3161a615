import { argumentNames, VALUE } from "../../kernel/families/condition.js";
import { greatest, least } from "../../kernel/families/domains.js";
import { instantiate, namesOf } from "../../kernel/families/schemes.js";
import type { Case } from "../../kernel/families/theory.js";
import { allEqual, ite, not } from "../../model/families/logic.js";
import { keyOf, sameValue } from "../../model/families/polynomial.js";
import { type Bindings, bind, freeIndices, mapChildren, substitute } from "../../model/families/substitute.js";
import { type Access, type Generator, hasVariables, index, type Term } from "../../model/families/term.js";
import { groupBy } from "../../model/partition.js";
import { Attempt, type OpenLoop } from "./attempt.js";
import type { Argument } from "./drafts.js";
import { cellsOf, isLiteral, isTruth, normalKey, patternsOf, product, satisfying, unique } from "./literals.js";
import { solve } from "./matching.js";
import { copyName, type Nogood } from "./nogoods.js";
import { focusName, type Rule } from "./rules.js";
import type { Workspace } from "./workspace.js";

/* That the rules are all of a constraint's propagation (Lemma 5): where none of them applies, each value has a support. */

const MOST_CANDIDATES = 100;

/** A value to try for a variable, at every choice of the `open` indices. */
export interface Choice {
  readonly cell: Access;
  readonly value: Term;
  readonly open: readonly string[];
}

/** Takes conditions on indices that the cell does not decide for true. */
function forgetting(term: Term, names: readonly string[]): Term {
  if (!names.some((name) => freeIndices(term).has(name))) return term;
  return typeof term !== "number" && term.op === "in" ? 1 : mapChildren(term, (child) => forgetting(child, names));
}

/** Adds the candidate in which each variable has the value of the first choice that speaks of it. */
export function tryCandidate(attempt: Attempt, choices: readonly Choice[]): OpenLoop[] {
  const values = [...groupBy(choices, ({ cell }) => cell.name)].map(([array, own]) => {
    const args = argumentNames(own[0].cell).map(index);
    const branches = own.map(({ cell, value, open }) => {
      const unknowns = open.map((name): Generator => ({ name, set: 0 }));
      const equations = cell.args.flatMap((arg, i) =>
        open.some((name) => freeIndices(arg).has(name)) ? [[arg, args[i]] as const] : [],
      );
      const found = solve(equations, unknowns) ?? new Map<string, Term>();
      const unsolved = open.filter((name) => !found.has(name));
      const applies = unsolved.some((name) => freeIndices(cell).has(name))
        ? 1
        : allEqual(
            args,
            cell.args.map((arg) => substitute(arg, found)),
          );
      return { applies, value: substitute(forgetting(value, unsolved), found) };
    });
    return {
      array,
      value: branches.reduceRight<Term>(
        (rest, { applies, value }) => ite(applies, value, rest),
        branches[branches.length - 1].value,
      ),
    };
  });
  return attempt.add({ rule: "candidate", values });
}

/** The literals of a formula, each as it would have to be for the formula to hold, with the indices bound around it. */
function literalsIn(
  term: Term,
  open: readonly string[] = [],
  holds = true,
): { literal: Term; open: readonly string[] }[] {
  if (typeof term === "number" || !hasVariables(term) || !isTruth(term)) return [];
  if (isLiteral(term)) return [{ literal: holds ? term : not(term), open }];
  if ("generators" in term) return literalsIn(term.body, [...open, ...namesOf(term)], holds);
  const args = "args" in term ? term.args : [];
  return args.flatMap((arg, i) =>
    literalsIn(arg, open, holds !== (term.op === "not" || (term.op === "implies" && i === 0))),
  );
}

function avoiding(literal: Term, open: readonly string[]): Choice {
  const [cell] = cellsOf(literal);
  return { cell, value: satisfying(not(literal), cell), open };
}

/** The values that a nogood's names may stand for. */
function valueBindings({ values, formulas }: Nogood, { focus }: Case): Bindings[] {
  const patterns = values.length > 0 ? formulas.flatMap((formula) => patternsOf(formula)) : [];
  const options = values.map(({ name, cell }) => {
    const isLimit = patterns.some((pattern) => pattern.isOrder && keyOf(pattern.value ?? 0) === keyOf(index(name)));
    const bounds = isLimit ? [least(cell), greatest(cell)] : [least(cell)];
    return focus?.cell.name === cell.name ? [VALUE, ...bounds] : bounds;
  });
  return product(options).map((terms) =>
    bind(
      values.map(({ name }) => name),
      terms,
    ),
  );
}

/** For each variable outside the goal's loops, the values that are worth trying. */
function fixedChoices(goal: Case, nogoods: readonly Nogood[]): Choice[][] {
  const cells = unique(
    patternsOf(goal.scheme.body).flatMap(({ cell, generators }) => (generators.length > 0 ? [] : [cell])),
    normalKey,
  );
  return cells
    .filter((cell) => !sameValue(cell, goal.focus?.cell ?? 0))
    .map((cell) => {
      const literals = nogoods.flatMap((nogood) =>
        nogood.formulas
          .filter((formula) => isLiteral(formula) && sameValue(cellsOf(formula)[0], cell))
          .flatMap((formula) => valueBindings(nogood, goal).map((named) => substitute(formula, named))),
      );
      const distinct = unique(literals, keyOf);
      const isNamed = nogoods.some(({ values }) => values.length > 0);
      if (distinct.length === 1 && !isNamed) return [avoiding(distinct[0], [])];
      const compared = distinct.flatMap((literal) =>
        patternsOf(literal).flatMap(({ value, isOrder }) => (isOrder ? [] : (value ?? []))),
      );
      return unique([least(cell), greatest(cell), ...compared], normalKey).map((value) => ({ cell, value, open: [] }));
    });
}

const baseNames = (open: OpenLoop): string[] => namesOf(open.loop).map((name) => name.replaceAll("'", ""));

/** Names the indices at which a failed candidate breaks the goal, by the names that the nogoods have for them. */
function breakingIndices(attempt: Attempt, loops: OpenLoop[], wanted: ReadonlySet<string>): Map<string, Term> {
  const found = new Map<string, Term>();
  for (const open of loops) {
    const before = attempt.loops.length;
    const tuples: (readonly Term[])[] = [];
    while (wanted.has(copyName(open.loop.generators[0].name, tuples.length)) && keyOf(open.loop).includes("pick#")) {
      const tuple = open.loop.op === "sum" ? attempt.split(open.loop, [...tuples]) : attempt.open(open);
      for (const [i, name] of namesOf(open.loop).entries()) found.set(copyName(name, tuples.length), tuple[i]);
      tuples.push(tuple);
    }
    loops.push(...attempt.loops.slice(before));
  }
  return found;
}

/** States the rules at the indices, and returns the loops in them that ask for an index where they do not apply. */
function applyRules(attempt: Attempt, goal: Case, rules: readonly Rule[], indices: Bindings): OpenLoop[] {
  const inner = namesOf(goal.focus ?? { generators: [] });
  const atFocus = bind(inner.map(focusName), inner.map(index));
  return rules.flatMap(({ lemma, nogood, focus }) =>
    valueBindings(nogood, goal).flatMap((named) => {
      const bindings = new Map([...indices, ...atFocus, ...named]);
      const cell = focus && (substitute(focus, bindings) as Access);
      const isFocus = cell && sameValue(cell, goal.focus?.cell ?? 0);
      const values =
        !cell || isFocus ? [VALUE] : [least(cell), ...(cell.name === goal.focus?.cell.name ? [VALUE] : [])];
      return values.flatMap((value) => {
        const at = attempt.workspace.lemmas[lemma].names.map((name) =>
          name === "value#" ? value : (bindings.get(name) ?? index(name)),
        );
        return attempt.isNew(`rule ${lemma}`, ...at) ? attempt.add({ rule: "lemma", lemma, at }) : [];
      });
    }),
  );
}

export async function proveFromRules(
  workspace: Workspace,
  goal: Case,
  nogoods: readonly Nogood[],
  rules: readonly Rule[],
): Promise<Argument | undefined> {
  const attempt = new Attempt(workspace, { kind: "case", goal, earlier: workspace.lemmas });
  const somewhere = nogoods.flatMap(({ formulas, indices }) =>
    formulas
      .filter((formula) => isLiteral(formula) && indices.some((name) => freeIndices(cellsOf(formula)[0]).has(name)))
      .map((literal) => avoiding(literal, indices)),
  );
  const universals = nogoods.flatMap(({ formulas, indices }) =>
    formulas.filter((formula) => !isLiteral(formula)).map((formula) => ({ formula, indices })),
  );
  const everywhere = universals.flatMap(({ formula, indices }) =>
    literalsIn(formula, indices).map(({ literal, open }) => avoiding(literal, open)),
  );
  const wanted = new Set(nogoods.flatMap(({ indices }) => indices));
  const options = fixedChoices(goal, nogoods);
  if (options.reduce((count, { length }) => count * length, 1) > MOST_CANDIDATES) return undefined;

  const failed: OpenLoop[] = [];
  const exceptions: { names: string[]; at: readonly Term[] }[] = [];
  const relate = (loops: readonly OpenLoop[], { names, at }: (typeof exceptions)[number]): Term[][] =>
    loops
      .filter((open) => `${baseNames(open)}` === `${names}`)
      .flatMap((open) => (open.loop.op === "sum" ? [attempt.split(open.loop, [at])] : attempt.open(open, at) && []));
  for (const fixed of product(options)) {
    const choices = [...fixed, ...somewhere, ...everywhere];
    const loops = tryCandidate(attempt, choices);
    const asked = applyRules(attempt, goal, rules, breakingIndices(attempt, loops, wanted));
    failed.push(...loops);
    for (const open of asked.filter(({ loop }) => loop.op === "forall" && keyOf(loop).includes("least#"))) {
      const exception = { names: baseNames(open), at: attempt.open(open) };
      exceptions.push(exception);
      if (somewhere.length === 0) continue;
      // A sum that must be exactly 1 takes the term that the rule for "at least 1" leaves open.
      const own = universals.flatMap(({ formula }) =>
        typeof formula !== "number" &&
        "generators" in formula &&
        `${baseNames({ loop: formula, polarity: 1 })}` === `${exception.names}`
          ? literalsIn(instantiate(formula, exception.at).body)
          : [],
      );
      const second = tryCandidate(attempt, [...own.map(({ literal }) => avoiding(literal, [])), ...choices]);
      for (const at of relate(second, exception)) relate(loops, { names: exception.names, at });
      for (const { loop } of second) if (keyOf(loop).includes("pick#")) attempt.skip(loop);
    }
  }
  for (const exception of exceptions) relate(failed, exception);
  for (const { loop } of attempt.loops) if (/(pick|least)#/.test(keyOf(loop))) attempt.skip(loop);
  attempt.saturate();
  return attempt.conclude();
}
