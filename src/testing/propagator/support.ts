import { type Atom, negate } from "../../model/atom.js";
import { isEmpty, isFixed, isWithin } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import * as R from "../../model/ranges.js";
import { assignmentCount, type Finite, narrowed, possibilities, product, type Value, valuesOf } from "../domains.js";
import type { Consistency } from "./spec.js";

export type Relation = (values: readonly Value[]) => boolean;

/** For each variable, the consistencies that are asked of it. */
export type Levels = readonly (readonly Consistency[])[];

const MOST_ASSIGNMENTS = 2_000_000;

export function hullOf(domain: Finite): Finite {
  return domain.type === "set" ? domain : { type: domain.type, values: R.hull(domain.values) };
}

/** A solution within the domains that satisfies the atom, if one is given. */
export function findSolution(holds: Relation, domains: readonly Finite[], atom?: Atom): Value[] | undefined {
  const within = atom ? domains.with(atom[0], narrowed(domains[atom[0]], atom)) : domains;
  if (assignmentCount(within) > MOST_ASSIGNMENTS) {
    throw new Unfinished(`a search for a support has more than ${MOST_ASSIGNMENTS} assignments: narrow the variables`);
  }
  for (const values of product(within.map(valuesOf))) if (holds(values)) return [...values];
  return undefined;
}

/** A solution within `before` that is not within `after`. */
export function lostSolution(
  holds: Relation,
  before: readonly Finite[],
  after: readonly Finite[] | undefined,
): Value[] | undefined {
  if (!after) return findSolution(holds, before);
  for (const [v, domain] of before.entries()) {
    if (isWithin(domain, after[v])) continue;
    for (const atom of possibilities(v, domain)) {
      const solution = isEmpty(narrowed(after[v], atom)) && findSolution(holds, before, atom);
      if (solution) return solution;
    }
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
  holds: Relation,
  levels: Levels,
  domains: readonly Finite[],
): { readonly level: Consistency; readonly atom?: Atom } | undefined {
  const exact = { space: domains, supports: [] as Value[][] };
  const relaxed = { space: domains.map(hullOf), supports: [] as Value[][] };
  for (const [v, wanted] of levels.entries()) {
    for (const level of wanted) {
      const { space, supports } = level === "range" || level === "boundsZ" ? relaxed : exact;
      const decidedSet = domains[v].type === "set" && isFixed(domains[v]) && level !== "forward";
      for (const atom of decidedSet ? [undefined] : needingSupport(level, v, domains)) {
        if (supports.some((support) => !atom || satisfies(support, atom))) continue;
        const support = findSolution(holds, space, atom);
        if (!support) return { level, atom };
        supports.push(support);
      }
    }
  }
  return undefined;
}

/** The largest domains within these that meet the levels, or undefined if there are none. */
export function closure(holds: Relation, levels: Levels, start: readonly Finite[]): readonly Finite[] | undefined {
  for (let domains = start; ; ) {
    const gap = unsupported(holds, levels, domains);
    if (!gap) return domains.every(isFixed) && !findSolution(holds, domains) ? undefined : domains;
    if (!gap.atom) return undefined;
    const v = gap.atom[0];
    domains = domains.with(v, narrowed(domains[v], negate(gap.atom)));
    if (isEmpty(domains[v])) return undefined;
  }
}
