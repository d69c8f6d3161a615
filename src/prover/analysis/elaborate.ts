import type { Budget } from "../../model/budget.js";
import type { ItemRef, Needed, Unknown } from "../verdict.js";
import { isImplied } from "../witness/index.js";
import { adviceFor, weakItems } from "./advice.js";
import type { JointPruning } from "./joint-pruning.js";
import { optional } from "./optional.js";

/** The most time, in seconds, for asking whether one item is implied, and for all that are not claimed to be. */
const IMPLIED_EACH = 1;
const IMPLIED_ALL = 4;
const CHANGES_SOLUTIONS = "deleting it changes the solutions, although no domain was found from which it prunes more";

/** Whether the rest of the model as it was written, redundant items included, implies the item in every instance. */
async function impliedAsWritten(
  pruning: JointPruning,
  item: number,
  share: () => Budget,
  budget: Budget,
): Promise<boolean | undefined> {
  let implied: true | undefined = true;
  for (const scenario of pruning.instances) {
    const { variants, original } = await pruning.in(scenario, budget);
    const rest = await variants.flatten({ without: [item] }, budget);
    const answer = await isImplied(original, rest, share());
    if (answer === false) return false;
    implied &&= answer;
  }
  return implied;
}

/** Whether the witness is a solution that the item excludes from the model as it was written. */
function showsNotImplied(verdict: Needed | Unknown, { first }: JointPruning): boolean {
  if (verdict.verdict !== "needed" || verdict.witness.confirmedBy !== "solution") return false;
  return first.removals.length === 0 && String(verdict.witness.ignoring) === String(first.variants.scenario.ignoring);
}

/** Adds to the items that stay whether they are implied. Returns those that are not. */
async function settleImplied(
  pruning: JointPruning,
  verdicts: Map<number, Needed | Unknown>,
  budget: Budget,
): Promise<Set<number>> {
  const { items } = pruning.first.variants.source;
  const quick = budget.slice(Math.min(IMPLIED_ALL, budget.secondsLeft / 2));
  const order = [...verdicts].sort(
    ([a], [b]) => Number(items[b].claimedImplied ?? 0) - Number(items[a].claimedImplied ?? 0),
  );
  const essential = new Set<number>();
  for (const [i, [item, verdict]] of order.entries()) {
    if (verdict.verdict === "unknown" && verdict.cause !== "size" && verdict.cause !== "strength") continue;
    const whole = items[item].claimedImplied ? budget : quick;
    const share = (): Budget =>
      whole.slice(
        whole === budget ? IMPLIED_EACH : Math.min(IMPLIED_EACH, (2 * quick.secondsLeft) / (order.length - i)),
      );
    const implied = showsNotImplied(verdict, pruning)
      ? false
      : await optional(() => impliedAsWritten(pruning, item, share, whole));
    if (implied === undefined) continue;
    if (!implied) essential.add(item);
    const isUnexplained = verdict.verdict === "unknown" && !implied;
    verdicts.set(item, { ...verdict, implied, ...(isUnexplained && { reason: CHANGES_SOLUTIONS }) });
  }
  return essential;
}

/** Adds to the items that stay whether they are implied, and what annotation would let them go. */
export async function elaborate(
  pruning: JointPruning,
  verdicts: Map<number, Needed | Unknown>,
  refer: (item: number) => ItemRef,
  budget: Budget,
): Promise<void> {
  // No annotation lets an item go that changes the solutions.
  const essential = await settleImplied(pruning, verdicts, budget);
  const weak = weakItems(pruning.first);
  const hopeful = [...verdicts].filter(([item]) => weak.size > +weak.has(item) && !essential.has(item));
  for (const [i, [item, verdict]] of hopeful.entries()) {
    if (budget.expired) return;
    const share = budget.slice((2 * budget.secondsLeft) / (hopeful.length - i + 1));
    const annotate = await optional(async () => {
      const needs = new Set<number>();
      for (const scenario of pruning.scenarios) {
        const own = await pruning.in(scenario, share);
        const advice = await adviceFor(own, item, own === pruning.first ? weak : weakItems(own), share);
        if (!advice) return undefined;
        for (const other of advice) needs.add(other);
      }
      return [...needs].sort((a, b) => a - b);
    });
    if (annotate) verdicts.set(item, { ...verdict, advice: { annotate: annotate.map(refer) } });
  }
}
