// "Proofs of a lemma": `pieces`, with its arguments `implication` and `rules`.
import { checkTree, cite, concludes, groupBySharing, openUnknownsOf, runChain, unitsOf } from "./chains.js";
import { contains, fits, integers, listOf, rangesOf, sizeOf } from "./domains.js";
import {
  and,
  atomIsTrue,
  eq,
  evaluate,
  nameOf,
  not,
  or,
  substitute,
  sum,
  unknownsOf,
  valuesOf,
  variable,
  within,
} from "./expressions.js";
import { meaningOf } from "./hypotheses.js";
import { allDistinct, demand, equal, upTo } from "./refusal.js";

/** The units on the piece's own variables. `unknowns` and `values` have an entry for each, and the first `outer` are outer. */
function pieceOf(units, { domains, isInner }) {
  const open = openUnknownsOf(and(units), domains);
  const outer = open.filter(({ v }) => !isInner(v));
  const unknowns = [...outer, ...open.filter(({ v }) => isInner(v))];
  const names = unknowns.map(nameOf);
  const own = (x) => (names.includes(nameOf(x)) ? variable(names.indexOf(nameOf(x))) : valuesOf(x, domains)[0][0]);
  const values = unknowns.map((unknown) => valuesOf(unknown, domains));
  return { unknowns, values, outer: outer.length, units: units.map((unit) => substitute(unit, own)) };
}

function atomInLemma(piece, [v, relation, value]) {
  demand(v < piece.outer && relation !== "in" && relation !== "notin", "piece-atom");
  const unknown = piece.unknowns[v];
  if (unknown.op === "var") return [unknown.v, relation, value];
  demand(relation === "=" && (value === 0 || value === 1), "piece-set-atom");
  return [unknown.v, value === 1 ? "in" : "notin", unknown.element];
}

/** Says that the piece is violated when its outer variables are `outerTerms`. */
function violated(piece, outerTerms, definitions) {
  const terms = new Map(outerTerms.entries());
  const expand = (expression) =>
    substitute(expression, ({ op, v }) => {
      demand(op === "var" && terms.has(v), "piece-undefined");
      return terms.get(v);
    });
  for (const [v, term] of definitions) {
    demand(v < piece.unknowns.length && !terms.has(v), "piece-definition");
    terms.set(v, expand(term));
  }
  return not(and([...piece.units.map(expand), ...definitions.map(([v]) => within(terms.get(v), piece.values[v]))]));
}

const count = (conditions) =>
  sum(
    conditions,
    conditions.map(() => 1),
  );

function implication(setting, piece, { by, derived, definitions }) {
  const { domains, links, refute } = setting;
  const parts = cite(setting, by);
  checkTree(parts, domains);
  const meanings = parts.map((part) => meaningOf(part, domains));
  const terms = piece.unknowns.slice(0, piece.outer);
  for (const [v, atoms] of derived) {
    demand(v < piece.outer, "implication-variable");
    const isZeroOne = equal(piece.values[v], [[0, 1]]);
    demand(atoms.length === (isZeroOne ? 1 : sizeOf(piece.values[v])), "implication-atoms");
    const values = isZeroOne ? [1] : listOf(piece.values[v]);
    atoms.forEach((atom, i) => {
      demand(fits(atom, domains) && links.join(atom, atomInLemma(piece, [v, "=", values[i]])), "implication-link");
    });
    const truths = atoms.map(atomIsTrue);
    if (!isZeroOne) refute([...meanings, not(eq(count(truths), 1))], domains, "implication-restrictive");
    terms[v] = sum(truths, values);
  }
  refute([...meanings, violated(piece, terms, definitions)], domains, "implication-follows");
}

/** A domain of the outer variables as flags, which are numbered after those variables. */
function flagsOf(piece) {
  const domains = piece.values.slice(0, piece.outer).map(integers);
  const flags = upTo(piece.outer).map((v) =>
    listOf(piece.values[v]).map((value) => ({ value, flag: variable(domains.push(integers([[0, 1]])) - 1) })),
  );
  const atomHolds = (atom) =>
    and(flags[atom[0]].filter(({ value }) => !contains(rangesOf(atom), value)).map(({ flag }) => not(flag)));
  return { domains, flags, atomHolds };
}

