import { CRASHED, runMiniZinc } from "../../minizinc/compiler.js";
import { type Exit, runProcess } from "../../minizinc/process.js";
import type { Budget } from "../../model/budget.js";
import { Unfinished } from "../../model/errors.js";

/** The name of the Gecode inside MiniZinc. Any other solver is a command or a path. */
export const EMBEDDED = "gecode";

export interface Launch {
  readonly solver: string;
  readonly budget: Budget;
  readonly all?: boolean;
  readonly statistics?: boolean;
  readonly nodeLimit?: number;
  /** How many decisions Gecode takes between two copies of its state. */
  readonly copyDistance?: number;
  /** The output is of no use unless the run ends by itself, so it gets all of the budget. */
  readonly toTheEnd?: boolean;
  /** Gets what the solver prints, which `stdout` then need not hold. */
  readonly onOutput?: (text: string) => void;
}

export function dialectOf(solver: string): "embedded" | "fzn-gecode" {
  return solver === EMBEDDED ? "embedded" : "fzn-gecode";
}

/** Statistics of reading the file, which the MiniZinc driver prints before the solver's own output. */
const DRIVER_STATISTICS = /^% Generated FlatZinc statistics:\n(?:%%%mzn-stat: .*\n)*%%%mzn-stat-end\n/;

/** The embedded solver gives its output only when it ends, so it has to stop itself before the budget does. */
function ownTimeLimit({ secondsLeft }: Budget): number | undefined {
  if (secondsLeft > 1e6) return undefined;
  return Math.ceil(1000 * Math.max(0.6 * secondsLeft, 0.95 * secondsLeft - 1));
}

/** Runs a solver on FlatZinc as it is written: the MiniZinc driver does not simplify a `.fzn` file. */
export async function launch(flatZinc: string, options: Launch): Promise<Pick<Exit, "ended" | "stdout" | "stderr">> {
  const { solver, budget, onOutput } = options;
  if (budget.expired) return { ended: "time", stdout: "", stderr: "" };
  const option = (name: string, value: number | undefined): string[] => (value ? [name, `${value}`] : []);
  const standard = [...(options.all ? ["-a"] : []), ...(options.statistics ? ["-s"] : [])];
  if (solver !== EMBEDDED) {
    const args = [...standard, ...option("-node", options.nodeLimit), ...option("-c-d", options.copyDistance)];
    const job = { command: [solver, ...args], files: { "model.fzn": flatZinc }, input: "model.fzn" };
    return runProcess({ ...job, onOutput, keepOutput: !onOutput }, budget);
  }
  const args = [
    ...["--solver", "gecode", "--allow-unbounded-vars", ...standard],
    ...option("--node", options.nodeLimit),
    ...option("--c_d", options.copyDistance),
    ...option("--time-limit", options.toTheEnd ? undefined : ownTimeLimit(budget)),
    "model.fzn",
  ];
  try {
    const { code, stdout, stderr } = await runMiniZinc({ files: { "model.fzn": flatZinc }, args }, budget);
    const output = stdout.replace(DRIVER_STATISTICS, "");
    onOutput?.(output);
    return { ended: code === 0 ? "normally" : code === CRASHED ? "crash" : "error", stdout: output, stderr };
  } catch (error) {
    if (!(error instanceof Unfinished)) throw error;
    return { ended: budget.secondsLeft < 0.01 ? "time" : "crash", stdout: "", stderr: error.message };
  }
}
