import { instantiate, namesOf } from "../../kernel/families/schemes.js";
import { minus } from "../../model/families/logic.js";
import { keyOf, linearIn, monomials, sameValue, simplify, solveFor, sumOf } from "../../model/families/polynomial.js";
import { type Bindings, bind, freeIndices, substitute } from "../../model/families/substitute.js";
import { type Access, apply, children, type Generator, index, subterms, type Term } from "../../model/families/term.js";
import { cached } from "../../model/partition.js";
import { difference, isComparison, normalKey, type Pattern, product, unique } from "./literals.js";

/* Finds the indices at which a family speaks of given variables. A wrong match costs time and nothing else. */

/** A variable that a proof has met, perhaps with a value. */
export interface Target {
  readonly cell: Access;
  readonly value?: Term;
}

/** The first term mentions the unknowns. The second does not, whatever its indices are called. */
export type Equation = readonly [pattern: Term, target: Term];

export interface Instance {
  readonly at: readonly Term[];
  readonly score: number;
}

const MOST_INSTANCES = 8;
const knownInstances: WeakMap<readonly Pattern[], Map<string, Instance[]>> = new WeakMap();
const isUnknown = (name: string): boolean => name.startsWith("?");
const unknownsIn = (term: Term): string[] => [...freeIndices(term)].filter(isUnknown);

function exactQuotient(term: Term, name: string): Term | undefined {
  const { coefficient, rest = 0 } = linearIn(term, index(name)) ?? {};
  if (typeof coefficient !== "number" || coefficient === 0) return undefined;
  const parts = monomials(rest).map((part) => ({ ...part, coefficient: -part.coefficient / coefficient }));
  return parts.every((part) => Number.isInteger(part.coefficient)) ? sumOf(parts) : undefined;
}

/** Solves `stride * major + minor + rest = 0`, where `minor` runs through `stride` values from `low`. */
function splitIndex(term: Term, major: string, minor: string, low: Term | undefined): Term | undefined {
  const target = solveFor(term, index(minor));
  const { coefficient, rest } = (target !== undefined && linearIn(target, index(major))) || {};
  if (coefficient === undefined || rest === undefined || low === undefined) return undefined;
  return simplify(apply("div", minus(rest, low), apply("negate", coefficient)));
}

function solveRenamed(terms: readonly Term[], found: Bindings, lows: Bindings): Bindings | undefined {
  const open = terms.map((term) => simplify(substitute(term, found)));
  if (open.some((term) => typeof term === "number" && term !== 0)) return undefined;
  const given = (name: string, value: Term): Bindings | undefined =>
    solveRenamed(open, new Map([...found, [name, value]]), lows);
  for (const term of open) {
    const [name, ...others] = unknownsIn(term);
    const value = name !== undefined && others.length === 0 ? exactQuotient(term, name) : undefined;
    if (value !== undefined) return given(name, value);
  }
  for (const term of open) {
    // An unknown inside a product or an array access is guessed from the indices that the target mentions.
    const name = unknownsIn(term).find((unknown) => solveFor(term, index(unknown)) === undefined);
    if (name === undefined) continue;
    const accessed = subterms(term).flatMap((inner) =>
      typeof inner !== "number" && inner.op === "data" ? inner.args : [],
    );
    const guesses = [...[...freeIndices(term)].map(index), ...accessed].filter(
      (guess) => unknownsIn(guess).length === 0,
    );
    const size = (solution: Bindings): number => [...solution.values()].map(keyOf).join().length;
    const fits = (guess: Term): boolean => {
      const left = simplify(substitute(term, bind([name], [guess])));
      const isProduct = ({ factors }: { factors: readonly Term[] }): boolean => factors.length > 1;
      return (
        left === 0 ||
        (unknownsIn(left).length > 0 &&
          !monomials(left).some(isProduct) &&
          subterms(term).length > subterms(left).length)
      );
    };
    const solutions = unique(guesses, normalKey)
      .filter(fits)
      .flatMap((guess) => given(name, guess) ?? []);
    const best = solutions.sort((a, b) => size(a) - size(b))[0];
    const [minor, ...more] = unknownsIn(term).filter((other) => other !== name);
    const major = minor !== undefined && more.length === 0 ? splitIndex(term, name, minor, lows.get(minor)) : undefined;
    if (best || major !== undefined) return best ?? given(name, major ?? 0);
    if (minor === undefined) return undefined;
  }
  return found;
}

