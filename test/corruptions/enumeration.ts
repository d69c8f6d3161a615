// Decides a certificate's claim from its hypotheses alone, by visiting every closed domain and every solution.
import { createHash } from "node:crypto";
import { contains, isEmpty, kindOf, listOf, sizeOf } from "../second-checker/domains.js";
import { evaluate } from "../second-checker/expressions.js";
import { partsOf, reaches, readDerivations } from "../second-checker/hypotheses.js";
import { LEVELS } from "./levels.js";

const isLinear = (term) =>
  typeof term === "number" || term.op === "var" || (term.op === "sum" && term.args.every(isLinear));

/** The cells of a variable. A set has one for each of `elements`, and an opaque variable is given two values. */
function cellsOf(domain, elements) {
  if (domain.type === "opaque") return [[0, 1]];
  if (domain.type !== "set") return [listOf(domain.values)];
  return elements.map((e) => [0, 1].filter((has) => (has ? contains(domain.upper, e) : !contains(domain.lower, e))));
}

/** What is stated without a meaning gets an arbitrary one. An unknown of the wrong type, or out of scope, is 0. */
function relationOf(meaning, identity, cells) {
  if (meaning === undefined) return (tuple) => createHash("md5").update(`${identity} ${tuple}`).digest()[0] < 200;
  const lookUp = (tuple) => (unknown) => {
    const element = unknown.op === "member" ? unknown.element : undefined;
    return tuple[cells.findIndex((cell) => cell.place === unknown.v && cell.element === element)] ?? 0;
  };
  return (tuple) => evaluate(meaning, lookUp(tuple)) !== 0n;
}

const pruningMemory = new Map();

/** A part, as a function from the values of its cells to what is left of them after a round at each of the levels. */
function prunerOf({ meaning, identity }, cells, levels) {
  const relation = (expression) => ({ isSolution: relationOf(expression, identity, cells) });
  const isEquation = meaning?.op === "eq" && meaning.args.every(isLinear);
  const halves = isEquation
    ? [meaning.args, meaning.args.toReversed()].map((args) => relation({ op: "le", args }))
    : undefined;
  const part = { ...relation(meaning), halves, variableOfCell: cells.map(({ place }) => place) };
  const key = JSON.stringify([meaning ?? identity, cells, levels]);
  const memory = pruningMemory.get(key) ?? new Map();
  if (pruningMemory.size > 2000) pruningMemory.clear();
  pruningMemory.set(key, memory);
  return (box) => {
    const text = box.join(" ");
    if (!memory.has(text))
      memory.set(
        text,
        levels.reduce((left, level) => left && LEVELS[level](left, part), box),
      );
    return memory.get(text);
  };
}

/** The model as cells, the declared ones first and in the order of their names. */
function layOut({ names, domains: stated, constraints }, elements) {
  const domains = [...stated];
  const parts = constraints.flatMap(({ shape, ports }) =>
    partsOf(shape, [...ports, ...shape.locals.map((own) => domains.push(own) - 1)]),
  );
  const declared = names
    .filter((name) => name !== undefined)
    .toSorted()
    .map((name) => names.indexOf(name));
  const start = [];
  const cellsOfVariable = [];
  for (const v of new Set([...declared, ...domains.keys()])) {
    cellsOfVariable[v] = cellsOf(domains[v], elements).map((values) => start.push(values) - 1);
  }
  return {
    start: domains.some(isEmpty) ? undefined : start,
    signature: JSON.stringify(declared.map((v) => [names[v], kindOf(domains[v]), domains[v].text])),
    declared: declared.flatMap((v) => cellsOfVariable[v]).length,
    parts: parts.map(({ propagator, scope }) => ({
      propagator,
      at: scope.flatMap((v) => cellsOfVariable[v]),
      cells: scope.flatMap((v, place) =>
        domains[v].type === "set" ? elements.map((element) => ({ place, element })) : [{ place }],
      ),
    })),
  };
}

/** Gives the function that takes a state to its fixpoint. `changed` is the one cell that has changed since the last. */
function propagation({ parts }, levelsOf) {
  const pruners = parts.map(({ propagator, cells, at }) => ({
    at,
    prune: prunerOf(propagator, cells, levelsOf(propagator)),
  }));
  const watching = [];
  for (const pruner of pruners) for (const cell of pruner.at) watching[cell] = [...(watching[cell] ?? []), pruner];
  return (from, changed) => {
    if (from === undefined) return undefined;
    const state = [...from];
    const queue = new Set(changed === undefined ? pruners : watching[changed]);
    for (const pruner of queue) {
      queue.delete(pruner);
      const box = pruner.prune(pruner.at.map((cell) => state[cell]));
      if (box === undefined) return undefined;
      for (const [i, cell] of pruner.at.entries()) {
        if (box[i].length === state[cell].length) continue;
        state[cell] = box[i];
        for (const other of watching[cell]) queue.add(other);
      }
    }
    return state;
  };
}

