// "Normalisation". Each rule changes `model`, in which a constraint that has been taken is undefined.
import { fits, holds, isEmpty, isFixed, isSameDomain, isZeroOne, kindOf, meet, negate } from "./domains.js";
import { and, atomIsTrue, eq, isSameExpression, liesIn, not, substitute, sum } from "./expressions.js";
import {
  areDistinctVariables,
  checkCluster,
  checkModel,
  dominates,
  isDomainConsistent,
  isJustDomainConsistent,
  meaningOf,
  partsOf,
  reaches,
} from "./hypotheses.js";
import { Links, readThrough } from "./links.js";
import { allDistinct, demand, equal } from "./refusal.js";

function take(model, place) {
  const constraint = model.constraints[place];
  demand(constraint !== undefined, "rewrite-constraint");
  demand(constraint.shape.locals.length === 0, "rewrite-locals");
  model.constraints[place] = undefined;
  return { ...constraint, parts: partsOf(constraint.shape, constraint.ports) };
}

const isFree = (model, v) =>
  model.names[v] === undefined &&
  !model.absorbed.some(([a, b]) => a[0] === v || b[0] === v) &&
  !model.constraints.some((constraint) => constraint?.ports.includes(v));

function absorb(model, step, refute) {
  for (const place of step.constraints) {
    const { shape, ports, parts } = take(model, place);
    demand(parts.length === 1 && isDomainConsistent(parts[0].propagator), "absorb-floor");
    const old = model.domains;
    const narrowed = [...old];
    for (const [port, domain] of step.domains) {
      demand(port < ports.length && kindOf(old[ports[port]]) === kindOf(domain), "absorb-restriction");
      narrowed[ports[port]] = meet(narrowed[ports[port]], domain);
      demand(!isEmpty(narrowed[ports[port]]), "rewrite-failure");
    }
    const links = step.links.map((link) => link.map(([port, relation, value]) => [ports[port], relation, value]));
    for (const atom of links.flat()) demand(fits(atom, old), "absorb-atom");

    const meaning = meaningOf(parts[0], old);
    const consequence = and([
      ...ports.filter((v) => narrowed[v] !== old[v]).map((v) => liesIn(v, narrowed[v], old[v])),
      ...links.map(([a, b]) => eq(atomIsTrue(a), atomIsTrue(b))),
    ]);
    refute([meaning, not(consequence)], old, "absorb-implied");
    if (step.keep) model.constraints[place] = { shape, ports };
    else {
      demand(parts[0].propagator.ceiling !== "none", "absorb-ceiling");
      demand(links.length <= 1 && links.every(([a, b]) => a[0] !== b[0]), "absorb-one-link");
      refute([consequence, not(meaning)], old, "absorb-implies");
    }
    model.domains = narrowed;
    model.absorbed.push(...links);
  }
}

function settle(model) {
  demand(new Links(model.absorbed).follow(model.domains), "rewrite-failure");
}

function split(model, { constraint, shape }) {
  const { ports, parts } = take(model, constraint);
  const [old] = parts;
  demand(parts.length === 1 && reaches(old.propagator, "boundsR"), "split-floor");
  const meaning = meaningOf(old, model.domains);
  demand(meaning.op === "eq" && meaning.args[0].op === "sum" && typeof meaning.args[1] === "number", "split-floor");
  const [{ args, coefficients }, constant] = meaning.args;
  const variables = args.filter((argument) => typeof argument !== "number");
  for (const { op } of variables) demand(op === "var", "split-floor");

  checkCluster({ shape, ports });
  const pieces = partsOf(shape, ports);
  demand(shape.locals.length === 0 && pieces.length >= 2, "split-halves");
  [1, -1].forEach((sign, i) => {
    const signed = coefficients.map((coefficient) => sign * coefficient);
    const half = { op: "le", args: [sum(args, signed), sign * constant] };
    demand(isJustDomainConsistent(pieces[i].propagator), "split-halves");
    demand(isSameExpression(meaningOf(pieces[i], model.domains), half), "split-halves");
  });
  if (pieces.length === 2) {
    const isUnit = coefficients.every((c) => Math.abs(c) === 1) && allDistinct(variables.map(({ v }) => v));
    const { ceiling } = old.propagator;
    demand(ceiling === "boundsR" || (ceiling === "boundsZ" && isUnit), "split-equation");
  } else demand(pieces.length === 3 && isSamePart(pieces[2], old), "split-equation");
  model.constraints[constraint] = { shape, ports };
}

