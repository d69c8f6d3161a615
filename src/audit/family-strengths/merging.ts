import { forall } from "../../model/families/logic.js";
import type { Family, FamilyModel } from "../../model/families/model.js";
import { keyOf, monomials, simplify } from "../../model/families/polynomial.js";
import { apply, children, type Generator, hasVariables, index, type Term } from "../../model/families/term.js";
import { cached, Partition } from "../../model/partition.js";
import { mayMerge, placeOf } from "./globals.js";
import { reductionsOf } from "./reductions.js";
import {
  type Atom,
  arraysIn,
  atomOf,
  determines,
  is,
  isCell,
  isComparison,
  isElement,
  isFlag,
  isUnit,
  isZero,
  offsetOf,
  sidesOf,
} from "./shapes.js";

/*
 * The compiler makes one variable of two that a constraint says are equal, and one Boolean of two tests that it says
 * are equivalent. A constraint in which both occur then prunes more than it would on two.
 */

type Part = Pick<Family, "body" | "generators">;

interface Merge {
  readonly source: { readonly item?: string };
  readonly arrays: readonly [string, string];
  /** It joins tests of variables, and not the variables. */
  readonly ofAtoms: boolean;
  /** Each variable or test is joined with one other at most. */
  readonly isOneToOne: boolean;
  /** If both sides are indexed by the same plain indices: where each of the first side's is on the second. */
  readonly places?: readonly number[];
  /** A condition on the data under which it joins nothing. */
  readonly unless?: Term;
}

/**
 * The parts of a body that the compiler may come to post on their own, once the data or the domains decide the rest.
 * An equation is left out if a variable of it must be fixed before that, as in `x = y -> z = y`.
 */
function postable(body: Term, generators: readonly Generator[], holds = true, fixed: readonly string[] = []): Part[] {
  if (typeof body === "number" || !hasVariables(body) || atomOf(body)) return [];
  if (is(body, "eq", "ne")) {
    const isOpen = (body.op === "eq") === holds && !body.args.some((arg) => fixed.includes(keyOf(arg)));
    return isOpen ? [{ body: { ...body, op: "eq" }, generators }] : [];
  }
  if (body.op === "forall" || body.op === "exists")
    return postable(body.body, [...generators, ...body.generators], holds, fixed);
  if (is(body, "iff", "xor", "sameSet")) {
    const inner =
      body.op === "sameSet"
        ? []
        : body.args.flatMap((arg) => [true, false].flatMap((sign) => postable(arg, generators, sign)));
    return [{ body, generators }, ...inner];
  }
  if (!is(body, "not", "and", "or", "implies", "ite")) return [];
  const [condition] = body.op === "implies" && holds ? body.args : [0];
  const equated = is(condition, "eq")
    ? sidesOf(condition).flatMap(({ leaf, factor }) => (typeof factor === "number" ? [keyOf(leaf)] : []))
    : [];
  const flips = (place: number): boolean => body.op === "not" || (body.op === "implies" && place === 0);
  return body.args.flatMap((arg, i) => postable(arg, generators, holds !== flips(i), [...fixed, ...equated]));
}

/** What tells a variable, or a test, from the others of its array. */
const placeIn = ({ cell, value }: Atom): Term[] => [...cell.args, ...(value === undefined ? [] : [value])];

