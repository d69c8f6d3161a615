/** What each item does in the model's own search, on the built-in engine. */
import { type Propagating, prepare } from "../engine/search/problem.js";
import { explore } from "../engine/solve.js";
import type { Budget } from "../model/budget.js";
import type { Model } from "../model/model.js";
import { Trials } from "./credit-trials.js";

export interface CreditOptions {
  /** `native` by default. */
  readonly propagation?: Propagating;
  /** Search for every solution of a satisfaction problem. An objective is always searched to its optimum. */
  readonly all?: boolean;
  readonly nodeLimit?: number;
  readonly budget: Budget;
}

export interface Cost {
  /** Runs of its propagators, and narrowings by its channels and binary clauses. */
  readonly propagations: number;
  /** Its part of the time spent propagating, from 0 to 1. */
  readonly timeShare: number;
}

export interface ItemCredit extends Cost {
  /** The `item` of its constraints. */
  readonly item: number;
  readonly constraints: number;
  /** The nodes at which the other constraints, at their fixpoint, keep a value that is removed with the item. */
  readonly prunedNodes: number;
  /** The nodes that fail, and at which the other constraints reach a fixpoint. */
  readonly failedNodes: number;
  /** There are no such nodes, so this much of the search is the same without the item. Two idle items may not both go. */
  readonly idle: boolean;
}

export interface Credit {
  /** In order of `item`. One that has no constraint in the flat model, having become a domain, is not here. */
  readonly items: readonly ItemCredit[];
  /** The constraints that belong to no one item. */
  readonly shared: Cost;
  readonly nodes: number;
  readonly failures: number;
  readonly solutions: number;
  /** Of the last solution. */
  readonly objective?: number;
  /** False if a limit stopped the search. */
  readonly complete: boolean;
  readonly warnings: readonly string[];
}

/**
 * At a limit of time or nodes, the result is what had been counted. Throws as `solveModel` does, and `OutOfTime` if
 * the time ends before the search begins.
 */
export async function creditItems(model: Model, options: CreditOptions): Promise<Credit> {
  const { propagation = "native", budget } = options;
  const problem = await prepare(model, { propagation, budget, separable: true });
  const { search, network } = problem;
  const trials = new Trials(model, network);
  search.visitor = (narrow, isRoot) => trials.visit(narrow, isRoot);
  const { solutions, solution, answered, gaveUp } = await explore(model, problem, options);

  const milliseconds = trials.tally.milliseconds();
  const total = milliseconds.reduce((a, b) => a + b, 0);
  const costOf = (ids: readonly number[]): Cost => ({
    propagations: ids.reduce((sum, id) => sum + trials.tally.propagations[id], 0),
    timeShare: total > 0 ? ids.reduce((sum, id) => sum + milliseconds[id], 0) / total : 0,
  });
  const items = trials.accounts.map(({ item, constraints, propagators, prunedNodes, failedNodes }) => ({
    item,
    constraints,
    ...costOf(propagators),
    prunedNodes,
    failedNodes,
    idle: prunedNodes + failedNodes === 0,
  }));
  const inexact = "a propagator met its limit of work, so some nodes may be credited wrongly";
  return {
    items,
    shared: costOf(trials.unowned),
    nodes: search.nodes,
    failures: search.failures,
    solutions,
    ...(solution?.objective !== undefined && { objective: solution.objective }),
    complete: answered,
    warnings: [...problem.warnings, ...(gaveUp ? [inexact] : [])],
  };
}
