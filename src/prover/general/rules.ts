import { VALUE } from "../../kernel/families/condition.js";
import { mayBe } from "../../kernel/families/domains.js";
import { instantiate, namesOf, type Scheme } from "../../kernel/families/schemes.js";
import { and, not } from "../../model/families/logic.js";
import { bind, substitute } from "../../model/families/substitute.js";
import { type Access, index, type Term } from "../../model/families/term.js";
import { Attempt } from "./attempt.js";
import { chainsOf, useChain } from "./chains.js";
import { cellsOf, entailed, isLiteral, normalKey, patternsOf, unique } from "./literals.js";
import type { Nogood } from "./nogoods.js";
import { usePremise } from "./supports.js";
import type { Argument, Workspace } from "./workspace.js";

/** A propagation rule for all indices: once the rest of a nogood is entailed, no value of `focus` completes it. */
export interface Rule {
  readonly lemma: number;
  readonly nogood: Nogood;
  readonly focus?: Access;
  /** The value that the nogood compares the focus with. */
  readonly value?: Term;
}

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
          role: { kind: "rule", given: [], guard },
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
      guard,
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
  const start = (): Attempt => {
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
  const finish = (attempt: Attempt): Promise<Argument | undefined> => {
    attempt.saturate();
    return attempt.conclude();
  };
  const alone = start();
  const byChannels = await finish(alone);
  if (byChannels) return byChannels;
  const near = workspace.premises.filter(({ patterns }) =>
    patterns.some(({ cell }) => alone.atoms.some((atom) => atom.cell.name === cell.name)),
  );
  for (const isChain of [false, true]) {
    for (const premise of near) {
      const chains = isChain ? await chainsOf(workspace, premise) : [];
      if (isChain && chains.length === 0) continue;
      const attempt = start();
      const isUsed = isChain
        ? chains.map((chain) => useChain(attempt, chain)).includes(true)
        : usePremise(attempt, premise, [...attempt.atoms], false);
      const argument = isUsed ? await finish(attempt) : undefined;
      if (!argument) continue;
      workspace.premises = [premise, ...workspace.premises.filter((other) => other !== premise)];
      return argument;
    }
  }
  const together = start();
  for (const premises of near.length > 0 ? [near, workspace.premises] : []) {
    const atoms = [...together.atoms];
    for (const premise of premises.slice(0, 8)) usePremise(together, premise, atoms, true);
    for (const premise of near) for (const chain of await chainsOf(workspace, premise)) useChain(together, chain);
    const argument = await finish(together);
    if (argument) return argument;
  }
  workspace.failures.push(together.formulas, alone.formulas);
  return undefined;
}