function mergeOf(model: FamilyModel, family: Family, { body, generators }: Part): Merge | undefined {
  const between = (atoms: readonly (Atom | undefined)[], ofAtoms: boolean, unless?: Term): Merge | undefined => {
    const [a, b] = atoms;
    if (!a || !b || atoms.length !== 2) return undefined;
    const [first, second] = [a, b].map(placeIn);
    const places = first.map((term) => second.map(keyOf).indexOf(keyOf(term)));
    const isPlain = first.length === second.length && !places.includes(-1) && first.every((term) => is(term, "index"));
    const isOneToOne = [first, second].every((side) => determines(side, generators));
    return {
      source: family,
      arrays: [a.cell.name, b.cell.name],
      ofAtoms,
      isOneToOne,
      places: isPlain ? places : undefined,
      unless,
    };
  };
  if (is(body, "iff", "xor")) return between(body.args.map(atomOf), true);
  if (is(body, "sameSet") && body.args.every(isCell)) return between(body.args.map(atomOf), false);
  if (!is(body, "eq")) return undefined;
  const sides = sidesOf(body);
  if (sides.some(({ generators: inner }) => inner.length > 0)) return undefined;
  if (sides.every(isUnit) && sides[0]?.factor === sides[1]?.factor) return undefined;
  // Once its index is fixed, an element is a variable of its array.
  const accessed = sides.flatMap(({ leaf }) => (typeof leaf !== "number" && leaf.op === "variable" ? [leaf.name] : []));
  if (sides.length === 2 && accessed.length === 2 && sides.some(({ leaf }) => isElement(leaf))) {
    return { source: family, arrays: [accessed[0], accessed[1]], ofAtoms: false, isOneToOne: false };
  }
  const atoms = sides.map(({ leaf }) => atomOf(leaf));
  if (!sides.every(({ leaf }) => isCell(leaf))) return between(atoms, true);
  const offset = simplify(apply("times", Math.sign(monomials(offsetOf(body))[0]?.coefficient ?? 1), offsetOf(body)));
  if (isZero(offset))
    return between(
      atoms,
      sides.every(({ leaf }) => isFlag(leaf, model)),
    );
  return typeof offset === "number" ? undefined : between(atoms, false, forall(generators, apply("ne", offset, 0)));
}

/** The merges of an equality that has more than two variables, or functions of them, as it is written. */
function reducedMerges(model: FamilyModel, source: Family, part: Part): Merge[] {
  const sides = is(part.body, "eq") ? sidesOf(part.body) : [];
  const isPair = sides.length === 2 && sides.every(({ leaf, generators }) => atomOf(leaf) && generators.length === 0);
  return (isPair ? [] : reductionsOf(model, part)).map(({ pair, unless }) => ({
    source,
    arrays: [pair[0].atom.cell.name, pair[1].atom.cell.name],
    ofAtoms: pair.every(({ isTest }) => isTest),
    // One constraint comes down to one pair at most.
    isOneToOne: pair.every(
      ({ atom, generators }) => isCell(atom.cell) && determines(placeIn(atom), [...part.generators, ...generators]),
    ),
    unless,
  }));
}

const knownMerges: WeakMap<FamilyModel, Merge[]> = new WeakMap();

function mergesOf(model: FamilyModel): Merge[] {
  return cached(knownMerges, model, () => {
    const stated = model.families.flatMap((family) =>
      postable(family.body, family.generators).flatMap(
        (part) => mergeOf(model, family, part) ?? reducedMerges(model, family, part),
      ),
    );
    // Constraints that are not read may also meet in a variable that is not read, such as an optional one.
    const unread = model.outside.filter(mayMerge);
    const [first] = unread.flatMap(({ mentions }) => mentions);
    const joined = unread.flatMap((source) =>
      source.mentions.map((name): Merge => ({ source, arrays: [name, first], ofAtoms: false, isOneToOne: false })),
    );
    return [...stated, ...joined];
  });
}

/** The merges that connect the array with others, and whether two of its own variables or tests can be joined. */
function spread(merges: readonly Merge[], start: string): { reached: Merge[]; arrays: Set<string>; folds: boolean } {
  const arrays = new Set([start]);
  const reached: Merge[] = [];
  for (const array of arrays) {
    for (const merge of merges.filter((other) => other.arrays.includes(array) && !reached.includes(other))) {
      reached.push(merge);
      for (const name of merge.arrays) arrays.add(name);
    }
  }
  if (!reached.every(({ isOneToOne }) => isOneToOne)) return { reached, arrays, folds: true };
  if (reached.length < arrays.size) return { reached, arrays, folds: false };
  // A circle of channels is harmless if it brings each index back to its own place.
  const coordinates = new Partition();
  const number = (array: string, place: number): number => [...arrays].indexOf(array) + place * arrays.size;
  for (const {
    arrays: [a, b],
    places,
  } of reached)
    places?.forEach((place, i) => void coordinates.join(number(a, i), number(b, place)));
  const classes = reached[0].places?.map((_, i) => coordinates.find(number(start, i))) ?? [];
  return { reached, arrays, folds: reached.some(({ places }) => !places) || new Set(classes).size < classes.length };
}

