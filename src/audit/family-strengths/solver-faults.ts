/**
 * Gecode gets some constraints wrong on some data, and what a faulty propagator does can depend on every constraint that
 * it is connected with. The flat model of the given data shows only that data's faults. This file excludes the rest.
 */
import { forall, le, minus, or } from "../../model/families/logic.js";
import type { Family, FamilyModel, Outside } from "../../model/families/model.js";
import { keyOf, sameValue, simplify } from "../../model/families/polynomial.js";
import { freeIndices } from "../../model/families/substitute.js";
import { apply, children, hasVariables, index, subterms, type Term } from "../../model/families/term.js";
import { pairsOf } from "../../model/partition.js";
import { isMonotonic, placeOf } from "./globals.js";
import { type Finding, unmerged } from "./merging.js";
import {
  arraysIn,
  cellsIn,
  connectedWith,
  declarationOf,
  determines,
  endsOf,
  is,
  isCell,
  isFlag,
  isUnit,
  sidesOf,
} from "./shapes.js";
import { usesIn } from "./sharing.js";

/** Terms that are not negative wherever a constraint of the family is posted, as its indices are then in range. */
function slacksOf(model: FamilyModel, { generators, body }: Family): Term[] {
  const within = (term: Term, set: Term = 0): Term[] => {
    const [low, high] = endsOf(model, set) ?? [];
    return low === undefined ? [] : [minus(term, low), minus(high, term)];
  };
  const indices = cellsIn(body).flatMap(({ cell, generators: inner }) =>
    cell.args.flatMap((arg, i) => (inner.length > 0 ? [] : within(arg, declarationOf(model, cell.name)?.indexSets[i]))),
  );
  return [...generators.flatMap(({ name, set }) => within(index(name), set)), ...indices];
}

/** Whether two indices are evidently different: by a constant, by their ranges, or by a `where` such as `i < j`. */
function differ(model: FamilyModel, family: Family, a: Term, b: Term): boolean {
  const exceeds = (high: Term, low: Term): boolean =>
    [0, ...slacksOf(model, family)].some((slack) => Number(simplify(minus(minus(high, low), slack))) > 0);
  const conjuncts = (term: Term): readonly Term[] => (is(term, "and") ? term.args.flatMap(conjuncts) : [term]);
  const separates = (term: Term): boolean =>
    is(term, "ne", "lt") && `${term.args.map(keyOf).sort()}` === `${[a, b].map(keyOf).sort()}`;
  return (
    exceeds(a, b) || exceeds(b, a) || family.generators.flatMap(({ where }) => conjuncts(where ?? 1)).some(separates)
  );
}

/** What the data must meet so that no variable occurs twice in the family's body, or `obstacle` if one may. */
function withoutRepeats(model: FamilyModel, family: Family, obstacle: string): Finding {
  const cells = cellsIn(family.body);
  const merged = unmerged(model, family, "gecode");
  if ("obstacle" in merged || !cells.every(({ cell, generators }) => isCell(cell) && determines(cell.args, generators)))
    return { obstacle };
  const requires = [...merged.requires];
  for (const [a, b] of pairsOf(cells).filter(([a, b]) => a.cell.name === b.cell.name)) {
    const inner = [...a.generators, ...b.generators].map(({ name }) => name);
    const pairs = a.cell.args
      .map((arg, i) => [arg, b.cell.args[i]])
      .filter((pair) => !inner.some((name) => pair.some((arg) => freeIndices(arg).has(name))));
    if (pairs.some(([p, q]) => differ(model, family, p, q))) continue;
    const apart = or(...pairs.flatMap(([p, q]) => (sameValue(p, q) ? [] : apply("ne", p, q))));
    if (apart === 0) return { obstacle };
    requires.push(forall(family.generators, apart));
  }
  return { requires };
}

/** Gecode's `int_set_channel` takes indices that start at 0 or above on both sides, and not at 0 for the sets alone. */
function startsOfChannel(model: FamilyModel, arrays: readonly Term[], obstacle: string): Finding {
  const [first, second] = arrays.map((array) => endsOf(model, children(array)[0])?.[0]);
  if (first === undefined || second === undefined) return { obstacle };
  const bounds: [number, Term][] = first === 0 ? [[0, second]] : [first, second].map((start) => [1, start]);
  return {
    requires: bounds.flatMap(([low, start]) => (typeof start === "number" && low <= start ? [] : le(low, start))),
  };
}

