/** The results of the calls other than `analyze`, as plain data. */
import type { Rule } from "../model/atom.js";
import type { ItemRef, Witness } from "./verdict.js";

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
