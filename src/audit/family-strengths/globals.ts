import type { Outside } from "../../model/families/model.js";

/*
 * What a constraint outside the fragment may put into the flat model besides itself. The libraries keep these globals
 * whole, or decompose them into constraints that are posted as they are and tests of one variable.
 */
const SELF_CONTAINED =
  /^(table|regular|global_cardinality\w*|count\w*|among|at_least|at_most|exactly|(strictly_)?(in|de)creasing|all_?different|inverse|circuit|(seq|value)_precede\w*|bin_packing\w*|lex_(less|greater)(eq)?)$/;
const ORDERING = /^(cumulative|disjunctive\w*|diffn\w*)$/;
const ON_SETS = /^(partition_set|array_union|all_disjoint|disjoint|at_most1)$/;

/** Gecode builds an open `global_cardinality` from the domains, and for the others what it prunes depends on the order. */
const NOT_MONOTONIC = /^(circuit|bin_packing\w*|global_cardinality(_low_up)?)$/;

/** Whether Gecode is known to reach one fixpoint for it, whatever the order of events is. */
export function isMonotonic({ global = "" }: Outside): boolean {
  return (SELF_CONTAINED.test(global) && !NOT_MONOTONIC.test(global)) || ON_SETS.test(global);
}

/** Whether it may have a subexpression of this kind in another polarity. `usesIn` gives both their meaning. */
export function mayUse({ global = "" }: Outside, kind: string, polarity = 0): boolean {
  if (ORDERING.test(global)) return kind === "le";
  if (ON_SETS.test(global)) return kind === "union" || (kind.endsWith("intersect") && polarity !== -1);
  return !SELF_CONTAINED.test(global);
}

/** Whether it may state that two variables, or two tests of variables, are equal. */
export function mayMerge({ global = "" }: Outside): boolean {
  return ![SELF_CONTAINED, ORDERING, ON_SETS].some((names) => names.test(global));
}

export function placeOf({ item }: { readonly item?: string }): string {
  return item ?? "a declaration or the objective";
}
