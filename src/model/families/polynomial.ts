import { cached } from "../partition.js";
import { mapChildren, termKey } from "./substitute.js";
import { type Access, type Application, apply, children, type Term } from "./term.js";

/** A coefficient times factors, each of which is neither a sum nor a product. */
export interface Monomial {
  readonly coefficient: number;
  readonly factors: readonly Term[];
}

const ARITHMETIC = ["add", "subtract", "negate", "times"];
const known: WeakMap<object, readonly Monomial[]> = new WeakMap();
const normal: WeakMap<object, Term> = new WeakMap();
const keys: WeakMap<object, string> = new WeakMap();

/** `termKey`, remembered. */
export function keyOf(term: Term): string {
  if (typeof term === "number") return `${term}`;
  return cached(keys, term, () =>
    "args" in term
      ? `${term.op}${"name" in term ? JSON.stringify(term.name) : ""}(${term.args.map(keyOf)})`
      : termKey(term),
  );
}

function collect(list: readonly Monomial[]): Monomial[] {
  const sums = new Map<string, Monomial>();
  for (const { coefficient, factors } of list) {
    const sorted = factors.length > 1 ? factors.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1)) : factors;
    const key = sorted.length === 1 ? keyOf(sorted[0]) : sorted.map(keyOf).join("*");
    sums.set(key, { coefficient: coefficient + (sums.get(key)?.coefficient ?? 0), factors: sorted });
  }
  const byKey = [...sums].sort(([a], [b]) => (a === "" || (b !== "" && a > b) ? 1 : -1));
  return byKey.map(([, monomial]) => monomial).filter(({ coefficient }) => coefficient !== 0);
}

/** The term multiplied out, in a fixed order with the constant last. Zero has no monomials. */
export function monomials(term: Term): readonly Monomial[] {
  if (typeof term === "number") return term === 0 ? [] : [{ coefficient: term, factors: [] }];
  return cached(known, term, () => {
    if ("args" in term && ARITHMETIC.includes(term.op)) return collect(multiplyOut(term));
    const isNormal = children(term).every((child) => simplify(child) === child);
    return [{ coefficient: 1, factors: [isNormal ? term : mapChildren(term, simplify)] }];
  });
}

function multiplyOut(term: Access | Application): readonly Monomial[] {
  const parts = term.args.map(monomials);
  if (term.op === "times") {
    const times = (p: Monomial, q: Monomial): Monomial => ({
      coefficient: p.coefficient * q.coefficient,
      factors: [...p.factors, ...q.factors],
    });
    return parts.reduce((a, b) => collect(a.flatMap((p) => b.map((q) => times(p, q)))));
  }
  const sign = (place: number): number => (term.op === "add" || (term.op === "subtract" && place === 0) ? 1 : -1);
  return parts.flatMap((part, i) => part.map((p) => ({ ...p, coefficient: sign(i) * p.coefficient })));
}

export function sumOf(list: readonly Monomial[]): Term {
  const products = list.map(({ coefficient, factors }) => {
    const all = coefficient === 1 && factors.length > 0 ? factors : [coefficient, ...factors];
    return all.length === 1 ? all[0] : apply("times", ...all);
  });
  return products.length > 1 ? apply("add", ...products) : (products[0] ?? 0);
}

/** A normal form of the arithmetic in a term. It may be defined where the term is not. */
export function simplify(term: Term): Term {
  if (typeof term === "number" || term.op === "index") return term;
  return cached(normal, term, () => {
    const result = sumOf(monomials(term));
    if (typeof result !== "number") normal.set(result, result);
    return result;
  });
}

export const sameValue = (a: Term, b: Term): boolean => keyOf(simplify(a)) === keyOf(simplify(b));

/** The term as `coefficient * unknown + rest`, if neither of those mentions the unknown. */
export function linearIn(term: Term, unknown: Term): { coefficient: Term; rest: Term } | undefined {
  const key = keyOf(simplify(unknown));
  const [scaled, rest]: Monomial[][] = [[], []];
  for (const { coefficient, factors } of monomials(term)) {
    const others = factors.filter((factor) => keyOf(factor) !== key);
    const isHidden = others.some((factor) => keyOf(factor).includes(key));
    if (isHidden || factors.length > others.length + 1) return undefined;
    (others.length < factors.length ? scaled : rest).push({ coefficient, factors: others });
  }
  return { coefficient: sumOf(scaled), rest: sumOf(rest) };
}

/** The value of `unknown` that makes the term 0, if its coefficient is 1 or -1. */
export function solveFor(term: Term, unknown: Term): Term | undefined {
  const { coefficient, rest } = linearIn(term, unknown) ?? {};
  return (coefficient === 1 || coefficient === -1) && rest !== undefined
    ? simplify(apply("times", -coefficient, rest))
    : undefined;
}
