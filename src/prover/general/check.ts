import { auditStrengths } from "../../audit/family-strengths/index.js";
import { checkFamilyProof, type FamilyProof } from "../../kernel/families/index.js";
import type { Answer } from "../../smt/solver.js";
import { outcomeOf } from "./effort.js";
import type { Question } from "./workspace.js";

/** In Z3's own units, for each side condition of a finished proof. */
const CHECKING_EFFORT = 5_000_000;

/** Holds a proof's hypotheses against the question's profile, and has the kernel check it. */
export async function checkedProof(
  { model, profile, solutionsOnly, budget }: Question,
  proof: FamilyProof,
): ReturnType<typeof checkFamilyProof> {
  const [fault] = auditStrengths(proof, profile, solutionsOnly);
  if (fault) return { rejection: { step: "a hypothesis", reason: fault } };
  return checkFamilyProof(proof, async (scripts) => {
    const answers: Answer[] = [];
    for (const script of scripts) answers.push((await outcomeOf(model, script, budget, CHECKING_EFFORT)).answer);
    return answers;
  });
}
