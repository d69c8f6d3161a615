import { type Atom, entails, fits, isSetAtom, type Link, negate } from "../model/atom.js";
import { type Domain, isBoolean, isInteger, isWithin, sameDomain } from "../model/domain.js";
import * as R from "../model/ranges.js";
import {
  asLink,
  atomAt,
  binary,
  type Cluster,
  clusterKey,
  type Port,
  type Shape,
  shapeKey,
  variableOf,
} from "../prover/normal/cluster.js";
import { Links } from "../prover/normal/links.js";
import type { NormalModel } from "../prover/normal/normalise.js";
import { type Claim, demand, type Step } from "./proof.js";

/** `x ≠ y`. As a premise it need not be in the model, if a channel does its work. */
export const APART: Shape = binary("int_ne");

const WIDEST_CHANNEL = 100_000;

/** The domain of a port, or undefined if there is no such port. */
export function portDomain(domains: ReadonlyMap<string, Domain>, port: Port): Domain | undefined {
  const domain = domains.get(variableOf(port));
  if (typeof port === "string" || !domain) return domain;
  if (!fits(domain, port)) return undefined;
  return { type: "bool", values: [[+entails(domain, port), +!entails(domain, negate(port))]] };
}

/** Theorem 10: for each value that `x` and `y` share, their taking it would give one variable two values. */
export function keptApart(domains: ReadonlyMap<string, Domain>, links: Links<string>, x: Port, y: Port): boolean {
  if (typeof x !== "string" || typeof y !== "string") return false;
  const [a, b] = [domains.get(x), domains.get(y)];
  if (!a || !b || !isInteger(a) || !isInteger(b)) return false;
  const common = R.intersect(a.values, b.values);
  if (R.size(common) > WIDEST_CHANNEL || [x, y].some((name) => [...links.atomsOn(name)].length === 0)) return false;
  return R.toValues(common).every((value) => {
    const others = links.classOf([y, "=", value]);
    const taken = new Map(others.flatMap(([name, relation, at]) => (relation === "=" ? [[name, at]] : [])));
    return links
      .classOf([x, "=", value])
      .some(([name, relation, at]) => relation === "=" && (taken.get(name) ?? at) !== at);
  });
}

/** How a step leans on channels. */
export interface Crossing {
  /** The equivalences between different atoms that it uses. */
  readonly links: readonly Link<string>[];
  /** Whether it uses Theorem 10. */
  readonly permutation: boolean;
}

function count(counts: Map<string, number>, key: string, change: number): void {
  const total = (counts.get(key) ?? 0) + change;
  demand(total >= 0, "it removes a constraint that the model does not have");
  if (total === 0) counts.delete(key);
  else counts.set(key, total);
}

/** A model in normal form as the steps change it. Each step is checked against what is there when it is taken. */
export class State {
  private readonly domains: Map<string, Domain>;
  private readonly declared: ReadonlySet<string>;
  private readonly clusters: Map<string, number> = new Map();
  private readonly uses: Map<string, number> = new Map();
  private readonly links: Links<string> = new Links();

  constructor(model: NormalModel) {
    this.domains = new Map(model.domains);
    this.declared = model.declared;
    for (const cluster of model.clusters) this.change(cluster, 1);
  }

