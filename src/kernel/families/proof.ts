import type { FamilyModel } from "../../model/families/model.js";
import type { Loop, Term } from "../../model/families/term.js";

/**
 * What each constraint of a family surely propagates.
 * - `domain`: every value of every variable has a support.
 * - `occurrences`: the same, if each place where a variable stands, in each round of the loops around it, is taken for
 *   a variable of its own. That is what a decomposition into a tree of domain consistent constraints gives.
 */
export interface Floor {
  /** A place in the model's `families`. */
  readonly family: number;
  readonly level: "domain" | "occurrences";
}

/** Each adds one formula to a condition. `names` and `name` are new, and start with `#`. docs/all-data.md has the formulas. */
export type Inference =
  | { readonly rule: "instance"; readonly loop: Loop; readonly at: readonly Term[] }
  | { readonly rule: "witness"; readonly loop: Loop; readonly names: readonly string[] }
  | { readonly rule: "lemma"; readonly lemma: number; readonly at: readonly Term[] }
  | { readonly rule: "product"; readonly left: Term; readonly right: Term }
  | Support
  | { readonly rule: "candidate"; readonly values: readonly { readonly array: string; readonly value: Term }[] }
  | {
      readonly rule: "terms";
      readonly loop: Loop;
      readonly at: readonly (readonly Term[])[];
      readonly names: readonly string[];
    }
  | Comparison
  | Pigeonhole;

/** A value of one variable of one constraint has a support, which the function `name` stands for. */
export interface Support {
  readonly rule: "support";
  readonly family: number;
  /** A place in the family's `premiseSchemes`. */
  readonly part: number;
  readonly at: readonly Term[];
  readonly occurrence: number;
  /** The indices of the loops around the occurrence. */
  readonly inner: readonly Term[];
  readonly value: Term;
  readonly name: string;
}

/** One sum is at most another if that is so term by term. `forward` and `backward` map each one's indices to the other's. */
export interface Comparison {
  readonly rule: "compare";
  readonly left: Loop;
  readonly right: Loop;
  readonly forward: readonly Term[];
  readonly backward: readonly Term[];
  readonly names: readonly string[];
}

/** If the terms of `loop`, over one range, are distinct and within `low..high`, and are enough to fill it, one is `value`. */
export interface Pigeonhole {
  readonly rule: "pigeonhole";
  readonly loop: Loop;
  readonly low: Term;
  readonly high: Term;
  readonly value: Term;
  readonly names: readonly string[];
}

/** The statement holds for all values of `names`, in every store that the floors leave alone. */
export interface Lemma {
  readonly names: readonly string[];
  readonly statement: Term;
  /** With this, the lemma may use itself where the measure is smaller and not negative. */
  readonly measure?: Term;
  readonly inferences: readonly Inference[];
}

/** That the premises prune all that domain consistency on each constraint of the item does, for all data. */
export interface FamilyProof {
  readonly model: FamilyModel;
  readonly item: string;
  /** A condition on the parameters to which the claim is limited. */
  readonly provided?: Term;
  /** Hypotheses, for the audit. Another is that the item's constraints prune no more than domain consistency. */
  readonly floors: readonly Floor[];
  /** What those hypotheses need of the data. Each is proved, from the declarations and `provided` alone. */
  readonly requires: readonly { readonly condition: Term; readonly inferences: readonly Inference[] }[];
  readonly lemmas: readonly Lemma[];
  /** For each of `casesOf` the item, why the value has a support. */
  readonly cases: readonly (readonly Inference[])[];
}
