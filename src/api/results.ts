import type { Report } from "../prover/verdict.js";
import type { PruneOptions } from "./pruned.js";

/** A report is plain data, as `analyze --json` prints it. */
export interface Analysis extends Report {
  /** The text of a certificate file for the redundant verdicts. Throws `Unfinished` if the model was not flattened in time. */
  certificate(): string;
  /** The bytes of the MiniZinc or FlatZinc file without its redundant constraints, as `analyze -o` writes a `.mzn`. */
  pruned(options: PruneOptions): Promise<Uint8Array>;
}

export type { Comparison, ItemRules, Verification } from "../prover/results.js";
