import type { Inference } from "../../kernel/families/proof.js";
import { minus } from "../../model/families/logic.js";
import { keyOf, monomials, simplify } from "../../model/families/polynomial.js";
import { apply, type Term } from "../../model/families/term.js";
import { groupBy, pairsOf } from "../../model/partition.js";
import { isTruth, unique } from "./literals.js";

type ProductFact = Extract<Inference, { rule: "product" }>;

const MOST_FACTS = 200;

/** A quotient's axiom multiplies it by the divisor. */
function withDivisor(term: Term): Term {
  if (typeof term === "number" || (term.op !== "div" && term.op !== "mod")) return term;
  return apply("times", term.args[1], apply("div", ...term.args));
}

/**
 * The signs of products that order the monomials of these terms: with `m * d` and `m * n`, that of `m * (n - d)`.
 * Leaving the rest of multiplication out keeps each side condition linear, and so quick to refute or to satisfy.
 */
export function productFacts(terms: readonly Term[]): ProductFact[] {
  const products = terms.flatMap((term) =>
    monomials(withDivisor(term)).map(({ factors }) => factors.filter((factor) => !isTruth(factor))),
  );
  const splits = unique(
    products.filter(({ length }) => length > 1),
    (factors) => `${factors.map(keyOf)}`,
  ).flatMap((factors) =>
    factors.map((factor, i) => ({ factor, rest: simplify(apply("times", ...factors.toSpliced(i, 1))) })),
  );
  const groups = [...groupBy(splits, ({ factor }) => keyOf(factor)).values()].map((group) => ({
    factor: group[0].factor,
    rests: unique(
      group.map(({ rest }) => rest),
      keyOf,
    ),
  }));
  const alone = groups.flatMap(({ factor, rests }) =>
    rests.flatMap((rest) => [0, 1].flatMap((a) => [0, 1].map((b) => [minus(factor, a), minus(rest, b)]))),
  );
  const paired = groups.flatMap(({ factor, rests }) =>
    pairsOf(rests).flatMap(([p, q]) => [0, 1, -1].map((gap) => [factor, minus(minus(p, q), gap)])),
  );
  const facts = [...alone, ...paired].map(
    ([left, right]): ProductFact => ({ rule: "product", left: simplify(left), right: simplify(right) }),
  );
  return unique(facts, ({ left, right }) => `${[left, right].map(keyOf).sort()}`).slice(0, MOST_FACTS);
}
