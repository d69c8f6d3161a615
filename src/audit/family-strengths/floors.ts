import { forall, le } from "../../model/families/logic.js";
import type { Family, FamilyModel } from "../../model/families/model.js";
import { keyOf } from "../../model/families/polynomial.js";
import {
  type Application,
  apply,
  children,
  hasVariables,
  type Loop,
  subterms,
  type Term,
} from "../../model/families/term.js";
import type { Argument } from "../../model/model.js";
import { type Profile, reaches } from "../../model/strength.js";
import { strengths } from "../../solvers/index.js";
import { mayUse } from "./globals.js";
import { unmerged } from "./merging.js";
import {
  arraysIn,
  atomOf,
  declarationOf,
  determines,
  is,
  isCell,
  isComparison,
  isElement,
  isFlag,
  isUnit,
  isZero,
  offsetOf,
  rangeOf,
  sidesOf,
  summands,
} from "./shapes.js";
import { overlap, usesIn } from "./sharing.js";

/** What every flat shape of a family's constraints surely propagates, on data that meets `requires`. */
export interface FamilyFloor {
  readonly level: "domain" | "occurrences";
  readonly requires: readonly Term[];
}

const DOMAIN: FamilyFloor = { level: "domain", requires: [] };
const OCCURRENCES: FamilyFloor = { level: "occurrences", requires: [] };

/** With variables within this, a sum of two and a constant that can matter does not overflow Gecode's integers. */
const NARROW = 100_000_000;

/** The loop lists different variables, each perhaps with an offset. */
function listsViews({ generators, body }: Loop): boolean {
  const [only, ...others] = summands(body);
  return (
    others.length === 0 &&
    only?.generators.length === 0 &&
    isUnit(only) &&
    isCell(only.leaf) &&
    determines(only.leaf.args, generators)
  );
}

const listsCells = (term: Term): boolean =>
  typeof term !== "number" && "generators" in term && isCell(term.body) && listsViews(term);

/** Each flat constraint is domain consistent, and those of one expression form a tree but for the declared variables. */
function idealFloor({ body }: Family): FamilyFloor | undefined {
  if (isComparison(body) && sidesOf(body).every(({ leaf }) => isCell(leaf))) return DOMAIN;
  if (typeof body !== "number" && body.op === "allDifferent" && listsViews(body)) return DOMAIN;
  if (is(body, "inverse") && body.args.every(listsCells)) return DOMAIN;
  return OCCURRENCES;
}

/** Looks the global up in the solver's table. */
function isDomainConsistent(
  predicate: string,
  args: Argument[],
  annotation: string | undefined,
  profile: Profile,
): boolean {
  const variables = [0, 1, 2, 3, 4, 5].map(
    (v) => ({ id: `v${v}`, names: [], domain: { type: "int", values: [[1, 3]] } }) as const,
  );
  const model = {
    variables,
    constraints: [{ predicate, args, annotation }],
    goal: { kind: "satisfy", search: [] },
    outputs: [],
  } as const;
  return reaches(strengths(model, profile)[0], "domain");
}

/** Gecode has its propagator for `x = y + c` only where no overflow is possible. */
function narrowness(model: FamilyModel, body: Term): Term[] | undefined {
  const listed = model.families.flatMap(({ generators }) => generators.map(({ set }) => keyOf(set)));
  const domains = [...new Set(arraysIn(body))].map((name) => declarationOf(model, name)?.domain);
  const conditions = domains.map((domain): Term[] | undefined => {
    if (domain === undefined) return undefined;
    const range = rangeOf(model, domain);
    if (!is(range, "range"))
      return [forall([{ name: "value", set: domain }], le(apply("abs", { op: "index", name: "value" }), NARROW))];
    const isSmall = (end: Term): boolean => typeof end === "number" && Math.abs(end) <= NARROW;
    // A model with a constraint for each value of so wide a range cannot be compiled.
    if (isSmall(range.args[0]) && listed.includes(keyOf(domain))) return [];
    return [le(-NARROW, range.args[0]), le(range.args[1], NARROW)].filter((_, i) => !isSmall(range.args[i]));
  });
  return conditions.includes(undefined) ? undefined : conditions.flatMap((condition) => condition ?? []);
}

