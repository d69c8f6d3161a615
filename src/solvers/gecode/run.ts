import { writeFlatZinc } from "../../minizinc/flatzinc/write.js";
import type { Budget } from "../../model/budget.js";
import { InputError, Unfinished } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { dialectOf, EMBEDDED, launch } from "./launch.js";

export interface GecodeOptions {
  /** `gecode` for the embedded Gecode, or the command or path of a FlatZinc solver that takes fzn-gecode's names. */
  readonly solver: string;
  /** Every solution, or every improving one. */
  readonly all?: boolean;
  readonly nodeLimit?: number;
  readonly budget: Budget;
  /** Gets what the solver prints, in pieces. The embedded Gecode's comes in one, at the end. */
  readonly onOutput?: (text: string) => void;
}

export interface GecodeResult {
  /** `complete`: every solution, or an optimal one, was found. `unknown`: a limit came before the first. */
  readonly status: "complete" | "satisfied" | "unsatisfiable" | "unknown";
  /** Each solution as it was printed. */
  readonly solutions: readonly string[];
  /**
   * The last value of each numeric `%%%mzn-stat`, such as `nodes`, `failures` and `propagations`. The embedded Gecode
   * prints them only beside a solution, so they stop at the last one and are missing if there is none.
   */
  readonly statistics: Readonly<Record<string, number | undefined>>;
  readonly output: string;
}

function parseOutput(output: string): GecodeResult {
  const solutions: string[] = [];
  const statistics = new Map<string, number>();
  let status: GecodeResult["status"] | undefined;
  let lines: string[] = [];
  for (const line of output.split(/\r?\n/)) {
    const statistic = /^%%%mzn-stat:? +(\w+)=([-+.\de]+)\s*$/.exec(line);
    if (statistic) statistics.set(statistic[1], Number(statistic[2]));
    else if (line === "==========") status = "complete";
    else if (line === "=====UNSATISFIABLE=====") status = "unsatisfiable";
    else if (line === "----------") {
      solutions.push(lines.join("\n"));
      lines = [];
    } else if (line !== "" && !line.startsWith("%")) lines.push(line);
  }
  status ??= solutions.length > 0 ? "satisfied" : "unknown";
  return { status, solutions, statistics: Object.fromEntries(statistics), output };
}

/**
 * Solves the model on Gecode. At the end of the budget the result is what it had found. Throws `InputError` if the
 * solver cannot be started or rejects the model, and `Unfinished` if it crashes.
 */
export async function runGecode(model: Model, options: GecodeOptions): Promise<GecodeResult> {
  const flatZinc = writeFlatZinc(model, { dialect: dialectOf(options.solver) });
  const { ended, stdout, stderr } = await launch(flatZinc, { ...options, statistics: true });
  const name = options.solver === EMBEDDED ? "the embedded Gecode" : options.solver;
  // MiniZinc wraps a solver's complaint in a request to report a bug.
  const lines = stderr.replace(/^.*The internal error message was: */s, "").split("\n");
  const cause = lines.find((line) => line.trim() !== "" && !line.startsWith("%"));
  const said = cause === undefined ? "" : `: ${cause.trim().slice(0, 300)}`;
  if (ended === "crash") throw new Unfinished(`${name} crashed${said}`);
  if (ended === "output") throw new Unfinished(`${name} printed too much`);
  if (ended === "error" || stdout.includes("=====ERROR====="))
    throw new InputError(`${name} rejected the model${said}`);
  if (ended === "normally" && !/^(-{10}|={5}\w*={5})\r?$/m.test(stdout)) {
    throw new InputError(`${name} printed neither a solution nor a status${said}`);
  }
  return parseOutput(stdout);
}
