import { InputError } from "../model/errors.js";
import type { TuningReport } from "../tuning/result.js";
import { type LoadOptions, type ModelInput, open, reload } from "./input.js";
import { begin, type CacheOptions, type CallOptions } from "./options.js";
import { TUNING_SECONDS } from "./tune-limit.js";

export interface TuneOptions extends CallOptions, CacheOptions {
  /** `gecode` (the default), `chuffed`, `builtin`, or any other solver of the MiniZinc in use. */
  readonly solver?: string;
  /** The path of an installed MiniZinc, whose solvers and libraries are then the ones that run. */
  readonly minizinc?: string;
  /** Time the search for all solutions. */
  readonly all?: boolean;
  /** As in `load`. Some of them choose the changes, and the others confirm them. */
  readonly instances?: LoadOptions["instances"];
  /** Leave out the guards, so that the file also compiles with data for which a change is not proved. */
  readonly unguarded?: boolean;
}

export interface Tuning extends TuningReport {
  /** The bytes of the tuned model. `output` is where it will be saved, which decides whether its includes are found. */
  tuned(options: { readonly output: string }): Uint8Array;
}

/** Says what each optional part of a MiniZinc model buys on a solver, and finds its fastest variant within 120 s. */
export async function tune(model: ModelInput, options: TuneOptions = {}): Promise<Tuning> {
  const budget = begin(options, ["solver", "minizinc", "all", "instances", "unguarded", "cache"], TUNING_SECONDS);
  const { solver: name = "gecode", minizinc, instances, signal } = options;
  if (typeof name !== "string") throw new InputError("solver must be the name of a solver");
  const { analyseAndTune, solverToTune } = await import("./tuning.js");
  const solver = await solverToTune(name, minizinc, budget);
  const { source } = open(await reload(model, { instances }, budget, signal));
  const { report, file } = await analyseAndTune(source, { ...options, solver, budget });
  signal?.throwIfAborted();
  const tuned = ({ output }: { readonly output: string }): Uint8Array => file(output);
  // Not enumerable, so that the result prints, compares and clones as plain data.
  return Object.defineProperty({ ...report, tuned }, "tuned", { enumerable: false });
}
