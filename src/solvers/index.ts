import { meaning } from "../catalogue/index.js";
import type { Constraint, Model } from "../model/model.js";
import { cached } from "../model/partition.js";
import { IDEAL, type Profile, type Strength, UNMODELLED } from "../model/strength.js";
import { type Assessment, assess } from "./gecode/strength/gecode.js";

const assessed: Record<Profile, WeakMap<Model, readonly Assessment[]>> = {
  ideal: new WeakMap(),
  gecode: new WeakMap(),
};

function assessments(model: Model, profile: Profile): readonly Assessment[] {
  const isModelled = (constraint: Constraint): boolean =>
    meaning(constraint, (v) => model.variables[v].domain) !== undefined;
  return cached(assessed[profile], model, () =>
    profile === "gecode"
      ? assess(model, isModelled)
      : model.constraints.map((constraint) => ({ strength: isModelled(constraint) ? IDEAL : UNMODELLED })),
  );
}

/** The floor and the ceiling of each constraint's propagator, by index. */
export function strengths(model: Model, profile: Profile): Strength[] {
  return assessments(model, profile).map(({ strength }) => strength);
}

/** The constraints on which the solver is known to lose solutions or accept non-solutions, with the reason. */
export function volatile(model: Model, profile: Profile): ReadonlyMap<number, string> {
  if (profile === "ideal") return new Map();
  return new Map(assessments(model, profile).flatMap(({ fault }, index) => (fault ? [[index, fault] as const] : [])));
}

/**
 * The constraints whose pruning may depend on the order in which propagators run. Deleting any constraint can change
 * that order, so beside these a proof of redundancy does not fix the size of the search tree.
 */
export function erratic(model: Model, profile: Profile): number[] {
  if (profile === "ideal") return [];
  return assessments(model, profile).flatMap((assessment, index) => (assessment.erratic ? [index] : []));
}
