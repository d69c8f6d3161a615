import type { Budget } from "../model/budget.js";
import type { Domain } from "../model/domain.js";
import type { Constraint, Model } from "../model/model.js";
import type { Oracle } from "../model/oracle.js";
import type { Level, Profile, Strength } from "../model/strength.js";

/** A constraint that is propagated at exactly these levels, or by whatever propagator an engine has for it. */
export interface LeveledPiece {
  readonly constraint: Constraint;
  readonly levels: readonly Level[] | "native";
}

/** A propagator that waits until a variable is fixed, and may then fix another, to a value that depends on the first. */
export interface Trigger {
  readonly onceFixed: number;
  fixes(value: number): readonly [variable: number, value: number] | undefined;
}

export type Piece = LeveledPiece | Trigger;

/** A propagator told more closely than by its floor and its ceiling. Only witnesses use this. */
export interface Description {
  /** Pieces that together prune no less than its floor, and no more than it does. */
  readonly atLeast?: () => readonly Piece[];
  /** Pieces that together prune no less than it does. If this is the function `atLeast`, they are exact. */
  readonly atMost?: () => readonly Piece[];
  /** Pieces that usually prune as it does. They only suggest where to look. */
  readonly about?: () => readonly Piece[];
}

/** What is known of the propagator that a solver posts for one constraint of a model. */
export interface Assessment {
  readonly strength: Strength;
  /** Why the solver may lose a solution or accept a non-solution here. */
  readonly fault?: string;
  /** What the propagator prunes may depend on the order in which propagators run. */
  readonly orderDependent?: boolean;
  /** Which propagator it gets may depend on the order in which the constraints are posted. */
  readonly postingDependent?: boolean;
  readonly description?: Description;
  /** Names the propagator, where releases with the same floor and ceiling may still post different ones. */
  readonly variant?: string;
}

/** What the text of a MiniZinc model mentions. */
export interface SourceText {
  readonly identifiers: ReadonlySet<string>;
  /** The files of MiniZinc's library that it includes. */
  readonly includes: ReadonlySet<string>;
}

/** A solver library that users compile with, told by how it differs from the embedded compiler's. */
export interface Library {
  /** As a `Scenario` names it. Certificates hold this name. */
  readonly name: string;
  /** Whether some edit of the source may propagate otherwise with it. `model` is the whole source's flat model. */
  matters(source: SourceText, model: Model): boolean;
  /** The files that replace those of the embedded library. */
  files(source: SourceText): Record<string, string>;
  /** What is left to change in the flat model. */
  rewrite?(model: Model): Model;
}

export type RatedConstraint = Pick<Constraint, "predicate" | "args" | "formula"> & Strength;

/** How some connected constraints, of which one depends on the order of events, take turns. */
export type Turns =
  /** The order cannot matter, if the fixpoints are the same even without what the `waiting` constraints prune. */
  | { readonly waiting: readonly number[] }
  /** It can, because of this constraint. */
  | { readonly rival: number };

/** What is known of the order in which a solver runs its propagators. */
export interface Scheduling {
  /** Whether the solver is in one state once it has posted either model. */
  postedAlike(before: Model, after: Model): boolean;
  /** Whether it may post the constraints that two models share in different orders. */
  mayReorder(before: Model, after: Model): boolean;
  turnsIn(model: Model, group: readonly number[], known: readonly Assessment[]): Turns;
  /** The model as it propagates while these constraints wait. */
  betweenTurns(model: Model, waiting: readonly number[]): Model;
}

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
  assess(model: Model, isModelled: (constraint: Constraint) => boolean, budget?: Budget): Assessment[];
  /** Constraints whose pruning the constraint's propagator surely does too, where its floor does not say so. */
  subsumedBy(constraint: RatedConstraint, domainOf: (v: number) => Domain): RatedConstraint[];
  /** A model that the solver propagates alike on the named variables, and whose strengths are known more closely. */
  simplified(model: Model): Model;
  /** Why the solver gets the constraint wrong when MiniZinc hands it over, though not from the FlatZinc that we write. */
  plainRunFault(constraint: Constraint): string | undefined;
  /** Only a solver with propagators that depend on the order of events needs this. */
  readonly scheduling?: Scheduling;
  /** The libraries, besides the embedded compiler's, under which a deletion must hold too. */
  readonly libraries: readonly Library[];
  /**
   * If some installation propagates the constraint less than its floor says, the end of a sentence that says so.
   * `source` is given if the embedded compiler made the constraint.
   */
  weakerElsewhere(constraint: Constraint, source: SourceText | undefined): string | undefined;
  /** The solver itself, to confirm witnesses. Nothing that runs it is loaded before this is called. */
  oracle(): Promise<Oracle | undefined>;
}
