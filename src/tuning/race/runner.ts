import type { Budget } from "../../model/budget.js";
import type { Scenario } from "../../model/source.js";

/** A run to the end, or of the same first part of the search in each variant. */
export type Workload =
  | { readonly kind: "whole"; readonly showingProgress?: boolean }
  | { readonly kind: "nodes" | "solutions"; readonly count: number };

export interface Job {
  /** The whole model, as one text. */
  readonly model: string;
  readonly scenario: Scenario;
  readonly workload: Workload;
  /** Seconds on the clock after which the solver is to stop. */
  readonly cap: number;
  readonly seed: number;
}

export interface Run {
  /** Processor time, with compiling. */
  readonly seconds: number;
  /** The part of it after compiling. */
  readonly solveSeconds: number;
  /** Seconds on the clock, which are more on a busy machine. */
  readonly elapsed: number;
  /** False if the cap stopped it. Its times are then lower bounds. */
  readonly finished: boolean;
  readonly status: "complete" | "satisfied" | "unsatisfiable" | "unknown";
  /** Equal for two runs that printed the same solutions, in any order. */
  readonly printed: string;
  readonly solutions: number;
  /** Each objective that was reported, with the processor time at which it came. The last is the best. */
  readonly objectives: readonly (readonly [value: number, seconds: number])[];
  readonly failures?: number;
}

/** A solver, as a race uses it. */
export interface Runner {
  readonly name: string;
  /** Its tree depends only on what propagation leaves: it learns nothing, and it can stop after a number of nodes. */
  readonly searchesPlainly: boolean;
  /** Throws `InputError` if the model is refused, and `Unfinished` if the solver crashes or the budget ends. */
  run(job: Job, budget: Budget): Promise<Run>;
}

/** What a race asks of every run. */
export interface Task {
  readonly goal: "satisfy" | "minimize" | "maximize";
  /** Every solution of a satisfaction problem. */
  readonly all: boolean;
}
