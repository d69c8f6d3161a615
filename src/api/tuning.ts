import type { Budget } from "../model/budget.js";
import { InputError } from "../model/errors.js";
import type { Source } from "../model/source.js";
import type { Progress } from "../prover/verdict.js";
import { chooseSolver, type SolverChoice } from "../solvers/choice.js";
import { type Tuned, tunable, tuneSource } from "../tuning/tune.js";
import { withImplied } from "../tuning/verdicts.js";
import { judge } from "./analysis.js";

const BUILTIN = "builtin";
/** The share of the time for the verdicts. What they leave goes to the race. */
const ANALYSIS_SHARE = 0.35;
/** The share of that for proving items redundant, before it is asked which are implied. */
const DELETIONS_SHARE = 0.7;

/** The solver that the user named, or undefined for the built-in one. Throws `InputError` if it is missing. */
export async function solverToTune(
  name: string,
  minizinc: string | undefined,
  budget: Budget,
): Promise<SolverChoice | undefined> {
  if (name !== BUILTIN) return chooseSolver(name, minizinc, budget);
  if (minizinc !== undefined) throw new InputError("the built-in solver is not one of an installed MiniZinc");
  return undefined;
}

interface Request {
  readonly solver: SolverChoice | undefined;
  readonly all?: boolean;
  readonly unguarded?: boolean;
  readonly cache?: boolean | string;
  readonly budget: Budget;
  readonly onProgress?: (progress: Progress) => void;
}

/** Judges the items, and then races what the verdicts allow. Progress counts the seconds of the time limit. */
export async function analyseAndTune(source: Source, request: Request): Promise<Tuned> {
  const { solver, all = false, unguarded = false, budget, onProgress } = request;
  tunable(source);
  const total = Math.ceil(budget.secondsLeft);
  const onActivity = (message: string): void =>
    onProgress?.({ done: Math.floor(total - budget.secondsLeft), total, message });
  const analysis = budget.slice(ANALYSIS_SHARE * budget.secondsLeft);
  const deletions = analysis.slice(DELETIONS_SHARE * analysis.secondsLeft);
  // The race shows what an item prunes, so no witness is sought.
  const found = await judge(source, {
    profile: "gecode",
    cache: request.cache,
    deletionsOnly: true,
    likelyOnly: true,
    budget: deletions,
    onProgress: ({ message }) => onActivity(message),
  });
  const isUnjudged = deletions.expired;
  onActivity("asking which items are implied");
  const report = await withImplied(source, found.report, analysis);
  const wasCutShort = isUnjudged || analysis.expired;
  return tuneSource(source, report, { solver, all, unguarded, budget, onActivity, wasCutShort });
}
