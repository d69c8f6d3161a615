import { isFixed } from "../model/domain.js";
import type { Model } from "../model/model.js";
import { cached } from "../model/partition.js";
import type { Profile } from "../model/strength.js";
import { connectedGroups, fingerprints } from "./fingerprint.js";
import { knownSolverFaults, orderDependent, plainRunFaults, solverOf } from "./index.js";

function groupsOf(model: Model): (readonly number[])[] {
  return connectedGroups(model, (v) => !isFixed(model.variables[v].domain));
}

/** The first of these constraints of `model` that `other` does not have with all that it is connected with. */
function firstDisturbed(indices: readonly number[], model: Model, other: Model): number | undefined {
  if (indices.length === 0) return undefined;
  const known = new Set(Array.from(new Set(groupsOf(other)), (group) => fingerprints(other, group).join()));
  const groups = groupsOf(model);
  const isNew = new Map<readonly number[], boolean>();
  return indices.find((i) => cached(isNew, groups[i], () => !known.has(fingerprints(model, groups[i]).join())));
}

/**
 * Why a solver may search `after` otherwise than `before`, although floors and ceilings prove the same fixpoints.
 * A propagator that is faulty or not monotonic has no one fixpoint. It is sure to do the same in both only if all that
 * it is connected with is the same, and is posted in the same order. `compiled` says that users run the two through
 * MiniZinc.
 */
export function obstacleToDeletion(
  before: Model,
  after: Model,
  profile: Profile,
  compiled: boolean,
): string | undefined {
  const wrong = ({ constraints }: Model, index: number, fault: string | undefined): string =>
    `it is connected with ${constraints[index].predicate}, and ${fault}`;
  for (const [model, other] of compiled
    ? [
        [after, before],
        [before, after],
      ]
    : []) {
    const faults = plainRunFaults(model, profile);
    const index = firstDisturbed([...faults.keys()], model, other);
    if (index !== undefined) return wrong(model, index, faults.get(index));
  }
  const index = firstDisturbed(orderDependent(after, profile), after, before);
  if (index === undefined) return undefined;
  const fault = knownSolverFaults(after, profile).get(index);
  if (fault) return wrong(after, index, fault);
  const subject = `what ${solverOf(profile).name} prunes for ${after.constraints[index].predicate}`;
  return `it adds no pruning of its own, but ${subject} depends on the order of events, which deleting it may change`;
}