function copy(model, { variables, definition, takers, helpful }, refute) {
  const defining = definition.map((place) => take(model, place));
  const groups = takers.map((group) => group.map((place) => ({ place, ...take(model, place) })));
  demand(groups.length > 0, "copy-takers");
  const [shared, ...others] = variables;
  demand(areDistinctVariables(variables, model.domains) && variables.every((v) => isFree(model, v)), "copy-private");
  demand(isZeroOne(model.domains[shared]), "copy-private");
  for (const { ports, parts } of groups.flat()) {
    demand(!ports.some((v) => others.includes(v)), "copy-private");
    for (const part of parts.filter(({ scope }) => scope.includes(shared))) {
      demand(isJustDomainConsistent(part.propagator), "copy-exact");
      const at = (value) => substitute(meaningOf(part, model.domains), (x) => (x.v === shared ? value : x));
      refute([at(1 - helpful), not(at(helpful))], model.domains, "copy-monotone");
    }
  }
  for (const group of groups) {
    const copies = new Map(variables.map((v) => [v, model.domains.push(model.domains[v]) - 1]));
    const copied = ({ shape, ports }) => ({ shape, ports: ports.map((v) => copies.get(v) ?? v) });
    for (const taker of group) model.constraints[taker.place] = copied(taker);
    model.constraints.push(...defining.map(copied));
  }
}

const isSamePart = (a, b) => a.propagator === b.propagator && equal(a.scope, b.scope);

const areAlike = (a, b, domains) =>
  isSamePart(a, b) ||
  (dominates(a.propagator, b.propagator) &&
    dominates(b.propagator, a.propagator) &&
    equal(a.scope.toSorted(), b.scope.toSorted()) &&
    isSameExpression(meaningOf(a, domains), meaningOf(b, domains)));

function group(model, { constraints, shape, variables }) {
  const old = constraints.flatMap((place) => take(model, place).parts);
  demand(constraints.length > 0 && variables.length === shape.ports + shape.locals.length, "group-variables");
  demand(areDistinctVariables(variables, model.domains), "group-variables");
  const cluster = { shape, ports: variables.slice(0, shape.ports) };
  checkCluster(cluster);
  variables.slice(shape.ports).forEach((v, i) => {
    demand(isSameDomain(shape.locals[i], model.domains[v]), "group-domain");
    demand(isFixed(model.domains[v]) || isFree(model, v), "group-private");
  });
  const parts = partsOf(shape, variables);
  demand(parts.length === old.length && parts.every((part, i) => areAlike(part, old[i], model.domains)), "group-parts");
  model.constraints[constraints[0]] = cluster;
}

function applyViews({ names, domains, constraints, absorbed }, { views, links }) {
  const atoms = [...views.flatMap(([v, atom]) => [[v, "=", 1], atom]), ...links.flat()];
  for (const atom of atoms) demand(fits(atom, domains), "view-atom");
  const viewOf = new Map(views);
  const isEliminated = (v) => viewOf.has(v) && names[v] === undefined;
  const [known, kept] = [new Links(absorbed), new Links(links)];
  for (const [v, atom] of views) {
    demand(isZeroOne(domains[v]) && known.join([v, "=", 1], atom), "view-joined");
    demand(!(isEliminated(v) && isFixed(domains[v])), "view-open");
    demand(!isEliminated(atom[0]), "view-eliminated");
  }
  for (const [a, b] of links) demand(known.join(a, b), "view-new-link");
  for (const link of absorbed) {
    const [a, b] = link.map((x) => (isEliminated(x[0]) ? readThrough(x, viewOf.get(x[0]), "view-lost-link") : x));
    const bothHold = (x, y) => holds(x, domains) && holds(y, domains);
    demand(kept.join(a, b) || bothHold(a, b) || bothHold(negate(a), negate(b)), "view-lost-link");
  }
  const viewed = constraints
    .filter((constraint) => constraint !== undefined)
    .map(({ shape, ports }) => ({ shape, ports: ports.map((v) => viewOf.get(v) ?? v) }));
  return { names, domains, clusters: [...viewed, ...links.map((ports) => ({ ports }))] };
}

const RULES = { absorb, settle, split, copy, group };

/** The model's names, domains and clusters after its normalisation. A cluster made for a link has no shape. */
export function normalise(stated, refute) {
  checkModel(stated);
  const model = { ...stated, domains: [...stated.domains], constraints: [...stated.constraints], absorbed: [] };
  for (const step of stated.normalisation.steps) RULES[step.rule](model, step, refute);
  return applyViews(model, stated.normalisation);
}
