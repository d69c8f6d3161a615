import { instantiate } from "../../kernel/state.js";
import type { Budget } from "../../model/budget.js";
import { reaches } from "../../model/strength.js";
import { strengths } from "../../solvers/index.js";
import { unlessFruitless } from "../cache/failures.js";
import { rememberedScreen } from "../cache/witnesses.js";
import { copiesIn } from "../normal/copies.js";
import { isFailure } from "../steps/failure.js";
import { derive } from "../steps/transition.js";
import type { ItemRef, Needed, Unknown } from "../verdict.js";
import { findWitness } from "../witness/index.js";
import { explainer, itemsOf } from "./explain.js";
import type { JointPruning } from "./joint-pruning.js";
import { optional } from "./optional.js";
import type { Pruning } from "./pruning.js";
import { MOST_SCREENED, mergedItems } from "./schedule/triage.js";

/** The work that one item's advice may take in one scenario. */
const WORK_EACH = 4000;

/** The items that have a constraint which the profile does not take for domain consistent. */
function weakItems({ model, profile }: Pruning): Set<number> {
  const weak = strengths(model, profile).flatMap((strength, index) => (reaches(strength, "domain") ? [] : [index]));
  return new Set(weak.flatMap((index) => model.constraints[index].item ?? []));
}

/**
 * Items whose annotation with `:: domain_propagation` makes this one redundant: the weak ones among those that its
 * proof uses under the ideal profile. The kernel has accepted the removal from the annotated model.
 */
function adviceFor(
  pruning: Pruning,
  item: number,
  weak: ReadonlySet<number>,
  budget: Budget,
): Promise<number[] | undefined> {
  const { variants, profile, model } = pruning;
  const question = ["advice", profile, variants.scenario, variants.leftOut(model), item] as const;
  return unlessFruitless(variants.source, question, (own) => seekAdvice(pruning, item, weak, own), undefined, budget);
}

async function seekAdvice(
  pruning: Pruning,
  item: number,
  weak: ReadonlySet<number>,
  budget: Budget,
): Promise<number[] | undefined> {
  const { variants, prover, profile } = pruning;
  const removed = variants.leftOut(pruning.model);
  const recalled = await pruning.recalledWithout([item], budget);
  if (await findWitness(pruning.model, recalled, { profile: "ideal", effort: "quick", budget })) return undefined;
  const rest = await pruning.without([item], budget);
  const [from, to] = [pruning.model, rest].map((model) => ({
    model,
    normal: variants.normalise(model, "ideal", budget),
  }));
  const derived = await derive(from.normal, to.normal, "equivalent", prover, budget);
  if (isFailure(derived)) return undefined;
  const { steps } = derived;
  const premises = steps.flatMap((step) =>
    step.lemma.premises.map((premise) => copiesIn(to.normal, instantiate(step.ports, premise)).at(0)),
  );
  const origins = [...new Set(premises)].flatMap((premise) => premise?.origins ?? []);
  const used = [...origins.flatMap((index) => itemsOf(to.model, [index])), ...explainer(from, to)(item, steps).through];

  const suffices = async (strengthen: readonly number[]): Promise<boolean> => {
    const edits = [removed, [...removed, item]].map((without) => variants.flatten({ without, strengthen }, budget));
    const [before, after] = (await Promise.all(edits)).map((model) => variants.normalise(model, profile, budget));
    return !isFailure(await derive(before, after, "equivalent", prover, budget));
  };
  let advice = [...new Set(used)].filter((other) => other !== item && weak.has(other)).sort((a, b) => a - b);
  if (advice.length === 0 || !(await suffices(advice))) return undefined;
  for (const other of advice.length <= 3 ? advice : []) {
    const fewer = advice.filter((kept) => kept !== other);
    if (fewer.length > 0 && (await suffices(fewer))) advice = fewer;
  }
  return advice;
}

async function adviceInEveryScenario(joint: JointPruning, item: number, budget: Budget): Promise<number[] | undefined> {
  const needs = new Set<number>();
  for (const scenario of joint.scenarios) {
    const pruning = await joint.in(scenario, budget);
    const work = WORK_EACH + pruning.model.constraints.length;
    const advice = await adviceFor(pruning, item, weakItems(pruning), budget.allowing(work));
    if (!advice) return undefined;
    for (const other of advice) needs.add(other);
  }
  return [...needs].sort((a, b) => a - b);
}

/** Adds to the items that stay what annotation would let them go. */
export async function addAdvice(
  joint: JointPruning,
  verdicts: Map<number, Needed | Unknown>,
  refer: (item: number) => ItemRef,
  budget: Budget,
): Promise<void> {
  const { model, variants } = joint.first;
  const weak = weakItems(joint.first);
  // No annotation lets an item go that changes the solutions, or that prunes beside domain consistent constraints.
  const hopeful = [...verdicts].filter(([item, { implied }]) => weak.size > +weak.has(item) && implied !== false);
  const merged = variants.source.compiled ? mergedItems(model) : undefined;
  const visible = hopeful.map(([item]) => item).filter((item) => !merged?.has(item));
  const stillNeeded = await rememberedScreen(model, visible.slice(0, MOST_SCREENED), { profile: "ideal", budget });
  for (const [item, verdict] of hopeful.filter(([other]) => !stillNeeded.has(other))) {
    if (budget.expired) return;
    const annotate = await optional(() => adviceInEveryScenario(joint, item, budget));
    if (annotate) verdicts.set(item, { ...verdict, advice: { annotate: annotate.map(refer) } });
  }
}
