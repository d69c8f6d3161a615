import { channel } from "node:diagnostics_channel";
import { itemCeiling, reorderingElsewhere } from "../../audit/family-strengths/index.js";
import type { FamilyTheorem } from "../../kernel/families/index.js";
import { Refusal } from "../../kernel/families/refusal.js";
import { casesOf, Theory } from "../../kernel/families/theory.js";
import { OutOfTime, Unfinished } from "../../model/errors.js";
import type { Data } from "../../model/families/model.js";
import { termText } from "../../model/families/print.js";
import type { Term } from "../../model/families/term.js";
import { IllTyped } from "../../smt/families/script.js";
import { checkedProof } from "./check.js";
import { Effort } from "./effort.js";
import { failureText, type RuleScheme, ruleSchemes, theoremsOf } from "./explain.js";
import { searchInStages } from "./strategy.js";
import type { Doubts } from "./suspects.js";
import type { Question } from "./workspace.js";

export type { RuleScheme } from "./explain.js";
export { suspectData } from "./suspects.js";

export interface GeneralQuestion extends Question {
  /** The given data. Without it no condition is sought. */
  readonly data?: Data;
}

export type GeneralAnswer = { readonly doubts?: Doubts } & (
  | {
      readonly proved: true;
      readonly theorem: FamilyTheorem;
      /** A MiniZinc condition that the given data meets, to which the theorem is limited. */
      readonly provided?: string;
      /** The paper's names for the results that the proof is a case of. */
      readonly theorems: readonly string[];
      readonly rules: readonly RuleScheme[];
    }
  | { readonly proved: false; readonly reason: string }
);

function uncoveredConstruct({ model, item }: Question): string | undefined {
  const outside = model.outside.find((part) => part.item === item);
  if (outside) return outside.construct;
  try {
    new Theory({ model, item, floors: [] });
    casesOf(model, item);
    return undefined;
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    throw error;
  }
}

/** Unless Z3 only ran out of effort, this is a fault of the search, and the tests listen for it. */
function refused(step: string, reason: string): GeneralAnswer {
  if (!reason.endsWith("not decided")) channel("propcert:rejected").publish({ step, reason });
  return { proved: false, reason: `The checker refused ${step} of the proof for all data that was found: ${reason}.` };
}

/** What the item's ceiling needs of the data, or why no search is worth starting. */
function ceilingOf(question: Question): { readonly requires: readonly Term[] } | { readonly reason: string } {
  const { model, item, profile, solutionsOnly } = question;
  const construct = uncoveredConstruct(question);
  if (construct) return { reason: `Proofs for all data do not cover ${construct}.` };
  const ceiling = itemCeiling(model, item, solutionsOnly ? undefined : profile);
  if ("obstacle" in ceiling) return { reason: `On other data, ${ceiling.obstacle}.` };
  const reordering = solutionsOnly ? undefined : reorderingElsewhere(model, item, profile);
  return reordering ? { reason: `On other data, ${reordering}.` } : ceiling;
}

/** The answer, if the source alone shows that there is no proof. It needs neither the data nor Z3. */
export function refusedAtSight(question: Question): GeneralAnswer | undefined {
  const ceiling = ceilingOf(question);
  return "reason" in ceiling ? { proved: false, ...ceiling } : undefined;
}

async function answer(asked: GeneralQuestion, isCareful: boolean): Promise<GeneralAnswer> {
  const { model, item, data, budget } = asked;
  const ceiling = ceilingOf(asked);
  if ("reason" in ceiling) return { proved: false, ...ceiling };

  const question = { ...asked, effort: new Effort(model, budget), isCareful };
  const { found, failed } = await searchInStages(question, ceiling.requires, data);
  const doubts = failed && { model, item, failures: failed.workspace.failures };
  if (!found) return { proved: false, reason: failureText(failed.workspace, failed.failure), doubts };

  const { workspace, solutions, proof } = found;
  const checked = await checkedProof(question, proof);
  if ("rejection" in checked) {
    const { step, reason } = checked.rejection;
    return isCareful || !reason.endsWith("is false") ? refused(step, reason) : answer(asked, true);
  }
  return {
    proved: true,
    theorem: checked.theorem,
    ...(proof.provided !== undefined && { provided: termText(proof.provided, model), doubts }),
    theorems: theoremsOf(workspace, solutions),
    rules: ruleSchemes(workspace, solutions),
  };
}

/**
 * Seeks a proof that the item adds no propagation to the premises and removes none of their solutions, whatever the
 * data. Its effort is counted, so the answer does not depend on the machine.
 */
export async function proveForAllData(question: GeneralQuestion): Promise<GeneralAnswer> {
  try {
    return await answer(question, false);
  } catch (error) {
    if (error instanceof Refusal) return refused("a step", error.message);
    const isLimit = error instanceof IllTyped || (error instanceof Unfinished && !(error instanceof OutOfTime));
    if (isLimit) return { proved: false, reason: `The search for a proof for all data stopped: ${error.message}.` };
    throw error;
  }
}
