import type { Budget } from "../../model/budget.js";
import type { Scenario } from "../../model/source.js";
import type { Profile } from "../../model/strength.js";
import { differingAmongMembers, solverOf } from "../../solvers/index.js";
import type { Needed, ReleaseVerdict, Unknown, Verdict } from "../verdict.js";
import { JointPruning } from "./joint-pruning.js";
import { optional } from "./optional.js";
import { Pruning } from "./pruning.js";
import { judgeItems } from "./schedule/judge.js";

/** The work that a proof on one release is allowed in each scenario, besides a unit for each flat constraint. */
const PROOF_WORK = 6000;

/** A witness that names neither a release nor a library holds on every release. */
function mayDiffer(verdict: Needed | Unknown): boolean {
  if (verdict.verdict === "unknown") return verdict.cause === "strength" || verdict.cause === "unsupported";
  return verdict.witness.library !== undefined || verdict.witness.profile !== undefined;
}

function showsNeededOn(verdict: Needed | Unknown, member: Profile): boolean {
  return verdict.verdict === "needed" && verdict.witness.profile === member && verdict.witness.library === undefined;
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

/** Those of the releases on which the item is proved redundant. */
async function releasesWhereItGoes(
  joint: JointPruning,
  item: number,
  members: readonly Profile[],
  budget: Budget,
): Promise<Profile[]> {
  const work = (PROOF_WORK + joint.first.model.constraints.length) * joint.scenarios.length;
  const found: Profile[] = [];
  for (const member of members) {
    const own = await optional(() => judgeOn(joint, item, member, budget.allowing(work), true));
    if (own?.verdict === "redundant") found.push(member);
  }
  return found;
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
    const open = members.filter((member) => !showsNeededOn(joint, member));
    const goesOn = await releasesWhereItGoes(pruning, item, open, budget);
    // Otherwise the releases have nothing to add, since the search for a witness has tried each already.
    if (goesOn.length === 0) continue;
    let overall = joint;
    const verdictOn = async (member: Profile): Promise<Verdict["verdict"]> => {
      if (goesOn.includes(member)) return "redundant";
      if (!open.includes(member)) return "needed";
      const own = await optional(() => judgeOn(pruning, item, member, budget));
      if (own?.verdict === "needed" && overall.verdict === "unknown") overall = own;
      return own?.verdict ?? "unknown";
    };
    const releases: ReleaseVerdict[] = [];
    for (const member of members) {
      releases.push({ profile: member, release: solverOf(member).release ?? member, verdict: await verdictOn(member) });
    }
    verdicts.set(item, { ...overall, releases });
  }
}
