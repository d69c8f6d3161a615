/** A constraint in which two merged variables, or two merged tests, both occur prunes more than it would on two. */
import type { Family, FamilyModel, Outside } from "../../model/families/model.js";
import { keyOf, simplify } from "../../model/families/polynomial.js";
import { mapChildren } from "../../model/families/substitute.js";
import {
  apply,
  children,
  hasVariables,
  index,
  loop,
  subterms,
  type Term,
  variable,
} from "../../model/families/term.js";
import { cached } from "../../model/partition.js";
import type { Profile } from "../../model/strength.js";
import { mayMerge, placeOf } from "./globals.js";
import { joining, type Merge, spread, throughCounters } from "./merge-graph.js";
import { mergeOf, mergesOf, placeIn } from "./merges.js";
import {
  arraysIn,
  atomOf,
  connectedWith,
  declarationOf,
  is,
  isCell,
  isComparison,
  isFlag,
  isUnit,
  sidesOf,
} from "./shapes.js";

export type Finding = { readonly obstacle: string } | { readonly requires: readonly Term[] };

function mergesUnder(model: FamilyModel, profile: Profile): Merge[] {
  return mergesOf(model).filter(({ bySolverOnly }) => !bySolverOnly || profile !== "ideal");
}

/** The arrays whose tests occur in the body, as `arraysIn` lists them. A variable that may become a test counts as one. */
function testedArrays(model: FamilyModel, merges: readonly Merge[], body: Term): string[] {
  const ofVariables = merges.filter(({ ofAtoms }) => !ofAtoms);
  const counters = merges.flatMap(({ counter }) =>
    counter === undefined ? [] : [...spread(ofVariables, counter).arrays],
  );
  const keep = (term: Term): Term => {
    if (typeof term === "number" || !hasVariables(term)) return 0;
    const atom = atomOf(term);
    if (atom && (!isCell(term) || isFlag(term, model) || counters.includes(term.name)))
      return { ...atom.cell, args: [...atom.cell.args, atom.value ?? index("")] };
    if (isCell(term)) return 0;
    return "generators" in term ? { ...term, body: keep(term.body) } : apply("add", ...children(term).map(keep));
  };
  return isComparison(body) && atomOf(body) ? [] : arraysIn(keep(body));
}

const shapes: WeakMap<FamilyModel, Map<Family, string>> = new WeakMap();

/** Two equations have the same if they weigh tests alike, whichever arrays those are tests of. */
function shapeOf(model: FamilyModel, family: Family): string {
  const anonymous = (term: Term): Term => {
    const atom = hasVariables(term) && isFlag(term, model) ? atomOf(term) : undefined;
    if (!atom) return mapChildren(term, anonymous);
    return { op: "variable", name: "", args: placeIn(atom).sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1)) };
  };
  const known = cached(shapes, model, () => new Map<Family, string>());
  return cached(known, family, () => keyOf(simplify(loop("forall", family.generators, anonymous(family.body)))));
}

/** Whether it only says that two things are the same, and so is true once they are one. */
function onlyJoins(model: FamilyModel, family: Family): boolean {
  const { body } = family;
  const merge = mergeOf(model, family, family);
  if (!merge || merge.unless !== undefined || merge.isConditional) return false;
  const isNegated = subterms(body).some((term) => is(term, "not", "ne", "xor") && hasVariables(term));
  return !isNegated && (!is(body, "eq") || sidesOf(body).every(isUnit));
}

/** The merges that can make a variable, or a test, occur twice in a constraint of the family. */
function affecting(model: FamilyModel, merges: readonly Merge[], family: Family, profile: Profile): Merge[] {
  if (onlyJoins(model, family)) return [];
  // `x + c <= y` is true of one variable, or else fails by itself on two with the same domain.
  const sides = is(family.body, "le", "lt") ? sidesOf(family.body) : [];
  const isPlain = sides.every((side) => isUnit(side) && side.generators.length === 0 && isCell(side.leaf));
  const isOrder = sides.length === 2 && isPlain && sides[0].factor !== sides[1].factor;
  if (isOrder && !sides.some(({ leaf }) => isFlag(leaf, model))) return [];
  // The same count through a channel comes down to one test just when this one does.
  const isSameCount = ({ counter, source }: Merge): boolean =>
    counter !== undefined && "body" in source && shapeOf(model, source as Family) === shapeOf(model, family);
  const others = merges.filter((merge) => merge.source !== family && !isSameCount(merge));
  const ofVariables = others.filter(({ ofAtoms }) => !ofAtoms);
  const tested = testedArrays(model, merges, family.body);
  // The compiler leaves two results of `bool2int` apart, but not variables that are declared as 0 or 1.
  const isDeclaredFlag = (name: string): boolean =>
    declarationOf(model, name)?.type === "int" && isFlag(variable(name), model);
  const throughCounter = (name: string): Merge[] => {
    const found = throughCounters(others, name);
    return profile !== "ideal" || found.some(({ arrays }) => arrays.some(isDeclaredFlag)) ? found : [];
  };
  const twice = tested.filter((name, i) => tested.indexOf(name) < i);
  return [...joining(ofVariables, arraysIn(family.body)), ...joining(others, tested), ...twice.flatMap(throughCounter)];
}

