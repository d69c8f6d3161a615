// "Proofs of a lemma": units, trees and chains. A `setting` is a lemma laid out by lemmas.ts.
import { fillHoles, fits, holds, isFixed, isInteger, makeHold } from "./domains.js";
import { and, atomIsTrue, conjunctsOf, isOpen, nameOf, not, unknownsOf } from "./expressions.js";
import { isDomainConsistent, meaningOf, reaches } from "./hypotheses.js";
import { demand } from "./refusal.js";

export const openUnknownsOf = (expression, domains) => [
  ...new Map(
    unknownsOf(expression)
      .filter((x) => isOpen(x, domains))
      .map((x) => [nameOf(x), x]),
  ).values(),
];

/** Groups the items that share an unknown, directly or through others. Groups and their items keep their order. */
export function groupBySharing(items, unknownsOfItem) {
  const leaders = items.map((_, i) => i);
  const leaderOf = (i) => (leaders[i] === i ? i : leaderOf(leaders[i]));
  const firstUser = new Map();
  items.forEach((item, i) => {
    for (const name of unknownsOfItem(item).map(nameOf)) {
      if (!firstUser.has(name)) firstUser.set(name, i);
      const both = [leaderOf(i), leaderOf(firstUser.get(name))];
      leaders[Math.max(...both)] = Math.min(...both);
    }
  });
  const groups = items.map(() => []);
  for (const [i, item] of items.entries()) groups[leaderOf(i)].push(item);
  return groups.filter((group) => group.length > 0);
}

export const unitsOf = (part, domains) =>
  groupBySharing(conjunctsOf(meaningOf(part, domains)), (conjunct) => openUnknownsOf(conjunct, domains)).map(and);

export function checkTree(parts, domains) {
  for (const { propagator } of parts) demand(isDomainConsistent(propagator), "tree-floor");
  if (parts.length === 1) return;
  const units = parts.flatMap((part) => unitsOf(part, domains)).map((unit) => openUnknownsOf(unit, domains));
  const edges = units.flat();
  const nodes = units.length + new Set(edges.map(nameOf)).size;
  const components = groupBySharing(units, (unknowns) => unknowns).length;
  demand(edges.length === nodes - components, "tree-cycle");
}

export function cite(setting, by) {
  for (const i of by) demand(i < setting.premises.length, "lemma-premise");
  return by.map((i) => setting.premises[i]);
}

/** The domains in which a part that is not domain consistent surely finds what follows from its meaning. */
function domainsSeenBy({ propagator, scope }, atoms, domains) {
  const unfixed = scope.filter((v) => !isFixed(domains[v])).length;
  if ((unfixed === 0 && reaches(propagator, "check")) || (unfixed === 1 && reaches(propagator, "forward")))
    return domains;
  demand(reaches(propagator, "boundsZ") && scope.every((v) => isInteger(domains[v])), "chain-floor");
  for (const [, relation] of atoms) demand(["=", "<=", ">="].includes(relation), "chain-floor");
  return reaches(propagator, "boundsD") ? domains : domains.map(fillHoles);
}

/** The domains at the end of the chain, or undefined if it has failed. */
export function runChain(setting, chain, assumed = []) {
  const domains = [...setting.domains];
  const narrow = (atoms) => atoms.every((atom) => makeHold(atom, domains)) && setting.links.follow(domains);
  if (!narrow(assumed)) return undefined;
  for (const { by, gives } of chain) {
    const parts = cite(setting, by);
    const atoms = gives === "fail" ? [] : gives;
    for (const atom of atoms) demand(fits(atom, domains) && !setting.isInner(atom[0]), "chain-atom");
    const isWeak = parts.length === 1 && !isDomainConsistent(parts[0].propagator);
    if (!isWeak) checkTree(parts, domains);
    const seen = isWeak ? domainsSeenBy(parts[0], atoms, domains) : domains;
    const denied = gives === "fail" ? 1 : not(and(atoms.map(atomIsTrue)));
    setting.refute([...parts.map((part) => meaningOf(part, domains)), denied], seen, "chain-follows");
    if (gives === "fail" || !narrow(atoms)) return undefined;
  }
  return domains;
}

export const concludes = (end, gives) =>
  end === undefined || (gives !== "fail" && gives.every((atom) => holds(atom, end)));
