import type { Proved } from "../../kernel/kernel.js";
import type { Budget } from "../../model/budget.js";
import type { Model } from "../../model/model.js";
import { append } from "../../model/partition.js";
import type { Profile } from "../../model/strength.js";
import { clusterKey } from "../normal/cluster.js";
import { sameGoal } from "../normal/goal.js";
import type { Gap, Prover } from "../steps/prover.js";
import { clustersByKey, derive, isGap } from "../steps/transition.js";
import { type Explanation, explainer, instantiate, type Version } from "./explain.js";
import type { Variants } from "./variants.js";

export interface Removal {
  readonly item: number;
  /** How many of the steps are counted to it. The steps of items that went together are counted to the last. */
  readonly steps: number;
  readonly explain: () => Explanation;
}

/** A model from which items go, each by steps that the kernel has accepted. */
export class Pruning {
  readonly removals: Removal[] = [];
  readonly steps: Proved[] = [];
  /** The original without the items that have gone. */
  model: Model;

  constructor(
    readonly variants: Variants,
    readonly profile: Profile,
    readonly prover: Prover,
    readonly original: Model,
  ) {
    this.model = original;
  }

  get removed(): number[] {
    return this.removals.map(({ item }) => item);
  }

  version(model: Model = this.model): Version {
    return { model, normal: this.variants.normalise(model, this.profile) };
  }

  without(items: readonly number[], budget: Budget): Promise<Model> {
    return this.variants.flatten({ without: [...this.removed, ...items] }, budget);
  }

  /** Removes the items if they are redundant together. `model` is the present one without them. */
  async remove(items: readonly number[], model: Model, budget: Budget): Promise<Gap | undefined> {
    const outcome = await this.attempt(items, model, budget);
    if (isGap(outcome)) return outcome;
    outcome.commit();
    return undefined;
  }

  /** As `remove`, but nothing changes until the caller commits, which it must do before any other removal. */
  async attempt(items: readonly number[], model: Model, budget: Budget): Promise<Gap | { commit(): void }> {
    const [from, to] = [this.version(), this.version(model)];
    const steps = await derive(from.normal, to.normal, "equivalent", this.prover, budget);
    if (isGap(steps)) return steps;
    if (!sameGoal(this.model, model)) {
      return { cause: "unsupported", reason: "without it the compiler writes another objective or search" };
    }
    return { commit: () => this.record(items, from, to, steps) };
  }

  private record(items: readonly number[], from: Version, to: Version, steps: readonly Proved[]): void {
    const byItem = new Map<number | undefined, Proved[]>();
    for (const step of items.length > 1 ? steps : []) {
      const clusters = step.lemma.goal.flatMap(
        (goal) => clustersByKey(from.normal).get(clusterKey(instantiate(step, goal))) ?? [],
      );
      const owners = clusters.flatMap(({ origins }) => origins.map((index) => from.model.constraints[index].item));
      for (const item of new Set(owners)) append(byItem, item, step);
    }
    let explain: ReturnType<typeof explainer> | undefined;
    for (const item of items) {
      const own = items.length > 1 ? (byItem.get(item) ?? steps.filter(({ action }) => action === "widen")) : steps;
      this.removals.push({
        item,
        steps: item === items.at(-1) ? steps.length : 0,
        explain: () => {
          explain ??= explainer(from, to);
          return explain(item, own);
        },
      });
    }
    for (const step of steps) this.steps.push(step);
    this.model = to.model;
  }
}
