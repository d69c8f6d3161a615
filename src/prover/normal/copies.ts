/** Finds the clusters of one normal form in another. */
import { ClusterMap } from "../../kernel/cluster-map.js";
import type { Budget } from "../../model/budget.js";
import { cached } from "../../model/partition.js";
import type { Cluster } from "./cluster.js";
import type { NormalModel, Placed } from "./normalise.js";
import { ticker } from "./ticker.js";

/** The clusters, with those that are equal listed together. */
export function indexClusters<C extends Cluster>(clusters: readonly C[], budget?: Budget): ClusterMap<string, C[]> {
  const tick = ticker(budget);
  const numbers = new Map<string, number>();
  const index = new ClusterMap<string, C[]>((name) => numbers.get(name) ?? numbers.set(name, numbers.size).size - 1);
  for (const cluster of clusters) {
    tick();
    const entry = index.find(cluster.shape, cluster.ports);
    if (entry) entry.value.push(cluster);
    else index.create(cluster.shape, cluster.ports, [cluster]);
  }
  return index;
}

const indices: WeakMap<NormalModel, ClusterMap<string, Placed[]>> = new WeakMap();

export function clustersOf(model: NormalModel, budget?: Budget): ClusterMap<string, Placed[]> {
  return indices.get(model) ?? cached(indices, model, () => indexClusters(model.clusters, budget));
}

/** The clusters of the model that are equal to this one. */
export function copiesIn(model: NormalModel, { shape, ports }: Cluster): readonly Placed[] {
  return clustersOf(model).find(shape, ports)?.value ?? [];
}

/** The clusters of `a` that `b` has not, or has fewer times. */
export function surplus(a: NormalModel, b: NormalModel, budget?: Budget): Placed[] {
  const tick = ticker(budget);
  clustersOf(b, budget);
  const extra: Placed[] = [];
  for (const { value: copies } of clustersOf(a, budget).entries) {
    tick();
    for (let i = copiesIn(b, copies[0]).length; i < copies.length; i++) extra.push(copies[i]);
  }
  return extra;
}
