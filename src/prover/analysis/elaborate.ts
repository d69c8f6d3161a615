import type { Budget } from "../../model/budget.js";
import { rememberedImplied } from "../cache/implied.js";
import type { ImpliedEntry, Settled } from "../implied/settle.js";
import type { Needed, Unknown } from "../verdict.js";
import type { JointPruning } from "./joint-pruning.js";
import { optional } from "./optional.js";

/**
 * Asking about an unmarked item costs a compile and a short search, and seldom finds that it is implied. So only as many
 * are asked as have this many flat constraints in all, where each compile counts as `perCompile` more.
 */
const UNMARKED = { constraints: 2500, perCompile: 400 } as const;
const CHANGES_SOLUTIONS = "deleting it changes the solutions, although no domain was found from which it prunes more";

/** Whether the witness is a solution that the item excludes from the model as it was written. */
function showsNotImplied(verdict: Needed | Unknown, { first, gone }: JointPruning): boolean {
  if (verdict.verdict !== "needed" || verdict.witness.confirmedBy !== "solution") return false;
  return gone.length === 0 && String(verdict.witness.ignoring) === String(first.variants.scenario.ignoring);
}

/** The answers on the marked items. `asked` leaves out those that the time cut short. */
export interface MarkedAnswers extends Settled {
  readonly asked: readonly number[];
}

/**
 * Asks whether the marked items that are still there are implied. It is meant to come before the long searches for
 * witnesses, which may take all the time, and it leaves them half.
 */
export async function askMarked(
  pruning: JointPruning,
  items: readonly number[],
  budget: Budget,
): Promise<MarkedAnswers> {
  const { source } = pruning.first.variants;
  const marked = items.filter((item) => source.items[item].claimedImplied && !pruning.gone.includes(item));
  const half = budget.slice(budget.secondsLeft / 2);
  const settled = await rememberedImplied(source, pruning.instances, marked, half);
  const isFinal = (item: number): boolean => {
    const finding = settled.findings.get(item);
    return !half.expired || (finding !== undefined && finding.impliedBy !== "search");
  };
  return { ...settled, asked: marked.filter(isFinal) };
}

/** Adds to the items that stay whether the model as it was written implies them. Returns the proofs that it does. */
export async function addImplied(
  pruning: JointPruning,
  verdicts: Map<number, Needed | Unknown>,
  budget: Budget,
  early: MarkedAnswers = { findings: new Map(), proofs: [], asked: [] },
): Promise<readonly ImpliedEntry[]> {
  const { source } = pruning.first.variants;
  const marked: number[] = [];
  const unmarked: number[] = [];
  for (const [item, verdict] of verdicts) {
    if (early.asked.includes(item)) continue;
    if (source.items[item].claimedImplied) marked.push(item);
    else if (showsNotImplied(verdict, pruning)) verdicts.set(item, { ...verdict, implied: false });
    else if (verdict.verdict === "needed") unmarked.push(item);
    // For an unknown item, the answer may be the reason, so it comes first.
    else if (verdict.cause === "size" || verdict.cause === "strength") unmarked.unshift(item);
  }
  const { constraints } = (await optional(() => source.flatten({}, budget))) ?? pruning.first.model;
  const cost = pruning.instances.length * (constraints.length + (source.compiled ? UNMARKED.perCompile : 0));
  const questions = [...marked, ...unmarked.slice(0, Math.floor(UNMARKED.constraints / cost))];
  const { findings, proofs } = await rememberedImplied(source, pruning.instances, questions, budget);
  for (const [item, verdict] of verdicts) {
    const finding = findings.get(item) ?? early.findings.get(item);
    const isUnexplained = verdict.verdict === "unknown" && finding?.implied === false;
    verdicts.set(item, { ...verdict, ...finding, ...(isUnexplained && { reason: CHANGES_SOLUTIONS }) });
  }
  return [...early.proofs.filter(({ index }) => verdicts.has(index) && !findings.has(index)), ...proofs];
}