function openByExtremes(piece, flags, { high, definitions }) {
  const inDomain = flags.map((own, v) => or(own.map(({ value, flag }) => and([flag, eq(variable(v), value)]))));
  const notExtreme = flags.map((own, v) => {
    const isBeyond = (value) => ({
      op: "le",
      args: high.includes(v) ? [variable(v), value - 1] : [value + 1, variable(v)],
    });
    return or(own.map(({ value, flag }) => and([flag, isBeyond(value)])));
  });
  const allButOne = { op: "le", args: [count(notExtreme), 1] };
  return and([...inDomain, allButOne, violated(piece, upTo(piece.outer).map(variable), definitions)]);
}

function checkSupport(piece, support) {
  demand(support.length === piece.unknowns.length, "support-values");
  support.forEach((values, v) => {
    demand(values.length > 0 && values.every((value) => contains(piece.values[v], value)), "support-values");
    demand(allDistinct(values), "support-repeats");
  });
  for (const unit of piece.units) {
    const variables = [...new Set(unknownsOf(unit).map(({ v }) => v))];
    const tuples = variables.reduce((heads, v) => heads.flatMap((head) => support[v].map((x) => [...head, x])), [[]]);
    const solutions = tuples.filter((tuple) => evaluate(unit, ({ v }) => tuple[variables.indexOf(v)]) !== 0n);
    const usesAllValues = (v, i) => new Set(solutions.map((tuple) => tuple[i])).size === support[v].length;
    demand(solutions.length > 0 && variables.every(usesAllValues), "support-closed");
  }
  const isSingle = (values) => values.length === 1;
  demand(!support.slice(0, piece.outer).every(isSingle) || support.every(isSingle), "support-solution");
}

function openBySupports(piece, flags, evidence) {
  const supports = evidence.supports.map((support) => support.map((values) => [values].flat()));
  for (const support of supports) checkSupport(piece, support);
  if (piece.outer === 0) return Number(supports.length === 0);
  const liesInDomain = (support) =>
    and(flags.flatMap((own, v) => own.filter(({ value }) => support[v].includes(value)).map(({ flag }) => flag)));
  const isSupported = (v, value) => or(supports.filter((support) => support[v].includes(value)).map(liesInDomain));
  return or(flags.flatMap((own, v) => own.map(({ value, flag }) => and([flag, not(isSupported(v, value))]))));
}

function rules(setting, piece, { set, chains }) {
  demand(set.rules.length === chains.length, "rules-chains");
  const inLemma = (atoms) => (atoms === "fail" ? atoms : atoms.map((atom) => atomInLemma(piece, atom)));
  set.rules.forEach(({ when, gives }, i) => {
    demand(concludes(runChain(setting, chains[i], inLemma(when)), inLemma(gives)), "rules-conclusion");
  });
  const { domains, flags, atomHolds } = flagsOf(piece);
  const allHold = (atoms) => (atoms === "fail" ? 0 : and(atoms.map(atomHolds)));
  const notFailed = flags.map((own) => or(own.map(({ flag }) => flag)));
  const leftAlone = set.rules.map(({ when, gives }) => or([not(allHold(when)), allHold(gives)]));
  const notClosed = (set.evidence.kind === "extremes" ? openByExtremes : openBySupports)(piece, flags, set.evidence);
  setting.refute([...notFailed, ...leftAlone, notClosed], domains, "rules-complete");
}

const ARGUMENTS = { implication, rules };

export function pieces(setting, proof) {
  const { goal, domains, isInner } = setting;
  for (const { propagator } of goal) demand(propagator.ceiling !== "none", "piece-ceiling");
  const units = goal.flatMap((part) => unitsOf(part, domains));
  const left = groupBySharing(units, (unit) => openUnknownsOf(unit, domains).filter(({ v }) => isInner(v)))
    .map((group) => pieceOf(group, setting))
    .filter((piece) => piece.unknowns.length > 0 || evaluate(and(piece.units)) === 0n);
  demand(left.length === proof.arguments.length, "lemma-arguments");
  for (const [i, argument] of proof.arguments.entries()) ARGUMENTS[argument.kind](setting, left[i], argument);
}
