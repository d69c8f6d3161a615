import type { Job, Outcome } from "../../minizinc/compiler.js";
import type { Model } from "../../model/model.js";
import type { Witness } from "../verdict.js";
import type { WitnessOptions } from "../witness/find.js";

/** A search for a witness, as plain data. */
export interface Search {
  readonly kind: "search";
  /** Left out if it is that of the thread's last search, whose engines then serve again. */
  readonly strong: Model | undefined;
  /** The weak model, or the indices of the strong one's constraints that it lacks. */
  readonly weak: Model | readonly number[];
  readonly options: Omit<WitnessOptions, "budget" | "oracle">;
  readonly asksOracle: boolean;
  readonly seconds: number;
}

/** What went wrong in another thread. A limit is an `Unfinished`. */
export interface Trouble {
  readonly kind: "time" | "limit" | "fault";
  readonly message: string;
}

/** A thread has no compiler of its own. It asks the main thread, which shares the cores among all runs. */
export type ToThread = Search | { readonly kind: "ran"; readonly id: number; readonly outcome: Outcome | string };

export type FromThread =
  | { readonly kind: "ready" }
  | { readonly kind: "run"; readonly id: number; readonly job: Job }
  | { readonly kind: "searched"; readonly witness: Witness | undefined }
  | Trouble;