/** The same for a constraint that is not read, which may have any two variables of its arrays, or tests of them. */
const affectingUnread = (merges: readonly Merge[], { mentions }: Outside): Merge[] =>
  joining(merges, [...mentions, ...mentions]);

/**
 * What the data must meet so that no merge is at fault, or why one may be. `atFault` is asked twice, as a merge that
 * no condition prevents may do no harm without one that a condition does.
 */
function finding(
  merges: readonly Merge[],
  atFault: (merges: readonly Merge[]) => Merge[],
  obstacle: (merge: Merge) => string,
): Finding {
  const unavoidable = atFault(merges.filter(({ unless }) => unless === undefined));
  const certain = unavoidable.find(({ isOneToOne }) => !isOneToOne) ?? unavoidable.at(-1);
  return certain
    ? { obstacle: obstacle(certain) }
    : { requires: atFault(merges).flatMap(({ unless }) => unless ?? []) };
}

/** What the data must meet so that no merge makes a variable occur twice in the family, or why one may. */
export function unmerged(model: FamilyModel, family: Family, profile: Profile): Finding {
  return finding(
    mergesUnder(model, profile),
    (merges) => affecting(model, merges, family, profile),
    ({ source }) => `${placeOf(source)} may make two of its variables one, and it can then prune more`,
  );
}

/** The same for what the family itself merges in other constraints. */
export function mergesNothing(model: FamilyModel, family: Family, profile: Profile): Finding {
  const all = mergesUnder(model, profile);
  const own = all.filter(({ source }) => source === family);
  if (own.length === 0) return { requires: [] };
  const arrays = new Set(own.flatMap((merge) => [...spread(all, merge.arrays[0]).arrays]));
  const isTested = (name: string): boolean =>
    own.some(({ ofAtoms, counter }) => !ofAtoms || counter === name) || isFlag(variable(name), model);
  const other =
    model.families.find((candidate) =>
      affecting(model, all, candidate, profile).some((merge) => own.includes(merge)),
    ) ??
    model.outside.find((part) => part.mentions.some((name) => arrays.has(name) && (isTested(name) || mayMerge(part))));
  return finding(
    other ? own : [],
    (merges) => [...merges],
    () => `it may make two variables of ${placeOf(other ?? {})} one, which can then prune more`,
  );
}

/**
 * The same for what others merge because of the family. It may fix a variable while the model is compiled, where the
 * premises do so only once the solver runs, and `b -> x = y` is a merge only if the compiler knows `b`.
 */
export function enablesNoMerge(model: FamilyModel, goal: Family, profile: Profile): Finding[] {
  const connected = connectedWith(model, arraysIn(goal.body));
  const all = mergesUnder(model, profile);
  const isEnabled = ({ isConditional, source, arrays }: Merge): boolean =>
    isConditional && source.item !== goal.item && arrays.some((name) => connected.has(name));
  if (!all.some(isEnabled)) return [];
  return [...model.families, ...model.outside].flatMap((other) => {
    if (other.item === goal.item) return [];
    const atFault = (merges: readonly Merge[]): Merge[] => {
      const found = "body" in other ? affecting(model, merges, other, profile) : affectingUnread(merges, other);
      return found.some(isEnabled) ? found : [];
    };
    const obstacle = ({ source }: Merge): string =>
      `it may fix a variable while the model is compiled, so that ${placeOf(source)} makes two variables of ${placeOf(other)} one`;
    return finding(all, atFault, obstacle);
  });
}
