// "Hypotheses": the tables, with each index replaced by the entry that it names.
import { isEmpty, isInteger, readDomain } from "./domains.js";
import { readExpression, substitute } from "./expressions.js";
import { allDistinct, demand } from "./refusal.js";

const REACHES = {
  domain: ["domain", "boundsD", "boundsZ", "boundsR", "forward", "check"],
  boundsD: ["boundsD", "boundsZ", "boundsR", "check"],
  boundsZ: ["boundsZ", "boundsR", "check"],
  boundsR: ["boundsR", "check"],
  forward: ["forward", "check"],
  check: ["check"],
};

export const reaches = (propagator, level) => propagator.floor.some((own) => REACHES[own].includes(level));
export const isDomainConsistent = (propagator) => reaches(propagator, "domain");
export const isJustDomainConsistent = (propagator) => isDomainConsistent(propagator) && propagator.ceiling === "domain";
export const dominates = (a, b) => b.ceiling !== "none" && reaches(a, b.ceiling);

export function meaningOf({ propagator, scope }, domains) {
  demand(propagator.meaning !== undefined, "meaning-missing");
  return substitute(propagator.meaning, (unknown) => {
    const domain = domains[scope[unknown.v]];
    demand(unknown.op === "var" ? isInteger(domain) : domain?.type === "set", "meaning-type");
    return { ...unknown, v: scope[unknown.v] };
  });
}

/** The parts of a shape, on the given variables for its ports and then its locals. */
export const partsOf = (shape, variables) =>
  shape.parts.map(({ propagator, scope }) => ({ propagator, scope: scope.map((place) => variables[place]) }));

export function checkCluster({ shape, ports }) {
  demand(ports.length === shape.ports, "shape-ports");
  for (const { scope } of shape.parts) {
    demand(allDistinct(scope) && scope.every((place) => place < shape.ports + shape.locals.length), "shape-scope");
  }
}

export const areDistinctVariables = (list, domains) => allDistinct(list) && list.every((v) => v < domains.length);

export function checkModel({ domains, names, constraints }) {
  const locals = constraints.flatMap(({ shape }) => shape.locals);
  demand(![...domains, ...locals].some(isEmpty), "model-empty-domain");
  demand(allDistinct(names.filter((name) => name !== undefined)), "model-name-repeated");
  for (const constraint of constraints) {
    checkCluster(constraint);
    demand(areDistinctVariables(constraint.ports, domains), "model-ports");
  }
}

function binaryMeaning({ ports, locals, parts }) {
  const isBinary = ports === 2 && locals.length === 0 && parts.length === 1 && parts[0].scope.length === 2;
  return isBinary && isJustDomainConsistent(parts[0].propagator) ? parts[0].propagator.meaning : undefined;
}

const equatesBoth = (meaning) => meaning?.op === "eq" && meaning.args.every((x, i) => x.op === "var" && x.v === i);
export const isEquality = (shape) => equatesBoth(binaryMeaning(shape));
export const isDisequality = (shape) => binaryMeaning(shape)?.op === "not" && equatesBoth(binaryMeaning(shape).args[0]);

function entry(table, index) {
  demand(index < table.length, "entry-missing");
  return table[index];
}

const readDefinitions = (definitions) => definitions.map(([v, term]) => [v, readExpression(term)]);

function readPropagator(propagator) {
  const terms = [];
  for (const term of propagator.meaning ?? []) terms.push(readExpression(term, terms));
  return { ...propagator, meaning: terms.at(-1) };
}

function readRuleSet({ rules, evidence }) {
  if (evidence.kind === "supports") return { rules, evidence };
  return { rules, evidence: { ...evidence, definitions: readDefinitions(evidence.definitions) } };
}

/** Reads every table, used or not, and gives the derivations. */
export function readDerivations(certificate) {
  const domains = certificate.domains.map(readDomain);
  const domain = (index) => entry(domains, index);
  const restrictions = (pairs) => pairs.map(([v, index]) => [v, domain(index)]);
  const propagators = certificate.propagators.map(readPropagator);
  const ruleSets = certificate.ruleSets.map(readRuleSet);
  const shapes = certificate.shapes.map(({ ports, locals, parts }, index) => ({
    index,
    ports,
    locals: locals.map(domain),
    parts: parts.map((part) => ({ ...part, propagator: entry(propagators, part.propagator) })),
  }));
  const withShape = (user) => ({ ...user, shape: entry(shapes, user.shape) });

  const argument = (written) =>
    written.kind === "rules"
      ? { ...written, set: entry(ruleSets, written.set) }
      : { ...written, definitions: readDefinitions(written.definitions) };
  const proof = (written) => {
    if (written.kind === "root") return { ...written, reaches: restrictions(written.reaches) };
    return written.kind === "pieces" ? { ...written, arguments: written.arguments.map(argument) } : written;
  };
  const lemmas = certificate.lemmas.map((lemma) => ({
    ...lemma,
    variables: lemma.variables.map(domain),
    goal: lemma.goal.map(withShape),
    premises: lemma.premises.map(withShape),
    proof: proof(lemma.proof),
  }));

  const rewrite = (step) => {
    if (step.rule === "absorb") return { ...step, domains: restrictions(step.domains) };
    return "shape" in step ? withShape(step) : step;
  };
  const model = ({ variables, constraints, normalisation }) => ({
    names: variables.map(({ name }) => name),
    domains: variables.map((variable) => domain(variable.domain)),
    constraints: constraints.map(withShape),
    normalisation: { ...normalisation, steps: normalisation.steps.map(rewrite) },
  });
  return certificate.derivations.map(({ before, after, steps, match }) => ({
    before: model(before),
    after: model(after),
    steps: steps.map((step) => ({ ...step, lemma: entry(lemmas, step.lemma) })),
    match,
  }));
}
