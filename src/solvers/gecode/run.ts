import { writeFlatZinc } from "../../minizinc/flatzinc/write.js";
import type { Budget } from "../../model/budget.js";
import { InputError, Unfinished } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { OutputReader, type SolverOutput } from "../output.js";
import { dialectOf, EMBEDDED, launch } from "./launch.js";

export interface GecodeOptions {
  /** `gecode` for the embedded Gecode, or the command or path of a FlatZinc solver that takes fzn-gecode's names. */
  readonly solver: string;
  /** Every solution, or every improving one. */
  readonly all?: boolean;
  readonly nodeLimit?: number;
  readonly budget: Budget;
  /** Gets each solution, and the result then lists none. The embedded Gecode's all come when it ends. */
  readonly onSolution?: (text: string) => void;
  /** Gets what the solver prints, in pieces. */
  readonly onOutput?: (text: string) => void;
}

/**
 * Solves the model on Gecode. At the end of the budget the result is what it had found. The embedded Gecode prints
 * statistics only beside a solution, so they stop at the last one and are missing if there is none.
 * Throws `InputError` if the solver cannot be started or rejects the model, and `Unfinished` if it crashes.
 */
export async function runGecode(model: Model, options: GecodeOptions): Promise<SolverOutput> {
  const flatZinc = writeFlatZinc(model, { dialect: dialectOf(options.solver) });
  const reader = new OutputReader(options.onSolution);
  const onOutput = (text: string): void => {
    options.onOutput?.(text);
    reader.push(text);
  };
  const { ended, stderr } = await launch(flatZinc, { ...options, statistics: true, onOutput });
  const output = reader.end();
  const name = options.solver === EMBEDDED ? "the embedded Gecode" : options.solver;
  // MiniZinc wraps a solver's complaint in a request to report a bug.
  const lines = stderr.replace(/^.*The internal error message was: */s, "").split("\n");
  const cause = lines.find((line) => line.trim() !== "" && !line.startsWith("%"));
  const said = cause === undefined ? "" : `: ${cause.trim().slice(0, 300)}`;
  if (ended === "crash") throw new Unfinished(`${name} crashed${said}`);
  if (ended === "output") throw new Unfinished(`${name} printed too much`);
  if (ended === "error" || output.statusWord === "ERROR") throw new InputError(`${name} rejected the model${said}`);
  if (ended === "normally" && output.status === "unknown" && output.statusWord === undefined) {
    throw new InputError(`${name} printed neither a solution nor a status${said}`);
  }
  return output;
}
