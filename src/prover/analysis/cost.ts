import { type Model, occurrences, scope } from "../../model/model.js";
import { cached, groupBy } from "../../model/partition.js";

/** What it takes to wake and run a propagator, in units of one of its variables. */
const OVERHEAD = 2;

export function costOfConstraint(constraint: Parameters<typeof occurrences>[0]): number {
  return OVERHEAD + occurrences(constraint).length;
}

/** The items, those whose constraints and definitions cost most to propagate first. A tie puts the later one first. */
export function costliestFirst(model: Model, items: readonly number[]): number[] {
  const owned = groupBy(model.constraints, ({ item }) => item);
  const definitions = groupBy(model.constraints, ({ defines }) => defines);
  const costs = new Map<number, number>();
  const costOf = (item: number): number =>
    cached(costs, item, () => {
      const reached = new Set(owned.get(item));
      let total = 0;
      for (const constraint of reached) {
        total += costOfConstraint(constraint);
        const introduced = scope(constraint).filter((v) => model.variables[v].names.length === 0);
        for (const v of introduced) for (const definition of definitions.get(v) ?? []) reached.add(definition);
      }
      return total;
    });
  return items.toSorted((a, b) => costOf(b) - costOf(a) || b - a);
}
