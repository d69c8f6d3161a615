import { isInteger } from "../../../model/domain.js";
import { type Model, scope } from "../../../model/model.js";
import { append } from "../../../model/partition.js";
import * as R from "../../../model/ranges.js";
import type { Aliases } from "./aliases.js";
import { postingLimits } from "./posting-limits.js";

/**
 * Gecode prunes a little while it posts, and picks each propagator by the domains that it finds by then. Those depend
 * on the order of posting, so this is the most that any order may do.
 */
export interface Posting {
  /** Whether the variable may have lost a value before the last constraint is posted. */
  mayBeNarrowed(v: number): boolean;
  /** Whether it is declared open, and may be fixed by then. */
  mayBeFixed(v: number): boolean;
}

/** Past this many visits to one constraint, a cycle is creeping through a wide domain and is not followed to its end. */
const MOST_VISITS = 64;

export function followPosting({ variables, constraints }: Model, aliases: Aliases): Posting {
  const domains = variables.map(({ domain }) => domain);
  const watchers = new Map<number, number[]>();
  for (const [index, constraint] of constraints.entries())
    for (const v of scope(constraint)) append(watchers, v, index);

  const narrowed = new Set<number>();
  /** The variables that may have been narrowed in any way at all. */
  const lost = new Set<number>();
  const isOpen = (v: number): boolean => {
    const domain = domains[v];
    return isInteger(domain) && R.size(domain.values) > 1;
  };
  const fails = domains.some((domain) => isInteger(domain) && domain.values.length === 0);
  const queue = new Set(fails ? [] : constraints.keys());
  const changed = (v: number): void => {
    narrowed.add(v);
    for (const other of watchers.get(v) ?? []) queue.add(other);
  };
  const lose = (v: number): void => {
    if (lost.has(v) || !isOpen(v)) return;
    lost.add(v);
    changed(v);
  };

  const visits = new Uint32Array(constraints.length);
  for (const index of queue) {
    queue.delete(index);
    const constraint = constraints[index];
    const limits = ++visits[index] > MOST_VISITS ? undefined : postingLimits(constraint, { domains, lost, aliases });
    if (!limits) for (const v of scope(constraint)) lose(v);
    for (const [v, limit] of limits ?? []) {
      const domain = domains[v];
      if (!isInteger(domain) || lost.has(v) || R.isSubset(domain.values, limit)) continue;
      const values = R.intersect(domain.values, limit);
      // A limit may be narrower than Gecode's, so an empty domain does not mean that posting fails.
      if (values.length === 0) lose(v);
      else {
        domains[v] = { type: domain.type, values };
        changed(v);
      }
    }
  }
  return { mayBeNarrowed: (v) => narrowed.has(v), mayBeFixed: (v) => lost.has(v) || (narrowed.has(v) && !isOpen(v)) };
}
