import type { FamilyFloor } from "../../audit/family-strengths/index.js";
import type { Inference, Lemma } from "../../kernel/families/proof.js";
import type { Scheme } from "../../kernel/families/schemes.js";
import type { Term } from "../../model/families/term.js";
import type { Pattern } from "./literals.js";

/** A family that may be used, or one of its conjuncts. */
export interface Premise extends Scheme {
  readonly family: number;
  readonly part: number;
  readonly floor: FamilyFloor;
  readonly patterns: readonly Pattern[];
  /** A lemma that says all that its supports would. */
  readonly lemma?: number;
}

/** Inferences that Z3 found enough, and the conditions on the data that it used beside them. */
export interface Argument {
  readonly inferences: readonly Inference[];
  readonly conditions: readonly Term[];
}

/** A lemma that may be used before it is proved. */
export interface Draft extends Lemma {
  inferences: readonly Inference[];
  conditions: readonly Term[];
  readonly role:
    | { readonly kind: "link" | "clause" | "chain"; readonly premise: Premise; readonly says: Term }
    | { readonly kind: "rule"; readonly given: readonly Term[]; readonly excluded?: Term; readonly where: Term };
}
