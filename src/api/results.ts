import type { Rule } from "../model/atom.js";
import type { ItemRef, Report, Witness } from "../prover/verdict.js";
import type { PruneOptions } from "./pruned.js";

/** A report is plain data, as `analyze --json` prints it. */
export interface Analysis extends Report {
  /** The text of a certificate file for the redundant verdicts. Throws `Unfinished` if the model was not flattened in time. */
  certificate(): string;
  /** The bytes of the MiniZinc or FlatZinc file without its redundant constraints, as `analyze -o` writes a `.mzn`. */
  pruned(options: PruneOptions): Promise<Uint8Array>;
}

export type Verification =
  | {
      readonly accepted: true;
      readonly proved: readonly string[];
      readonly assumed: readonly string[];
      readonly steps: number;
      /** How many steps used each result. */
      readonly theorems: Readonly<Record<string, number>>;
    }
  | { readonly accepted: false; readonly step?: number; readonly reason: string };

export interface Comparison {
  readonly relation: "equivalent" | "first-stronger" | "second-stronger" | "incomparable" | "unknown";
  /** For `unknown`. */
  readonly reason?: string;
  readonly firstPrunesMore?: Witness;
  readonly secondPrunesMore?: Witness;
  /** The text of a certificate file, if the models are equivalent or one is stronger. */
  readonly certificate?: () => string;
}

/** The minimal rules of each flat constraint of an item. */
export interface ItemRules extends ItemRef {
  readonly constraints: readonly {
    readonly constraint: string;
    readonly rules: readonly Rule<string>[];
    /** False if they could not all be listed. */
    readonly complete: boolean;
  }[];
}
