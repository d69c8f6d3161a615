/*
 * The compiler makes one variable of two that a constraint says are equal, and one Boolean of two tests that it says
 * are equivalent. This file lists where a model may say so, on any data.
 */
import { forall } from "../../model/families/logic.js";
import type { Family, FamilyModel } from "../../model/families/model.js";
import { keyOf, monomials, simplify } from "../../model/families/polynomial.js";
import { apply, children, type Generator, hasVariables, type Term } from "../../model/families/term.js";
import { cached } from "../../model/partition.js";
import { mayMerge } from "./globals.js";
import { joining, type Merge, spread } from "./merge-graph.js";
import { reductionsOf } from "./reductions.js";
import {
  type Atom,
  arraysIn,
  atomOf,
  cellsIn,
  determines,
  is,
  isCell,
  isElement,
  isFlag,
  isUnit,
  isZero,
  offsetOf,
  sidesOf,
  summands,
} from "./shapes.js";
import { overlap, usesIn } from "./sharing.js";

interface Part extends Pick<Family, "body" | "generators"> {
  /** It is an equation that is posted only once these equations hold, which have a variable of it. */
  readonly after?: readonly Term[];
}

/** The parts of a body that the compiler may come to post on their own, once the data or the domains decide the rest. */
function postable(body: Term, generators: readonly Generator[], holds = true, given: readonly Term[] = []): Part[] {
  if (typeof body === "number" || !hasVariables(body) || atomOf(body)) return [];
  if (is(body, "eq", "ne")) {
    const isIn = (condition: Term): boolean =>
      is(condition, "eq") &&
      sidesOf(condition).some(
        ({ leaf, factor }) => typeof factor === "number" && body.args.some((arg) => keyOf(arg) === keyOf(leaf)),
      );
    const equation = body.op === "eq" ? body : { ...body, op: "eq" as const };
    return (body.op === "eq") === holds ? [{ body: equation, generators, after: given.filter(isIn) }] : [];
  }
  if (body.op === "forall" || body.op === "exists")
    return postable(body.body, [...generators, ...body.generators], holds, given);
  if (is(body, "iff", "xor", "sameSet")) {
    const inner =
      body.op === "sameSet"
        ? []
        : body.args.flatMap((arg) => [true, false].flatMap((sign) => postable(arg, generators, sign)));
    return [{ body, generators }, ...inner];
  }
  if (!is(body, "not", "and", "or", "implies", "ite")) return [];
  const conditions = body.op === "implies" && holds ? [...given, body.args[0]] : given;
  const flips = (place: number): boolean => body.op === "not" || (body.op === "implies" && place === 0);
  return body.args.flatMap((arg, i) => postable(arg, generators, holds !== flips(i), conditions));
}

/** What tells a variable, or a test, from the others of its array. */
export const placeIn = ({ cell, value }: Atom): Term[] => [...cell.args, ...(value === undefined ? [] : [value])];

/** Where each index of the first is in the second, if all are plain indices that the second has. */
function placesOf(first: Atom, second: Atom): number[] | undefined {
  const places = placeIn(first).map((term) => placeIn(second).map(keyOf).indexOf(keyOf(term)));
  return !places.includes(-1) && placeIn(first).every((term) => is(term, "index")) ? places : undefined;
}

/** The merge of a part that has two variables or tests as it is written. */
export function mergeOf(model: FamilyModel, family: Family, { body, generators }: Part): Merge | undefined {
  const isConditional = body !== family.body;
  const between = (terms: readonly Term[], ofAtoms: boolean, unless?: Term): Merge | undefined => {
    const [a, b] = terms.map(atomOf);
    if (!a || !b || terms.length !== 2) return undefined;
    const counter = ofAtoms ? terms.filter(isCell).find((cell) => !isFlag(cell, model)) : undefined;
    return {
      source: family,
      arrays: [a.cell.name, b.cell.name],
      ofAtoms,
      isOneToOne: [a, b].every((atom) => determines(placeIn(atom), generators)),
      isConditional,
      places: placeIn(a).length === placeIn(b).length ? placesOf(a, b) : undefined,
      counter: counter?.name,
      unless,
    };
  };
  if (is(body, "iff", "xor")) return between(body.args, true);
  if (is(body, "sameSet") && body.args.every(isCell)) return between(body.args, false);
  if (!is(body, "eq")) return undefined;
  const sides = sidesOf(body);
  if (sides.some(({ generators: inner }) => inner.length > 0)) return undefined;
  if (sides.every(isUnit) && sides[0]?.factor === sides[1]?.factor) return undefined;
  const leaves = sides.map(({ leaf }) => leaf);
  // Once its index is fixed, an element is a variable of its array.
  const [first, second] = leaves.flatMap((leaf) =>
    typeof leaf !== "number" && leaf.op === "variable" ? leaf.name : [],
  );
  if (sides.length === 2 && second !== undefined && leaves.some(isElement))
    return { source: family, arrays: [first, second], ofAtoms: false, isOneToOne: false, isConditional: true };
  if (!leaves.every(isCell)) return between(leaves, true);
  const offset = simplify(apply("times", Math.sign(monomials(offsetOf(body))[0]?.coefficient ?? 1), offsetOf(body)));
  const areFlags = leaves.every((leaf) => isFlag(leaf, model));
  if (isZero(offset)) return between(leaves, areFlags);
  return typeof offset === "number" ? undefined : between(leaves, false, forall(generators, apply("ne", offset, 0)));
}

