/** Whose propagators a verdict is about: a solver's in all its known releases or in one, or the paper's. */
export type Profile = "gecode" | "gecode-6.2" | "gecode-6.4" | "ideal";

export const PROFILES: readonly [Profile, ...Profile[]] = ["gecode", "gecode-6.2", "gecode-6.4", "ideal"];

/**
 * A consistency that a propagator establishes. A variable that occurs twice is one variable.
 * - `domain`: dsb. Every value, and each side of every undecided set element, has a support in the domains.
 * - `boundsD`: each least and greatest value has a support in the domains.
 * - `boundsZ`: the same, with a support among the integers between the bounds.
 * - `boundsR`: the same, with a real support. Only for a linear equation or inequality, or a reified one, whose
 *   Boolean stays 0 or 1.
 * - `forward`: `domain`, once at most one variable is open.
 * - `check`: fails on a full assignment that is no solution.
 *
 * The bounds levels apply only to constraints with no set variable.
 */
export type Level = "domain" | "boundsD" | "boundsZ" | "boundsR" | "forward" | "check";

/** The most that a propagator prunes is the fixpoint of this level. `none` means that no limit is known. */
export type Ceiling = "domain" | "boundsD" | "boundsZ" | "boundsR" | "none";

export interface Strength {
  /** The propagator surely establishes each of these. An empty floor promises nothing. */
  readonly floor: readonly Level[];
  readonly ceiling: Ceiling;
  /** Stands for what else picks the propagator. Equal constraints of two models propagate alike only if it is equal. */
  readonly context?: string;
}

export const IDEAL: Strength = { floor: ["domain"], ceiling: "domain" };
export const UNMODELLED: Strength = { floor: [], ceiling: "none" };

const ORDER: readonly Level[] = ["check", "boundsR", "boundsZ", "boundsD", "domain"];

/** Whether every domain that is consistent at `strong` is consistent at `weak`. */
export function atLeast(strong: Level, weak: Level): boolean {
  if (strong === "domain" || strong === weak || weak === "check") return true;
  return strong !== "forward" && weak !== "forward" && ORDER.indexOf(strong) >= ORDER.indexOf(weak);
}

/** Whether the floor guarantees `level`. */
export function reaches({ floor }: Pick<Strength, "floor">, level: Level): boolean {
  return floor.some((known) => atLeast(known, level));
}
