import type { Budget } from "../../model/budget.js";
import { derive, isGap } from "../steps/transition.js";
import type { Reach } from "../verdict.js";
import type { JointPruning } from "./joint-pruning.js";
import { optional } from "./optional.js";
import type { Pruning } from "./pruning.js";

/** Whether the item, with no other beside it, propagates nothing and excludes nothing. */
async function holdsAlone({ variants, prover }: Pruning, item: number, budget: Budget): Promise<boolean> {
  const all = [...variants.source.items.keys()];
  const edits = [all.filter((other) => other !== item), all].map((without) => variants.flatten({ without }, budget));
  const [alone, bare] = (await Promise.all(edits)).map((model) => variants.normalise(model, "ideal"));
  return !isGap(await derive(alone, bare, "equivalent", prover, budget));
}

/** Whether the pruned model stays equivalent when these removed items are put back. */
async function mayStay(pruning: Pruning, items: readonly number[], budget: Budget): Promise<boolean> {
  const { variants, profile, prover, removed, model } = pruning;
  const fuller = await variants.flatten({ without: removed.filter((item) => !items.includes(item)) }, budget);
  const [from, to] = [fuller, model].map((version) => variants.normalise(version, profile));
  return !isGap(await derive(from, to, "equivalent", prover, budget));
}

/** Finds how far the proof of each removed item reaches. It may be brought up to date as more items go. */
export class Scopes {
  private readonly holdsByDomains: Map<number, boolean> = new Map();
  private inactive: { readonly items: readonly number[]; readonly removals: number } | undefined;

  constructor(private readonly pruning: JointPruning) {}

  /** What the time does not allow to be settled stays `given-data`, which is always safe. */
  async update(budget: Budget): Promise<void> {
    const { first } = this.pruning;
    const { removed } = first;
    if (!first.variants.source.takesData || this.inactive?.removals === removed.length) return;
    for (const item of removed.filter((other) => !this.holdsByDomains.has(other))) {
      const holds = await optional(() => this.inEveryInstance((pruning) => holdsAlone(pruning, item, budget), budget));
      if (holds !== undefined || !budget.expired) this.holdsByDomains.set(item, holds === true);
    }
    const items = removed.filter((item) => this.holdsByDomains.get(item));
    // The pruned file keeps inactive items, so that is the model which must be shown equivalent.
    const canStay =
      items.length === 0 ||
      items.length === removed.length ||
      (await optional(() => this.inEveryInstance((pruning) => mayStay(pruning, items, budget), budget)));
    if (!budget.expired || canStay) this.inactive = { items: canStay ? items : [], removals: removed.length };
  }

  of(item: number): Reach {
    const { variants, removals } = this.pruning.first;
    if (!variants.source.takesData) return { scope: "all-data" };
    const inactive = this.inactive?.removals === removals.length && this.inactive.items.includes(item);
    return { scope: "given-data", ...(inactive && { inactive }) };
  }

  private async inEveryInstance(test: (pruning: Pruning) => Promise<boolean>, budget: Budget): Promise<boolean> {
    for (const scenario of this.pruning.instances) {
      if (!(await test(await this.pruning.in(scenario, budget)))) return false;
    }
    return true;
  }
}
