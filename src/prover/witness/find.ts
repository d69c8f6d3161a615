import type { Model } from "../../model/model.js";
import type { Profile } from "../../model/strength.js";
import { differingAmongMembers, solverOf } from "../../solvers/index.js";
import type { Witness } from "../verdict.js";
import { compareWhereDiffering } from "./comparison.js";
import { type EffortLevel, effortOn } from "./effort.js";
import { Hunt, type HuntOptions } from "./hunt.js";
import { witnessNearby } from "./neighbourhood.js";
import { haveSameLimits } from "./reading.js";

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
  const comparison = compareWhereDiffering(strong, weak, profile, budget);
  const nearby = await witnessNearby(comparison, budget);
  if (nearby) return nearby;
  const effort = effortOn(comparison.strong, options.effort);
  const huntOn = (one: Profile): Hunt =>
    new Hunt({ ...comparison, profile: one }, effort, {
      ...options,
      oracle: oracle?.members?.get(one) ?? oracle,
      isOneRelease: one !== profile,
    });
  const joint = huntOn(profile);
  let hunts = [joint];
  try {
    const forAll = await joint.searchWithinLimits(0);
    if (forAll) return forAll;
    // Floors and ceilings may lie closer together on one release than on all.
    const models = comparison.off ? [comparison.strong] : [strong, weak];
    if (models.some((model) => differingAmongMembers(model, profile).length > 0))
      hunts = solverOf(profile).members.map(huntOn);
    const hasOwnLimits = ({ comparison: own }: Hunt): boolean =>
      own.profile !== profile && !models.every((model) => haveSameLimits(model, profile, own.profile));
    const withinLimits = new Set(hunts.map((hunt) => (hasOwnLimits(hunt) ? hunt : joint)));
    // Each round gives every kind of search more steps. Asking the solver costs the most, so it comes last.
    for (const round of effort.rounds.keys()) {
      for (const hunt of withinLimits) {
        const found = hunt === joint && round === 0 ? undefined : await hunt.searchWithinLimits(round);
        if (found) return found;
      }
      for (const hunt of hunts) {
        const found = await hunt.askSolver(round, hasOwnLimits(hunt) ? hunt : joint);
        if (found) return found;
      }
    }
    return undefined;
  } finally {
    for (const hunt of new Set([joint, ...hunts])) hunt.release();
  }
}
