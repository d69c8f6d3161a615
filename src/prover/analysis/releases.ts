import type { Budget } from "../../model/budget.js";
import type { Scenario } from "../../model/source.js";
import type { Profile } from "../../model/strength.js";
import { differingAmongMembers, solverOf } from "../../solvers/index.js";
import type { Needed, ReleaseVerdict, Unknown, Verdict } from "../verdict.js";
import { JointPruning } from "./joint-pruning.js";
import { optional } from "./optional.js";
import { Pruning } from "./pruning.js";
import { judgeItems } from "./schedule/judge.js";

/** A witness that rests on the floors and ceilings, or on a solution, holds on every release that they cover. */
function mayDiffer(verdict: Needed | Unknown): boolean {
  if (verdict.verdict === "unknown") return verdict.cause === "strength" || verdict.cause === "unsupported";
  const { confirmedBy, library, profile } = verdict.witness;
  return library !== undefined || profile !== undefined || (confirmedBy !== "engine" && confirmedBy !== "solution");
}

/** A release is run only with its own libraries. */
function scenariosOn({ scenarios }: JointPruning, profile: Profile): Scenario[] {
  const names = solverOf(profile).libraries.map(({ name }) => name);
  return scenarios.filter(({ library }) => library === undefined || names.includes(library));
}

/** The verdict on one item of the pruned model, under the profile of one release. */
async function judgeOn(
  joint: JointPruning,
  item: number,
  profile: Profile,
  budget: Budget,
  deletionsOnly: boolean = false,
): Promise<Needed | Unknown | { verdict: "redundant" }> {
  const { variants, prover, model } = joint.first;
  const pruning = new JointPruning(new Pruning(variants, profile, prover, model), scenariosOn(joint, profile));
  const staying = await judgeItems(
    pruning,
    [item],
    { oracle: await solverOf(profile).oracle(), deletionsOnly },
    budget,
  );
  return staying.get(item) ?? { verdict: "redundant" };
}

/** Only then do the releases have anything to add, since the search for a witness has tried each already. */
async function goesOnSome(
  joint: JointPruning,
  item: number,
  members: readonly Profile[],
  budget: Budget,
): Promise<boolean> {
  for (const member of members) {
    if ((await optional(() => judgeOn(joint, item, member, budget, true)))?.verdict === "redundant") return true;
  }
  return false;
}

/**
 * Under a profile that covers several releases of a solver, judges again on each of them the items on which they may
 * disagree. An item that one release needs is needed.
 */
export async function compareReleases(
  pruning: JointPruning,
  verdicts: Map<number, Needed | Unknown>,
  budget: Budget,
): Promise<void> {
  const { model, profile } = pruning.first;
  const { members } = solverOf(profile);
  const librariesDiffer = members.some((member) => scenariosOn(pruning, member).length < pruning.scenarios.length);
  const doubtful = [...verdicts].filter(([, verdict]) => mayDiffer(verdict));
  if (doubtful.length === 0 || (!librariesDiffer && differingAmongMembers(model, profile).length === 0)) return;
  for (const [item, joint] of doubtful) {
    if (!(await goesOnSome(pruning, item, members, budget))) continue;
    let overall = joint;
    const releases: ReleaseVerdict[] = [];
    for (const member of members) {
      const own = await optional(() => judgeOn(pruning, item, member, budget));
      if (own?.verdict === "needed" && overall.verdict === "unknown") overall = own;
      const verdict: Verdict["verdict"] = own?.verdict ?? "unknown";
      releases.push({ profile: member, release: solverOf(member).release ?? member, verdict });
    }
    const isTelling = releases.some(({ verdict }) => verdict === "redundant");
    verdicts.set(item, isTelling ? { ...overall, releases } : overall);
  }
}
