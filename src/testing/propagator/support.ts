import { type Atom, negate } from "../../model/atom.js";
import { isEmpty, isFixed, isWithin } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import * as R from "../../model/ranges.js";
import { assignmentCount, type Finite, narrowed, possibilities, product, type Value, valuesOf } from "../domains.js";
import { type Effort, GaveUp, sampleSolution, spreadOver } from "./effort.js";
import type { Consistency } from "./spec.js";

/** The solutions of the constraint under test. */
export interface Solutions {
  holds(values: readonly Value[]): boolean;
  /** Set on domains that are too wide to enumerate. A search that it cannot pay for throws `GaveUp`. */
  readonly effort?: Effort;
}

/** For each variable, the consistencies that are asked of it. */
export type Levels = readonly (readonly Consistency[])[];

const MOST_ASSIGNMENTS = 2_000_000;
/** On wide domains: how many random tries a support gets before it is sought in earnest, and how many values get one. */
const SUPPORT_TRIES = 200;
const MOST_ATOMS = 130;
/** What it costs to rule out one value, besides the search for its support. */
const CLOSURE_STEP = 50;

export function hullOf(domain: Finite): Finite {
  return domain.type === "set" ? domain : { type: domain.type, values: R.hull(domain.values) };
}

/** A solution within the domains that satisfies the atom, if one is given. */
export function findSolution(
  solutions: Solutions,
  domains: readonly Finite[],
  atom?: Atom,
  tries: number = SUPPORT_TRIES,
): Value[] | undefined {
  const { holds, effort } = solutions;
  const within = atom ? domains.with(atom[0], narrowed(domains[atom[0]], atom)) : domains;
  const count = assignmentCount(within);
  if (effort) {
    const found = count > tries ? sampleSolution(holds, effort, within, tries) : undefined;
    if (found) return found;
    effort.spend(count);
  } else if (count > MOST_ASSIGNMENTS) {
    throw new Unfinished(`a search for a support has more than ${MOST_ASSIGNMENTS} assignments: narrow the variables`);
  }
  for (const values of product(within.map(valuesOf))) if (holds(values)) return [...values];
  return undefined;
}

/** For one variable at a time, the parts of `before` that `after` has ruled out. */
function* ruledOut(before: readonly Finite[], after: readonly Finite[]): Generator<readonly Finite[]> {
  for (const [v, domain] of before.entries()) {
    const left = after[v];
    if (isWithin(domain, left)) continue;
    if (domain.type !== "set" && left.type !== "set") {
      yield before.with(v, { ...domain, values: R.subtract(domain.values, left.values) });
      continue;
    }
    for (const atom of possibilities(v, domain)) {
      if (isEmpty(narrowed(left, atom))) yield before.with(v, narrowed(domain, atom));
    }
  }
}

/** A solution within `before` that is not within `after`. On wide domains, one may be missed. */
export function lostSolution(
  solutions: Solutions,
  before: readonly Finite[],
  after: readonly Finite[] | undefined,
): Value[] | undefined {
  const parts = after ? [...ruledOut(before, after)] : [before];
  const { holds, effort } = solutions;
  // Half of the effort is kept for the calls that follow.
  const tries = Math.ceil((effort?.left ?? 0) / (2 * parts.length));
  for (const part of parts) {
    const isSampled = effort && assignmentCount(part) > tries;
    const solution = isSampled
      ? sampleSolution(holds, effort, part, tries)
      : findSolution(solutions, part, undefined, tries);
    if (solution) return solution;
  }
  return undefined;
}

function needingSupport(level: Consistency, v: number, domains: readonly Finite[]): Atom[] {
  const domain = domains[v];
  if (level === "forward" && domains.some((other, w) => w !== v && !isFixed(other))) return [];
  const atoms = possibilities(v, domain);
  if (domain.type === "set") return atoms;
  if (level === "setBounds") return [];
  return level === "boundsD" || level === "boundsZ" ? atoms.filter((_, i) => i === 0 || i === atoms.length - 1) : atoms;
}

function satisfies(values: readonly Value[], [v, relation, value]: Atom): boolean {
  const held = values[v];
  return typeof held === "number" ? held === value : R.contains(held, value) === (relation === "in");
}

/** Something that a level wants gone: a value, one side of a set's element, or with no atom the whole domain. */
export function unsupported(
  solutions: Solutions,
  levels: Levels,
  domains: readonly Finite[],
): { readonly level: Consistency; readonly atom?: Atom } | undefined {
  const exact = { space: domains, supports: [] as Value[][] };
  const relaxed = { space: domains.map(hullOf), supports: [] as Value[][] };
  let isSure = true;
  for (const [v, wanted] of levels.entries()) {
    for (const level of wanted) {
      const { space, supports } = level === "range" || level === "boundsZ" ? relaxed : exact;
      const decidedSet = domains[v].type === "set" && isFixed(domains[v]) && level !== "forward";
      const atoms = decidedSet ? [undefined] : needingSupport(level, v, domains);
      const tried = solutions.effort ? spreadOver<Atom | undefined>(atoms, MOST_ATOMS) : atoms;
      isSure &&= tried.length === atoms.length;
      for (const atom of tried) {
        if (supports.some((support) => !atom || satisfies(support, atom))) continue;
        try {
          const support = findSolution(solutions, space, atom);
          if (!support) return { level, atom };
          supports.push(support);
        } catch (error) {
          if (!(error instanceof GaveUp)) throw error;
          isSure = false;
        }
      }
    }
  }
  if (!isSure) throw new GaveUp();
  return undefined;
}

/** The largest domains within these that meet the levels, or undefined if there are none. */
export function closure(solutions: Solutions, levels: Levels, start: readonly Finite[]): readonly Finite[] | undefined {
  for (let domains = start; ; ) {
    const gap = unsupported(solutions, levels, domains);
    solutions.effort?.spend(CLOSURE_STEP);
    if (!gap) return domains.every(isFixed) && !findSolution(solutions, domains) ? undefined : domains;
    if (!gap.atom) return undefined;
    const v = gap.atom[0];
    domains = domains.with(v, narrowed(domains[v], negate(gap.atom)));
    if (isEmpty(domains[v])) return undefined;
  }
}
