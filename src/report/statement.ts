import type { Coverage } from "../audit/coverage.js";
import type { Claim } from "../kernel/proof.js";
import type { Scenario } from "../model/source.js";
import { count } from "./words.js";

/** What an accepted certificate is about. */
export interface Accepted {
  readonly claim: Claim;
  readonly profile: string;
  readonly solver: string;
  /** For each derivation, the number of flat constraints in each of its models. */
  readonly sizes: readonly (readonly [before: number, after: number])[];
  readonly removed: readonly string[];
  /** Absent if no model was given. */
  readonly coverage?: Coverage;
  describeScenario(scenario: Scenario): string;
}

function relationOf({ claim, sizes }: Accepted): string[] {
  const relation = claim === "equivalent" ? "the same fixpoint as" : "a fixpoint at least as small as that of";
  return sizes.map((pair, i) => {
    const [first, second] = pair.map((size) => `${size} flat constraint${size === 1 ? "" : "s"}`);
    const start = sizes.length > 1 ? `In derivation ${i + 1}, from` : "From";
    return `${start} every domain of the declared variables, the first model (${first}) reaches ${relation} the second (${second}).`;
  });
}

/** The sentences that say what is proved, and what is assumed or left open. */
export function wordStatement(accepted: Accepted): { proved: string[]; assumed: string[] } {
  const { profile, solver, removed, coverage, sizes } = accepted;
  const proved = relationOf(accepted);
  const assumed = [
    profile === "ideal"
      ? "Every flat constraint is propagated to domain consistency, and to bounds consistency on sets (profile ideal)."
      : `Every propagator lies between the floor and the ceiling that propcert gives it for ${solver} (profile ${profile}).`,
    "A constraint that both models have is propagated alike in both.",
    "The kernel, the audit, the catalogue of predicates and Z3 are correct.",
  ];
  const listed = (scenarios: readonly Scenario[]): string =>
    scenarios.map((scenario) => accepted.describeScenario(scenario) || "as written").join("; ");
  if (sizes.length === 0 && removed.length === 0) proved.push("Nothing: the certificate removes no constraint.");
  else if (coverage?.about === "comparison") {
    proved.push(
      `The first model is the one given ${coverage.given}, and the second is the other. Only the variables that both declare count as declared.`,
    );
  } else if (coverage) {
    const { covered, uncovered } = coverage;
    const ways =
      covered.length + uncovered.length > 1 ? `, compiled in ${count(covered.length, "way")}: ${listed(covered)}` : "";
    proved.push(`The first model is what the given files flatten to${ways}.`);
    if (uncovered.length > 0 && removed.length > 0) {
      assumed.push(`The certificate does not cover the model when it is compiled ${listed(uncovered)}.`);
    }
  }
  if (removed.length > 0) {
    (coverage ? proved : assumed).push(`The second model is the first without ${removed.join(", ")}.`);
  }
  return { proved, assumed };
}
