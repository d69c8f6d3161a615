import { relatesSizes } from "../../engine/posting/set-sizes.js";
import type { Posted } from "../../engine/propagation.js";
import type { Domain } from "../../model/domain.js";
import { type Model, scope } from "../../model/model.js";
import { Partition } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import type { Strength } from "../../model/strength.js";

/** Where one of these has a ceiling, it reads and decides single elements, and never a size. */
const ON_ELEMENTS: RegExp = /^(set_in(_reif|_imp)?|int_set_channel|link_set_to_booleans)$/;

/** The constraints that may read or narrow the size of a set, and are connected through sets to one with no ceiling. */
export function sharingSizes({ variables, constraints }: Model, strengths: readonly Strength[]): number[] {
  if (!variables.some(({ domain }) => domain.type === "set")) return [];
  const connected = new Partition();
  const aware: [index: number, set: number][] = [];
  for (const [i, constraint] of constraints.entries()) {
    if (strengths[i].ceiling !== "none" && ON_ELEMENTS.test(constraint.predicate)) continue;
    const sets = scope(constraint).filter((v) => variables[v].domain.type === "set");
    for (const set of sets) connected.join(sets[0], set);
    if (sets.length > 0) aware.push([i, sets[0]]);
  }
  const unlimited = new Set(aware.flatMap(([i, set]) => (strengths[i].ceiling === "none" ? connected.find(set) : [])));
  return aware.flatMap(([i, set]) => (unlimited.has(connected.find(set)) ? i : []));
}

/**
 * Makes the constraints at these indices reason on the sizes of sets about as far as Gecode's propagators do, and no
 * further: a guess that prunes too much is as useless as one that prunes too little. Appends a variable for each set's
 * size to `domains`, and its definition to `posted`. Returns those variables, by set.
 */
export function addSetSizes(indices: readonly number[], domains: Domain[], posted: Posted[]): Map<number, number> {
  const sizes = new Map<number, number>();
  for (const index of indices.filter((i) => relatesSizes(posted[i].constraint))) {
    posted[index] = { ...posted[index], sizes };
    for (const v of scope(posted[index].constraint)) {
      const domain = domains[v];
      if (domain.type !== "set" || sizes.has(v)) continue;
      const size = domains.push({ type: "int", values: [[0, R.size(domain.upper)]] }) - 1;
      sizes.set(v, size);
      posted.push({ constraint: { predicate: "set_card", args: [{ v }, { v: size }] }, levels: "native" });
    }
  }
  return sizes;
}
