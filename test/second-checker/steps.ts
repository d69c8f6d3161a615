// "Steps" and "The match".
import { fits, holds, isInteger, isSameDomain, isWithin, listOf, meet, negate, sizeOf } from "./domains.js";
import { isDisequality, isEquality } from "./hypotheses.js";
import { isAtom, Links, readThrough, variableOf } from "./links.js";
import { allDistinct, demand } from "./refusal.js";

const isLink = ({ shape, ports }) => ports.every(isAtom) && (shape === undefined || isEquality(shape));
const keyOf = (cluster) => `${isLink(cluster) ? "link" : cluster.shape.index} ${cluster.ports.join(" ")}`;
const onPorts = ({ shape, ports }, actual) => ({ shape, ports: ports.map((v) => actual[v]) });

function domainOfPort(port, domains) {
  if (!isAtom(port)) return domains[port];
  if (!fits(port, domains)) return undefined;
  return { type: "bool", values: [[Number(holds(port, domains)), Number(!holds(negate(port), domains))]] };
}

/** Theorem 10. */
function linksKeepApart({ shape, ports }, domains, links) {
  const [x, y] = ports;
  if (!isDisequality(shape) || !ports.every((v) => !isAtom(v) && isInteger(domains[v]) && links.mention(v)))
    return false;
  const common = meet(domains[x], domains[y]).values;
  const assignments = (v, value) => links.joinedTo([v, "=", value]).filter(([, relation]) => relation === "=");
  const clashAt = (value) =>
    assignments(x, value).some(([z, , i]) => assignments(y, value).some(([other, , j]) => other === z && i !== j));
  return sizeOf(common) <= 100_000 && listOf(common).every(clashAt);
}

function checkFit({ domains, clusters }, { lemma, ports }) {
  ports.forEach((port, v) => {
    const domain = domainOfPort(port, domains);
    demand(domain !== undefined && isWithin(domain, lemma.variables[v]), "step-domain");
  });
  const present = new Set(clusters.map(keyOf));
  const links = new Links(clusters.filter(isLink).map((link) => link.ports));
  for (const premise of lemma.premises.map((cluster) => onPorts(cluster, ports))) {
    demand(present.has(keyOf(premise)) || linksKeepApart(premise, domains, links), "step-premise");
  }
  for (const link of lemma.links) {
    demand(links.join(...link.map((atom) => readThrough(atom, ports[atom[0]], "step-link"))), "step-link");
  }
}

function checkPrivate({ names, clusters }, { lemma, ports }) {
  for (const hidden of lemma.hidden) {
    const v = ports[hidden];
    const uses = (list) => list.filter((port) => variableOf(port) === v).length;
    demand(!isAtom(v) && uses(ports) === 1, "hidden-once");
    demand(names[v] === undefined && clusters.every((cluster) => uses(cluster.ports) === 0), "hidden-private");
  }
}

function changesOf({ domains }, { lemma, ports }) {
  const changes = lemma.proof.reaches.map(([v, reached]) => ({ port: ports[v], reached, wide: lemma.variables[v] }));
  for (const { port, reached, wide } of changes) {
    demand(!isAtom(port) && port < domains.length && isWithin(reached, domains[port]), "step-narrows");
    demand(isWithin(domains[port], wide), "step-covers");
  }
  demand(allDistinct(changes.map(({ port }) => port)), "step-twice");
  return changes;
}

const ACTIONS = {
  remove(model, step) {
    const { lemma, ports } = step;
    for (const key of lemma.goal.map((cluster) => keyOf(onPorts(cluster, ports)))) {
      const place = model.clusters.findIndex((cluster) => keyOf(cluster) === key);
      demand(place >= 0, "step-absent");
      model.clusters.splice(place, 1);
    }
    checkPrivate(model, step);
    for (const hidden of lemma.hidden) {
      const domain = model.domains[ports[hidden]];
      demand(domain !== undefined && isSameDomain(domain, lemma.variables[hidden]), "hidden-domain");
    }
    checkFit(model, step);
  },
  add(model, step) {
    const { lemma, ports } = step;
    checkPrivate(model, step);
    for (const hidden of lemma.hidden) {
      demand(ports[hidden] <= model.domains.length, "step-domain");
      model.domains[ports[hidden]] = lemma.variables[hidden];
    }
    checkFit(model, step);
    model.clusters.push(...lemma.goal.map((cluster) => onPorts(cluster, ports)));
  },
  narrow(model, step) {
    const changes = changesOf(model, step);
    checkFit(model, step);
    for (const { port, reached } of changes) model.domains[port] = reached;
  },
  widen(model, step) {
    for (const { port, wide } of changesOf(model, step)) model.domains[port] = wide;
    checkFit(model, step);
  },
};

/** The step's lemma has been proved. */
export function takeStep(model, step) {
  demand(step.ports.length === step.lemma.variables.length, "step-ports");
  demand((step.lemma.proof.kind === "root") === ["narrow", "widen"].includes(step.action), "step-kind");
  ACTIONS[step.action](model, step);
}

export function checkMatch(model, after, match, claim) {
  const sides = [model, after].map((side, i) => ({ ...side, paired: match.map((pair) => pair[i]) }));
  for (const { domains, paired } of sides) {
    demand(allDistinct(paired) && paired.every((v) => v < domains.length), "match-one-to-one");
  }
  const agree = claim === "stronger" ? isWithin : isSameDomain;
  for (const [v, w] of match) {
    demand(model.names[v] === after.names[w], "match-name");
    demand(agree(model.domains[v], after.domains[w]), "match-domain");
  }
  for (const { names, paired } of sides) {
    for (const [v, name] of names.entries()) demand(name === undefined || paired.includes(v), "match-unmatched");
  }
  const partner = new Map(match.map(([v, w]) => [w, v]));
  const rename = (port) => (isAtom(port) ? [rename(port[0]), port[1], port[2]] : (partner.get(port) ?? "unmatched"));
  const wanted = new Set(after.clusters.map(({ shape, ports }) => keyOf({ shape, ports: ports.map(rename) })));
  const present = new Set(model.clusters.map(keyOf));
  for (const key of wanted) demand(present.has(key), "match-missing");
  if (claim === "equivalent") for (const key of present) demand(wanted.has(key), "match-surplus");
}
