import type { ItemRef } from "../prover/verdict.js";
import type { Grounds } from "./basis.js";
import type { Change, Part } from "./change.js";
import type { ItemCredit } from "./credit.js";
import type { Comparison } from "./race/comparison.js";

/**
 * What a part buys on the solver: the run is slower without it (`pays`), no different (`idle`) or faster (`costs`).
 * `unclear` if the runs did not tell.
 */
export type Worth = "pays" | "idle" | "costs" | "unclear";

/** What an item did in the model's own search on the built-in engine. */
export type SearchCredit = Pick<ItemCredit, "propagations" | "timeShare" | "prunedNodes" | "failedNodes" | "idle">;

/** A part that the model can do without, or that is marked as one. */
export interface TunedItem extends ItemRef {
  /** `viewpoint` stands for a channel, with its variable and the optional items that are written on it. */
  readonly extent: Part["extent"] | "viewpoint";
  /** Why it is optional. A marked part that is `not-implied` changes the solutions, and is never dropped. */
  readonly standing: "redundant" | "inactive" | "implied" | "marked" | "not-implied" | "unrestrictive";
  readonly worth: Worth;
  /** What `worth` rests on, in words. */
  readonly evidence: string;
  /** How many times as fast the solver is without it, leaving out the time to compile. */
  readonly without?: Comparison;
  /** On the first instance, where the solver reports them. If the run without it was `stopped`, that is a lower bound. */
  readonly failures?: { readonly with: number; readonly without: number; readonly stopped?: true };
  readonly credit?: SearchCredit;
}

export interface TunedChange extends Grounds {
  readonly description: string;
  readonly kind: Change["kind"];
  readonly file: string;
  readonly line: number;
}

/** The runs of one model on one instance. Times are medians of processor time. */
export interface Figures {
  readonly seconds: number;
  readonly solveSeconds: number;
  readonly runs: number;
  readonly finished: boolean;
  readonly status: "complete" | "satisfied" | "unsatisfiable" | "unknown";
  readonly objective?: number;
  readonly failures?: number;
}

export interface InstanceResult {
  /** The data file, if there are several. */
  readonly instance?: string;
  /** Whether the race ran on it, or only the check of the winner. */
  readonly role: "chose" | "confirmed";
  readonly original: Figures;
  readonly tuned?: Figures;
  readonly comparison?: Comparison;
}

/** The result of tuning, as plain data. */
export interface TuningReport {
  readonly solver: string;
  readonly items: readonly TunedItem[];
  /** The other items, which the model needs, where the engine could credit them. */
  readonly rules: readonly (ItemRef & { readonly credit: SearchCredit })[];
  /** Empty if nothing beats the original by more than the noise. */
  readonly changes: readonly TunedChange[];
  /** How many times as fast the tuned model is, in runs that did not choose it. It is 1 if there is no change. */
  readonly speedup: number;
  /** The same with its spread, and with what was timed. */
  readonly comparison?: Comparison;
  readonly instances: readonly InstanceResult[];
  /** How many variants ran against the best so far, and how many the time did not allow. */
  readonly candidates: { readonly raced: number; readonly untried: number };
  /** The nodes that the credits are counted over. */
  readonly creditedSearch?: { readonly nodes: number; readonly complete: boolean };
  readonly notes: readonly string[];
}