/** A truth value that Gecode reifies with domain consistency. */
function isExactTest(term: Term): boolean {
  if (!hasVariables(term) || atomOf(term)) return true;
  if (is(term, "not")) return isExactTest(term.args[0]);
  if (!isComparison(term)) return false;
  return is(term, "le", "lt") ? sidesOf(term).every(({ leaf }) => isCell(leaf)) : term.args.every(isCell);
}

/** `all` is true for a conjunction. The leaves of nested connectives of one kind, or undefined for any other term. */
function junctionOf(term: Term, all: boolean): Term[] {
  if (is(term, "not")) return junctionOf(term.args[0], !all).map((arg) => apply("not", arg));
  if (is(term, "implies") && !all)
    return [apply("not", term.args[0]), term.args[1]].flatMap((arg) => junctionOf(arg, all));
  return is(term, ...(all ? ["and", "forall"] : ["or", "exists"]))
    ? children(term).flatMap((arg) => junctionOf(arg, all))
    : [term];
}

const isConjunctionOfTests = (term: Term): boolean => junctionOf(term, true).every(isExactTest);
const isSetExpression = (term: Term): boolean =>
  !hasVariables(term) ||
  isCell(term) ||
  (is(term, "union", "intersect", "diff", "symdiff") && term.args.every(isSetExpression));

function linearFloor(model: FamilyModel, body: Application, annotation: Family["annotation"]): FamilyFloor | undefined {
  const sides = sidesOf(body);
  const isPlain = sides.every(({ leaf }) => isCell(leaf));
  const isCard = (leaf: Term): boolean => is(leaf, "card") && isSetExpression(leaf.args[0]);
  if (!sides.every(({ leaf }) => isCell(leaf) || isCard(leaf) || isConjunctionOfTests(leaf))) return undefined;
  const floor = isPlain ? DOMAIN : OCCURRENCES;
  if (body.op !== "eq") return floor;
  const wide = sides.filter(({ leaf }) => !isFlag(leaf, model));
  const isSingle = wide.every(({ generators }) => generators.length === 0);
  if (annotation === "domain" && isPlain && wide.length === sides.length) return DOMAIN;
  if (!sides.every(isUnit) || !isSingle) return undefined;
  if (wide.length <= 1) return OCCURRENCES;
  if (sides.length > 2 || annotation !== undefined) return undefined;
  if (isZero(offsetOf(body))) return floor;
  const requires = isPlain ? narrowness(model, body) : undefined;
  return requires && { level: "domain", requires };
}

function globalFloor(
  model: FamilyModel,
  family: Family,
  annotation: Family["annotation"],
  profile: Profile,
): FamilyFloor | undefined {
  const { body } = family;
  const repeats = unmerged(model, family, profile);
  if ("obstacle" in repeats || annotation === "other") return undefined;
  const [first, second] = [0, 3].map((start) => [0, 1, 2].map((i) => ({ v: start + i })));
  if (is(body, "inverse")) {
    const isPlain = body.args.every(listsCells) && new Set(arraysIn(body)).size === 2;
    return isPlain && isDomainConsistent("inverse_offsets", [first, 1, second, 1], annotation, profile)
      ? { ...DOMAIN, ...repeats }
      : undefined;
  }
  if (is(body, "intSetChannel")) {
    const sets = body.args.map((array) => children(array)[0]);
    const starts = sets.flatMap((set) => (is(set, "range") ? [le(1, set.args[0])] : []));
    return body.args.every(listsCells) && starts.length === 2
      ? { level: "occurrences", requires: [...starts, ...repeats.requires] }
      : undefined;
  }
  if (typeof body === "number" || body.op !== "allDifferent" || !listsViews(body)) return undefined;
  const requires = isCell(body.body) ? [] : narrowness(model, body);
  const level = isDomainConsistent("all_different_int", [first], annotation, profile) ? "domain" : "occurrences";
  return requires && (requires.length === 0 || annotation !== "bounds")
    ? { level, requires: [...requires, ...repeats.requires] }
    : undefined;
}

