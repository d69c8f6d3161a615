// "Side conditions" of docs/all-data.md: the formula of each inference.
import { demand } from "../refusal.js";
import {
  and,
  apply,
  bind,
  bodyAt,
  data,
  eq,
  implies,
  index,
  isIn,
  ite,
  le,
  lt,
  meets,
  namesOf,
  not,
  occurrencesOf,
  or,
  sameTuple,
  substitute,
} from "./terms.js";
import { partsOf } from "./total-form.js";

const minus = (a, b) => apply("subtract", a, b);
const pick = ({ name, args }, value) => data(`pick#${name}`, ...args, value);

/** T(at). */
const termAt = (loop, at) => ite(meets(loop, at), bodyAt(loop, at), 0);

function demandLoop(loop, ops, ...tuples) {
  demand(ops.includes(loop.op), "all-data-loop");
  for (const tuple of tuples) demand(tuple.length === loop.generators.length, "all-data-arity");
}

/** That the loop has the value that one round can settle, and that the round at `at` settles it. */
function settling(loop, at) {
  demandLoop(loop, ["forall", "exists"], at);
  const signed = loop.op === "forall" ? not : (term) => term;
  return [signed(loop), and(meets(loop, at), signed(bodyAt(loop, at)))];
}

const instance = ({ loop, at }) => implies(...settling(loop, at).toReversed());
const witness = ({ loop, names }) => implies(...settling(loop, names.map(index)));

function lemma({ lemma: place, at }, { lemmas, proving }) {
  const { names, statement, measure } = lemmas[place] ?? {};
  demand(place < proving || (place === proving && measure !== undefined), "all-data-lemma");
  demand(at.length === names.length, "all-data-arity");
  const there = (term) => substitute(term, bind(names, at));
  return place < proving
    ? there(statement)
    : implies(and(le(0, there(measure)), lt(there(measure), measure)), there(statement));
}

function support({ family, part: place, at, occurrence, inner, value, name }, { premises }) {
  const premise = premises.get(family);
  const part = premise && partsOf(premise.family)[place];
  const chosen = part && occurrencesOf(part.body)[occurrence];
  demand(chosen !== undefined, "all-data-premise");
  demand(at.length === part.generators.length && inner.length === chosen.around.length, "all-data-arity");
  const supporting = (access, position, indices) =>
    pick(
      access,
      premise.level === "domain" ? data(`${name}#${access.name}`, ...access.args) : data(name, position, ...indices),
    );
  let position = 0;
  const body = substitute(part.body, bind(namesOf(part.generators), at), (access, indices) =>
    supporting(access, position++, indices),
  );
  const cell = substitute(chosen.term, bind(namesOf([...part.generators, ...chosen.around]), [...at, ...inner]));
  return implies(meets(part, at), and(body, eq(supporting(cell, occurrence, inner), pick(cell, value))));
}

function candidate({ values }, { family, variable }) {
  demand(family !== undefined, "all-data-candidate");
  const valueOfCell = (access) => {
    const term = values.find(({ array }) => array === access.name)?.value ?? 0;
    const picked = pick(access, substitute(term, new Map(access.args.map((x, i) => [`argument#${i + 1}`, x]))));
    return access.name === variable.name ? ite(sameTuple(access.args, variable.args), index("value#"), picked) : picked;
  };
  return not(substitute(family.body, new Map(), valueOfCell));
}

function product({ left, right }) {
  const [up, down] = [(term) => le(0, term), (term) => le(term, 0)];
  const both = (first, second) => and(first(left), second(right));
  const times = apply("times", left, right);
  return and(
    implies(or(both(up, up), both(down, down)), up(times)),
    implies(or(both(up, down), both(down, up)), down(times)),
  );
}

function terms({ loop, at, names }) {
  demandLoop(loop, ["sum"], names, ...at);
  const noneOf = (tuple, others) => and(...others.map((other) => not(sameTuple(tuple, other))));
  const rest = minus(
    loop,
    apply("add", ...at.map((tuple, i) => ite(noneOf(tuple, at.slice(0, i)), termAt(loop, tuple), 0))),
  );
  const other = termAt(loop, names.map(index));
  const sameSign = or(and(lt(0, rest), lt(0, other)), and(lt(rest, 0), lt(other, 0)));
  return or(eq(rest, 0), and(noneOf(names.map(index), at), sameSign));
}

function compare({ left, right, forward, backward, names }) {
  const [a, b] = [names.slice(0, left.generators.length).map(index), names.slice(left.generators.length).map(index)];
  demandLoop(left, ["sum"], a, backward);
  demandLoop(right, ["sum"], b, forward);
  const mapping = (loop, images) => (tuple) => images.map((body) => bodyAt({ ...loop, body }, tuple));
  const [there, back] = [mapping(left, forward), mapping(right, backward)];
  const partnerOfA = ite(sameTuple(back(there(a)), a), termAt(right, there(a)), 0);
  const isAlone = not(sameTuple(there(back(b)), b));
  return or(le(left, right), lt(partnerOfA, termAt(left, a)), and(lt(termAt(right, b), 0), isAlone));
}

function pigeonhole({ loop, low, high, value, names }) {
  const range = loop.generators[0]?.set;
  demand(loop.generators.length === 1 && range.op === "range" && names.length === 2, "all-data-loop");
  const [first, second] = names.map(index);
  const [holes, own] = [apply("range", low, high), bodyAt(loop, [first])];
  const isCrowded = and(le(minus(high, low), minus(range.args[1], range.args[0])), isIn(value, holes));
  const shares = and(isIn(second, range), lt(first, second), eq(own, bodyAt(loop, [second])));
  return implies(isCrowded, and(isIn(first, range), or(eq(own, value), not(isIn(own, holes)), shares)));
}

export const FORMULAS = { instance, witness, lemma, support, candidate, product, terms, compare, pigeonhole };
