import { traitsOf } from "../../catalogue/index.js";
import { type Domain, undecided } from "../../model/domain.js";
import { type Constraint, type Model, occurrences, scope } from "../../model/model.js";
import { groupBy } from "../../model/partition.js";
import * as R from "../../model/ranges.js";

/** What it takes to wake and run a propagator, in units of one of its variables. */
const OVERHEAD = 2;

const WIDEST_SET = 1000;

/** A set counts as a variable for each undecided element, except in a test of one element. */
export function costOfConstraint(constraint: Constraint, domainOf: (v: number) => Domain | undefined): number {
  const weight = (v: number): number => {
    const domain = domainOf(v);
    const isWhole = domain?.type === "set" && traitsOf(constraint).reified?.name !== "set_in";
    return isWhole ? Math.min(R.size(undecided(domain)), WIDEST_SET) : 1;
  };
  return occurrences(constraint).reduce((total, v) => total + weight(v), OVERHEAD);
}

/** The items, those whose constraints and definitions cost most to propagate first. A tie puts the later one first. */
export function costliestFirst(model: Model, items: readonly number[]): number[] {
  const owned = groupBy(model.constraints, ({ item }) => item);
  const definitions = groupBy(model.constraints, ({ defines }) => defines);
  const costs: number[] = [];
  for (const item of items) {
    const reached = new Set(owned.get(item));
    let total = 0;
    for (const constraint of reached) {
      total += costOfConstraint(constraint, (v) => model.variables[v].domain);
      const introduced = scope(constraint).filter((v) => model.variables[v].names.length === 0);
      for (const v of introduced) for (const definition of definitions.get(v) ?? []) reached.add(definition);
    }
    costs[item] = total;
  }
  return items.toSorted((a, b) => costs[b] - costs[a] || b - a);
}