/** The arrays whose tests occur in the body, as `arraysIn` lists them. */
function testedArrays(model: FamilyModel, body: Term): string[] {
  const keep = (term: Term): Term => {
    if (typeof term === "number" || !hasVariables(term)) return 0;
    const atom = atomOf(term);
    if (atom && (!isCell(term) || isFlag(term, model)))
      return { ...atom.cell, args: [...atom.cell.args, atom.value ?? index("")] };
    if (isCell(term)) return 0;
    return "generators" in term ? { ...term, body: keep(term.body) } : apply("add", ...children(term).map(keep));
  };
  return isComparison(body) && atomOf(body) ? [] : arraysIn(keep(body));
}

/** The merges by which two of these may be one. */
function joining(merges: readonly Merge[], arrays: readonly string[]): Merge[] {
  return arrays.flatMap((array, i) => {
    const { reached, arrays: connected, folds } = spread(merges, array);
    return arrays.slice(i + 1).some((other) => (other === array ? folds : connected.has(other))) ? reached : [];
  });
}

/** The merges that can make a variable, or a test, occur twice in a constraint of the family. */
function affecting(model: FamilyModel, merges: readonly Merge[], family: Family): Merge[] {
  // A family that only joins two things is true once they are one.
  const whole = mergeOf(model, family, family);
  if (whole && whole.unless === undefined) return [];
  // `x + c <= y` is true of one variable, or else fails by itself on two with the same domain.
  const sides = is(family.body, "le", "lt") ? sidesOf(family.body) : [];
  const isPlain = sides.every((side) => isUnit(side) && side.generators.length === 0 && isCell(side.leaf));
  const isOrder = sides.length === 2 && isPlain && sides[0].factor !== sides[1].factor;
  if (isOrder && !sides.some(({ leaf }) => isFlag(leaf, model))) return [];
  const others = merges.filter(({ source }) => source !== family);
  return [
    ...joining(
      others.filter(({ ofAtoms }) => !ofAtoms),
      arraysIn(family.body),
    ),
    ...joining(others, testedArrays(model, family.body)),
  ];
}

export type Finding = { readonly obstacle: string } | { readonly requires: readonly Term[] };

function finding(merges: readonly Merge[], obstacle: (merge: Merge) => string): Finding {
  const unavoidable = merges.filter(({ unless }) => unless === undefined);
  const certain = unavoidable.find(({ isOneToOne }) => !isOneToOne) ?? unavoidable.at(-1);
  return certain ? { obstacle: obstacle(certain) } : { requires: merges.flatMap(({ unless }) => unless ?? []) };
}

/** What the data must meet so that no merge makes a variable occur twice in the family, or why one may. */
export function unmerged(model: FamilyModel, family: Family): Finding {
  const all = mergesOf(model);
  const certain = affecting(
    model,
    all.filter(({ unless }) => unless === undefined),
    family,
  );
  const avoidable = affecting(model, all, family).filter(({ unless }) => unless !== undefined);
  return finding(
    [...certain, ...avoidable],
    ({ source }) => `${placeOf(source)} may make two of its variables one, and it can then prune more`,
  );
}

/** The same for what the family itself merges in other constraints. */
export function mergesNothing(model: FamilyModel, family: Family): Finding {
  const all = mergesOf(model);
  const own = all.filter(({ source }) => source === family);
  if (own.length === 0) return { requires: [] };
  const arrays = new Set(own.flatMap((merge) => [...spread(all, merge.arrays[0]).arrays]));
  const isTested = (name: string): boolean =>
    own.some(({ ofAtoms }) => !ofAtoms) || isFlag({ op: "variable", name, args: [] }, model);
  const other =
    model.families.find((candidate) => affecting(model, all, candidate).some((merge) => own.includes(merge))) ??
    model.outside.find((part) => part.mentions.some((name) => arrays.has(name) && (isTested(name) || mayMerge(part))));
  return finding(
    other ? own : [],
    () => `it may make two variables of ${placeOf(other ?? {})} one, which can then prune more`,
  );
}
