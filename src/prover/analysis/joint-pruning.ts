import type { Budget } from "../../model/budget.js";
import { InputError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { Scenario } from "../../model/source.js";
import type { Gap } from "../steps/prover.js";
import { isGap } from "../steps/transition.js";
import { Pruning } from "./pruning.js";
import { Variants } from "./variants.js";

/** Why some items cannot go, and the scenario in which their proof failed. */
export type ScenarioGap = Gap & { readonly scenario: Scenario };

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

  /** One scenario for each instance, with the switches and the library of the first. */
  get instances(): Scenario[] {
    const setting = ({ ignoring, library }: Scenario): string => `${ignoring ?? ""}/${library ?? ""}`;
    return this.scenarios.filter((scenario) => setting(scenario) === setting(this.scenarios[0]));
  }

  async in(scenario: Scenario, budget: Budget): Promise<Pruning> {
    const { variants, profile, prover } = this.first;
    if (!this.opened.has(scenario)) {
      const own = new Variants(variants.source, scenario);
      this.opened.set(scenario, new Pruning(own, profile, prover, await own.flatten({}, budget)));
    }
    return this.opened.get(scenario) as Pruning;
  }

  /** Removes the items if they are redundant together in every scenario. `model` is the first one's without them. */
  async remove(items: readonly number[], model: Model, budget: Budget): Promise<ScenarioGap | undefined> {
    const proofs: { commit(): void }[] = [];
    for (const scenario of this.scenarios) {
      const outcome =
        scenario === this.scenarios[0]
          ? await this.first.attempt(items, model, budget)
          : await this.attempt(scenario, items, budget);
      if (isGap(outcome)) return { ...outcome, scenario };
      if (proofs.push(outcome) === 1) this.prepareOthers(items, budget);
    }
    for (const proof of proofs) proof.commit();
    return undefined;
  }

  private prepareOthers(items: readonly number[], budget: Budget): void {
    const { variants, removed } = this.first;
    for (const scenario of this.scenarios.slice(1)) {
      const own = new Variants(variants.source, scenario);
      if (!this.opened.has(scenario)) own.prepare({}, budget);
      own.prepare({ without: [...removed, ...items] }, budget);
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
