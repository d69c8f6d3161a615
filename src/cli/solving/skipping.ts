import { judge } from "../../api/analysis.js";
import type { Budget } from "../../model/budget.js";
import type { Model } from "../../model/model.js";
import type { Source } from "../../model/source.js";
import type { Profile } from "../../model/strength.js";
import { optional } from "../../prover/analysis/optional.js";
import { count, list } from "../../report/words.js";
import { creditItems } from "../../tuning/credit.js";

const ANALYSIS_SECONDS = 60;
const SAMPLE = { nodes: 1000, seconds: 2 } as const;

/** The flat model without the items that are proved redundant, and a sentence on what that saves. */
export async function withoutRedundant(
  source: Source,
  profile: Profile,
  cache: boolean | undefined,
  budget: Budget,
): Promise<[Model, string]> {
  const found = await judge(source, {
    profile,
    cache,
    deletionsOnly: true,
    budget: budget.slice(Math.min(ANALYSIS_SECONDS, budget.secondsLeft / 2)),
  });
  if ("stopped" in found || found.removed.length === 0) {
    return [await source.flatten({}, budget), "nothing is proved redundant, so nothing is skipped"];
  }
  const { before, after, removed } = found;
  const names = list(
    removed.map((item) => source.items[item].name),
    8,
  );
  const fewer = `${count(before.constraints.length - after.constraints.length, "flat constraint")} of ${before.constraints.length}`;
  const sample = budget.slice(Math.min(SAMPLE.seconds, budget.secondsLeft / 10));
  const credit = await optional(() => creditItems(before, { nodeLimit: SAMPLE.nodes, budget: sample }));
  const share = credit?.items.reduce(
    (total, { item, timeShare }) => total + (removed.includes(item) ? timeShare : 0),
    0,
  );
  const saved = credit?.nodes
    ? `, which take ${Math.round(100 * (share ?? 0))}% of the built-in solver's propagation time over ${count(credit.nodes, "node")}`
    : "";
  return [after, `skipping ${names}: ${fewer}${saved}`];
}
