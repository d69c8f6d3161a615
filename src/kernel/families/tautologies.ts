import { allEqual, and, eq, implies, isIn, ite, le, lt, minus, not, or } from "../../model/families/logic.js";
import { bind, substitute } from "../../model/families/substitute.js";
import { apply, type Loop, type Term } from "../../model/families/term.js";
import type { Comparison, Pigeonhole } from "./proof.js";
import { demand } from "./refusal.js";
import { instantiate, namesOf } from "./schemes.js";

/* Facts of logic and of finite sums. Each is true for some value of the `chosen` indices, whatever the rest are. */

/** That the indices decide the loop: they are a counterexample to a `forall`, or an example of an `exists`. */
function decides(loop: Loop, at: readonly Term[]): { decided: Term; there: Term } {
  demand(loop.op === "forall" || loop.op === "exists", "its loop is no forall or exists");
  const { guard, body } = instantiate(loop, at);
  const polarised = (term: Term): Term => (loop.op === "forall" ? not(term) : term);
  return { decided: polarised(loop), there: and(guard, polarised(body)) };
}

export function instance(loop: Loop, at: readonly Term[]): Term {
  const { decided, there } = decides(loop, at);
  return implies(there, decided);
}

export function witness(loop: Loop, chosen: readonly Term[]): Term {
  const { decided, there } = decides(loop, chosen);
  return implies(decided, there);
}

/** The sign of a product. Side conditions are linear, so this is all that they know of one. */
export function product(left: Term, right: Term): Term {
  const both = apply("times", left, right);
  const signed = (a: Term, b: Term): Term => and(implies(le(0, a), le(0, b)), implies(le(a, 0), le(b, 0)));
  return and(implies(le(0, left), signed(right, both)), implies(le(left, 0), signed(right, apply("negate", both))));
}

/** What the sum adds at these indices: 0 if its generators do not allow them. */
function summand(sum: Loop, at: readonly Term[]): Term {
  demand(sum.op === "sum", "its loop is no sum");
  const { guard, body } = instantiate(sum, at);
  return ite(guard, body, 0);
}

/** If a sum differs from the total of some of its terms, another term has the sign of the difference. */
export function terms(sum: Loop, at: readonly (readonly Term[])[], chosen: readonly Term[]): Term {
  const isNew = (tuple: readonly Term[], end: number): Term =>
    and(...at.slice(0, end).map((earlier) => not(allEqual(tuple, earlier))));
  const summands = at.map((tuple) => summand(sum, tuple));
  const total = apply("add", 0, ...summands.map((term, i) => ite(isNew(at[i], i), term, 0)));
  const other = summand(sum, chosen);
  const sameSign = or(and(lt(total, sum), lt(0, other)), and(lt(sum, total), lt(other, 0)));
  return or(eq(sum, total), and(isNew(chosen, at.length), sameSign));
}

/** The maps pair off the indices on which they undo each other. A term with no partner is compared with 0. */
export function compare({ left, right, forward, backward }: Comparison, chosen: readonly Term[]): Term {
  const [a, b] = [chosen.slice(0, left.generators.length), chosen.slice(left.generators.length)];
  const [onLeft, onRight] = [summand(left, a), summand(right, b)];
  demand(forward.length === b.length && backward.length === a.length, "it gives the wrong number of indices");
  const there = (at: readonly Term[]): Term[] => forward.map((term) => substitute(term, bind(namesOf(left), at)));
  const back = (at: readonly Term[]): Term[] => backward.map((term) => substitute(term, bind(namesOf(right), at)));
  const partner = ite(allEqual(back(there(a)), a), summand(right, there(a)), 0);
  return or(le(left, right), lt(partner, onLeft), and(not(allEqual(there(back(b)), b)), lt(onRight, 0)));
}

export function pigeonhole({ loop, low, high, value }: Pigeonhole, chosen: readonly Term[]): Term {
  const range = loop.generators[0]?.set;
  demand(typeof range === "object" && range.op === "range" && chosen.length === 2, "it needs a range and two names");
  const [first, second] = chosen.map((at) => instantiate(loop, [at]).body);
  const holes = apply("range", low, high);
  const fills = and(le(minus(high, low), minus(range.args[1], range.args[0])), isIn(value, holes));
  const repeats = and(isIn(chosen[1], range), lt(chosen[0], chosen[1]), eq(first, second));
  return implies(fills, and(isIn(chosen[0], range), or(eq(first, value), not(isIn(first, holes)), repeats)));
}
