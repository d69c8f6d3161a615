import type { Model } from "../../model/model.js";
import type { Profile } from "../../model/strength.js";
import { differingAmongMembers, solverOf } from "../../solvers/index.js";
import type { Witness } from "../verdict.js";
import { compareWhereDiffering } from "./comparison.js";
import { type EffortLevel, effortOn } from "./effort.js";
import { Hunt, type HuntOptions } from "./hunt.js";

export interface WitnessOptions extends HuntOptions {
  readonly profile: Profile;
  readonly effort: EffortLevel;
}

/**
 * A domain on the declared variables, matched by name, from which `strong` prunes something that `weak` keeps.
 * Undefined if the search ends without one. The work is counted, so the result depends on the arguments alone: the
 * budget can only end the search, by throwing `OutOfTime`.
 */
export async function findWitness(strong: Model, weak: Model, options: WitnessOptions): Promise<Witness | undefined> {
  const { profile, oracle, budget } = options;
  await budget.pause();
  const comparison = compareWhereDiffering(strong, weak, profile);
  const effort = effortOn(comparison.strong, options.effort);
  const huntOn = (one: Profile): Hunt =>
    new Hunt({ ...comparison, profile: one }, effort, { ...options, oracle: oracle?.members?.get(one) ?? oracle });
  const joint = huntOn(profile);
  let hunts = [joint];
  try {
    const forAll = await joint.searchWithinLimits(0);
    if (forAll) return forAll;
    // Floors and ceilings lie closer together on one release than on all.
    const models = comparison.off ? [comparison.strong] : [strong, weak];
    if (models.some((model) => differingAmongMembers(model, profile).length > 0))
      hunts = solverOf(profile).members.map(huntOn);
    // Each round gives every kind of search more steps. Asking the solver costs the most, so it comes last.
    for (const round of effort.rounds.keys()) {
      for (const search of ["searchWithinLimits", "askSolver"] as const) {
        for (const hunt of hunts) {
          const isDone = hunt === joint && round === 0 && search === "searchWithinLimits";
          const found = isDone ? undefined : await hunt[search](round);
          if (found) return hunt === joint ? found : { ...found, profile: hunt.comparison.profile };
        }
      }
    }
    return undefined;
  } finally {
    for (const hunt of new Set([joint, ...hunts])) hunt.release();
  }
}