function equationsIn(guard: Term): Term[] {
  if (typeof guard !== "number" && guard.op === "and") return guard.args.flatMap(equationsIn);
  return isComparison(guard) && guard.op === "eq" ? [difference(guard)] : [];
}

/** Values for as many of the generators' indices as the equations and the generators' own equations decide. */
export function solve(equations: readonly Equation[], generators: readonly Generator[]): Bindings | undefined {
  const names = namesOf({ generators });
  const renaming = bind(
    names,
    names.map((name) => index(`?${name}`)),
  );
  const ranges = generators.flatMap(({ name, set }) =>
    typeof set !== "number" && set.op === "range" ? [{ name, ends: set.args }] : [],
  );
  const lows = new Map(ranges.map(({ name, ends }) => [`?${name}`, substitute(ends[0], renaming)]));
  const single = ranges.flatMap(({ name, ends }) =>
    keyOf(ends[0]) === keyOf(ends[1]) ? [minus(index(name), ends[0])] : [],
  );
  // A `where` on the data, such as `edge[i, j] = 1`, decides no index.
  const isLinear = (term: Term): boolean => names.every((name) => linearIn(term, index(name)) !== undefined);
  const own = [...single, ...generators.flatMap(({ where }) => equationsIn(where ?? 1)).filter(isLinear)];
  const all: readonly Equation[] = [...equations, ...own.map((term) => [term, 0] as const)];
  const found = solveRenamed(
    all.map(([pattern, target]) => minus(substitute(pattern, renaming), target)),
    new Map(),
    lows,
  );
  return found && new Map([...found].map(([name, value]) => [name.slice(1), value]));
}

/** What makes the pattern the target. A value counts only if the indices have a say in it. */
export function equationsOf(pattern: Pattern, target: Target, generators: readonly Generator[]): Equation[] {
  const equations = pattern.cell.args.map((arg, i): Equation => [arg, target.cell.args[i]]);
  const { value } = pattern;
  const inCell = freeIndices(pattern.cell);
  const isOpen =
    value !== undefined && generators.some(({ name }) => freeIndices(value).has(name) && !inCell.has(name));
  return isOpen && target.value !== undefined ? [...equations, [value, target.value]] : equations;
}

/** The indices of the loops around a pattern at which it is the target. The pattern has no other unknowns. */
export function innerIndices(pattern: Pattern, target: Target): Term[] | undefined {
  if (pattern.cell.name !== target.cell.name) return undefined;
  if (pattern.generators.length === 0) return sameValue(pattern.cell, target.cell) ? [] : undefined;
  const found = solve(equationsOf(pattern, target, pattern.generators), pattern.generators);
  if (!found || normalKey(substitute(pattern.cell, found)) !== normalKey(target.cell)) return undefined;
  return namesOf(pattern).map((name) => found.get(name) ?? 0);
}

export function patternAt(pattern: Pattern, bindings: Bindings): Pattern {
  const carrier = substitute(
    { op: "sum", generators: pattern.generators, body: apply("add", pattern.cell, pattern.value ?? 0) },
    bindings,
  );
  const [cell, value] = children(children(carrier).at(-1) ?? 0);
  const generators = typeof carrier !== "number" && "generators" in carrier ? carrier.generators : [];
  return { ...pattern, generators, cell: cell as Access, value: pattern.value === undefined ? undefined : value };
}

function isFalse(guard: Term): boolean {
  if (typeof guard === "number") return guard === 0;
  if (guard.op === "and") return guard.args.some(isFalse);
  if (guard.op === "not") return isTrue(guard.args[0]);
  const gap = isComparison(guard) ? simplify(difference(guard)) : undefined;
  return typeof gap === "number" && !{ eq: gap === 0, ne: gap !== 0, le: gap <= 0, lt: gap < 0 }[guard.op as "eq"];
}

