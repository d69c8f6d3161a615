import { describeScenario, type Scenario } from "../../../model/source.js";
import { knownSolverFaults, solverOf } from "../../../solvers/index.js";
import type { ProofFailure } from "../../steps/failure.js";
import type { Needed, Progress, Unknown, Witness } from "../../verdict.js";
import { costliestFirst } from "../cost.js";
import type { JointPruning } from "../joint-pruning.js";

/** What is known of an item that has not gone. A time is the number of removals made by then. */
export interface Case {
  readonly item: number;
  witness?: { readonly found: Witness; readonly at: number };
  /** Why there is no proof. Later removals cannot make one. */
  failure?: ProofFailure;
  /** The most work that its own proof has been allowed so far. */
  allowed?: number;
  /** Where a witness is sought: at first in the first scenario, then in the one where the proof failed. */
  scenario: Scenario;
  /** When it last had a quick search for a witness, since it got its scenario and its hint. */
  lookedAt?: number;
  /** When it last had one in the other scenarios. */
  lookedElsewhereAt?: number;
  /** When a thorough search last found no witness. */
  searchedAt?: number;
  /** It will get no further. */
  stuck?: Unknown;
}

export interface Listeners {
  readonly onProgress?: (progress: Progress) => void;
  /** Called once for an item, as soon as it has a proof or a witness. */
  readonly onDecided?: (item: number, verdict: "redundant" | "needed") => void;
}

const CUT_OFF = "the time limit was reached";
const PROOF_TOO_LONG = "no witness was found, and the search for a proof takes more than the time limit allows";

/** The items that are being judged and have not gone, with the costliest to propagate first. */
export class Docket {
  private readonly cases: Map<number, Case>;
  private readonly total: number;
  private decided: number = 0;

  constructor(
    readonly joint: JointPruning,
    items: readonly number[],
    private readonly listeners: Listeners,
  ) {
    const [scenario] = joint.scenarios;
    this.cases = new Map(costliestFirst(joint.first.model, items).map((item) => [item, { item, scenario }]));
    this.total = items.length;
  }

  get now(): number {
    return this.joint.first.removals.length;
  }

  has({ item }: Case): boolean {
    return this.cases.has(item);
  }

  where(such: (entry: Case) => boolean): Case[] {
    return [...this.cases.values()].filter(such);
  }

  readonly wantsProof = ({ stuck, witness, failure }: Case): boolean => !stuck && !witness && !failure;

  /** A witness is to be of the pruned model, so one that was found before the last removal is sought again. */
  readonly wantsWitness = ({ stuck, witness, searchedAt }: Case): boolean =>
    !stuck && (witness ? witness.at !== this.now && searchedAt !== this.now : searchedAt === undefined);

  /** A search that found nothing is repeated only with a new hint. */
  readonly wantsLook = (entry: Case): boolean =>
    this.wantsWitness(entry) && (entry.witness ? entry.lookedAt !== this.now : entry.lookedAt === undefined);

  announce({ item }: Case): void {
    const { name } = this.joint.first.variants.source.items[item];
    this.listeners.onProgress?.({ done: this.decided, total: this.total, message: name });
  }

  recordRemoval(items: readonly number[]): void {
    for (const item of items) if (this.cases.delete(item)) this.decide(item, "redundant");
  }

  recordWitness(entry: Case, witness: Witness, scenario: Scenario): void {
    if (!entry.witness) this.decide(entry.item, "needed");
    entry.scenario = scenario;
    entry.witness = { found: { ...witness, ...scenario }, at: this.now };
  }

  /** The verdict on each item that has not gone. */
  verdicts(): Map<number, Needed | Unknown> {
    const { model, profile } = this.joint.first;
    const known = [...knownSolverFaults(model, profile)].reverse();
    const faults = new Map(known.map(([index, fault]) => [model.constraints[index].item, fault]));
    const verdictOn = (entry: Case): Needed | Unknown =>
      entry.witness ? { verdict: "needed", witness: entry.witness.found } : this.doubt(entry, faults.get(entry.item));
    return new Map(Array.from(this.cases, ([item, entry]) => [item, verdictOn(entry)]));
  }

  private decide(item: number, verdict: "redundant" | "needed"): void {
    this.decided++;
    this.listeners.onDecided?.(item, verdict);
  }

  /** Why an item with neither a proof nor a witness has none. */
  private doubt({ stuck, failure, searchedAt, scenario }: Case, solverFault: string | undefined): Unknown {
    const { profile } = this.joint.first;
    if (stuck) return stuck;
    if (solverFault) return { verdict: "unknown", cause: "unsupported", reason: solverFault };
    if (!failure || (searchedAt === undefined && failure.cause === "prunes")) {
      return { verdict: "unknown", cause: "time", reason: searchedAt === undefined ? CUT_OFF : PROOF_TOO_LONG };
    }
    const { cause, reason } = failure;
    if (cause !== "prunes") return { verdict: "unknown", cause, reason: `${reason}, and no witness was found` };
    if (profile === "ideal")
      return { verdict: "unknown", cause: "size", reason: `${reason}, yet no witness was found` };
    const uncovered = `what ${solverOf(profile).name} surely prunes does not cover it, and no witness was found`;
    const where = describeScenario(scenario);
    return { verdict: "unknown", cause: "strength", reason: where ? `${where}, ${uncovered}` : uncovered };
  }
}
