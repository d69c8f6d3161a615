import type { Budget } from "../../model/budget.js";
import type { Domain } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import { type Model, scope } from "../../model/model.js";
import { groupBy } from "../../model/partition.js";
import { asLink, portDomain, shapeKey } from "../normal/cluster.js";
import type { Placed } from "../normal/normalise.js";
import { isFailure } from "../steps/failure.js";
import { PremiseIndex } from "../steps/premise-index.js";
import { costOfConstraint } from "./cost.js";
import type { Pruning } from "./pruning.js";

const GUESSING_WORK = 8000;

/** Splits into alternate members, so that neighbours, which often excuse each other, are parted. */
function halves<T>(items: readonly T[]): T[][] {
  return [0, 1].map((side) => items.filter((_, i) => i % 2 === side));
}

function costOf({ shape, ports }: Placed, domains: ReadonlyMap<string, Domain>): number {
  const domainOf = (v: number): Domain | undefined =>
    v in ports ? portDomain(domains, ports[v]) : shape.locals[v - ports.length];
  return shape.parts.reduce((total, part) => total + costOfConstraint(part, domainOf), 0);
}

/**
 * Clusters that seem removable together. Those of one kind are tried at once against all the rest, and those that fail
 * again in halves, so that the model is indexed a few times rather than once for each.
 */
async function guessClusters(
  pruning: Pruning,
  candidates: readonly Placed[],
  gone: Set<Placed>,
  budget: Budget,
): Promise<void> {
  const { clusters, domains } = pruning.version().normal;
  const kinds = [...groupBy(candidates, ({ shape }) => String(shape.parts.map(({ predicate }) => predicate))).values()];
  const total = (kind: readonly Placed[]): number => kind.reduce((sum, cluster) => sum + costOf(cluster, domains), 0);
  const batches: (readonly Placed[])[] = kinds.sort((a, b) => total(b) - total(a));
  for (const batch of batches) {
    const tried = new Set(batch);
    const available = new PremiseIndex(
      clusters.filter((cluster) => !gone.has(cluster) && !tried.has(cluster)),
      domains,
    );
    const failed: Placed[] = [];
    for (const cluster of batch) {
      await budget.pause();
      const outcome = await pruning.prover.prove(
        { clusters: [cluster], hidden: new Set() },
        available,
        available.links,
        budget,
      );
      if (isFailure(outcome)) failed.push(cluster);
      else gone.add(cluster);
    }
    const shapes = [...groupBy(failed, ({ shape }) => shapeKey(shape)).values()];
    const parts = shapes.length > 1 && shapes.length <= 8 ? shapes : halves(failed);
    if (batch.length > 1) batches.push(...parts.filter(({ length }) => length > 0));
  }
}

/** Removes as many of the items as will go: all at once, or else in halves. */
async function removeMost(pruning: Pruning, items: readonly number[], budget: Budget): Promise<void> {
  const batches = items.length > 0 ? [items] : [];
  budget.check();
  for (const batch of batches) {
    const failure = await pruning.remove(batch, await pruning.without(batch, budget), budget);
    if (failure && batch.length > 1) batches.push(batch.slice(0, batch.length >> 1), batch.slice(batch.length >> 1));
  }
}

/** The constraints that have an introduced variable to themselves, and so are likely definitions that nothing uses. */
function unused({ variables, constraints }: Model, budget: Budget): Set<number> {
  // For each introduced variable, its one user, or -1 if it has several.
  const users = new Map<number, number>();
  for (const [index, constraint] of constraints.entries()) {
    budget.checkAt(index);
    for (const v of scope(constraint)) if (variables[v].names.length === 0) users.set(v, users.has(v) ? -1 : index);
  }
  return new Set([...users.values()].filter((index) => index >= 0));
}

/** The items, among those given, all of whose constraints are such. */
function itemsWhere(model: Model, items: ReadonlySet<number>, such: (constraint: number) => boolean): number[] {
  const owned = groupBy(model.constraints.keys(), (index) => model.constraints[index].item);
  return [...items].filter((item) => owned.get(item)?.every(such));
}

/**
 * Removes many redundant items of a flat source in a few derivations. It may miss some, and decides nothing about
 * those. It returns quietly when the budget ends.
 */
export async function sweep(pruning: Pruning, items: readonly number[], budget: Budget): Promise<void> {
  const eligible = new Set<number | undefined>(items);
  const pending = (): Set<number> => {
    const removed = new Set(pruning.removed);
    return new Set(items.filter((item) => !removed.has(item)));
  };
  const quietly = (work: Promise<void>): Promise<void> =>
    work.catch((error: unknown) => {
      if (!(error instanceof Unfinished)) throw error;
    });
  /** Whether it was cut short for want of work. */
  const run = async (work: number): Promise<boolean> => {
    const { model, normal } = pruning.version(pruning.model, budget);
    const plain = normal.clusters.filter((cluster) => !asLink(cluster));
    const candidates = plain.filter(({ origins }) =>
      origins.some((index) => eligible.has(model.constraints[index].item)),
    );
    const gone = new Set<Placed>();
    const guessing = budget.allowing(work);
    await quietly(guessClusters(pruning, candidates, gone, guessing));
    budget.check();
    const [dropped, kept] = [true, false].map(
      (side) => new Set(plain.flatMap((cluster) => (gone.has(cluster) === side ? cluster.origins : []))),
    );
    await removeMost(
      pruning,
      itemsWhere(model, pending(), (index) => dropped.has(index) && !kept.has(index)),
      budget,
    );
    for (let before = -1; before < pruning.removals.length; ) {
      before = pruning.removals.length;
      const idle = unused(pruning.model, budget);
      await removeMost(
        pruning,
        itemsWhere(pruning.model, pending(), (index) => idle.has(index)),
        budget,
      );
    }
    const { constraints } = pruning.model;
    await removeMost(
      pruning,
      itemsWhere(pruning.model, pending(), (index) => scope(constraints[index]).length <= 1),
      budget,
    );
    return guessing.workLeft < 0;
  };
  // What has been found goes before more is sought, so that little is lost if the time runs out.
  const inRounds = async (): Promise<void> => {
    for (let work = GUESSING_WORK; await run(work); work *= 2) budget.check();
  };
  await quietly(inRounds());
}
