/** Removals that rest on a proof for all data alone, with no proof for the instance. */
import { sameGoal } from "../../audit/goal.js";
import type { Budget } from "../../model/budget.js";
import type { Model } from "../../model/model.js";
import type { Profile } from "../../model/strength.js";
import { obstacleToDeletion } from "../../solvers/obstacles.js";
import { Prover } from "../steps/prover.js";
import type { AllDataProver } from "./all-data.js";
import { costliestFirst } from "./cost.js";
import { JointPruning } from "./joint-pruning.js";
import { optional } from "./optional.js";
import { Pruning } from "./pruning.js";
import { triage } from "./schedule/triage.js";
import type { Variants } from "./variants.js";

/** On a flat model with more constraints than this, a proof for the instance takes longer than one for all data. */
const LARGE = 10_000;
/** With more than this, it takes too much of the default minute to be worth its fuller explanation. */
const VERY_LARGE = 25_000;

/**
 * The items of a large model for which to try the shortcut. If only some were asked about, those: their proofs then rest
 * on items that are sure to stay. Otherwise those that seem redundant, unless the proof for the instance is wanted.
 */
export async function candidatesInLargeModel(
  { first }: JointPruning,
  asked: ReadonlySet<number>,
  provesInstance: boolean,
  budget: Budget,
): Promise<number[]> {
  const { model, variants } = first;
  if (!variants.source.takesData || model.constraints.length <= LARGE) return [];
  if (asked.size < variants.source.items.length) return [...asked];
  if (provesInstance || model.constraints.length <= VERY_LARGE) return [];
  const cases = costliestFirst(model, [...asked]).map((item) => ({ item }));
  return (await optional(() => triage(first, cases, true, budget)))?.promising.map(({ item }) => item) ?? [];
}

/** A pruning that starts from `model`, from which nothing has gone by a proof for the instance. */
export function pruningOf(variants: Variants, model: Model, profile: Profile): JointPruning {
  return new JointPruning(new Pruning(variants, profile, new Prover(), model), variants.source.scenarios);
}

/**
 * A pruning that starts without these items, which the caller has proved redundant for all data. Undefined if, in some
 * scenario, the compiler's output shows something that such a proof does not cover.
 */
export async function startingWithout(
  variants: Variants,
  items: readonly number[],
  profile: Profile,
  budget: Budget,
): Promise<JointPruning | undefined> {
  const { source } = variants;
  const pruning = pruningOf(variants, await variants.flatten({ without: items }, budget), profile);
  for (const scenario of items.length > 0 ? source.scenarios : []) {
    const [whole, { model }] = await Promise.all([source.flatten({ scenario }, budget), pruning.in(scenario, budget)]);
    if (!sameGoal(whole, model) || obstacleToDeletion(whole, model, profile, source.compiled)) return undefined;
  }
  return pruning;
}

/** A pruning that starts without those of the candidates that have a proof for all data which rests on none of them. */
export async function provedWithoutInstance(
  variants: Variants,
  whole: Model,
  candidates: ReadonlySet<number>,
  general: AllDataProver,
  profile: Profile,
  budget: Budget,
): Promise<JointPruning | undefined> {
  const { source } = variants;
  if (candidates.size === 0 || !source.takesData || source.unrepeatable) return undefined;
  variants.prepare({ without: [...candidates] }, budget);
  const posting = new Set(whole.constraints.map(({ item }) => item));
  const proved: number[] = [];
  for (const item of candidates) {
    const answer = await general.prove(item, candidates, budget);
    // An item that posts nothing, and needs a condition, may be a real rule that is inactive.
    if (answer?.proved && (!answer.provided || posting.has(item))) proved.push(item);
  }
  return proved.length > 0 ? optional(() => startingWithout(variants, proved, profile, budget)) : undefined;
}

/** Whether one of the proofs that a pruning started from rests on an item that has gone since. */
export function hasLostPremise({ gone, first }: JointPruning, general: AllDataProver): boolean {
  const later = new Set(first.removed);
  return gone.some((item) => {
    const answer = later.has(item) ? undefined : general.answerFor(item);
    const premises = answer?.proved ? Object.values(general.premisesOf(answer)).flat() : [];
    return premises.some((premise) => later.has(premise));
  });
}