function isTrue(guard: Term): boolean {
  if (typeof guard !== "number" && guard.op === "and") return guard.args.every(isTrue);
  return isComparison(guard) && guard.op === "eq" && simplify(difference(guard)) === 0;
}

/** Fills in the indices that no match decides, with the ends of their ranges and the `spare` indices of the same name. */
function complete(generators: readonly Generator[], found: Bindings, spare: readonly string[]): Term[][] {
  const names = namesOf({ generators });
  return generators.reduce<Term[][]>(
    (tuples, { name, set }) =>
      tuples.flatMap((tuple) => {
        const ends =
          typeof set !== "number" && set.op === "range"
            ? set.args.map((end) => substitute(end, bind(names.slice(0, tuple.length), tuple)))
            : [];
        const alike = spare.filter((other) => other.split("#")[0] === name.split("#")[0]).map(index);
        const value = found.get(name);
        return product([[tuple], (value === undefined ? [...alike, ...ends] : [value]).map((term) => [term])]).map(
          (parts) => parts.flat(),
        );
      }),
    [[]],
  );
}

/** The indices at which the patterns speak of targets, with the number of different targets, most first. */
export function instancesOf(
  generators: readonly Generator[],
  patterns: readonly Pattern[],
  targets: readonly Target[],
  spare: readonly string[] = [],
): readonly Instance[] {
  const keyOfTarget = ({ cell, value }: Target): string =>
    `${normalKey(cell)} ${value === undefined ? "" : normalKey(value)}`;
  const relevant = unique(
    targets.filter((target) => patterns.some(({ cell }) => cell.name === target.cell.name)),
    keyOfTarget,
  );
  const known = cached(knownInstances, patterns, () => new Map());
  return cached(known, `${relevant.map(keyOfTarget).sort()}`, () =>
    findInstances(generators, patterns, relevant, spare),
  );
}

function findInstances(
  generators: readonly Generator[],
  patterns: readonly Pattern[],
  targets: readonly Target[],
  spare: readonly string[],
): Instance[] {
  const names = namesOf({ generators });
  const matches: Bindings[] = [];
  const seen = new Set<string>();
  const extend = (start: number, equations: readonly Equation[], unknowns: readonly Generator[]): void => {
    const found = solve(equations, unknowns);
    const key = found && `${start} ${names.map((name) => keyOf(found.get(name) ?? index("?")))}`;
    if (!found || !key || seen.size > 150 || (seen.has(key) && found.size > 0)) return;
    seen.add(key);
    if (start > 0) matches.push(found);
    if (start > 0 && names.every((name) => found.has(name))) return;
    for (const [place, pattern] of [...patterns.entries()].slice(start)) {
      const inner = pattern.generators.filter((generator) => !unknowns.includes(generator));
      for (const target of targets.filter(({ cell }) => cell.name === pattern.cell.name)) {
        extend(
          place + 1,
          [...equations, ...equationsOf(pattern, target, [...unknowns, ...inner])],
          [...unknowns, ...inner],
        );
      }
    }
  };
  extend(0, [], generators);
  const allowed = (list: readonly Bindings[]): Term[][] =>
    unique(
      list.flatMap((found) => complete(generators, found, spare)),
      (at) => `${at.map(normalKey)}`,
    ).filter((at) => !isFalse(instantiate({ generators, body: 1 }, at).guard));
  const decided = allowed(matches.filter((found) => names.every((name) => found.has(name))));
  const scored = (decided.length > 0 ? decided : allowed(matches)).slice(0, 60).map((at) => {
    const placed = patterns.map((pattern) => patternAt(pattern, bind(names, at)));
    const met = targets.flatMap((target) =>
      placed.filter((pattern) => innerIndices(pattern, target)).map((pattern) => ({ pattern, target })),
    );
    const agreeing = met.filter(
      ({ pattern, target }) =>
        pattern.value !== undefined && normalKey(pattern.value) === normalKey(target.value ?? index("?")),
    );
    const count = (list: typeof met): number => unique(list, ({ target }) => normalKey(target.cell)).length;
    return { at, score: count(met) + count(agreeing) / 10 };
  });
  return scored
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .slice(0, MOST_INSTANCES);
}
