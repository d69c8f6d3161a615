import { isArray, isRef, type Operand } from "../../../model/model.js";
import * as R from "../../../model/ranges.js";
import type { Strength } from "../../../model/strength.js";
import { atLeastLevels, type Call, CHECK, DOMAIN, either, valuesOf } from "./row.js";

/** Gecode's integers lie within plus and minus this. */
export const GECODE_LIMIT: number = 2 ** 31 - 2;

/** `Σ coefficient · variable ⋈ constant` as Gecode normalises it: fixed variables folded in, repeats merged. */
export interface Sum {
  /** What the flag, if there is one, may ask to be enforced or tested. */
  readonly relation: "eq" | "ne" | "le";
  readonly reified: "no" | "reif" | "imp";
  readonly terms: readonly { readonly v: number; readonly coefficient: number; readonly values: R.Ranges }[];
  readonly constant: number;
  /** The greatest common divisor of the coefficients; 0 if there are none. */
  readonly divisor: number;
  /** Which of Gecode's two families of linear propagators gets it. */
  readonly family: "integer" | "boolean" | "either";
}

const BOUNDS: Strength = { floor: ["boundsR"], ceiling: "boundsR" };

export function gcd(numbers: readonly number[]): number {
  const pair = (a: number, b: number): number => (b === 0 ? a : pair(b, a % b));
  return numbers.reduce((a, b) => pair(a, Math.abs(b)), 0);
}

/** The sum that a linear predicate posts. */
export function sumOf(call: Call): Sum | undefined {
  const { predicate, args } = call;
  const name = /^(int|bool)_(?:lin_(eq|ne|le|lt|ge|gt)|plus|minus)(?:_(reif|imp))?$/.exec(predicate);
  if (!name) return undefined;
  const [a, b, c] = args as readonly Operand[];
  const listed = isArray(args[0]) && isArray(args[1]);
  const coefficients = listed ? (args[0] as number[]) : [1, predicate.includes("plus") ? 1 : -1];
  const operands = listed ? (args[1] as Operand[]) : [a, b];

  const merged = new Map<number, number>();
  let constant = 0;
  [...operands, c].forEach((operand, i) => {
    const coefficient = coefficients[i] ?? -1;
    const values = valuesOf(operand, call);
    if (R.size(values) === 1) constant -= coefficient * R.min(values);
    else if (isRef(operand)) merged.set(operand.v, (merged.get(operand.v) ?? 0) + coefficient);
  });
  const terms = [...merged]
    .filter(([, coefficient]) => coefficient !== 0)
    .map(([v, coefficient]) => ({ v, coefficient, values: valuesOf({ v }, call) }));

  let relation: Sum["relation"] = name[2] === "ne" ? "ne" : (name[2] ?? "eq") === "eq" ? "eq" : "le";
  let reified = (name[3] ?? "no") as Sum["reified"];
  const flag = valuesOf(args[3], call);
  if (reified !== "no" && R.size(flag) === 1) {
    const holds = R.min(flag) === 1;
    if (!holds && reified === "imp") relation = "le";
    else if (!holds && relation !== "le") relation = relation === "eq" ? "ne" : "eq";
    // An equation stays with its reified propagator, which never reads the annotation.
    reified = relation === "eq" ? "imp" : "no";
  }

  // fzn-gecode looks behind `bool2int` if that leaves Booleans alone, or Booleans against one integer.
  const plain = coefficients.filter((_, i) => !isRef(operands[i]) || call.view(operands[i].v) === undefined);
  const againstOne = plain.length === 1 && Math.abs(plain[0]) === 1 && operands.length > 1 && c === 0;
  const overViews = listed && (plain.length === 0 || againstOne);
  const family = name[1] === "bool" ? "boolean" : overViews ? "either" : "integer";
  return { relation, reified, terms, constant, divisor: gcd(terms.map((term) => term.coefficient)), family };
}

function isUnit({ terms, divisor }: Sum): boolean {
  return terms.every(({ coefficient }) => Math.abs(coefficient) === divisor);
}

/** Gecode has its special propagators only for sums that cannot overflow its integers. */
function isNarrow({ terms, constant }: Sum): boolean {
  const reach = terms.map(({ coefficient, values }) => Math.abs(coefficient) * Math.max(-R.min(values), R.max(values)));
  return 2 * reach.reduce((a, b) => a + b, Math.abs(constant)) <= GECODE_LIMIT;
}

/** Bounds reasoning leaves no unsupported value when all terms but one are unit steps. */
function boundsAreDomain(sum: Sum): boolean {
  const wide = sum.terms.filter(({ values }) => R.max(values) - R.min(values) > 1);
  return isUnit(sum) && wide.length <= 1;
}

function integerEquation(sum: Sum, { mode }: Call): Strength {
  if (mode === "domain" || boundsAreDomain(sum) || sum.constant % sum.divisor !== 0) return DOMAIN;
  const offset = sum.terms.length === 2 && isUnit(sum) && mode === "default";
  if (!offset) return BOUNDS;
  return sum.constant === 0 || isNarrow(sum) ? DOMAIN : atLeastLevels("boundsR");
}

/** These never read the annotation. */
function booleanEquation(sum: Sum): Strength {
  return boundsAreDomain(sum) ? DOMAIN : BOUNDS;
}

/**
 * Whether the flag can turn into Gecode's general disequality. That sleeps until a variable is fixed, so it prunes
 * nothing if the flag comes after all variables but one: what it does depends on the order of events.
 */
export function wakesLate(sum: Sum): boolean {
  const negative = sum.reified === "reif" || (sum.reified === "imp" && sum.relation === "ne");
  const special = sum.terms.length <= 2 && isUnit(sum) && isNarrow(sum);
  return negative && sum.relation !== "le" && sum.family !== "boolean" && sum.terms.length > 1 && !special;
}

function reifiedEquation(sum: Sum, { mode }: Call): Strength {
  const { terms, relation, reified } = sum;
  if (terms.length === 0) return DOMAIN;
  if (sum.family === "boolean") {
    const oneSign = terms.every(({ coefficient }) => coefficient === terms[0].coefficient);
    if (oneSign && terms.every(({ values }) => R.equal(values, [[0, 1]]))) return DOMAIN;
    return atLeastLevels("boundsR");
  }
  if (wakesLate(sum) || !isNarrow(sum)) return CHECK;
  if (terms.length === 1) {
    return mode === "default" || mode === "domain" ? DOMAIN : atLeastLevels("boundsR", "forward");
  }
  if (reified === "imp" && relation === "ne") return DOMAIN;
  if (reified === "reif") return atLeastLevels("boundsR", "forward");
  // A Boolean sum is tested through a fresh variable, which sees the holes of the other side.
  return sum.family === "either" || sum.constant % sum.divisor !== 0 ? atLeastLevels("boundsR") : BOUNDS;
}

export function linearStrength(sum: Sum, call: Call): Strength {
  if (sum.relation === "le" || sum.terms.length === 0) return DOMAIN;
  if (sum.reified !== "no") return reifiedEquation(sum, call);
  if (sum.relation === "ne") return DOMAIN;
  if (sum.family === "integer") return integerEquation(sum, call);
  return sum.family === "boolean" ? booleanEquation(sum) : either(booleanEquation(sum), integerEquation(sum, call));
}
