import type { Term } from "../../model/families/term.js";
import { IllTyped } from "../../smt/families/script.js";
import type { Answer } from "../../smt/solver.js";
import { Condition, type Target } from "./condition.js";
import type { FamilyProof, Inference } from "./proof.js";
import { demand, Refusal } from "./refusal.js";
import { familyProofSchema } from "./schema.js";
import { casesOf, Theory } from "./theory.js";

export interface FamilyRejection {
  /** Where in the proof: "lemma 2", "case 0", or "the claim". */
  readonly step: string;
  readonly reason: string;
}

export type FamilyConditions =
  | { readonly conditions: readonly { readonly name: string; readonly script: string }[] }
  | { readonly rejection: FamilyRejection };

/** The quantifier-free side conditions of a proof, as SMT-LIB commands. The proof is valid if all are unsatisfiable. */
export function familyConditions(proof: FamilyProof): FamilyConditions {
  let step = "the claim";
  try {
    const theory = new Theory(proof);
    const goals = casesOf(proof.model, proof.item);
    demand(goals.length === proof.cases.length, `the item has ${goals.length} cases`);
    for (const { family } of proof.floors) theory.premise(family);
    const write = (
      name: string,
      target: Target,
      inferences: readonly Inference[],
    ): { name: string; script: string } => {
      step = name;
      const condition = new Condition(theory, target);
      for (const inference of inferences) condition.add(inference);
      return { name, script: condition.script() };
    };
    const { requires, lemmas, cases } = proof;
    const conditions = [
      ...requires.map(({ condition, inferences }, i) =>
        write(`requirement ${i}`, { kind: "requirement", condition }, inferences),
      ),
      ...lemmas.map((lemma, i) =>
        write(`lemma ${i}`, { kind: "lemma", lemma, earlier: lemmas.slice(0, i) }, lemma.inferences),
      ),
      ...goals.map((goal, i) => write(`case ${i}`, { kind: "case", goal, earlier: lemmas }, cases[i])),
    ];
    return { conditions };
  } catch (error) {
    if (error instanceof Refusal || error instanceof IllTyped) return { rejection: { step, reason: error.message } };
    throw error;
  }
}

const KEY: symbol = Symbol();

/**
 * For all data that meets `provided`, a store that the floors leave alone is domain consistent for every constraint of
 * the item. So deleting the item changes no fixpoint and, as a solution is such a store, no solution.
 */
export class FamilyTheorem {
  readonly #proof: FamilyProof;

  constructor(key: symbol, proof: FamilyProof) {
    if (key !== KEY) throw new Error("only the kernel makes a theorem");
    this.#proof = proof;
  }

  get proof(): FamilyProof {
    return structuredClone(this.#proof);
  }

  get item(): string {
    return this.#proof.item;
  }

  get provided(): Term | undefined {
    return structuredClone(this.#proof.provided);
  }

  /** The items that must stay. */
  get premises(): string[] {
    const { floors, model } = this.#proof;
    return [...new Set(floors.flatMap(({ family }) => model.families[family].item ?? []))];
  }

  /** Why the items cannot be deleted one after another, in this order, if they cannot. */
  static together(theorems: readonly FamilyTheorem[]): FamilyRejection | undefined {
    const deleted = new Set<string>();
    for (const theorem of theorems) {
      const step = `the proof for ${theorem.item}`;
      const gone = [theorem.item, ...theorem.premises].find((item) => deleted.has(item));
      if (gone !== undefined) return { step, reason: `${gone} is deleted before it` };
      if (JSON.stringify(theorem.#proof.model) !== JSON.stringify(theorems[0].#proof.model)) {
        return { step, reason: "it is about another model" };
      }
      deleted.add(theorem.item);
    }
    return undefined;
  }
}

export async function checkFamilyProof(
  candidate: FamilyProof,
  decide: (scripts: string[]) => Promise<readonly Answer[]>,
): Promise<{ readonly theorem: FamilyTheorem } | { readonly rejection: FamilyRejection }> {
  // Parsing also makes the copy that the theorem keeps.
  const { data: proof, error } = familyProofSchema.safeParse(candidate);
  if (!proof) return { rejection: { step: "the claim", reason: `${error.issues[0].path.join(".")} is malformed` } };
  const written = familyConditions(proof);
  if ("rejection" in written) return written;
  const answers = await decide(written.conditions.map(({ script }) => script));
  const failed = written.conditions.findIndex((_, i) => answers[i] !== "unsat");
  if (failed < 0) return { theorem: new FamilyTheorem(KEY, proof) };
  const reason = answers[failed] === "sat" ? "its side condition is false" : "its side condition was not decided";
  return { rejection: { step: written.conditions[failed].name, reason } };
}
