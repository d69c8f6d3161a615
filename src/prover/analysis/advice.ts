import { instantiate } from "../../kernel/state.js";
import type { Budget } from "../../model/budget.js";
import { reaches } from "../../model/strength.js";
import { strengths } from "../../solvers/index.js";
import { unlessFruitless } from "../cache/failures.js";
import { clusterKey } from "../normal/cluster.js";
import { isFailure } from "../steps/failure.js";
import { clustersByKey, derive } from "../steps/transition.js";
import { explainer, itemsOf } from "./explain.js";
import type { Pruning } from "./pruning.js";

/** The items that have a constraint which the profile does not take for domain consistent. */
export function weakItems({ model, profile }: Pruning): Set<number> {
  const weak = strengths(model, profile).flatMap((strength, index) => (reaches(strength, "domain") ? [] : [index]));
  return new Set(weak.flatMap((index) => model.constraints[index].item ?? []));
}

/**
 * Items whose annotation with `:: domain_propagation` makes this one redundant: the weak ones among those that its
 * proof uses under the ideal profile. The kernel has accepted the removal from the annotated model.
 */
export function adviceFor(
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
  const { variants, prover, profile, removed } = pruning;
  const [from, to] = [pruning.model, await pruning.without([item], budget)].map((model) => ({
    model,
    normal: variants.normalise(model, "ideal"),
  }));
  const derived = await derive(from.normal, to.normal, "equivalent", prover, budget);
  if (isFailure(derived)) return undefined;
  const { steps } = derived;
  const premises = steps.flatMap((step) =>
    step.lemma.premises.map((premise) => clusterKey(instantiate(step.ports, premise))),
  );
  const origins = [...new Set(premises)].flatMap((key) => clustersByKey(to.normal).get(key)?.[0].origins ?? []);
  const used = [...origins.flatMap((index) => itemsOf(to.model, [index])), ...explainer(from, to)(item, steps).through];

  const suffices = async (strengthen: readonly number[]): Promise<boolean> => {
    const edits = [removed, [...removed, item]].map((without) => variants.flatten({ without, strengthen }, budget));
    const [before, after] = (await Promise.all(edits)).map((model) => variants.normalise(model, profile));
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
