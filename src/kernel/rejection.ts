/** Every way in which the kernel refuses a proof. Each is demanded in one place, and `report` puts it into words. */
export type Guard =
  | "entry-missing"
  | `model-${"empty-domain" | "name-repeated" | "ports"}`
  | `shape-${"ports" | "scope"}`
  | `meaning-${"missing" | "type" | "differs"}`
  | `rewrite-${"constraint" | "locals" | "failure"}`
  | `absorb-${"floor" | "restriction" | "atom" | "implied" | "ceiling" | "one-link" | "implies"}`
  | `split-${"floor" | "halves" | "equation"}`
  | `copy-${"takers" | "private" | "exact" | "monotone"}`
  | `group-${"variables" | "domain" | "private" | "parts"}`
  | `view-${"atom" | "joined" | "open" | "eliminated" | "new-link" | "lost-link"}`
  | `lemma-${"ports" | "hidden" | "empty-domain" | "link" | "premise" | "arguments"}`
  | `root-${"goal" | "variable" | "reaches"}`
  | `tree-${"floor" | "cycle"}`
  | `chain-${"atom" | "floor" | "follows"}`
  | `same-${"image" | "covers" | "inner" | "inner-domain" | "port"}`
  | `piece-${"ceiling" | "atom" | "set-atom" | "undefined" | "definition"}`
  | `implication-${"variable" | "atoms" | "link" | "restrictive" | "follows"}`
  | `rules-${"chains" | "conclusion" | "complete"}`
  | `support-${"values" | "repeats" | "closed" | "solution"}`
  | `step-${"ports" | "kind" | "absent" | "narrows" | "covers" | "twice" | "domain" | "premise" | "link"}`
  | `hidden-${"once" | "private" | "domain"}`
  | `match-${"one-to-one" | "name" | "domain" | "unmatched" | "missing" | "surplus"}`
  | `theorem-${"compose" | "symmetric"}`;

/** Where in a certificate a check stands. Steps and derivations count from 1. */
export interface Place {
  readonly derivation?: number;
  /** Which model is being normalised. `step` is then a step of its normalisation. */
  readonly normalising?: "before" | "after";
  readonly step?: number;
}

export interface Rejection extends Place {
  readonly guard: Guard;
  /** The name or number of the variable, premise, rule or table that it concerns. */
  readonly subject?: string | number;
}

export class Rejected extends Error {
  override readonly name: string = "Rejected";

  constructor(readonly rejection: Rejection) {
    super(rejection.guard);
  }
}

export function demand(condition: unknown, guard: Guard, subject?: string | number, place?: Place): asserts condition {
  if (!condition) throw new Rejected({ ...place, guard, subject });
}

/** The error, with what is known of its place added if it is a rejection. */
export function placed(error: unknown, place: Place): unknown {
  return error instanceof Rejected ? new Rejected({ ...place, ...error.rejection }) : error;
}
