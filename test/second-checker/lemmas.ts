// "Proofs of a lemma": what every lemma must satisfy, and the proofs `root` and `same`.
import { cite, runChain } from "./chains.js";
import { fits, isEmpty, isWithin } from "./domains.js";
import { isSameExpression } from "./expressions.js";
import { areDistinctVariables, checkCluster, dominates, partsOf } from "./hypotheses.js";
import { Links } from "./links.js";
import { pieces } from "./pieces.js";
import { demand } from "./refusal.js";

/** Numbers the locals after the lemma's variables, and lists the parts of the premises and of the goal. */
function layOut({ variables, premises, goal, hidden, links }) {
  const domains = [...variables];
  const expand = (cluster) => {
    checkCluster(cluster);
    demand(areDistinctVariables(cluster.ports, variables), "lemma-ports");
    const locals = cluster.shape.locals.map((domain) => domains.push(domain) - 1);
    return partsOf(cluster.shape, [...cluster.ports, ...locals]);
  };
  const premiseParts = premises.flatMap(expand);
  const firstGoalLocal = domains.length;
  const goalParts = goal.flatMap(expand);
  for (const v of hidden)
    demand(v < variables.length && !premises.some(({ ports }) => ports.includes(v)), "lemma-hidden");
  demand(!domains.some(isEmpty), "lemma-empty-domain");
  for (const atom of links.flat()) demand(fits(atom, variables) && !hidden.includes(atom[0]), "lemma-link");
  const isInner = (v) => v >= firstGoalLocal || hidden.includes(v);
  return { domains, premises: premiseParts, goal: goalParts, isInner, links: new Links(links) };
}

function root(setting, { chain, reaches }, lemma) {
  demand(lemma.goal.length === 0 && lemma.hidden.length === 0, "root-goal");
  for (const [v, domain] of reaches) demand(v < lemma.variables.length && !isEmpty(domain), "root-variable");
  const end = runChain(setting, chain);
  for (const [v, domain] of reaches) demand(end === undefined || isWithin(end[v], domain), "root-reaches");
}

const covers = (premise, goal) =>
  premise === goal ||
  (dominates(premise, goal) &&
    premise.meaning !== undefined &&
    goal.meaning !== undefined &&
    isSameExpression(premise.meaning, goal.meaning));

function same(setting, { chain, image }) {
  const { domains, goal, links, isInner } = setting;
  const end = runChain(setting, chain);
  demand(image.length === goal.length, "same-image");
  const met = new Map();
  cite(setting, image).forEach((premise, i) => {
    const { propagator, scope } = goal[i];
    demand(premise.scope.length === scope.length && covers(premise.propagator, propagator), "same-covers");
    scope.forEach((v, place) => {
      const other = premise.scope[place];
      if (isInner(v)) {
        demand((met.get(v) ?? other) === other, "same-inner");
        met.set(v, other);
        demand(end === undefined || isWithin(end[other], domains[v]), "same-inner-domain");
      } else {
        const areBooleans = domains[v].type === "bool" && domains[other].type === "bool";
        demand(v === other || (areBooleans && links.join([v, "=", 1], [other, "=", 1])), "same-port");
      }
    });
  });
}

const PROOFS = { root, same, pieces };

export function proveLemma(lemma, refute) {
  PROOFS[lemma.proof.kind]({ ...layOut(lemma), refute }, lemma.proof, lemma);
}
