import type { ForAllData } from "../audit/all-data.js";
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
  /** The names of the removed items, by index. */
  readonly removed: ReadonlyMap<number, string>;
  /** The items that the derivations start without. */
  readonly leftOut: readonly number[];
  readonly allData: readonly ForAllData[];
  /** Whether the model was loaded with its items, which tell how each is marked. */
  readonly hasItems: boolean;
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
  const { profile, solver, coverage, allData } = accepted;
  const removed = [...accepted.removed.values()];
  const nameOf = ({ item }: ForAllData): string => accepted.removed.get(item) ?? "";
  const sizes = coverage?.about === "families" ? [] : accepted.sizes;
  const proved = [
    ...allData.map((claim, i) => {
      const data = claim.provided === undefined ? "For all data" : `For all data with ${claim.provided}`;
      const gone = i === 0 ? "" : `, even without ${allData.slice(0, i).map(nameOf).join(", ")}`;
      return `${data}, ${nameOf(claim)} adds no propagation${gone}.`;
    }),
    ...relationOf({ ...accepted, sizes }),
  ];
  const assumed = [
    profile === "ideal"
      ? "Every flat constraint is propagated to domain consistency, and to bounds consistency on sets (profile ideal)."
      : `Every propagator lies between the floor and the ceiling that propcert gives it for ${solver} (profile ${profile}).`,
    "A constraint that both models have is propagated alike in both.",
    "The kernel, the audit, the catalogue of predicates and Z3 are correct.",
  ];
  if (allData.length > 0) {
    assumed.push("propcert reads the model's source as MiniZinc does.");
    (coverage ? proved : assumed).push(
      "The families of constraints that the proofs for all data state are the model's.",
    );
  }
  for (const claim of accepted.hasItems ? [] : allData.filter(({ marked }) => marked.length > 0)) {
    assumed.push(
      `All of ${nameOf(claim)} is marked as redundant, so that it is switched off with ${claim.marked.join(", ")}.`,
    );
  }
  const listed = (scenarios: readonly Scenario[]): string =>
    scenarios.map((scenario) => accepted.describeScenario(scenario) || "as written").join("; ");
  if (sizes.length === 0 && removed.length === 0) proved.push("Nothing: the certificate removes no constraint.");
  else if (coverage?.about === "comparison") {
    proved.push(
      `The first model is the one given ${coverage.given}, and the second is the other. Only the variables that both declare count as declared.`,
    );
  } else if (coverage?.about === "source") {
    const { covered, uncovered } = coverage;
    const ways =
      covered.length + uncovered.length > 1 ? `, compiled in ${count(covered.length, "way")}: ${listed(covered)}` : "";
    proved.push(`The first model is what the given files flatten to${ways}.`);
    if (uncovered.length > 0 && removed.length > 0) {
      assumed.push(`The certificate does not cover the model when it is compiled ${listed(uncovered)}.`);
    }
  }
  if (removed.length > 0 && sizes.length > 0) {
    const rest =
      accepted.leftOut.length > 0
        ? `Both models lack ${accepted.leftOut.map((item) => accepted.removed.get(item)).join(", ")}. `
        : "";
    const names = [...accepted.removed].flatMap(([item, name]) => (accepted.leftOut.includes(item) ? [] : name));
    (coverage ? proved : assumed).push(
      `${rest}The second model is the first without ${names.join(", ") || "nothing more"}.`,
    );
  }
  return { proved, assumed };
}
