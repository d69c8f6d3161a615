import type { Budget } from "../model/budget.js";
import { OutOfTime } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { peakMegabytes } from "./memory.js";
import { type Problem, type Propagating, prepare } from "./search/problem.js";
import type { StrategyOptions } from "./search/strategy.js";
import { readSolution, type Solution } from "./solution.js";

export type { Propagating } from "./search/problem.js";
export type { Solution, Value } from "./solution.js";

export interface SolveOptions extends StrategyOptions {
  /** Find every solution of a satisfaction problem. An objective is always searched to its optimum. */
  readonly all?: boolean;
  /** `domain` by default. */
  readonly propagation?: Propagating;
  /** Stop after this many solutions, or this many improving ones. It takes the place of `all`. */
  readonly solutionLimit?: number;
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

/** What a search came to. */
export interface Exploration {
  readonly solutions: number;
  readonly solution?: Solution;
  /** Whether it found all that was asked for, or that there is no more. */
  readonly answered: boolean;
  /** Whether some propagator pruned less than it promises. */
  readonly gaveUp: boolean;
}

const NOT_BEGUN: Exploration = { solutions: 0, answered: false, gaveUp: false };

function solutionsWanted({ goal }: Model, { all, solutionLimit }: SolveOptions): number {
  return solutionLimit ?? (all || goal.kind !== "satisfy" ? Infinity : 1);
}

/** Runs a prepared search, until it has its answer or meets a limit. */
export async function explore(model: Model, { network, search }: Problem, options: SolveOptions): Promise<Exploration> {
  const { budget, nodeLimit = Infinity } = options;
  const wanted = solutionsWanted(model, options);
  let solution: Solution | undefined;
  let solutions = 0;
  let gaveUp = false;
  network.store.onGiveUp = () => {
    gaveUp = true;
  };
  try {
    while (search.canGoOn(nodeLimit) && solutions < wanted) {
      await budget.pause();
      if (!search.run(nodeLimit, performance.now() + SLICE)) continue;
      solution = readSolution(model, network.layout);
      solutions++;
      search.leaveSolution();
      options.onSolution?.(solution);
    }
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
  }
  return { solutions, solution, answered: solutions === wanted || search.isExhausted, gaveUp };
}

/**
 * At a limit of time or nodes, the result is what had been found. Throws `InputError` for an unmodelled predicate or a
 * float, `Unfinished` for a value beyond 2^53 or a constraint too large to post, and the caller's reason if they abort.
 */
export async function solveModel(model: Model, options: SolveOptions): Promise<SolveResult> {
  const { propagation = "domain" } = options;
  const began = performance.now();
  const problem = await prepare(model, { ...options, propagation }).catch((error: unknown) => {
    if (!(error instanceof OutOfTime)) throw error;
    return undefined;
  });
  const searchBegan = performance.now();
  const { solutions, solution, answered, gaveUp } = problem ? await explore(model, problem, options) : NOT_BEGUN;
  const complete = answered && solutions < solutionsWanted(model, options);
  const weaker = "some constraint was too large to propagate to domain consistency";
  return {
    status: complete ? (solution ? "complete" : "unsatisfiable") : solution ? "satisfied" : "unknown",
    ...(solution && { solution }),
    statistics: {
      solutions,
      nodes: problem?.search.nodes ?? 0,
      failures: problem?.search.failures ?? 0,
      propagations: problem?.network.store.propagations ?? 0,
      peakDepth: problem?.search.peakDepth ?? 0,
      propagators: problem?.network.store.propagators.length ?? 0,
      initTime: (searchBegan - began) / 1000,
      solveTime: problem ? (performance.now() - searchBegan) / 1000 : 0,
      peakMem: Math.round(peakMegabytes()),
    },
    warnings: [...(problem?.warnings ?? []), ...(gaveUp && propagation === "domain" ? [weaker] : [])],
  };
}
