/** Short ways to write the small networks and proofs of the fixtures. */
import { LINK } from "../../../src/kernel/network.js";
import { Kernel, Theorem } from "../../../src/kernel/theorem.js";
import { Budget } from "../../../src/model/budget.js";
import { eq, le, lt, ne, variable } from "../../../src/model/expr.js";

export { BOOLEAN } from "../../../src/model/domain.js";
export const [a, b, c] = [0, 1, 2].map(variable);
export const int = (low, high) => ({ type: "int", values: low <= high ? [[low, high]] : [] });
export const THREE = int(1, 3);
export const SET = { type: "set", lower: [], upper: [[1, 1]] };

export const propagator = (meaning, floor = ["domain"], ceiling = "domain") => ({ meaning, floor, ceiling });
export const shape = (ports, parts, locals = []) => ({
  ports,
  locals,
  parts: parts.map(([own, ...scope]) => ({ propagator: own, scope })),
});
/** The shape of one propagator on this many ports. */
export const single = (ports, ...stated) => shape(ports, [[propagator(...stated), ...Array(ports).keys()]]);
export const on = (own, ...ports) => ({ shape: own, ports });
export const only = (own) => own.parts[0].propagator;
export const [LE, LT, EQ, NE] = [le, lt, eq, ne].map((relation) => single(2, relation(a, b)));

/** A name that starts with `_` is that of an introduced variable. */
export const network = (domains, constraints = []) => ({
  variables: Object.entries(domains).map(([name, domain]) => ({ name: name[0] === "_" ? undefined : name, domain })),
  constraints,
});

export const normalising = (stated, steps = [], views = [], links = []) =>
  new Kernel().normalise(stated, { steps, views, links }, Budget.of());

/** By default each variable is matched with the one in its place. */
export function deriving(
  before,
  steps,
  after,
  { match = after.variables.map((_, v) => [v, v]), claim = "equivalent" } = {},
) {
  const [from, to] = [before, after].map((own) => Theorem.reflexive(own));
  return new Kernel().derive(from, { steps, match, claim }, to, Budget.of());
}

export const lemma = (variables, proof, rest = {}) => ({
  variables,
  goal: [],
  hidden: [],
  premises: [],
  links: [],
  proof,
  ...rest,
});

/** One step that removes the goal from a network that has it, the premises and the links. `model` overrides that. */
export function removing(domains, goal, proof, { model = {}, ...rest } = {}) {
  const own = lemma(Object.values(domains), proof, { goal: [goal], ...rest });
  const { kept = [...own.premises, ...own.links.map((link) => on(LINK, ...link))], gone = [goal] } = model;
  const { ports = [...own.variables.keys()], variables = domains } = model;
  return deriving(
    network(variables, [...kept, ...gone]),
    [{ action: "remove", lemma: own, ports }],
    network(variables, kept),
  );
}

const pieces = (argument) => ({ kind: "pieces", arguments: [argument] });
export const implication = (by = [], rest = {}) =>
  pieces({ kind: "implication", by, derived: [], definitions: [], relaxed: false, ...rest });
export const byRules = (supports, rules = [], chains = rules.map(() => [])) =>
  pieces({ kind: "rules", set: { rules, evidence: { kind: "supports", supports } }, chains });
export const same = (image, chain = []) => ({ kind: "same", image, chain });
export const root = (reaches, chain = []) => ({ kind: "root", reaches, chain });
