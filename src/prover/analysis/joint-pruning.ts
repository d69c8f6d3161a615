import type { Budget } from "../../model/budget.js";
import { InputError, orInputError } from "../../model/errors.js";
import { cached } from "../../model/partition.js";
import { instancesAmong, type Scenario } from "../../model/source.js";
import { unlessKnownToFail } from "../cache/failures.js";
import { isFailure } from "../steps/failure.js";
import { Pruning, type RemovalFailure } from "./pruning.js";
import { Variants } from "./variants.js";

/** Why some items cannot go, and the scenario in which their proof failed. */
export type ScenarioFailure = RemovalFailure & { readonly scenario: Scenario };

/** A model from which items go in every scenario at once: in each instance, and however the switches are set. */
export class JointPruning {
  /** A scenario is compiled when it is first needed, which is at the latest when the first item goes. */
  private readonly opened: Map<Scenario, Pruning>;

  constructor(
    readonly first: Pruning,
    readonly scenarios: readonly Scenario[],
  ) {
    this.opened = new Map([[first.variants.scenario, first]]);
  }

  /** The prunings of the scenarios that have been compiled, in the order of the scenarios. */
  get all(): Pruning[] {
    return this.scenarios.flatMap((scenario) => this.opened.get(scenario) ?? []);
  }

  /** The items that the model lacks, in the order in which they went. */
  get gone(): number[] {
    return [...this.goneAtFirst, ...this.first.removed];
  }

  /** The items that had gone before this pruning began, on other grounds. */
  private get goneAtFirst(): readonly number[] {
    return this.first.variants.leftOut(this.first.original);
  }

  get instances(): Scenario[] {
    return instancesAmong(this.scenarios);
  }

  async in(scenario: Scenario, budget: Budget): Promise<Pruning> {
    const known = this.opened.get(scenario);
    if (known) return known;
    const { variants, profile, prover } = this.first;
    const own = new Variants(variants.source, scenario);
    const model = await own.flatten({ without: this.goneAtFirst }, budget);
    // Another job may have opened it meanwhile.
    return cached(this.opened, scenario, () => new Pruning(own, profile, prover, model));
  }

  /** Removes the items if they are redundant together in every scenario. */
  remove(items: readonly number[], budget: Budget): Promise<ScenarioFailure | undefined> {
    const { variants, profile } = this.first;
    const question = ["removal", profile, variants.leftOut(this.first.model), items] as const;
    return unlessKnownToFail(variants.source, this.scenarios, question, (own) => this.prove(items, own), budget);
  }

  private async prove(items: readonly number[], budget: Budget): Promise<ScenarioFailure | undefined> {
    const proofs: { commit(): void }[] = [];
    for (const scenario of this.scenarios) {
      const outcome = await this.attempt(scenario, items, budget);
      if (isFailure(outcome)) return { ...outcome, scenario };
      if (proofs.push(outcome) === 1) this.prepareOthers(items, budget);
    }
    for (const proof of proofs) proof.commit();
    return undefined;
  }

  /** Starts the compiles that a removal of the items needs in the scenarios after the first. */
  private prepareOthers(items: readonly number[], budget: Budget): void {
    const { variants } = this.first;
    for (const scenario of this.scenarios.slice(1)) {
      const own = new Variants(variants.source, scenario);
      if (!this.opened.has(scenario)) own.prepare({ without: this.goneAtFirst }, budget);
      own.prepare({ without: [...this.gone, ...items] }, budget);
    }
  }

  private async attempt(scenario: Scenario, items: readonly number[], budget: Budget): ReturnType<Pruning["attempt"]> {
    const pruning = await orInputError(this.in(scenario, budget));
    if (pruning instanceof InputError) {
      return { cause: "unsupported", reason: `the model does not compile: ${pruning.message}` };
    }
    return pruning.attempt(items, await pruning.without(items, budget), budget);
  }
}
