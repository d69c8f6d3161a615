import type { Atom } from "../../model/atom.js";

/** Why a goal has no proof. A `hint` is a domain from which it seems to prune more than the rest. */
export interface ProofFailure {
  readonly cause: "unsupported" | "strength" | "size" | "prunes" | "rejected";
  readonly reason: string;
  readonly hint?: readonly Atom<string>[];
  /** The constraints, by their index in the first model, that could not be removed. */
  readonly origins?: readonly number[];
}

export function isFailure(outcome: object): outcome is ProofFailure {
  return "cause" in outcome;
}
