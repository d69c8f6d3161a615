import { spawnSync } from "node:child_process";
import { Budget } from "../../src/model/budget.js";
import { runPlainly } from "../../src/solvers/plain.js";

/** The embedded MiniZinc, and the installed one if there is one. */
export const COMPILERS = [undefined, ...(spawnSync("minizinc", ["--version"]).error ? [] : ["minizinc"])];

export interface Run {
  /** What MiniZinc said if it stopped. */
  error?: string;
  solutions: string[];
  failures?: number;
}

/** All the solutions of a model on Gecode, as MiniZinc alone finds them. `off` names the switches to set. */
export async function plainRun(
  model: string,
  data: Record<string, string>,
  minizinc?: string,
  off: string[] = [],
): Promise<Run> {
  const switches = off.flatMap((name) => ["-D", `${name}=true;`]);
  const args = ["--solver", "gecode", "-a", "-s", "--output-mode", "dzn", ...switches, "m.mzn", ...Object.keys(data)];
  const run = await runPlainly({ files: { "m.mzn": model, ...data }, args, minizinc }, Budget.of());
  const stopped = run.code !== 0 || run.statusWord === "ERROR";
  return {
    error: stopped ? run.stderr || "stopped" : undefined,
    solutions: [...new Set(run.solutions)].sort(),
    failures: run.statistics.failures,
  };
}
