import { type Constraint, isRef, type Model, occurrences, scope } from "../../../model/model.js";
import { append, Partition } from "../../../model/partition.js";
import { isIdle, movingLimits } from "./idle-sizes.js";
import { readSetRelations } from "./set-relations.js";

/*
 * Gecode keeps bounds on each set's cardinality beside its elements. Through them one propagator can tell another
 * what no domain shows, and the two then prune more than `domain`.
 */

/** Each of these is a conjunction of independent conditions, one for each element. */
const ELEMENTWISE = /^(set_(eq|subset|union|intersect|diff|symdiff)|disjoint|array_set_(union|partition))$/;

/**
 * Whether the constraint only reads and decides single elements. Cardinality bounds tell it nothing, since Gecode
 * fixes a set as soon as they would decide an element.
 */
function ignoresCardinality(constraint: Constraint, sets: readonly number[]): boolean {
  const { predicate, args } = constraint;
  if (/^set_in(_reif|_imp)?$/.test(predicate)) return !isRef(args[0]);
  if (ELEMENTWISE.test(predicate)) return sets.length === 1;
  const channel = predicate === "int_set_channel" || predicate === "link_set_to_booleans";
  return channel && scope(constraint).length === occurrences(constraint).length;
}

/**
 * Groups the constraints on connected sets, and keeps the groups that can exchange cardinality bounds. One constraint
 * cannot, nor can elementwise ones: at their `domain` fixpoint each set's lower and upper bound both have a support.
 */
function exchanging({ variables, constraints }: Model, indices: Iterable<number>): number[][] {
  const connected = new Partition();
  const aware: [index: number, set: number][] = [];
  for (const index of indices) {
    const sets = scope(constraints[index]).filter((v) => variables[v].domain.type === "set");
    if (sets.length === 0 || ignoresCardinality(constraints[index], sets)) continue;
    for (const set of sets) connected.join(sets[0], set);
    aware.push([index, sets[0]]);
  }
  const groups = new Map<number, number[]>();
  for (const [index, set] of aware) append(groups, connected.find(set), index);
  const counts = (index: number): boolean => !ELEMENTWISE.test(constraints[index].predicate);
  return [...groups.values()].filter((group) => group.length > 1 && group.some(counts));
}

/** The constraints that may prune more than `domain` together, through cardinality bounds. */
export function sharingCardinality(model: Model): Set<number> {
  const suspects = exchanging(model, model.constraints.keys()).flat();
  if (suspects.length === 0) return new Set();
  const known = readSetRelations(model, suspects);
  const moving = new Map(
    movingLimits(known).flatMap((relation) => relation.constraints.map((index) => [index, relation] as const)),
  );
  const prunes = (group: readonly number[]): boolean =>
    !isIdle([...new Set(group.flatMap((index) => moving.get(index) ?? []))], known);
  return new Set(exchanging(model, moving.keys()).filter(prunes).flat());
}
