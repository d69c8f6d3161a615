import type { Constraint, Model } from "../model/model.js";
import type { Oracle } from "../model/oracle.js";
import type { Profile, Strength } from "../model/strength.js";

/** What is known of the propagator that a solver posts for one constraint of a model. */
export interface Assessment {
  readonly strength: Strength;
  /** Why the solver may lose a solution or accept a non-solution here. */
  readonly fault?: string;
  /** What the propagator prunes may depend on the order in which propagators run. */
  readonly orderDependent?: boolean;
}

export type RatedConstraint = Pick<Constraint, "predicate" | "args"> & Strength;

/** All that the rest of propcert knows of a profile's solver. Each solver has a folder that makes one of these. */
export interface Solver {
  /** As a sentence names it: `Gecode`, or `Gecode 6.2`. */
  readonly name: string;
  /** The release alone, such as `6.2`, if the profile is about one. */
  readonly release?: string;
  /** The profiles that this one covers at once. Empty if it is about one release. */
  readonly members: readonly Profile[];
  /** Its integers lie within plus and minus this, so a constraint that could overflow them prunes. */
  readonly integerLimit?: number;
  /** Its sets carry bounds on their cardinality, through which two names of one set tell each other more than elements. */
  readonly setsCarryCardinality: boolean;
  /** One assessment for each constraint, by index. `isModelled` says whether the catalogue gives it a meaning. */
  assess(model: Model, isModelled: (constraint: Constraint) => boolean): Assessment[];
  /** Disequalities whose pruning the constraint's propagator surely does too, where its floor does not say so. */
  impliedDisequalities(constraint: RatedConstraint): RatedConstraint[];
  /** The solver itself, to confirm witnesses. Nothing that runs it is loaded before this is called. */
  oracle(): Promise<Oracle | undefined>;
}
