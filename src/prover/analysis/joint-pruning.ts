import type { Budget } from "../../model/budget.js";
import { InputError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { type Scenario, scenarioKey } from "../../model/source.js";
import type { ProofFailure } from "../steps/failure.js";
import { isFailure } from "../steps/failure.js";
import { Pruning } from "./pruning.js";
import { Variants } from "./variants.js";

/** Why some items cannot go, and the scenario in which their proof failed. */
export type ScenarioFailure = ProofFailure & { readonly scenario: Scenario };

/** One scenario for each instance, with the switches and the library of the first. */
export function instancesAmong(scenarios: readonly Scenario[]): Scenario[] {
  const setting = (scenario: Scenario): string => scenarioKey({ ...scenario, instance: undefined });
  return scenarios.filter((scenario) => setting(scenario) === setting(scenarios[0]));
}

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
    const { variants, profile, prover } = this.first;
    if (!this.opened.has(scenario)) {
      const own = new Variants(variants.source, scenario);
      this.opened.set(
        scenario,
        new Pruning(own, profile, prover, await own.flatten({ without: this.goneAtFirst }, budget)),
      );
    }
    return this.opened.get(scenario) as Pruning;
  }

  /** Removes the items if they are redundant together in every scenario. `model` is the first one's without them. */
  async remove(items: readonly number[], model: Model, budget: Budget): Promise<ScenarioFailure | undefined> {
    const proofs: { commit(): void }[] = [];
    for (const scenario of this.scenarios) {
      const outcome =
        scenario === this.scenarios[0]
          ? await this.first.attempt(items, model, budget)
          : await this.attempt(scenario, items, budget);
      if (isFailure(outcome)) return { ...outcome, scenario };
      if (proofs.push(outcome) === 1) this.prepareOthers(items, budget);
    }
    for (const proof of proofs) proof.commit();
    return undefined;
  }

  private prepareOthers(items: readonly number[], budget: Budget): void {
    const { variants } = this.first;
    for (const scenario of this.scenarios.slice(1)) {
      const own = new Variants(variants.source, scenario);
      if (!this.opened.has(scenario)) own.prepare({ without: this.goneAtFirst }, budget);
      own.prepare({ without: [...this.gone, ...items] }, budget);
    }
  }

  private async attempt(scenario: Scenario, items: readonly number[], budget: Budget): ReturnType<Pruning["attempt"]> {
    const pruning = await this.in(scenario, budget).catch((error: unknown) => {
      if (error instanceof InputError) return error;
      throw error;
    });
    if (pruning instanceof InputError) {
      return { cause: "unsupported", reason: `the model does not compile: ${pruning.message}` };
    }
    return pruning.attempt(items, await pruning.without(items, budget), budget);
  }
}
