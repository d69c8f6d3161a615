import type { Budget } from "../model/budget.js";
import { OutOfTime, Unfinished } from "../model/errors.js";
import { CRASHED, type Job, type Outcome } from "./compiler.js";
import { runProcess } from "./process.js";

/** As `runMiniZinc`, on the `minizinc` command at this path. It finds its own libraries and solvers. */
export async function runInstalled(minizinc: string, job: Job, budget: Budget): Promise<Outcome> {
  budget.check();
  const { files, args, outputFiles } = job;
  const exit = await runProcess({ command: [minizinc, ...args], files, outputFiles }, budget);
  if (exit.ended === "time") throw new OutOfTime();
  if (exit.ended === "output") throw new Unfinished(`${minizinc} printed too much`);
  const stderr = exit.signal ? `${exit.signal}\n${exit.stderr}` : exit.stderr;
  return { code: exit.code ?? CRASHED, stdout: exit.stdout, stderr, outputFiles: exit.outputFiles };
}
