// Valid certificates for the rules that the prover does not use on tiny models. They have no flat models.
import { eq, not, sum, variable } from "../second-checker/expressions.js";

const [a, b, c] = [0, 1, 2].map(variable);
const le = (...args) => ({ op: "le", args });
const has = (v, element) => ({ op: "member", v, element });
const int = (...values) => ({ type: "int", values });
const [TWO, THREE] = [int([1, 2]), int([1, 3])];
const BOOLEAN = { type: "bool", values: [[0, 1]] };
const SET = { type: "set", lower: [], upper: [[1, 2]] };

/** A propagator, as the function that puts it on its ports. */
function propagator(meaning, floor = ["domain"], ceiling = "domain") {
  const stated = { meaning: [meaning], floor, ceiling };
  return (...ports) => ({ stated, ports });
}

/** A variable whose name starts with `_` is introduced. Each step holds its lemma, and each argument its rule set. */
function certificate(before, steps, after, match = Object.keys(after.variables).map((_, v) => [v, v])) {
  const tables = { domains: [], propagators: [], shapes: [], ruleSets: [], lemmas: [] };
  const enter = (table, entry) => {
    const index = tables[table].findIndex((other) => JSON.stringify(other) === JSON.stringify(entry));
    return index < 0 ? tables[table].push(entry) - 1 : index;
  };
  const domain = (stated) => enter("domains", stated);
  const restrictions = (pairs) => pairs.map(([v, stated]) => [v, domain(stated)]);
  const cluster = ({ stated, ports }) => {
    const parts = [{ propagator: enter("propagators", stated), scope: [...ports.keys()] }];
    return { shape: enter("shapes", { ports: ports.length, locals: [], parts }), ports };
  };
  const model = ({ variables, constraints, absorbing = [] }) => ({
    variables: Object.entries(variables).map(([name, own]) => ({
      ...(name[0] !== "_" && { name }),
      domain: domain(own),
    })),
    constraints: constraints.map(cluster),
    flat: { variables: [], calls: [], goal: { kind: "satisfy", search: [] } },
    normalisation: {
      steps: absorbing.map((step) => ({ ...step, domains: restrictions(step.domains) })),
      views: [],
      links: [],
    },
  });
  const argument = (own) => (own.set ? { ...own, set: enter("ruleSets", own.set) } : own);
  const step = ({ action, ports, variables, goal = [], hidden = [], premises, proof }) => {
    const written = {
      ...proof,
      ...(proof.reaches && { reaches: restrictions(proof.reaches) }),
      ...(proof.arguments && { arguments: proof.arguments.map(argument) }),
    };
    const clusters = { goal: goal.map(cluster), premises: premises.map(cluster) };
    const lemma = { variables: variables.map(domain), ...clusters, hidden, links: [], proof: written };
    return { action, lemma: enter("lemmas", lemma), ports: ports ?? [...variables.keys()] };
  };
  const derivation = { scenarios: [], before: model(before), after: model(after), steps: steps.map(step), match };
  const heading = { format: "propcert-certificate", version: 2, profile: "ideal", claim: "equivalent" };
  return JSON.parse(JSON.stringify({ ...heading, removed: [], calls: [], ...tables, derivations: [derivation] }));
}

function removing(variables, premises, goal, proof, absorbing = []) {
  const step = { action: "remove", variables: Object.values(variables), goal: [goal], premises, proof };
  const model = (constraints) => ({ variables, constraints, absorbing });
  return certificate(model([...premises, goal]), [step], model(premises));
}

const pieces = (argument) => ({ kind: "pieces", arguments: [argument] });
const implication = (rest) =>
  pieces({ kind: "implication", by: [0], derived: [], definitions: [], relaxed: false, ...rest });
const infer = (part, ...gives) => ({ by: [part], gives });

/** Rules that each take one atom to another, by way of a third. Each is [when, part, middle, part, gives]. */
function twoStepRules(rules, evidence) {
  const set = { rules: rules.map((rule) => ({ when: [rule[0]], gives: [rule[4]] })), evidence };
  return pieces({
    kind: "rules",
    set,
    chains: rules.map(([, p, middle, q, gives]) => [infer(p, middle), infer(q, gives)]),
  });
}

