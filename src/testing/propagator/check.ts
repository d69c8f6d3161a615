import { randomInt } from "node:crypto";
import fc from "fast-check";
import { InputError } from "../../model/errors.js";
import { cached } from "../../model/partition.js";
import { firstOf, shrink } from "../../model/shrink.js";
import { compareSizes } from "../size.js";
import type { Variables } from "../variables.js";
import { type Case, Cases, caseSize } from "./cases.js";
import { dive, type Visit } from "./dive.js";
import { Effort, GaveUp } from "./effort.js";
import { type Counterexample, PROPERTIES, PropagatorFailure, type Property } from "./failure.js";
import { TESTS, type Violation } from "./properties.js";
import { type AnySpec, type Family, oneOf, type Spec, validateSpec } from "./spec.js";
import type { Trial } from "./subject.js";
import { canListNeighbours, trimmed, wideCases } from "./wide.js";

export interface CheckOptions {
  /** Replays a run. By default it is drawn afresh. */
  readonly seed?: number;
  /** How many random domains to try, and how many dives. By default 1000, or 100 for each member of a family. */
  readonly runs?: number;
  /** If there are at most this many domains, all are tried. By default 20000, or 500 for each member of a family. */
  readonly exhaustiveLimit?: number;
  /** The most values in a domain that the propagator is shown, beyond those of narrow ones. By default 110000. */
  readonly widest?: number;
}

/** What a check that passed has tried. */
export interface Coverage {
  readonly domains: number;
  readonly dives: number;
  /** Besides those: the wide domains, such as the declared ones, and the dives from them. */
  readonly wide: number;
  /** Whether it tried every domain (of every member that was drawn). Dives are always a sample. */
  readonly exhaustive: boolean;
  readonly seed: number;
}

/** A random failure is shrunk from this many starts, since shrinking can stop at a local minimum. */
const STARTS = 5;
/** A wide input has many neighbours, each dear to test. Once it is trimmed, only so many are tried. */
const MOST_WIDE_TRIES = 200;
const WIDEST = 110_000;

/** Each property looks at the same dives, so a dive is made once. */
const DIVES: WeakMap<Case, readonly Visit[]> = new WeakMap();

function visitsOf(input: Case): readonly Visit[] {
  const { subject, domains, steps } = input;
  if (steps.length === 0) return [{ trial: subject.trial(domains), path: () => [] }];
  const visits = DIVES.get(input) ?? [...dive(subject, domains, steps)];
  DIVES.set(input, visits);
  return visits;
}

/** The first violation on an input, with the steps to it. */
function violation(property: Property, input: Case): (Violation & { dive: string[] }) | undefined {
  const { subject, effort } = input;
  const test = (trial: Trial): Violation | undefined => {
    try {
      return TESTS[property](subject, trial, { holds: subject.holds, effort: effort ? new Effort(effort) : undefined });
    } catch (error) {
      if (error instanceof GaveUp) return undefined;
      throw error;
    }
  };
  for (const { trial, path } of visitsOf(input)) {
    const found = test(trial);
    if (found) return { ...found, dive: path() };
  }
  return undefined;
}

function smallestFirst(inputs: readonly Case[]): Case[] {
  const sizes = new Map<Case, number[]>();
  const size = (input: Case): number[] => cached(sizes, input, () => caseSize(input));
  return inputs.toSorted((a, b) => compareSizes(size(a), size(b)));
}

function minimise(cases: Cases, start: Case, fails: (input: Case) => boolean): Case {
  let tries = start.effort === undefined ? Number.POSITIVE_INFINITY : MOST_WIDE_TRIES;
  const smaller = firstOf(function* (input: Case) {
    const size = caseSize(input);
    for (const next of canListNeighbours(input) ? cases.neighbours(input) : []) {
      if (compareSizes(caseSize(next), size) >= 0) continue;
      if (tries-- <= 0) return;
      yield next;
    }
  });
  return shrink(start, [trimmed, smaller], fails);
}

function claimed(spec: AnySpec, property: Property): boolean {
  if (property === "returns" || property === "contracting" || property === "correct" || property === "checking") {
    return true;
  }
  return property === "monotonic" ? spec.monotonic !== false : Boolean(spec[property]);
}