  /** Takes a step whose lemma is true and well-formed. The lemma must fit the model *without* its goal. */
  take({ action, lemma, ports }: Step): Crossing {
    demand(ports.length === lemma.variables.length, "it does not give a port for each variable of its lemma");
    const { proof } = lemma;
    demand((proof.kind === "root") === (action === "narrow" || action === "widen"), "its lemma is of the wrong kind");
    const goal = lemma.goal.map(({ shape, ports: numbers }) => ({ shape, ports: numbers.map((v) => ports[v]) }));
    const narrowed = (proof.kind === "root" ? proof.reaches : []).map(([v, narrow]) => {
      const name = ports[v];
      const current = typeof name === "string" ? this.domains.get(name) : undefined;
      demand(typeof name === "string" && current && isWithin(narrow, current), "a domain is not the one in the model");
      demand(isWithin(current, lemma.variables[v]), `${name} has values that the lemma does not cover`);
      return { name, narrow, wide: lemma.variables[v] };
    });
    demand(new Set(narrowed.map(({ name }) => name)).size === narrowed.length, "it changes one domain twice");

    if (action === "remove") for (const cluster of goal) this.change(cluster, -1);
    if (action === "widen") for (const { name, wide } of narrowed) this.domains.set(name, wide);
    for (const v of lemma.hidden) {
      const name = ports[v];
      const once = ports.filter((port) => variableOf(port) === name).length === 1;
      demand(typeof name === "string" && once, "a hidden variable is not a variable of its own");
      demand(!this.declared.has(name) && !this.uses.has(name), `${name} is hidden, yet the rest of the model has it`);
      if (action === "add") this.domains.set(name, lemma.variables[v]);
      const domain = this.domains.get(name);
      demand(domain && sameDomain(domain, lemma.variables[v]), `${name} does not have the lemma's domain`);
    }
    const crossing = this.fit({ action, lemma, ports });
    if (action === "add") for (const cluster of goal) this.change(cluster, 1);
    if (action === "narrow") for (const { name, narrow } of narrowed) this.domains.set(name, narrow);
    return crossing;
  }

  isBoolean(name: string): boolean {
    const domain = this.domains.get(name);
    return domain !== undefined && isBoolean(domain);
  }

  isLinked(atom: Atom<string>): boolean {
    return this.links.classOf(atom).length > 1;
  }

  /** Demands that this is the model, or for a claim of being stronger, that it is the model and more. */
  reach(model: NormalModel, claim: Claim): void {
    const target = new State(model);
    const sameVariables =
      this.declared.size === model.declared.size && [...this.declared].every((name) => model.declared.has(name));
    demand(sameVariables, "the two models do not declare the same variables");
    for (const [name, domain] of model.domains) {
      const own = this.domains.get(name);
      const agrees = own && (claim === "stronger" ? isWithin : sameDomain)(own, domain);
      demand(agrees, `after the last step the domain of ${name} is not the one in the second model`);
    }
    for (const [key, times] of target.clusters) {
      demand((this.clusters.get(key) ?? 0) >= times, "the second model has a constraint that no step accounts for");
    }
    for (const key of claim === "stronger" ? [] : this.clusters.keys()) {
      demand(target.clusters.has(key), "the second model lacks a constraint that no step removes");
    }
  }

  private change(cluster: Cluster, change: 1 | -1): void {
    count(this.clusters, clusterKey(cluster), change);
    for (const port of cluster.ports) count(this.uses, variableOf(port), change);
    const link = asLink(cluster);
    if (link && change === 1) this.links.add(link);
    else if (link) this.links.remove(link);
  }

  /** Demands that the model has the lemma's domains, premises and links. */
  private fit({ lemma, ports }: Step): Crossing {
    ports.forEach((port, v) => {
      const domain = portDomain(this.domains, port);
      demand(domain, `the model has no variable ${variableOf(port)} of that type`);
      demand(isWithin(domain, lemma.variables[v]), `${variableOf(port)} has values that the lemma does not cover`);
    });
    let permutation = false;
    lemma.premises.forEach(({ shape, ports: numbers }, i) => {
      const premise = { shape, ports: numbers.map((v) => ports[v]) };
      const [x, y] = premise.ports;
      if (shapeKey(shape) === shapeKey(APART) && keptApart(this.domains, this.links, x, y)) permutation = true;
      else demand(this.clusters.has(clusterKey(premise)), `premise ${i + 1} is not in the model at this point`);
    });
    const links = lemma.links.flatMap((link): Link<string>[] => {
      const [a, b] = link.map((atom) => atomAt(ports[atom[0]], atom));
      demand(a && b && this.links.joins(a, b), "it uses an equivalence that no channel of the model gives");
      // The normal form puts a constraint on the set side of a channel, so that even one atom may stand for two.
      const other =
        String(a) !== String(b) ? b : isSetAtom(a) && this.links.classOf(a).find((atom) => !isSetAtom(atom));
      return other ? [[a, other]] : [];
    });
    return { links, permutation };
  }
}
