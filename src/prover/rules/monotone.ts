import { type Piece, violation } from "../../kernel/piece.js";
import type { RuleSet } from "../../kernel/proof.js";
import type { Atom } from "../../model/atom.js";
import { Unfinished } from "../../model/errors.js";
import { conjuncts, type Expr, variable } from "../../model/expr.js";
import { cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { definitionsOf } from "./definitions.js";

/** The ways to make a condition true: each a sorted list of literals, where `2v + b` says that variable v is b. */
type Ways = readonly (readonly number[])[];

const MOST_WAYS = 20_000;
const ALWAYS: Ways = [[]];
const TRUTH_VALUED = new Set(["var", "not", "and", "or", "eq", "le", "within"]);

function limited(ways: Ways): Ways {
  if (ways.length > MOST_WAYS) throw new Unfinished("there are too many rules");
  return ways;
}

function both(a: Ways, b: Ways): Ways {
  if (a.length * b.length > MOST_WAYS) throw new Unfinished("there are too many rules");
  return a.flatMap((p) => b.map((q) => [...new Set([...p, ...q])].sort((x, y) => x - y)));
}

/** Adds `weight · expr` to a weighted sum of truth values, and returns its constant part. */
function addTerms(expr: Expr, weight: number, terms: Map<Expr, number>): number {
  if (typeof expr === "number") return weight * expr;
  if (expr.op === "sum") {
    return expr.args.reduce<number>((total, arg, i) => total + addTerms(arg, weight * expr.coefficients[i], terms), 0);
  }
  if (!TRUTH_VALUED.has(expr.op)) throw new Unfinished("the constraint is not a threshold");
  terms.set(expr, (terms.get(expr) ?? 0) + weight);
  return 0;
}

/** The least ways to make `a - b` at least `margin`. */
function exceeds(a: Expr, b: Expr, margin: number): Ways {
  const weights = new Map<Expr, number>();
  let needed = margin - addTerms(a, 1, weights) - addTerms(b, -1, weights);
  for (const weight of weights.values()) needed -= Math.min(weight, 0);
  const terms = Array.from(weights, ([expr, weight]) => ({ expr, holds: weight > 0, weight: Math.abs(weight) }));
  terms.sort((p, q) => q.weight - p.weight);
  const found: (readonly number[])[] = [];
  const choose = (from: number, short: number, spare: number, chosen: Ways): void => {
    if (short <= 0) found.push(...chosen);
    limited(found);
    for (let i = from, left = spare; short > 0 && left >= short; left -= terms[i++].weight) {
      const { expr, holds, weight } = terms[i];
      choose(i + 1, short - weight, left - weight, both(chosen, waysTo(expr, holds)));
    }
  };
  const total = terms.reduce((all, { weight }) => all + weight, 0);
  choose(0, needed, total, ALWAYS);
  return found;
}

function waysTo(expr: Expr, holds: boolean): Ways {
  if (typeof expr === "number") return (expr !== 0) === holds ? ALWAYS : [];
  if (expr.op === "var") return [[2 * expr.v + +holds]];
  const [a, b] = "args" in expr ? expr.args : [];
  const between = (low: Expr, high: Expr): Ways =>
    holds ? both(exceeds(a, low, 0), exceeds(high, a, 0)) : [...exceeds(low, a, 1), ...exceeds(a, high, 1)];
  if (expr.op === "not") return waysTo(a, !holds);
  if (expr.op === "le") return holds ? exceeds(b, a, 0) : exceeds(a, b, 1);
  if (expr.op === "eq") return between(b, b);
  if (expr.op === "within" && expr.ranges.length === 1) return between(...expr.ranges[0]);
  if (expr.op !== "and" && expr.op !== "or") throw new Unfinished("the constraint is not a threshold");
  const each = expr.args.map((arg) => waysTo(arg, holds));
  return (expr.op === "and") === holds ? each.reduce(both, ALWAYS) : limited(each.flat());
}

/**
 * The rules of a piece over 0..1 variables, each of which can only help it or only harm it, such as "at most one".
 * They come from its least violations, so its solutions are never listed. Undefined if it is not of that kind.
 */
export function monotoneRules(piece: Piece): RuleSet | undefined {
  const outer = piece.values.slice(0, piece.outer);
  if (!outer.every((values) => R.equal(values, [[0, 1]]))) return undefined;
  const units = new Set(piece.units.flatMap(conjuncts));
  const definitions = definitionsOf(piece, (conjunct) => units.delete(conjunct));
  let violations: Ways;
  try {
    violations = waysTo(
      violation({ ...piece, units: [...units] }, Array.from(outer.keys(), variable), definitions),
      true,
    );
    if (violations.reduce((total, { length }) => total + length ** 2, 0) > 50 * MOST_WAYS) return undefined;
  } catch (error) {
    if (error instanceof Unfinished) return undefined;
    throw error;
  }
  const harmful = new Set(violations.flat());
  if (violations.some(({ length }) => length === 0) || [...harmful].some((literal) => harmful.has(literal ^ 1)))
    return undefined;
  const atom = (literal: number): Atom => [literal >> 1, "=", literal & 1];
  const rules = new Map<string, { when: readonly number[]; gives: Set<number> }>();
  for (const literals of violations) {
    for (const literal of literals) {
      const when = literals.filter((other) => other !== literal);
      cached(rules, String(when), () => ({ when, gives: new Set<number>() })).gives.add(literal ^ 1);
    }
  }
  return {
    rules: Array.from(rules.values(), ({ when, gives }) => ({ when: when.map(atom), gives: Array.from(gives, atom) })),
    evidence: { kind: "extremes", high: [...outer.keys()].filter((v) => harmful.has(2 * v)), definitions },
  };
}