function search(
  spec: AnySpec,
  { seed, runs, exhaustiveLimit, widest }: Required<CheckOptions>,
  properties: readonly Property[] = PROPERTIES,
): { readonly coverage: Coverage; readonly found?: Counterexample } {
  validateSpec(spec);
  const cases = new Cases(spec);
  const all = cases.all(exhaustiveLimit);
  const inputs = all ?? [...cases.landmarks(exhaustiveLimit), ...fc.sample(cases.random(), { seed, numRuns: runs })];
  const dives = typeof spec.propagator === "function" ? [] : fc.sample(cases.dives(), { seed, numRuns: runs });
  const wide = all ? [] : wideCases(cases.distinct, { seed, runs, widest });
  const coverage = {
    domains: inputs.length,
    dives: dives.length,
    wide: wide.length,
    exhaustive: all !== undefined,
    seed,
  };
  for (const property of properties.filter((each) => claimed(spec, each))) {
    const fails = (input: Case): boolean => violation(property, input) !== undefined;
    for (const group of [inputs, dives, wide]) {
      const starts = smallestFirst(group.filter(fails)).slice(0, group === all || group === wide ? 1 : STARTS);
      if (starts.length === 0) continue;
      const [best] = smallestFirst(starts.map((start) => minimise(cases, start, fails)));
      const { layout } = best.subject;
      const shown = violation(property, best) ?? {
        expected: "the same result each time",
        actual: "it varies",
        dive: [],
      };
      const found = { ...shown, property, domains: layout.domains(best.domains), given: layout.format(best.domains) };
      return { coverage, found };
    }
  }
  return { coverage };
}

function withDefaults<T extends CheckOptions>(options: T, defaults: Omit<Required<T>, "seed">): Required<T> {
  const settings: Record<string, unknown> = { seed: randomInt(2 ** 31), ...defaults };
  for (const [key, value] of Object.entries(options)) {
    oneOf("option", key, Object.keys(settings));
    if (value === undefined) continue;
    const least = key === "seed" ? Number.MIN_SAFE_INTEGER : key === "exhaustiveLimit" ? 0 : 1;
    if (!Number.isSafeInteger(value) || value < least) {
      throw new InputError(`${key} must be an integer${key === "seed" ? "" : ` of at least ${least}`}`);
    }
    settings[key] = value;
  }
  return settings as Required<T>;
}

/**
 * Tests that a propagator is contracting, correct, checking and monotonic, and whatever else the spec claims.
 * Throws a `PropagatorFailure` with the smallest input found on which it is not.
 */
export function checkPropagator<V extends Variables>(spec: Spec<V>, options: CheckOptions = {}): Coverage {
  const settings = withDefaults(options, { runs: 1000, exhaustiveLimit: 20_000, widest: WIDEST });
  const { coverage, found } = search(spec as unknown as AnySpec, settings);
  if (found) throw new PropagatorFailure(found, settings.seed);
  return coverage;
}

/**
 * As `checkPropagator`, for a propagator that has parameters, such as coefficients or a number of variables.
 * It draws `members` of them, by default 50. The parameters of a failure are shrunk too.
 */
export function checkPropagatorFamily<P, V extends Variables>(
  { parameters, variables, spec }: Family<P, V>,
  options: CheckOptions & { readonly members?: number } = {},
): Coverage {
  if (typeof parameters?.generate !== "function" || typeof variables !== "function" || typeof spec !== "function") {
    throw new InputError("a family needs an arbitrary in parameters, and functions in variables and spec");
  }
  const { members, ...settings } = withDefaults(options, {
    members: 50,
    runs: 100,
    exhaustiveLimit: 500,
    widest: WIDEST,
  });
  const total = { domains: 0, dives: 0, wide: 0, exhaustive: true, seed: settings.seed };
  let failure: PropagatorFailure | undefined;
  const passes = (member: P): boolean => {
    // Shrinking may move to a graver property, never to a lesser one.
    const properties = PROPERTIES.slice(0, failure && PROPERTIES.indexOf(failure.property) + 1);
    const own = { ...spec(member), variables: variables(member) };
    const seed = settings.seed ^ fc.hash(fc.stringify(member));
    const { coverage, found } = search(own as unknown as AnySpec, { ...settings, seed }, properties);
    total.domains += coverage.domains;
    total.dives += coverage.dives;
    total.wide += coverage.wide;
    total.exhaustive &&= coverage.exhaustive;
    if (found) failure = new PropagatorFailure(found, settings.seed, { parameters: member });
    return !found;
  };
  const run = fc.check(fc.property(parameters, passes), { seed: settings.seed, numRuns: members });
  if (run.failed) throw failure ?? run.errorInstance ?? new InputError("too few members of the family could be drawn");
  return total;
}
