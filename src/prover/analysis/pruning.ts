import { sameGoal } from "../../audit/goal.js";
import { instantiate } from "../../kernel/state.js";
import type { Budget } from "../../model/budget.js";
import type { Model } from "../../model/model.js";
import { append } from "../../model/partition.js";
import type { Profile } from "../../model/strength.js";
import { obstacleToDeletion } from "../../solvers/obstacles.js";
import type { Step } from "../normal/cluster.js";
import { copiesIn } from "../normal/copies.js";
import { ticker } from "../normal/ticker.js";
import type { Derived, Proved } from "../steps/checker.js";
import { isFailure, type ProofFailure } from "../steps/failure.js";
import type { Prover } from "../steps/prover.js";
import { derive } from "../steps/transition.js";
import { type Explanation, explainer, itemsOf, type Version } from "./explain.js";
import type { Variants } from "./variants.js";

export interface Removal {
  readonly item: number;
  /** How many of the steps are counted to it. Of items that went together, the last gets those that belong to none. */
  readonly steps: number;
  readonly explain: () => Explanation;
}

/** The items whose constraints a step is about. */
function ownersOf(step: Step, { model, normal }: Version): number[] {
  const owners = new Set<number>();
  for (const goal of step.lemma.goal) {
    for (const { origins } of copiesIn(normal, instantiate(step.ports, goal))) {
      for (const index of origins) {
        const { item } = model.constraints[index];
        if (item !== undefined) owners.add(item);
      }
    }
  }
  return [...owners];
}

/** Shares out the steps of a proof among the items that it removes. */
function removalsOf(
  items: readonly number[],
  from: Version,
  to: Version,
  steps: readonly Proved[],
  budget: Budget,
): Removal[] {
  const tick = ticker(budget);
  const byItem = new Map<number, Proved[]>();
  const counts = new Map(items.map((item) => [item, 0]));
  const last = items[items.length - 1];
  for (const step of steps) {
    tick();
    const owners = items.length > 1 ? ownersOf(step.serves ?? step, from) : items;
    for (const item of owners) append(byItem, item, step);
    const counted = owners.find((item) => counts.has(item)) ?? last;
    counts.set(counted, (counts.get(counted) ?? 0) + 1);
  }
  const widenings = steps.filter(({ action }) => action === "widen");
  let explain: ReturnType<typeof explainer> | undefined;
  return items.map((item) => ({
    item,
    steps: counts.get(item) ?? 0,
    explain: () => {
      explain ??= explainer(from, to);
      return explain(item, byItem.get(item) ?? widenings);
    },
  }));
}

/** Why some items cannot go together. `culprits` are those whose constraints the proof failed on, if that is known. */
export type RemovalFailure = ProofFailure & { readonly culprits?: readonly number[] };

/** A model from which items go, each by steps that the kernel has accepted. */
export class Pruning {
  readonly removals: Removal[] = [];
  readonly steps: Proved[] = [];
  /** The original without the items that have gone. */
  model: Model;
  /** That the original and `model` are equivalent. There is none until an item has gone. */
  theorem: Derived["theorem"] | undefined;

  constructor(
    readonly variants: Variants,
    readonly profile: Profile,
    readonly prover: Prover,
    readonly original: Model,
  ) {
    this.model = original;
  }

  /** The items that the theorem's first model has and its second lacks, in the order in which they went. */
  get removed(): number[] {
    if (!this.theorem) return [];
    const { before, after } = this.theorem;
    const [lackedAtFirst, lacked] = [before, after].map(({ flat }) => new Set(this.variants.leftOut(flat)));
    return this.removals.map(({ item }) => item).filter((item) => lacked.has(item) && !lackedAtFirst.has(item));
  }

  version(model: Model = this.model, budget?: Budget): Version {
    return { model, normal: this.variants.normalise(model, this.profile, budget) };
  }

  without(items: readonly number[], budget: Budget): Promise<Model> {
    return this.variants.flatten({ without: [...this.variants.leftOut(this.model), ...items] }, budget);
  }

  /** As `without`, for a search for a witness: the compiler's output may be that of an earlier run. */
  recalledWithout(items: readonly number[], budget: Budget): Promise<Model> {
    return this.variants.flatten(
      { without: [...this.variants.leftOut(this.model), ...items], mayRecall: true, forWitness: true },
      budget,
    );
  }

  /** Removes the items if they are redundant together. `model` is what `without` gives for them. */
  async remove(items: readonly number[], model: Model, budget: Budget): Promise<RemovalFailure | undefined> {
    const outcome = await this.attempt(items, model, budget);
    if (isFailure(outcome)) return outcome;
    outcome.commit();
    return undefined;
  }

  /** As `remove`, but nothing changes until the caller commits, which it must do before any other removal. */
  async attempt(items: readonly number[], model: Model, budget: Budget): Promise<RemovalFailure | { commit(): void }> {
    const [from, to] = [this.version(this.model, budget), this.version(model, budget)];
    const expected = new Set([...this.variants.leftOut(this.model), ...items]);
    const lacked = this.variants.leftOut(model);
    if (lacked.length !== expected.size || !lacked.every((item) => expected.has(item))) {
      throw new Error("the model is not the present one without the items");
    }
    const derived = await derive(from.normal, to.normal, "equivalent", this.prover, budget);
    if (isFailure(derived)) return { ...derived, culprits: itemsOf(this.model, derived.origins ?? []) };
    if (!sameGoal(this.model, model)) {
      return { cause: "unsupported", reason: "without it the compiler writes another objective or search" };
    }
    const reason = await this.obstacleTo(model, budget);
    if (reason) return { cause: "strength", reason };
    const removals = removalsOf(items, from, to, derived.steps, budget);
    return { commit: () => this.record(removals, model, derived) };
  }

  /** Why the solver may search `model` otherwise than the present one, although their fixpoints are the same. */
  private async obstacleTo(model: Model, budget: Budget): Promise<string | undefined> {
    const { variants, profile } = this;
    const obstacle = obstacleToDeletion(this.model, model, profile, variants.source.compiled);
    if (!obstacle?.unlessEquivalent) return obstacle?.reason;
    const [from, to] = obstacle.unlessEquivalent.map((each) => variants.normalise(each, profile, budget));
    return isFailure(await derive(from, to, "equivalent", this.prover, budget)) ? obstacle.reason : undefined;
  }

  private record(removals: readonly Removal[], model: Model, { theorem, steps }: Derived): void {
    this.theorem = this.theorem?.followedBy(theorem) ?? theorem;
    for (const removal of removals) this.removals.push(removal);
    for (const step of steps) this.steps.push(step);
    this.model = model;
  }
}
