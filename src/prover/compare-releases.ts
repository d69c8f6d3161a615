import type { Budget } from "../model/budget.js";
import { compared } from "../model/compared.js";
import type { Model } from "../model/model.js";
import type { Profile } from "../model/strength.js";
import { differingAmongMembers, solverOf } from "../solvers/index.js";
import { type Comparison, compareModels } from "./compare.js";

export interface ReleaseRelation {
  readonly profile: Profile;
  /** Such as `6.2`. */
  readonly release: string;
  readonly relation: Comparison["relation"];
}

export interface ComparisonOnReleases extends Comparison {
  /** The relation on each release that the profile covers, if they do not all have the same. */
  readonly releases?: readonly ReleaseRelation[];
}

/**
 * As `compareModels`. Where the releases of a profile propagate the models differently, each is asked too.
 * A model then prunes more if it does on some release.
 */
export async function compareOnReleases(
  a: Model,
  b: Model,
  { profile, budget }: { readonly profile: Profile; readonly budget: Budget },
): Promise<ComparisonOnReleases> {
  const on = async (one: Profile, shares: number, models: readonly Model[] = [a, b]): Promise<Comparison> =>
    compareModels(models[0], models[1], {
      profile: one,
      budget: budget.slice(budget.secondsLeft / shares),
      oracle: await solverOf(one).oracle(),
    });
  /** A proof about simplified models is no certificate for the given ones. */
  const onRelease = async (one: Profile, shares: number): Promise<Comparison> => {
    const shared = compared(a, b);
    const simple = shared.map((model) => solverOf(one).simplified(model));
    if (simple.every((model, i) => model === shared[i])) return on(one, shares);
    return { ...(await on(one, shares, simple)), certificate: undefined };
  };
  if ([a, b].every((model) => differingAmongMembers(model, profile).length === 0)) return onRelease(profile, 1);

  const { members } = solverOf(profile);
  const each: Comparison[] = [];
  for (const member of members) each.push(await onRelease(member, members.length + 1 - each.length));
  const releases = members.map((member, i) => ({
    profile: member,
    release: solverOf(member).release ?? member,
    relation: each[i].relation,
  }));
  const agree = each.every(({ relation }) => relation === each[0].relation);
  const [firstPrunesMore, secondPrunesMore] = (["firstPrunesMore", "secondPrunesMore"] as const).map((side) =>
    each.map((own) => own[side]).find(Boolean),
  );
  const evidence = { firstPrunesMore, secondPrunesMore, ...(!agree && { releases }) };
  if (firstPrunesMore && secondPrunesMore) return { relation: "incomparable", ...evidence };
  const open = each.find(({ relation }) => relation === "unknown");
  if (open) return { relation: "unknown", reason: open.reason, ...evidence };
  const relation = firstPrunesMore ? "first-stronger" : secondPrunesMore ? "second-stronger" : "equivalent";
  // A certificate is about one profile, so there is one only if a single proof covers every release.
  const joint = agree ? await on(profile, 1) : undefined;
  return { relation, ...evidence, certificate: joint?.relation === relation ? joint.certificate : undefined };
}