/** The compiler posts a constraint or a test once, with the annotation that it has where it first occurs. */
function effectiveAnnotation(model: FamilyModel, family: Family): Family["annotation"] {
  const arrays = arraysIn(family.body);
  const top = (other: Family): string => (other.body as { op?: string }).op ?? "";
  const rivals = model.families.filter(
    (other) =>
      other.annotation !== family.annotation &&
      top(other) === top(family) &&
      overlap(arraysIn(other.body), arrays) >= 2,
  );
  if (rivals.some(({ annotation }) => annotation === "bounds" || annotation === "other")) return "other";
  const unread = model.outside.some(
    (part) => mayUse(part, "eq") && overlap([...part.mentions, ...part.mentions], arrays) >= 2,
  );
  return family.annotation === "domain" && (unread || rivals.length > 0) ? undefined : family.annotation;
}

/** Whether a family asks for less than domain consistency of its tests of these arrays, which others then share. */
export function hasWeakTests(model: FamilyModel, arrays: readonly string[]): boolean {
  const tests = ({ body }: Family): Term[] =>
    subterms(body)
      .slice(1)
      .filter((term) => is(term, "eq", "ne"));
  return model.families.some(
    (family) =>
      (family.annotation === "bounds" || family.annotation === "other") &&
      tests(family).some((test) => overlap(arraysIn(test), arrays) > 0),
  );
}

/** `y[x]` compared with data is one `element`, whose index needs no offset if `y` starts at 1. */
function elementFloor(model: FamilyModel, family: Family, profile: Profile): FamilyFloor | undefined {
  const { body } = family;
  const [element, ...others] = isComparison(body) ? body.args.filter(hasVariables) : [];
  if (typeof element !== "object" || element.op !== "variable" || others.length > 0 || element.args.length > 1)
    return undefined;
  const [place] = element.args;
  const range = rangeOf(model, declarationOf(model, element.name)?.indexSets[0] ?? 0);
  const repeats = unmerged(model, family, profile);
  const isPlain = isCell(place) && place.name !== element.name && is(range, "range") && range.args[0] === 1;
  return isPlain && "requires" in repeats ? { ...OCCURRENCES, ...repeats } : undefined;
}

function gecodeFloor(model: FamilyModel, family: Family, profile: Profile): FamilyFloor | undefined {
  const { body } = family;
  const annotation = effectiveAnnotation(model, family);
  if (annotation === "count") return undefined;
  if (is(body, "allDifferent", "inverse", "intSetChannel", "linkSetToBooleans"))
    return globalFloor(model, family, annotation, profile);
  const hasTests = subterms(body)
    .slice(1)
    .some((term) => is(term, "eq", "ne") && hasVariables(term));
  if (hasTests && hasWeakTests(model, arraysIn(body))) return undefined;
  if (subterms(body).some(isElement))
    return annotation === undefined || annotation === "domain" ? elementFloor(model, family, profile) : undefined;
  if (isComparison(body)) return linearFloor(model, body, annotation);
  if (is(body, "subset", "sameSet")) return body.args.every(isSetExpression) ? OCCURRENCES : undefined;
  if (is(body, "in") && isCell(body.args[0]) && !hasVariables(body.args[1])) return DOMAIN;
  // A clause inside another connective may be half-reified, which Gecode gets wrong, but not under an equivalence.
  const isExact = is(body, "iff", "xor")
    ? body.args.every((arg) => [true, false].some((all) => junctionOf(arg, all).every(isExactTest)))
    : junctionOf(body, false).every(isConjunctionOfTests);
  return isExact ? OCCURRENCES : undefined;
}

/** Undefined if nothing is known that a proof can use. */
export function familyFloor(model: FamilyModel, family: Family, profile: Profile): FamilyFloor | undefined {
  const isPartial = (term: Term): boolean =>
    (is(term, "div", "mod") && hasVariables(term.args[1])) ||
    (is(term, "data", "variable") && children(term).some(hasVariables));
  // Where a partial function is reified, its flat form is no tree.
  const reified = usesIn(family).some(
    ({ term, isRoot }) => !isRoot && isFlag(term, model) && subterms(term).some(isPartial),
  );
  const isIndirect = subterms(family.body).some(isElement) && !isComparison(family.body);
  if (reified || isIndirect) return undefined;
  const floor = profile === "ideal" ? idealFloor(family) : gecodeFloor(model, family, profile);
  return floor && family.requires !== undefined ? { ...floor, requires: [...floor.requires, family.requires] } : floor;
}