function faultsOfFamily(model: FamilyModel, family: Family): Finding[] {
  const wrong = (what: string): string => `Gecode may get ${what} in ${placeOf(family)} wrong`;
  const part = (body: Term, generators = family.generators): Family => ({ generators, body });
  const whole = subterms(family.body).flatMap((term): Finding[] => {
    if (is(term, "linkSetToBooleans")) return [{ obstacle: wrong("`link_set_to_booleans`") }];
    if (is(term, "intSetChannel")) return [startsOfChannel(model, term.args, wrong("`int_set_channel`"))];
    if (is(term, "inverse")) return [withoutRepeats(model, family, wrong("an `inverse` that repeats a variable"))];
    // Once the data decides such a test or fixes its set, it may be posted as the `set_in` that the embedded Gecode gets wrong.
    const isMember = is(term, "in") && hasVariables(term.args[0]);
    if (isMember && (term !== family.body || hasVariables(term.args[1])))
      return [{ obstacle: wrong("the test of a variable against a set") }];
    const isDivision = is(term, "div", "mod") && hasVariables(term.args[1]);
    return isDivision ? [withoutRepeats(model, family, wrong("a division that repeats a variable"))] : [];
  });
  // The fault needs coefficients that share a factor, and a test that occurs twice has the coefficient 2.
  const reified = usesIn(family).flatMap(({ term, isRoot, generators }): Finding[] => {
    const sides = !isRoot && is(term, "eq", "ne") ? sidesOf(term) : [];
    if (sides.length === 0 || !sides.every(({ leaf }) => isFlag(leaf, model))) return [];
    const obstacle = wrong("a reified sum of tests");
    return [sides.every(isUnit) ? withoutRepeats(model, part(term, generators), obstacle) : { obstacle }];
  });
  return [...whole, ...reified];
}

function faultsOfGlobal(model: FamilyModel, { global = "", call, mentions, item }: Outside): Finding[] {
  if (!call) return [];
  const wrong = `Gecode may get the \`${global}\` in ${placeOf({ item })} wrong`;
  const isOfBooleans = mentions.some((name) => declarationOf(model, name)?.type === "bool");
  if (global === "table" || global === "inverse" || (/^(in|de)creasing$/.test(global) && isOfBooleans))
    return [withoutRepeats(model, call, `${wrong}, if it repeats a variable`)];
  if (!global.startsWith("global_cardinality")) return [];
  if (call.annotation === "domain" || call.annotation === "other")
    return [{ obstacle: `${wrong}, as it is annotated` }];
  return call.requires === undefined ? [] : [{ requires: [call.requires] }];
}

/** What the data must meet so that Gecode has no known fault in what is connected with the arrays, or why it may have one. */
export function faultlessAround(model: FamilyModel, start: readonly string[]): Finding[] {
  const arrays = connectedWith(model, start);
  const isNear = (names: readonly string[]): boolean => names.some((name) => arrays.has(name));
  return [
    ...model.families.flatMap((family) => (isNear(arraysIn(family.body)) ? faultsOfFamily(model, family) : [])),
    ...model.outside.flatMap((part) => (isNear(part.mentions) ? faultsOfGlobal(model, part) : [])),
  ];
}

/** Why some data may bring out a fault of Gecode in a constraint that is connected with the item, if it may. */
export function solverFaultNear(model: FamilyModel, item: string): string | undefined {
  const own = [
    ...model.families.flatMap((family) => (family.item === item ? arraysIn(family.body) : [])),
    ...model.outside.flatMap((part) => (part.item === item ? part.mentions : [])),
  ];
  const arrays = connectedWith(model, own);
  const unread = model.outside.find((part) => !isMonotonic(part) && part.mentions.some((name) => arrays.has(name)));
  if (unread) return `Gecode may get ${unread.construct} in ${placeOf(unread)} wrong on other data`;
  const found = faultlessAround(model, own).find((finding) => "obstacle" in finding || finding.requires.length > 0);
  return found && ("obstacle" in found ? found.obstacle : "Gecode gets a constraint beside it wrong on some data");
}