function weakChain() {
  const rest = { y: TWO, z: int([1, 1], [3, 3]), w: int([2, 2]) };
  const before = { x: int([0, 0], [2, 3]), ...rest };
  const premises = [
    propagator(eq(sum([a, b], [1, 1]), c), ["boundsZ"])(0, 1, 2),
    propagator(not(eq(a, b)), ["forward"])(3, 0),
    propagator(le(a, b), ["check"], "none")(0, 3),
  ];
  const chain = [infer(0, [0, "<=", 2]), infer(1, [0, "!=", 2]), infer(2), infer(0, [2, "<=", 2])];
  const reaches = [
    [0, int([0, 0])],
    [2, int([1, 1])],
  ];
  return certificate(
    { variables: before, constraints: premises },
    [{ action: "narrow", variables: Object.values(before), premises, proof: { kind: "root", chain, reaches } }],
    { variables: { x: int([0, 0]), ...rest, z: int([1, 1]) }, constraints: premises },
  );
}

function hiddenVariables() {
  const less = propagator(not(le(b, a)))(0, 1);
  const difference = sum([a, b], [-1, 1]);
  const gap = propagator(eq(difference, c), ["boundsZ"], "boundsZ")(0, 1, 2);
  const larger = propagator(eq({ op: "max", args: [a, b] }, c))(0, 1, 2);
  const defining = (goal, domain, term) => ({
    variables: [THREE, THREE, domain],
    goal: [goal],
    hidden: [2],
    premises: [less],
    proof: implication({ definitions: [[2, term]] }),
  });
  return certificate(
    { variables: { x: THREE, y: THREE, _gap: TWO }, constraints: [less, gap] },
    [
      { action: "remove", ...defining(gap, TWO, difference) },
      { action: "add", ports: [0, 1, 3], ...defining(larger, int([2, 3]), b) },
    ],
    { variables: { x: THREE, y: THREE, _larger: int([2, 3]) }, constraints: [less, larger] },
    [
      [0, 0],
      [1, 1],
      [3, 2],
    ],
  );
}

function dominatedCopy() {
  const total = eq(sum([a, b], [1, 1]), c);
  const premises = [propagator(total, ["boundsD"], "domain")(0, 1, 2)];
  const goal = propagator(total, ["boundsR"], "boundsZ")(0, 1, 3);
  const declared = { x: THREE, y: THREE, z: int([2, 2], [4, 6]) };
  const variables = { ...declared, _copy: int([2, 6]) };
  const proof = { kind: "same", chain: [], image: [0] };
  return certificate(
    { variables, constraints: [...premises, goal] },
    [{ action: "remove", variables: Object.values(variables), goal: [goal], hidden: [3], premises, proof }],
    { variables: declared, constraints: premises },
  );
}

function extremes() {
  const onBounds = propagator(le(a, b), ["boundsZ"]);
  const rules = [
    ...[2, 3].map((d) => [[0, ">=", d], 0, [2, ">=", d], 1, [1, ">=", d]]),
    ...[1, 2].map((d) => [[1, "<=", d], 1, [2, "<=", d], 0, [0, "<=", d]]),
  ];
  const proof = twoStepRules(rules, { kind: "extremes", high: [1], definitions: [] });
  return removing(
    { x: THREE, z: THREE, y: THREE },
    [onBounds(0, 2), onBounds(2, 1)],
    propagator(le(a, b))(0, 1),
    proof,
  );
}

function rulesOnASet() {
  const premises = [propagator(le(has(0, 1), has(0, 2)))(0), propagator(le(has(0, 2), b))(0, 1)];
  const rules = [
    { when: [[0, "=", 1]], gives: [[1, "=", 1]] },
    { when: [[1, "=", 0]], gives: [[0, "=", 0]] },
  ];
  const chains = [[infer(0, [0, "in", 2]), infer(1, [1, "=", 1])], [{ by: [0, 1], gives: [[0, "notin", 1]] }]];
  const set = {
    rules,
    evidence: {
      kind: "supports",
      supports: [
        [0, 0],
        [[0, 1], 1],
        [0, 1],
        [1, 1],
      ],
    },
  };
  const goal = propagator(le(has(0, 1), b))(0, 1);
  return removing({ S: SET, p: BOOLEAN }, premises, goal, pieces({ kind: "rules", set, chains }));
}

function keptAndRelaxed() {
  const different = propagator({ op: "distinct", args: [a, b, c] })(0, 1, 2);
  const keeping = { rule: "absorb", constraints: [0], domains: [[2, int([2, 4])]], links: [], keep: true };
  const goal = propagator(le(3, a), ["forward"])(2);
  return removing({ x: TWO, y: TWO, z: int([1, 4]) }, [different], goal, implication({ relaxed: true }), [keeping]);
}

export const UNUSUAL = [weakChain, hiddenVariables, dominatedCopy, extremes, rulesOnASet, keptAndRelaxed].map(
  (make) => [make.name, make()],
);
