/** The verdicts on a model's items, before anything is added to them: from an earlier run, or by a search. */
import type { Budget } from "../../model/budget.js";
import type { Model } from "../../model/model.js";
import { wentBeforeEdit } from "../cache/before-edit.js";
import { recallRun, type Task } from "../cache/earlier-run.js";
import type { Needed, Unknown } from "../verdict.js";
import type { AllDataProver } from "./all-data.js";
import { askMarked, type MarkedAnswers } from "./elaborate.js";
import type { Explanation } from "./explain.js";
import type { JointPruning } from "./joint-pruning.js";
import { type JudgeOptions, judgeItems } from "./schedule/judge.js";
import { Scopes } from "./scope.js";
import { candidatesInLargeModel, hasLostPremise, provedWithoutInstance, pruningOf } from "./shortcut.js";

export interface Request extends Task, JudgeOptions {
  /** The flat model with all its items. */
  readonly before: Model;
  readonly general: AllDataProver;
  /** Whether to ask if the marked items are implied. */
  readonly elaborates: boolean;
  /** Whether a proof for all data, such as an earlier run's, may stand in for the proof for this instance. */
  readonly mayShortcut: boolean;
}

export interface Judgement {
  readonly pruning: JointPruning;
  readonly scopes: Scopes;
  readonly staying: Map<number, Needed | Unknown>;
  readonly marked?: MarkedAnswers;
  /** The clock ended the search. */
  readonly isCutShort?: boolean;
  /** From an earlier run: why each item went. */
  readonly explanations?: ReadonlyMap<number, Explanation>;
  /** From a search that ran to its end: the items that had gone when proofs for all data were first sought. */
  readonly goneAtFirst?: readonly number[];
}

const ROOT_FAILURE: Unknown = {
  verdict: "unknown",
  cause: "root-failure",
  reason: "the model fails before any search",
};

export function ofFailingModel({ variants, before, profile, general, asked }: Request): Judgement {
  const pruning = pruningOf(variants, before, profile);
  const staying = new Map(Array.from(asked, (item) => [item, ROOT_FAILURE]));
  return { pruning, scopes: new Scopes(pruning, general), staying };
}

export async function recalled(request: Request, budget: Budget): Promise<Judgement | undefined> {
  const { general, asked, onDecided } = request;
  const earlier = request.mayShortcut ? await recallRun(request, general, budget) : undefined;
  if (!earlier) return undefined;
  const { pruning, staying, explanations } = earlier;
  for (const item of pruning.gone) onDecided?.(item, "redundant");
  for (const [item, { verdict }] of staying) if (verdict === "needed") onDecided?.(item, verdict);
  const scopes = new Scopes(pruning, general);
  await scopes.update(budget);
  const marked = request.elaborates ? await askMarked(pruning, [...asked], budget) : undefined;
  return { pruning, scopes, staying: new Map(staying), marked, explanations };
}

/** Judges the items that `pruning` still has. `judging` is the part of the budget for their proofs and witnesses. */
async function searchFrom(
  pruning: JointPruning,
  request: Request,
  judging: Budget,
  budget: Budget,
): Promise<Judgement> {
  const scopes = new Scopes(pruning, request.general);
  const gone = new Set(pruning.gone);
  for (const item of gone) request.onDecided?.(item, "redundant");
  const open = [...request.asked].filter((item) => !gone.has(item));
  let goneAtFirst: readonly number[] = [];
  let marked: MarkedAnswers | undefined;
  const staying = await judgeItems(pruning, open, request, judging, async () => {
    goneAtFirst = pruning.gone;
    await scopes.update(judging);
    if (request.elaborates) marked = await askMarked(pruning, open, judging);
  });
  const isCutShort = judging.expired;
  await scopes.update(budget);
  return { pruning, scopes, staying, marked, isCutShort, ...(!isCutShort && !budget.expired && { goneAtFirst }) };
}

/** `share` is the part of the time left that proofs and witnesses for the instance may take. */
export async function searched(request: Request, share: number, budget: Budget): Promise<Judgement> {
  const { variants, before, asked, profile, general, mayShortcut } = request;
  const whole = pruningOf(variants, before, profile);
  const earlier = mayShortcut ? wentBeforeEdit(variants.source, profile, asked, budget) : [];
  const candidates = new Set(
    earlier.length > 0 ? earlier : await candidatesInLargeModel(whole, asked, !mayShortcut, budget),
  );
  const start = await provedWithoutInstance(variants, before, candidates, general, profile, budget);
  const judging = budget.slice(budget.secondsLeft * share);
  const quick = start && (await searchFrom(start, request, judging, budget));
  if (quick && !hasLostPremise(quick.pruning, general)) return quick;
  // No item is announced twice.
  const announced = new Set(quick && [...asked].filter((item) => quick.staying.get(item)?.verdict !== "unknown"));
  const onDecided: Request["onDecided"] = (item, verdict) => announced.has(item) || request.onDecided?.(item, verdict);
  return searchFrom(whole, { ...request, onDecided }, judging, budget);
}