/** The merges of an equality that has more than two variables, or functions of them, as it is written. */
function reducedMerges(model: FamilyModel, source: Family, part: Part): Merge[] {
  const sides = is(part.body, "eq") ? sidesOf(part.body) : [];
  const isPair = sides.length === 2 && sides.every(({ leaf, generators }) => atomOf(leaf) && generators.length === 0);
  return (isPair ? [] : reductionsOf(model, part)).map(({ pair, unless }) => {
    // A variable that may become a test comes first.
    const [a, b] = pair[0].isTest ? pair.toReversed() : pair;
    const isCounted = !a.isTest && b.isTest;
    return {
      source,
      arrays: [a.atom.cell.name, b.atom.cell.name],
      ofAtoms: b.isTest,
      // One constraint comes down to one pair at most.
      isOneToOne: pair.every(
        ({ atom, generators }) => isCell(atom.cell) && determines(placeIn(atom), [...part.generators, ...generators]),
      ),
      isConditional: true,
      ...(isCounted && { counter: a.atom.cell.name, places: placesOf(a.atom, b.atom) }),
      bySolverOnly: a.isConverted && b.isConverted,
      unless,
    };
  });
}

/**
 * The compiler gives equal calls one result. So two variables that are each equated with `abs(x - y)`, say, are one, and
 * calls can become equal as their other variables are fixed. A call stands for an array of its own, and a comparison
 * for the tests of its variables. `earlier` are the merges by which its arguments may be one.
 */
function definedMerges(model: FamilyModel, source: Family, part: Part, earlier: readonly Merge[]): Merge[] {
  const { body } = part;
  const sides = is(body, "eq") ? sidesOf(body) : children(body).map((leaf) => ({ leaf, generators: [] }));
  const results = sides.flatMap(({ leaf, generators }) => {
    const atom = atomOf(leaf);
    return atom ? [{ atom, generators, isTest: isFlag(leaf, model) }] : [];
  });
  const ofVariables = earlier.filter(({ ofAtoms }) => !ofAtoms);
  return sides.flatMap(({ leaf: call, generators: around }) => {
    if (typeof call === "number" || atomOf(call)) return [];
    const isTruth = isFlag(call, model);
    const signed = call.op === "abs" ? summands(call.args[0]) : [];
    const cells = cellsIn(call, around);
    return cells.flatMap(({ cell, generators }) => {
      const { arrays, folds } = spread(ofVariables, cell.name);
      const sign = signed.find(({ leaf }) => leaf === cell)?.factor;
      const signs = signed.every(isUnit) && sign !== undefined ? [sign] : [1, -1];
      const nodes = isTruth
        ? [cell.name]
        : (call.op === "abs" ? signs : [1]).map((s) => `${call.op}#${s}#${[...arrays].sort()[0]}`);
      const isOwn = !folds && isCell(cell) && determines(cell.args, [...part.generators, ...generators]);
      return results.flatMap(({ atom, generators: inner, isTest }) =>
        nodes.map(
          (node): Merge => ({
            source,
            arrays: [atom.cell.name, node],
            ofAtoms: isTruth || isTest,
            isOneToOne: isOwn && determines(placeIn(atom), [...part.generators, ...inner]),
            isConditional: body !== source.body || sides.length > 2 || cells.length > 1 || generators.length > 0,
            ...(isTruth && !isTest && { counter: atom.cell.name }),
          }),
        ),
      );
    });
  });
}

/** Whether the compiler may learn that an equation holds while its variables are open. */
function mayHoldWhileOpen(model: FamilyModel, equation: Term, merges: readonly Merge[]): boolean {
  const arrays = arraysIn(equation);
  const isAsserted = (family: Family): boolean =>
    usesIn(family).some((use) => use.kind === "eq" && use.polarity >= 0 && overlap(use.arrays, arrays) >= 2);
  const ofVariables = merges.filter(({ ofAtoms }) => !ofAtoms);
  return model.families.some(isAsserted) || joining(ofVariables, arrays).length > 0;
}

function mergesGiven(model: FamilyModel, earlier: readonly Merge[]): Merge[] {
  const stated = model.families.flatMap((family) =>
    postable(family.body, family.generators).flatMap((part) => {
      // In `x = y -> z = y`, the variable `y` is otherwise fixed by the time that the equation is posted.
      if (part.after?.some((equation) => !mayHoldWhileOpen(model, equation, earlier))) return [];
      const written = mergeOf(model, family, part);
      return written ?? [...reducedMerges(model, family, part), ...definedMerges(model, family, part, earlier)];
    }),
  );
  // Constraints that are not read may also meet in a variable that is not read, such as an optional one.
  const unread = model.outside.filter(mayMerge);
  const [first] = unread.flatMap(({ mentions }) => mentions);
  const joined = unread.flatMap((source) =>
    source.mentions.map(
      (name): Merge => ({ source, arrays: [name, first], ofAtoms: false, isOneToOne: false, isConditional: true }),
    ),
  );
  return [...stated, ...joined];
}

const known: WeakMap<FamilyModel, Merge[]> = new WeakMap();

/** One merge can bring about another, so they are listed again until none is new. */
export function mergesOf(model: FamilyModel): Merge[] {
  const summary = (merges: readonly Merge[]): string =>
    `${merges.map(({ arrays, isOneToOne }) => [arrays, isOneToOne])}`;
  return cached(known, model, () => {
    let merges: Merge[] = [];
    for (let round = 0; round <= model.families.length; round++) {
      const next = mergesGiven(model, merges);
      if (summary(next) === summary(merges)) break;
      merges = next;
    }
    return merges;
  });
}
