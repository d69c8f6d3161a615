import { lemmaAtom, type Piece } from "../../kernel/piece.js";
import type { RuleSet } from "../../kernel/proof.js";
import type { Atom } from "../../model/atom.js";
import { exhaustiveRules } from "../rules/exhaustive.js";
import type { Fact, Reasoning } from "./draft.js";
import type { Reasoner } from "./reasoner.js";
import { modelAtoms } from "./replay.js";
import type { Plan, Task } from "./task.js";

/** Why a piece got no plan: its rules could not be listed, or the premise of one leads nowhere. */
export type Miss = { readonly kind: "unlisted" } | { readonly kind: "rule"; readonly when: readonly Atom<string>[] };

/** Z3 seldom shows more rules than this complete, once a piece has more than a few variables. */
const [MANY_RULES, FEW_VARIABLES] = [600, 4];

/** What an atom on a variable of the piece says of the model. */
function factIn(task: Task, piece: Piece): (atom: Atom) => Fact {
  const { sites } = task;
  return (atom) => {
    const { 0: v, 1: relation, 2: value } = lemmaAtom(piece, atom);
    return [sites[v], relation, value];
  };
}

/** The piece's own rules, or if those are too many, perhaps the few by which the rest of the model does as much. */
function rulesFor(task: Task, piece: Piece, reasoner: Reasoner): RuleSet | undefined {
  const { rules, budget } = task.tools;
  const own = rules.rulesOf(piece, false, budget);
  if (own && (own.evidence.kind === "extremes" || own.rules.length <= MANY_RULES || piece.outer <= FEW_VARIABLES))
    return own;
  const fact = factIn(task, piece);
  return exhaustiveRules(piece, (when, among) => reasoner.consequences(when.map(fact), among.map(fact)), budget) ?? own;
}

async function replayAll(task: Task, piece: Piece, set: RuleSet, reasoner: Reasoner): Promise<Plan | Miss> {
  const fact = factIn(task, piece);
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
 * Plans some pieces rule by rule, and stops at the first rule that fails. With `exact`, a piece of several units
 * gets a second try with only the rules that its propagators do implement.
 */
export async function planByRules(
  task: Task,
  reasoner: Reasoner,
  exact: boolean,
  pieces: readonly number[],
): Promise<Miss | undefined> {
  const { rules, budget } = task.tools;
  let unlisted: Miss | undefined;
  for (const i of pieces) {
    const piece = task.pieces[i];
    let outcome: Plan | Miss = { kind: "unlisted" };
    for (const oneByOne of exact && piece.units.length > 1 ? [false, true] : [false]) {
      if ("write" in outcome) break;
      const set = oneByOne ? rules.rulesOf(piece, true, budget) : rulesFor(task, piece, reasoner);
      if (set) outcome = await replayAll(task, piece, set, reasoner);
    }
    if ("write" in outcome) task.plans[i] = outcome;
    else if (outcome.kind === "rule") return outcome;
    else unlisted = outcome;
  }
  return unlisted;
}
