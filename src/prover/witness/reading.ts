import type { Budget } from "../../model/budget.js";
import { type Domain, isInteger, undecided } from "../../model/domain.js";
import { type Constraint, isArray, type Model, occurrences, scope } from "../../model/model.js";
import { cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { type Level, type Profile, reaches, type Strength } from "../../model/strength.js";
import { descriptions, strengths } from "../../solvers/index.js";
import type { Description, Piece } from "../../solvers/solver.js";

/**
 * How hard a model's constraints propagate.
 * - `floor`: no more than the solver surely does.
 * - `ceiling`: no less than the solver may, but for the constraints that are doubted.
 * - `cheap floor`, `cheap ceiling`: the same, but a constraint whose domain consistency is costly does what is quick.
 * - `least guess`, `low guess`, `high guess`: from the floors to the ceilings, three guesses at what the solver does.
 *   Only a solver can confirm what these find.
 * - `native`: whatever is fastest, where only solutions matter.
 */
export type Reading =
  "floor" | "ceiling" | "cheap floor" | "cheap ceiling" | "least guess" | "low guess" | "high guess" | "native";

const known: WeakMap<Model, Map<Profile, readonly Strength[]>> = new WeakMap();

/** As `strengths`, without a new list for each of a model's many items. */
export function strengthsOf(model: Model, profile: Profile, budget?: Budget): readonly Strength[] {
  return cached(
    cached(known, model, () => new Map()),
    profile,
    () => strengths(model, profile, budget),
  );
}

/** Any constraint is made domain consistent quickly if it has at most this many assignments. */
const FEW_ASSIGNMENTS: number = 2 ** 12;

const HAS_ALGORITHM: RegExp = /^(all_different_int|global_cardinality_low_up\w*|inverse_offsets|table_\w+|int_abs)$/;
const DECOMPOSES: RegExp =
  /^(formula|(int|bool|set|link)[_2]\w+|array_\w+_(and|or|xor|element|m..imum)(_imp)?|disjoint)$/;

function hasFewAssignments(domains: readonly Domain[]): boolean {
  const count = (domain: Domain): number =>
    isInteger(domain) ? R.size(domain.values) : domain.type === "set" ? 2 ** R.size(undecided(domain)) : 1;
  return domains.reduce((product, domain) => product * count(domain), 1) <= FEW_ASSIGNMENTS;
}

/** Whether it tests `x - y` against a constant. */
function isEqualityOfTwo({ predicate, args: [coefficients] }: Constraint): boolean {
  if (!/^int_lin_(eq|ne)_(reif|imp)$/.test(predicate) || !isArray(coefficients)) return false;
  return (
    coefficients.length === 2 && Math.abs(Number(coefficients[0])) === 1 && coefficients[0] === -Number(coefficients[1])
  );
}

/** Whether making the constraint domain consistent may take a search for each value's support. */
export function isCostly(
  constraint: Constraint,
  strength: Strength,
  profile: Profile,
  domains: readonly Domain[],
): boolean {
  if (strength.ceiling !== "domain" || (profile !== "ideal" && reaches(strength, "domain"))) return false;
  const { predicate } = constraint;
  const variables = scope(constraint);
  const quick =
    HAS_ALGORITHM.test(predicate) || isEqualityOfTwo(constraint) || (profile === "ideal" && DECOMPOSES.test(predicate));
  if (quick && variables.length === occurrences(constraint).length) return false;
  return !hasFewAssignments(variables.map((v) => domains[v]));
}

/** `costly` is for the cheap readings and the high guess only. */
export function levelsOf(strength: Strength, reading: Reading, costly: boolean): readonly Level[] | "native" {
  const { floor, ceiling } = strength;
  switch (reading) {
    case "floor":
    case "cheap floor":
      return costly && reaches(strength, "domain") ? "native" : floor;
    case "ceiling":
    case "cheap ceiling":
    case "high guess":
      return ceiling === "none" || costly ? "native" : [ceiling];
    case "least guess":
      return floor;
    case "low guess":
      return floor.some((level) => level !== "check") ? floor : "native";
    case "native":
      return "native";
  }
}

/** What is posted in the place of a constraint, if its description has something for this reading. */
export function piecesOf({ atLeast, atMost, about }: Description, reading: Reading): readonly Piece[] | undefined {
  switch (reading) {
    case "floor":
    case "cheap floor":
    case "least guess":
      return atLeast?.();
    case "ceiling":
    case "cheap ceiling":
    case "high guess":
      return atMost?.();
    case "low guess":
      return (about ?? atLeast)?.();
    case "native":
      return undefined;
  }
}

/** Whether the floor reading and the ceiling reading prune alike. */
export function isKnownExactly(strength: Strength, { atLeast, atMost }: Description): boolean {
  return strength.ceiling !== "none" && (reaches(strength, strength.ceiling) || (!!atLeast && atLeast === atMost));
}

/** Whether the two profiles give the model the same floor reading, and the same ceiling reading. */
export function haveSameLimits(model: Model, one: Profile, other: Profile): boolean {
  const [a, b] = [one, other].map((profile) => strengthsOf(model, profile));
  const [aboutA, aboutB] = [one, other].map((profile) => descriptions(model, profile));
  const hasPieces = ({ atLeast, atMost }: Description): boolean => !!(atLeast ?? atMost);
  return a.every(
    ({ floor, ceiling }, i) =>
      ceiling === b[i].ceiling &&
      `${floor}` === `${b[i].floor}` &&
      (aboutA[i] === aboutB[i] || !(hasPieces(aboutA[i]) || hasPieces(aboutB[i]))),
  );
}

const exact: WeakMap<readonly Strength[], boolean> = new WeakMap();

/** One name for all the readings under which the model propagates alike, so that they can share engines. */
export function plainestReading(model: Model, profile: Profile, reading: Reading, budget?: Budget): Reading {
  if (reading === "native" || reading === "floor" || reading === "ceiling") return reading;
  if (profile === "ideal") return reading.startsWith("cheap") ? "cheap floor" : reading;
  const known = strengthsOf(model, profile, budget);
  const isExact = cached(exact, known, () =>
    descriptions(model, profile).every((description, i) => !description.about && isKnownExactly(known[i], description)),
  );
  return isExact ? "cheap floor" : reading;
}
