import type { Budget } from "./budget.js";
import type { Domain } from "./domain.js";
import type { Model } from "./model.js";
import type { Profile, Strength } from "./strength.js";

/** What is known of a solver, as the simulator is told it. */
export interface KnownPropagators {
  /** The floor and the ceiling of each constraint's propagator, by index. */
  strengths(model: Model): readonly Strength[];
  /** The constraints on which the solver gives wrong answers, with the reason. */
  faults(model: Model): ReadonlyMap<number, string>;
}

/** Domains to narrow a model to, and the variables to read afterwards. */
export interface Query {
  readonly narrow: ReadonlyMap<number, Domain>;
  readonly watch: readonly number[];
}

/** The domains of the watched variables. */
export type Answer = ReadonlyMap<number, Domain> | "fails";

/** A real solver, asked what it prunes. It settles what a floor and a ceiling leave open. */
export interface Oracle {
  readonly name: "embedded Gecode" | "fzn-gecode";
  /** If its profile covers several releases, the solver that stands for each. */
  readonly members?: ReadonlyMap<Profile, Oracle>;
  /**
   * For each query, the fixpoint of `model` from its own domains narrowed by that query. The model is posted first and
   * narrowed afterwards, as in a search. Many queries cost little more than one. The result is undefined if the solver
   * rejects the model or the time runs out; only the caller's abort is thrown. Calls may overlap.
   */
  fixpoints(model: Model, queries: readonly Query[], budget: Budget): Promise<Answer[] | undefined>;
}
