import { VALUE } from "../../kernel/families/condition.js";
import { mayBe } from "../../kernel/families/domains.js";
import { instantiate, namesOf, type Scheme } from "../../kernel/families/schemes.js";
import { and, not } from "../../model/families/logic.js";
import { bind, substitute } from "../../model/families/substitute.js";
import { type Access, index, type Term } from "../../model/families/term.js";
import { Attempt } from "./attempt.js";
import { chainsOf, useChain } from "./chains.js";
import type { Argument, Premise } from "./drafts.js";
import { cellsOf, entailed, isLiteral, normalKey, patternsOf, unique } from "./literals.js";
import { instancesOf } from "./matching.js";
import type { Nogood } from "./nogoods.js";
import { usePremise } from "./supports.js";
import type { Workspace } from "./workspace.js";

/** A propagation rule for all indices: once the rest of a nogood is entailed, no value of `focus` completes it. */
export interface Rule {
  readonly lemma: number;
  readonly nogood: Nogood;
  readonly focus?: Access;
  /** The value that the nogood compares the focus with. */
  readonly value?: Term;
}

/** Adds inferences to an attempt, and says whether it is worth putting to Z3. */
type Tactic = readonly [name: string, prepare: (attempt: Attempt) => boolean | Promise<boolean>];

const MOST_PREMISES = 5;

/** A rule's name for an index of the loop around its focus. */
export const focusName = (name: string): string => `${name.replaceAll("'", "")}#focus`;

/** Drafts a lemma for each variable of the nogood. */
export function rulesOf(workspace: Workspace, goal: Scheme, nogood: Nogood): Rule[] {
  const guard = and(instantiate(goal, namesOf(goal).map(index)).guard, ...nogood.conditions);
  const shared = [...namesOf(goal), ...nogood.indices, ...nogood.values.map(({ name }) => name)];
  const foci = nogood.formulas.flatMap((formula) =>
    patternsOf(formula).map((pattern) => {
      const inner = namesOf(pattern).map(focusName);
      const there = (term: Term): Term => substitute(term, bind(namesOf(pattern), inner.map(index)));
      return {
        formula,
        inner,
        cell: there(pattern.cell) as Access,
        value: pattern.value === undefined ? undefined : there(pattern.value),
      };
    }),
  );
  if (foci.length === 0) {
    return [
      {
        nogood,
        lemma: workspace.draft({
          names: shared,
          statement: not(guard),
          inferences: [],
          role: { kind: "rule", given: [], where: 1 },
        }),
      },
    ];
  }
  return unique(foci, ({ cell }) => normalKey(cell)).map(({ formula, inner, cell, value }) => {
    const statement = not(
      and(guard, mayBe(cell, VALUE), ...nogood.formulas.map((other) => entailed(other, { cell, value: VALUE }))),
    );
    const role = {
      kind: "rule",
      given: nogood.formulas.filter((other) => other !== formula),
      excluded: formula,
      where: and(...nogood.conditions),
    } as const;
    return {
      nogood,
      focus: cell,
      value,
      lemma: workspace.draft({ names: [...shared, ...inner, "value#"], statement, inferences: [], role }),
    };
  });
}

/** Tries the channels alone, then each premise, then each chain, and last all premises together. */
export async function proveRule(
  workspace: Workspace,
  goal: Scheme,
  { lemma, nogood, focus, value }: Rule,
): Promise<Argument | undefined> {
  const begin = (): Attempt => {
    const attempt = new Attempt(workspace, {
      kind: "lemma",
      lemma: workspace.lemmas[lemma],
      earlier: workspace.lemmas,
    });
    // A rule with no variables says that the goal is defined, which a premise on the same variables may show.
    for (const cell of focus ? [focus] : cellsOf(goal.body)) attempt.meet({ cell, value, isFocus: true });
    for (const formula of nogood.formulas) attempt.meetAll(formula);
    const patterns = nogood.formulas.flatMap((formula) => patternsOf(formula));
    if (focus && patterns.some((pattern) => pattern.isOrder || pattern.value === undefined))
      attempt.meet({ cell: focus, value: VALUE, isFocus: true });
    if (!nogood.formulas.every(isLiteral)) attempt.meetBounds();
    return attempt;
  };
  const first = begin();
  const [atoms, formulas, { spareIndices }] = [[...first.atoms], [...first.formulas], first];
  const scoreOf = (premise: Premise): number =>
    instancesOf(premise.generators, premise.patterns, atoms, spareIndices)[0]?.score ?? 0;
  const scores = new Map(workspace.premises.map((premise) => [premise, scoreOf(premise)]));
  const near = workspace.premises
    .filter((premise) => scores.get(premise))
    .sort((a, b) => (scores.get(b) ?? 0) - (scores.get(a) ?? 0));
  // One constraint can do a rule's work only if it has as many of its variables.
  const needed = Math.min(2, unique(nogood.formulas.flatMap(cellsOf), normalKey).length);
  const likely = near.filter((premise) => (scores.get(premise) ?? 0) >= needed).slice(0, MOST_PREMISES);
  const others = near.filter((premise) => !likely.includes(premise)).slice(0, MOST_PREMISES);
  const use = (attempt: Attempt, premises: readonly Premise[], isWide: boolean): boolean => {
    const met = [...attempt.atoms];
    return premises.map((premise) => usePremise(attempt, premise, met, isWide)).includes(true);
  };
  const useChains = async (attempt: Attempt, premises: readonly Premise[]): Promise<boolean> => {
    const chains = [];
    for (const premise of premises) chains.push(...(await chainsOf(workspace, premise)));
    return chains.map((chain) => useChain(attempt, chain)).includes(true);
  };
  const label = ({ family, part }: Premise): string => `${family} ${part}`;
  const tactics: Tactic[] = [
    ["channels", () => true],
    ...likely.map((premise): Tactic => [label(premise), (attempt) => use(attempt, [premise], false)]),
    ...near.map((premise): Tactic => [`chain ${label(premise)}`, (attempt) => useChains(attempt, [premise])]),
    [
      "others",
      (attempt) =>
        use(attempt, [...others, ...likely], false) && others.length + likely.length > +(likely.length === 1),
    ],
  ];
  const dear: Tactic[] = [
    ...likely
      .slice(0, 2)
      .map((premise): Tactic => [`wide ${label(premise)}`, (attempt) => use(attempt, [premise], true)]),
    [
      "together",
      async (attempt) =>
        [use(attempt, near, true), await useChains(attempt, near), use(attempt, workspace.premises, true)].includes(
          true,
        ),
    ],
  ];
  if (!workspace.question.isQuick) tactics.push(...dear);
  const isLast = ([name]: Tactic): number => +(name === workspace.lastTactic);
  let wasTooLong = false;
  let unused: Attempt | undefined = first;
  // The rule counts as failed until it is proved, as the allowance may run out first.
  workspace.failures.push(formulas);
  for (const [name, prepare] of tactics.sort((a, b) => isLast(b) - isLast(a))) {
    // It would state all that another tactic did.
    if (name === "together" && wasTooLong) continue;
    const attempt: Attempt = unused ?? begin();
    unused = undefined;
    if (!(await prepare(attempt))) continue;
    attempt.saturate();
    const argument = await attempt.conclude();
    if (argument) {
      workspace.lastTactic = name;
      workspace.failures.splice(workspace.failures.indexOf(formulas), 1);
      return argument;
    }
    wasTooLong ||= attempt.isTooLong;
    if (name === "together" && !wasTooLong) {
      workspace.failures.splice(workspace.failures.indexOf(formulas), 0, attempt.formulas);
    }
  }
  return undefined;
}
