import { type Domain, isInteger } from "../../../model/domain.js";
import { type Argument, isRef } from "../../../model/model.js";
import * as R from "../../../model/ranges.js";
import { atLeast, type Ceiling, IDEAL, type Level, reaches, type Strength } from "../../../model/strength.js";

/** Debian's `fzn-gecode` 6.2.0, or the Gecode 6.4.0 inside the package `minizinc`. */
export type Release = "6.2" | "6.4";

/** The propagation level that Gecode reads from a constraint's annotation. */
export type Mode = "default" | "val" | "bounds" | "domain";

/** A constraint as one of the two Gecodes posts it. */
export interface Call {
  readonly predicate: string;
  readonly args: readonly Argument[];
  readonly release: Release;
  readonly mode: Mode;
  /** Some variable occurs twice. */
  readonly repeats: boolean;
  /** A variable's declared domain. */
  domain(v: number): Domain;
  /** The Boolean that `bool2int` ties to an integer variable, if any. */
  view(v: number): number | undefined;
}

/** The declared values of an integer or Boolean argument. */
export function valuesOf(operand: Argument | undefined, call: Pick<Call, "domain">): R.Ranges {
  if (typeof operand === "number" || typeof operand === "boolean") return [[+operand, +operand]];
  const domain = operand !== undefined && isRef(operand) ? call.domain(operand.v) : undefined;
  return domain && isInteger(domain) && domain.values.length > 0 ? domain.values : R.ALL;
}

/** One line of the table. */
export type Row = (call: Call) => Strength;

/** A correct propagator with no state that others can see never prunes more than `domain`. */
export function atLeastLevels(...floor: Level[]): Strength {
  return { floor, ceiling: "domain" };
}

export const DOMAIN: Strength = IDEAL;
export const CHECK: Strength = atLeastLevels("check");

export function isExact({ floor, ceiling }: Strength): boolean {
  return ceiling !== "none" && reaches({ floor }, ceiling);
}

function higher(a: Ceiling, b: Ceiling): Ceiling {
  if (a === "none" || b === "none") return "none";
  return atLeast(a, b) ? a : b;
}

/** What holds of a propagator that has one of two strengths. */
export function either(a: Strength, b: Strength): Strength {
  if (a === b) return a;
  const common = [...new Set([...a.floor, ...b.floor, "check" as const])].filter(
    (level) => reaches(a, level) && reaches(b, level),
  );
  const floor = common.filter((level) => !common.some((other) => other !== level && atLeast(other, level)));
  return { floor, ceiling: higher(a.ceiling, b.ceiling) };
}
