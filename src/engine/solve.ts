import type { Budget } from "../model/budget.js";
import { OutOfTime } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Profile } from "../model/strength.js";
import { peakMegabytes } from "./memory.js";
import { type Problem, prepare } from "./search/problem.js";
import { readSolution, type Solution } from "./solution.js";

export type { Solution, Value } from "./solution.js";

export interface SolveOptions {
  /** Find every solution of a satisfaction problem. An objective is always searched to its optimum. */
  readonly all?: boolean;
  /** `ideal`, the default, propagates each constraint as dsb. `gecode` is at least as strong as Gecode's floors, and quicker. */
  readonly profile?: Profile;
  readonly nodeLimit?: number;
  readonly budget: Budget;
  /** Gets each solution, or each improving one, as it is found. */
  readonly onSolution?: (solution: Solution) => void;
}

export interface SolveStatistics {
  readonly solutions: number;
  readonly nodes: number;
  readonly failures: number;
  readonly propagations: number;
  readonly peakDepth: number;
  readonly propagators: number;
  /** Seconds spent building the propagators. */
  readonly initTime: number;
  /** Seconds spent searching, from the first propagation. */
  readonly solveTime: number;
  /** The most memory that the whole process has held, in megabytes. */
  readonly peakMem: number;
}

export interface SolveResult {
  /** `complete`: every solution, or an optimal one, was found. `unknown`: a limit came before the first. */
  readonly status: "complete" | "satisfied" | "unsatisfiable" | "unknown";
  /** The last one found. */
  readonly solution?: Solution;
  readonly statistics: SolveStatistics;
  /** Where the search or the propagation was not what was asked for. The solutions are right all the same. */
  readonly warnings: readonly string[];
}

/** How long the search keeps the event loop waiting, in milliseconds. */
const SLICE = 25;

/**
 * At a limit of time or nodes, the result is what had been found. Throws `InputError` for an unmodelled predicate or a
 * float, `Unfinished` for a value beyond 2^53, and the caller's reason if they abort.
 */
export async function solveModel(model: Model, options: SolveOptions): Promise<SolveResult> {
  const { budget, profile = "ideal", nodeLimit = Infinity } = options;
  const wanted = options.all || model.goal.kind !== "satisfy" ? Infinity : 1;
  const began = performance.now();
  let searchBegan: number | undefined;
  let problem: Problem | undefined;
  let solution: Solution | undefined;
  let solutions = 0;
  let gaveUp = false;
  try {
    problem = await prepare(model, profile, budget);
    const { search, layout, store } = problem;
    store.onGiveUp = () => {
      gaveUp = true;
    };
    searchBegan = performance.now();
    while (search.canGoOn(nodeLimit) && solutions < wanted) {
      await budget.pause();
      if (!search.run(nodeLimit, performance.now() + SLICE)) continue;
      solution = readSolution(model, layout);
      solutions++;
      search.leaveSolution();
      options.onSolution?.(solution);
    }
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
  }
  const ended = performance.now();
  const complete = problem?.search.isExhausted && solutions < wanted;
  const weaker = "some constraint was too large to propagate to domain consistency";
  return {
    status: complete ? (solution ? "complete" : "unsatisfiable") : solution ? "satisfied" : "unknown",
    ...(solution && { solution }),
    statistics: {
      solutions,
      nodes: problem?.search.nodes ?? 0,
      failures: problem?.search.failures ?? 0,
      propagations: problem?.store.propagations ?? 0,
      peakDepth: problem?.search.peakDepth ?? 0,
      propagators: problem?.store.propagators.length ?? 0,
      initTime: ((searchBegan ?? ended) - began) / 1000,
      solveTime: (ended - (searchBegan ?? ended)) / 1000,
      peakMem: Math.round(peakMegabytes()),
    },
    warnings: [...(problem?.warnings ?? []), ...(gaveUp && profile === "ideal" ? [weaker] : [])],
  };
}
