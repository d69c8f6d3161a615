import { type Outcome, runMiniZinc } from "../minizinc/compiler.js";
import { runInstalled } from "../minizinc/installed.js";
import type { Budget } from "../model/budget.js";
import { readOutput, type SolverOutput } from "./output.js";

export interface PlainRun {
  /** The working directory. Names must be URL-safe, and may have folders. */
  readonly files: Record<string, string>;
  /** All of MiniZinc's arguments, such as `--solver gecode -a -s model.mzn`. */
  readonly args: readonly string[];
  /** The path of an installed MiniZinc. By default it is the embedded one. */
  readonly minizinc?: string;
}

/**
 * Runs MiniZinc as a user would, with nothing of ours in between. A failure of MiniZinc is an outcome, with a `code`
 * other than 0. Throws `OutOfTime` at the end of the budget, so pass `--time-limit` to keep what was found by then.
 */
export async function runPlainly(run: PlainRun, budget: Budget): Promise<SolverOutput & Outcome> {
  const { minizinc, ...job } = run;
  const outcome = await (minizinc === undefined ? runMiniZinc(job, budget) : runInstalled(minizinc, job, budget));
  return { ...outcome, ...readOutput(outcome.stdout) };
}
