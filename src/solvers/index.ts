/** What is known of each profile's solver. A further solver is a folder, its entry here, and its names in `PROFILES`. */
import { meaning } from "../catalogue/index.js";
import type { Budget } from "../model/budget.js";
import type { Domain } from "../model/domain.js";
import type { Constraint, Model } from "../model/model.js";
import type { KnownPropagators } from "../model/oracle.js";
import { cached } from "../model/partition.js";
import * as R from "../model/ranges.js";
import type { Profile, Strength } from "../model/strength.js";
import { GECODE_PROFILES } from "./gecode/index.js";
import { IDEAL_SOLVER } from "./ideal.js";
import type { Assessment, Description, RatedConstraint, Solver } from "./solver.js";

export type { Solver } from "./solver.js";

const SOLVERS: Record<Profile, Solver> = { ...GECODE_PROFILES, ideal: IDEAL_SOLVER };

export function isProfile(name: string): name is Profile {
  return Object.hasOwn(SOLVERS, name);
}

/** The values that an integer variable can have. */
export function integerLimits(profile: Profile): R.Ranges {
  const limit = SOLVERS[profile].integerLimit;
  return limit === undefined ? R.ALL : [[-limit, limit]];
}

/** Constraints whose pruning the constraint's propagator surely does too, where its floor does not say so. */
export function subsumedBy(
  constraint: RatedConstraint,
  domainOf: (v: number) => Domain,
  profile: Profile,
): RatedConstraint[] {
  return SOLVERS[profile].subsumedBy(constraint, domainOf);
}

export function solverOf(profile: Profile): Solver {
  return SOLVERS[profile];
}

const assessed = new WeakMap<Model, Map<Profile, readonly Assessment[]>>();

export function assessments(model: Model, profile: Profile, budget?: Budget): readonly Assessment[] {
  const isModelled = (constraint: Constraint): boolean =>
    meaning(constraint, (v) => model.variables[v].domain) !== undefined;
  const known = cached(assessed, model, () => new Map());
  return cached(known, profile, () => SOLVERS[profile].assess(model, isModelled, budget));
}

/** The floor and the ceiling of each constraint's propagator, by index. */
export function strengths(model: Model, profile: Profile, budget?: Budget): Strength[] {
  return assessments(model, profile, budget).map(({ strength }) => strength);
}

/** The constraints on which the solver is known to lose solutions or accept non-solutions, with the reason. */
export function knownSolverFaults(model: Model, profile: Profile): ReadonlyMap<number, string> {
  return new Map(assessments(model, profile).flatMap(({ fault }, index) => (fault ? [[index, fault] as const] : [])));
}

export function knownPropagators(profile: Profile): KnownPropagators {
  return { strengths: (model) => strengths(model, profile), faults: (model) => knownSolverFaults(model, profile) };
}

/** The constraints whose pruning may depend on the order in which propagators run. */
export function orderDependent(model: Model, profile: Profile): number[] {
  return assessments(model, profile).flatMap((assessment, index) => (assessment.orderDependent ? [index] : []));
}

/** For each constraint, by index, what is known of its propagator beyond its floor and its ceiling. */
export function descriptions(model: Model, profile: Profile): Description[] {
  return assessments(model, profile).map(({ description = {} }) => description);
}

/** As `knownSolverFaults`, for the further faults that a model meets when MiniZinc compiles and runs it. */
export function plainRunFaults(model: Model, profile: Profile): ReadonlyMap<number, string> {
  const faults = model.constraints.map((constraint) => SOLVERS[profile].plainRunFault(constraint));
  return new Map(faults.flatMap((fault, index) => (fault ? [[index, fault] as const] : [])));
}

/** The constraints that the members of a profile propagate differently. If there are none, they share every verdict. */
export function differingAmongMembers(model: Model, profile: Profile): number[] {
  const [first, ...others] = SOLVERS[profile].members.map((member) => ({
    known: assessments(model, member),
    inPlainRuns: plainRunFaults(model, member),
  }));
  const text = ({ strength, fault, variant }: Assessment): string =>
    `${strength.floor} ${strength.ceiling} ${variant} ${!fault}`;
  const isSame = (a: Assessment, b: Assessment): boolean => a === b || text(a) === text(b);
  return [...(first?.known.keys() ?? [])].filter((i) =>
    others.some(
      ({ known, inPlainRuns }) => !isSame(known[i], first.known[i]) || inPlainRuns.has(i) !== first.inPlainRuns.has(i),
    ),
  );
}
