import type { Budget } from "../../model/budget.js";
import type { Scenario, Source } from "../../model/source.js";
import { unlessFruitless } from "../cache/failures.js";
import { isFailure } from "../steps/failure.js";
import { derive } from "../steps/transition.js";
import type { Counterexample, Reach } from "../verdict.js";
import { type AllDataProver, type GeneralProof, sizeParameters } from "./all-data.js";
import { findCounterexample } from "./counterexample.js";
import { seemsToExclude } from "./excludes.js";
import type { JointPruning } from "./joint-pruning.js";
import { optional } from "./optional.js";
import type { Pruning } from "./pruning.js";

/** Whether the item, with no other beside it, propagates nothing and excludes nothing. */
async function holdsAlone({ variants, prover, original }: Pruning, item: number, budget: Budget): Promise<boolean> {
  // This saves two compiles. Should it be wrong, the item is deleted under a guard where it could have stayed.
  if (seemsToExclude(original, item, budget)) return false;
  const all = [...variants.source.items.keys()];
  const edits = [all.filter((other) => other !== item), all].map((without) => variants.flatten({ without }, budget));
  const [alone, bare] = (await Promise.all(edits)).map((model) => variants.normalise(model, "ideal", budget));
  return !isFailure(await derive(alone, bare, "equivalent", prover, budget));
}

/** Whether the pruned model stays equivalent when these removed items are put back. */
async function mayStay(pruning: Pruning, items: readonly number[], budget: Budget): Promise<boolean> {
  const { variants, profile, prover, model } = pruning;
  const without = variants.leftOut(model).filter((item) => !items.includes(item));
  const fuller = await variants.flatten({ without }, budget);
  const [from, to] = [fuller, model].map((version) => variants.normalise(version, profile, budget));
  return !isFailure(await derive(from, to, "equivalent", prover, budget));
}

/** Finds how far the proof of each removed item reaches. It may be brought up to date as more items go. */
export class Scopes {
  private readonly holdsByDomains: Map<number, boolean> = new Map();
  private readonly counterexamples: Map<number, Counterexample> = new Map();
  private inactive: readonly number[] = [];
  private shownToStay: string | undefined;

  constructor(
    private readonly pruning: JointPruning,
    private readonly general: AllDataProver,
  ) {}

  /** What the time does not allow to be settled stays `given-data`, which is always safe. */
  async update(budget: Budget): Promise<void> {
    const { removed, variants } = this.pruning.first;
    if (!variants.source.takesData) return;
    // No proof for all data may rest on an item that goes, since that one may go for the given data only.
    const gone = new Set(this.pruning.gone);
    await this.general.proveEach(removed, gone, budget);
    const limited = removed.filter((item) => this.proofOf(item) === undefined || this.proofOf(item)?.provided);
    for (const item of limited.filter((other) => !this.holdsByDomains.has(other))) {
      const test = (own: Budget): Promise<boolean> =>
        this.inEach(this.pruning.instances, (pruning) => holdsAlone(pruning, item, own), own);
      const holds = await optional(() => unlessFruitless(variants.source, ["inactive", item], test, false, budget));
      if (holds !== undefined || !budget.expired) this.holdsByDomains.set(item, holds === true);
    }
    // The pruned file keeps inactive items, so that is the model which must be shown equivalent. It must be so in every
    // scenario, since with another setting of the switches such an item may post constraints.
    const items = limited.filter((item) => this.holdsByDomains.get(item));
    const question = `${items} of ${[...gone]}`;
    const canStay =
      items.length === 0 ||
      items.length === gone.size ||
      question === this.shownToStay ||
      (await optional(() => this.inEach(this.pruning.scenarios, (pruning) => mayStay(pruning, items, budget), budget)));
    this.inactive = canStay ? items : [];
    if (canStay) this.shownToStay = question;
  }

  /** Looks for data that needs an item whose proof does not reach all data. `source` is as it was loaded. */
  async seekCounterexamples(source: Source, budget: Budget): Promise<void> {
    const { gone, first } = this.pruning;
    const order = gone.toSorted((a, b) => Number(this.inactive.includes(a)) - Number(this.inactive.includes(b)));
    for (const item of order) {
      const answer = this.general.answerFor(item);
      const found = answer?.doubts && (await findCounterexample(source, item, answer, first.profile, budget));
      if (found) this.counterexamples.set(item, found);
    }
  }

  /** The proof for all data on which the item's verdict rests, if it has one. */
  proofOf(item: number): GeneralProof | undefined {
    const answer = this.general.answerFor(item);
    return answer?.proved ? answer : undefined;
  }

  /** The proofs for all data of the items that the report says can go for all data, in the order in which they went. */
  get proofs(): GeneralProof[] {
    return this.pruning.gone.flatMap((item) => (this.inactive.includes(item) ? [] : (this.proofOf(item) ?? [])));
  }

  of(item: number): Reach {
    const { takesData, families } = this.pruning.first.variants.source;
    if (!takesData) return { scope: "all-data" };
    const answer = this.general.answerFor(item);
    const neededOn = this.counterexamples.get(item);
    if (this.inactive.includes(item)) return { scope: "given-data", inactive: true, ...(neededOn && { neededOn }) };
    if (!answer?.proved) {
      const obstacle = answer?.reason ?? "The time limit was reached before a proof for all data was found.";
      return { scope: "given-data", obstacle, ...(neededOn && { neededOn }) };
    }
    const { provided, theorems, rules } = answer;
    const parameters = families && sizeParameters(families.model());
    return {
      scope: "all-data",
      ...(provided && { provided }),
      ...(parameters && { parameters }),
      allData: { by: theorems, rules },
      ...(neededOn && { neededOn }),
    };
  }

  private async inEach(
    scenarios: readonly Scenario[],
    test: (pruning: Pruning) => Promise<boolean>,
    budget: Budget,
  ): Promise<boolean> {
    for (const scenario of scenarios) {
      if (!(await test(await this.pruning.in(scenario, budget)))) return false;
    }
    return true;
  }
}
