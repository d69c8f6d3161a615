import type { Arbitrary } from "fast-check";
import type { Rule as RuleOver } from "../../model/atom.js";
import { InputError } from "../../model/errors.js";
import type { Assignment, Domains, Variables } from "../variables.js";

/** The domains that changed, or failure. An empty domain is failure too. */
export type Result<V extends Variables> = Partial<Domains<V>> | "fail";

export type Propagate<V extends Variables> = (domains: Domains<V>) => Result<V>;

/** A propagator that keeps state between calls. The domains only narrow from one call to the next, until a `pop`. */
export interface StatefulPropagator<V extends Variables> {
  post(domains: Domains<V>): {
    propagate(domains: Domains<V>): Result<V>;
    /** A choice point is made, at a fixpoint. */
    push(): void;
    /** The search returns to the last choice point and discards it. */
    pop(): void;
  };
}

export type Propagator<V extends Variables> = Propagate<V> | StatefulPropagator<V>;

export const CONSISTENCIES = ["domain", "boundsD", "boundsZ", "range", "forward", "setBounds"] as const;

/**
 * What must have a support at a fixpoint, and where.
 * - `domain`: every value, in the domains.
 * - `boundsD`: each least and greatest value, in the domains.
 * - `range`: every value, among the integers between the bounds.
 * - `boundsZ`: each least and greatest value, among the integers between the bounds.
 * - `forward`: as `domain`, once at most one variable is open.
 * - `setBounds`: nothing of an integer.
 *
 * Each also asks that every undecided element of a set can be both in and out.
 */
export type Consistency = (typeof CONSISTENCIES)[number];

/** A propagation rule, such as `{ when: [["x", "=", 1]], gives: [["ys[0]", "!=", 1]] }`. */
export type Rule = RuleOver<string>;

/** Something to compare with: a propagator, several at their common fixpoint, or exactly a consistency. */
export type Rival<V extends Variables> = Propagator<V> | readonly Propagator<V>[] | Consistency;

/** A propagator, its relation, and what is claimed of it. */
export interface Spec<V extends Variables> {
  /** Every domain that is tried lies within these. */
  readonly variables: V;
  readonly relation: (assignment: Assignment<NoInfer<V>>) => boolean;
  readonly propagator: Propagator<NoInfer<V>>;
  /** The constraint is that this Boolean is 1 exactly when the relation holds. */
  readonly reifiedBy?: keyof NoInfer<V>;
  /** The constraint is that the relation holds if this Boolean is 1. */
  readonly halfReifiedBy?: keyof NoInfer<V>;
  /** Also try one variable in several places. The propagator then sees the same object in each. */
  readonly repeats?: boolean;
  /** Claims that one call reaches a fixpoint. */
  readonly idempotent?: boolean;
  /** Set to false for a propagator that is known not to be monotonic. */
  readonly monotonic?: boolean;
  /** The least that a fixpoint must satisfy: one level for all variables, or one for each. */
  readonly consistency?: Consistency | { readonly [K in keyof NoInfer<V>]?: Consistency };
  readonly rules?: readonly Rule[];
  /** From every domain it prunes at least as much as this. */
  readonly strongerThan?: Rival<NoInfer<V>>;
  /** From every domain it prunes at most as much as this. */
  readonly weakerThan?: Rival<NoInfer<V>>;
  readonly equivalentTo?: Rival<NoInfer<V>>;
}

/** A spec for each value of the parameters. The variables stand apart so that their types can be inferred. */
export interface Family<P, V extends Variables> {
  readonly parameters: Arbitrary<P>;
  readonly variables: (parameters: P) => V;
  readonly spec: (parameters: P) => Omit<Spec<NoInfer<V>>, "variables">;
}

/** A spec with its types of variable forgotten. */
export type AnySpec = Spec<Variables>;

const KEYS: Record<keyof AnySpec, true> = {
  variables: true,
  relation: true,
  propagator: true,
  reifiedBy: true,
  halfReifiedBy: true,
  repeats: true,
  idempotent: true,
  monotonic: true,
  consistency: true,
  rules: true,
  strongerThan: true,
  weakerThan: true,
  equivalentTo: true,
};

export function oneOf(what: string, given: unknown, known: readonly string[]): void {
  if (!known.includes(given as string)) {
    throw new InputError(`unknown ${what} "${String(given)}": expected one of ${known.join(", ")}`);
  }
}

function validatePropagator(what: string, given: unknown): void {
  if (typeof given !== "function" && typeof (given as { post?: unknown } | undefined)?.post !== "function") {
    throw new InputError(`${what} must be a function, or an object with a method post`);
  }
}

/** A misspelt claim would otherwise pass unchecked. */
export function validateSpec(spec: AnySpec): void {
  if (typeof spec?.variables !== "object" || spec.variables === null) throw new InputError("variables is missing");
  for (const key of Object.keys(spec)) oneOf("key", key, Object.keys(KEYS));
  if (typeof spec.relation !== "function") throw new InputError("relation must be a function");
  validatePropagator("propagator", spec.propagator);
  for (const key of ["strongerThan", "weakerThan", "equivalentTo"] as const) {
    const rival = spec[key];
    if (typeof rival === "string") oneOf("consistency", rival, CONSISTENCIES);
    else if (rival !== undefined) for (const each of [rival].flat()) validatePropagator(key, each);
  }
  if (typeof spec.consistency === "object") {
    for (const [name, level] of Object.entries(spec.consistency)) {
      oneOf("variable", name, Object.keys(spec.variables));
      oneOf("consistency", level, CONSISTENCIES);
    }
  } else if (spec.consistency !== undefined) oneOf("consistency", spec.consistency, CONSISTENCIES);
  if (spec.reifiedBy !== undefined && spec.halfReifiedBy !== undefined) {
    throw new InputError("give reifiedBy or halfReifiedBy, not both");
  }
  const control = spec.reifiedBy ?? spec.halfReifiedBy;
  if (control !== undefined && (spec.variables[control] as { type?: string } | undefined)?.type !== "bool") {
    throw new InputError(`"${control}" reifies the relation, so it must be a variable declared with bool()`);
  }
}