const declaredPart = (state, model) => state.slice(0, model.declared).join(" ");

/** Each closed domain lies below a larger one less one value, so this finds them all. */
function closedDomainsOf(model, levelsOf) {
  const fixpoint = propagation(model, levelsOf);
  const found = new Set();
  const tried = new Set();
  const visit = (state) => {
    if (state === undefined || found.has(declaredPart(state, model))) return;
    found.add(declaredPart(state, model));
    state.slice(0, model.declared).forEach((values, cell) => {
      for (const value of values.length > 1 ? values : []) {
        const next = state.with(
          cell,
          values.filter((other) => other !== value),
        );
        if (tried.size < tried.add(declaredPart(next, model)).size) visit(fixpoint(next, cell));
      }
    });
  };
  visit(fixpoint(model.start));
  return found;
}

function solutionsOf(model) {
  const fixpoint = propagation(model, () => ["domain"]);
  const found = new Set();
  const search = (state) => {
    if (state === undefined) return false;
    const cell = state.findIndex((values) => values.length > 1);
    if (cell < 0) return Boolean(found.add(declaredPart(state, model)));
    const branch = (value) => search(fixpoint(state.with(cell, [value]), cell));
    return cell < model.declared ? state[cell].filter(branch).length > 0 : state[cell].some(branch);
  };
  search(fixpoint(model.start));
  return found;
}

const strongest = ({ ceiling }) => [ceiling === "none" ? "domain" : ceiling];
const hasRoom = (propagator) => !reaches(propagator, strongest(propagator)[0]);
const isContradictory = (propagator) =>
  !propagator.floor.every((level) => reaches({ floor: strongest(propagator) }, level));

/** All propagators at their floors, all at their ceilings, and each one alone at its ceiling. */
function strengthsToTry(models) {
  const loose = [...new Set(models.flatMap(({ parts }) => parts.map(({ propagator }) => propagator)))].filter(hasRoom);
  const raised = [[], ...loose.map((one) => [one]), ...(loose.length > 1 ? [loose] : [])];
  return raised.map((high) => (propagator) => (high.includes(propagator) ? strongest(propagator) : propagator.floor));
}

function judge(models, claim) {
  const isSubset = (a, b) => [...a].every((member) => b.has(member));
  const agree = ([before, after]) => isSubset(before, after) && (claim === "stronger" || before.size === after.size);
  if (models[0].signature !== models[1].signature) return "variables differ";
  if (!agree(models.map(solutionsOf))) return "solutions differ";
  if (strengthsToTry(models).every((levelsOf) => agree(models.map((model) => closedDomainsOf(model, levelsOf)))))
    return "true";
  return models.some(({ parts }) => parts.some(({ propagator }) => isContradictory(propagator)))
    ? "vacuous"
    : "fixpoints differ";
}

const verdictMemory = new Map();

/**
 * "true", or what differs, for the certificate's first derivation. It is "vacuous" if the solutions agree, and the
 * fixpoints differ where a floor is above its ceiling: no propagator meets that hypothesis.
 */
export function enumerate(certificate) {
  const propagators = certificate.propagators.map((propagator, identity) => ({ ...propagator, identity }));
  const derivations = [{ ...certificate.derivations[0], steps: [] }];
  const [{ before, after }] = readDerivations({ ...certificate, propagators, derivations, lemmas: [], ruleSets: [] });
  const domains = [before, after].flatMap((model) => [
    ...model.domains,
    ...model.constraints.flatMap(({ shape }) => shape.locals),
  ]);
  const elements = [...new Set(domains.flatMap(({ upper }) => listOf(upper ?? [])))].sort();
  const models = [before, after].map((model) => layOut(model, elements));
  const key = createHash("md5")
    .update(JSON.stringify([models, certificate.claim]))
    .digest("base64");
  if (!verdictMemory.has(key)) verdictMemory.set(key, judge(models, certificate.claim));
  return verdictMemory.get(key);
}

/** Whether no variable of a model, and no local, has too many values to enumerate. */
export function isSmall({ domains, shapes, derivations: [{ before, after }] }) {
  const used = [
    ...[...before.variables, ...after.variables].map(({ domain }) => domain),
    ...shapes.flatMap(({ locals }) => locals),
  ];
  return used.every((index) => sizeOf(domains[index]?.values ?? domains[index]?.upper ?? []) <= 12);
}
