import { lemmaAtom, type Piece } from "../../kernel/piece.js";
import type { RuleSet } from "../../kernel/proof.js";
import type { Atom } from "../../model/atom.js";
import type { Fact, Reasoning } from "./draft.js";
import type { Reasoner } from "./reasoner.js";
import { modelAtoms } from "./replay.js";
import type { Plan, Task } from "./task.js";

/** Why a piece got no plan: its rules could not be listed, or the premise of one leads nowhere. */
export type Miss = { readonly kind: "unlisted" } | { readonly kind: "rule"; readonly when: readonly Atom<string>[] };

async function replayAll(task: Task, piece: Piece, set: RuleSet, reasoner: Reasoner): Promise<Plan | Miss> {
  const fact = (atom: Atom): Fact => {
    const [v, relation, value] = lemmaAtom(piece, atom);
    return [{ port: task.ports[v] }, relation, value];
  };
  const reasonings: Reasoning[] = [];
  for (const { when, gives } of set.rules) {
    const reasoning = reasoner.derive(when.map(fact), gives === "fail" ? gives : gives.map(fact));
    if (!reasoning) return { kind: "rule", when: modelAtoms(when.map(fact)) };
    reasonings.push(reasoning);
    await task.tools.budget.pause();
  }
  return {
    write: (draft) => ({ kind: "rules", set, chains: reasonings.map((reasoning) => draft.chain(reasoning)) }),
    cites: reasonings.flatMap(({ inferences }) => inferences.flatMap(({ by }) => by)),
  };
}

/**
 * Plans the open pieces rule by rule, and stops at the first rule that fails. With `exact`, a piece of several units
 * gets a second try with only the rules that its propagators do implement.
 */
export async function planByRules(task: Task, reasoner: Reasoner, exact: boolean): Promise<Miss | undefined> {
  const { rules, budget } = task.tools;
  let unlisted: Miss | undefined;
  for (const i of task.open) {
    const piece = task.pieces[i];
    let outcome: Plan | Miss = { kind: "unlisted" };
    for (const oneByOne of exact && piece.units.length > 1 ? [false, true] : [false]) {
      const set: RuleSet | undefined = "write" in outcome ? undefined : rules.rulesOf(piece, oneByOne, budget);
      if (set) outcome = await replayAll(task, piece, set, reasoner);
    }
    if ("write" in outcome) task.plans[i] = outcome;
    else if (outcome.kind === "rule") return outcome;
    else unlisted = outcome;
  }
  return unlisted;
}
