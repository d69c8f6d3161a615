import type { Budget } from "./budget.js";
import type { Domain } from "./domain.js";
import type { Model } from "./model.js";
import type { Strength } from "./strength.js";

/** What is known of a solver, as the simulator is told it. */
export interface KnownPropagators {
  /** The floor and the ceiling of each constraint's propagator, by index. */
  strengths(model: Model): readonly Strength[];
  /** The constraints on which the solver gives wrong answers, with the reason. */
  faults(model: Model): ReadonlyMap<number, string>;
}

/** A real solver, asked what it prunes. It settles what a floor and a ceiling leave open. */
export interface Oracle {
  readonly name: "embedded Gecode" | "fzn-gecode";
  /** Another solver of the same profile, to be asked when this one has no answer or shows no difference. */
  readonly next?: Oracle;
  /**
   * The domains of the `watch` variables once `model` has propagated from its own domains narrowed by `start`.
   * The model is posted first and narrowed afterwards, as in a search. The answer is undefined if the solver
   * rejects the model or the time runs out; only the caller's abort is thrown. Calls may overlap.
   */
  fixpoint(
    model: Model,
    start: ReadonlyMap<number, Domain>,
    watch: readonly number[],
    budget: Budget,
  ): Promise<Map<number, Domain> | "fails" | undefined>;
}
