import type { Atom } from "../model/atom.js";
import { type Domain, isInteger, isWithin, sameDomain } from "../model/domain.js";
import { groupBy } from "../model/partition.js";
import * as R from "../model/ranges.js";
import { ClusterMap, type Entry } from "./cluster-map.js";
import { Links } from "./links.js";
import {
  areDistinct,
  asLink,
  atomAt,
  type Cluster,
  comparisonOf,
  domainAt,
  isAtom,
  LINK,
  type Network,
  type Port,
  type Variable,
  variableOf,
} from "./network.js";
import type { Claim, Step } from "./proof.js";
import { demand } from "./rejection.js";

const WIDEST_CHANNEL = 100_000;

/** Theorem 10: for each value that `x` and `y` share, their taking it would give one variable two values. */
export function keptApart<V extends string | number>(
  domainOf: (v: V) => Domain | undefined,
  links: Links<V>,
  { 0: x, 1: y }: readonly Port<V>[],
): boolean {
  if (isAtom(x) || isAtom(y)) return false;
  const isLinked = (v: V): boolean => links.atomsOn(v).some(({ neighbours }) => neighbours.length > 0);
  const [a, b] = [domainOf(x), domainOf(y)];
  if (!a || !b || !isInteger(a) || !isInteger(b) || !isLinked(x) || !isLinked(y)) return false;
  const common = R.intersect(a.values, b.values);
  const isApartAt = (value: number): boolean => clash(links.classOf([x, "=", value]), links.classOf([y, "=", value]));
  return R.size(common) <= WIDEST_CHANNEL && R.toValues(common).every(isApartAt);
}

/** Whether some variable has one value among the first atoms and another among the second. */
function clash<V>(first: readonly Atom<V>[], second: readonly Atom<V>[]): boolean {
  for (let i = 0; i < first.length; i++) {
    for (let j = 0; j < second.length && first[i][1] === "="; j++) {
      if (first[i][0] === second[j][0] && second[j][1] === "=" && first[i][2] !== second[j][2]) return true;
    }
  }
  return false;
}

/** What an observer may read of the network just after a step. Nothing rests on it. */
export interface Observation {
  /** Whether the step used Theorem 10. */
  readonly permutation: boolean;
  domainOf(v: number): Domain | undefined;
  classOf(atom: Atom): readonly Atom[];
}

/** A network as the steps change it. Each step is checked against what is there when it is taken. */
export class State {
  private readonly variables: Variable[];
  /** How often it has each cluster. */
  private readonly clusters: ClusterMap<number, number> = new ClusterMap((v) => v);
  /** How many ports each variable is in. */
  private readonly uses: number[];
  private readonly links: Links<number> = new Links();

  /** Long loops call `tick`. */
  constructor(
    { variables, constraints }: Network,
    private readonly tick: () => void = () => {},
  ) {
    this.variables = [...variables];
    this.uses = variables.map(() => 0);
    for (const cluster of constraints) this.change(cluster, 1);
  }

  private readonly domainOf = (v: number): Domain | undefined => this.variables[v]?.domain;
  private readonly classOf = (atom: Atom): readonly Atom[] => this.links.classOf(atom);

  /** Takes a step whose lemma is true and well-formed. The lemma must fit the network *without* its goal. */
  take(step: Step): Observation {
    const { action, lemma, ports } = step;
    demand(ports.length === lemma.variables.length, "step-ports");
    demand((lemma.proof.kind === "root") === (action === "narrow" || action === "widen"), "step-kind");
    const permutation = this[action](step);
    return { permutation, domainOf: this.domainOf, classOf: this.classOf };
  }

  /** Demands that this is `target`, or for a claim of being stronger, that it is `target` and more. */
  match(target: Network, pairs: readonly (readonly [own: number, theirs: number])[], claim: Claim): void {
    // For each variable of either side, its counterpart.
    const [theirs, own] = [this.variables, target.variables].map(({ length }) => new Int32Array(length).fill(-1));
    for (const { 0: v, 1: w } of pairs) {
      this.tick();
      demand(theirs[v] === -1 && own[w] === -1, "match-one-to-one");
      [theirs[v], own[w]] = [w, v];
      const { 0: a, 1: b } = [this.variables[v], target.variables[w]];
      demand(a.name === b.name, "match-name", a.name ?? b.name);
      demand((claim === "stronger" ? isWithin : sameDomain)(a.domain, b.domain), "match-domain", this.label(v));
    }
    const strayAmong = (variables: readonly Variable[], others: Int32Array): string | undefined =>
      variables.find(({ name }, v) => name !== undefined && others[v] < 0)?.name;
    const stray = strayAmong(this.variables, theirs) ?? strayAmong(target.variables, own);
    demand(stray === undefined, "match-unmatched", stray);
    const rename = (port: Port): Port => (isAtom(port) ? [own[port[0]], port[1], port[2]] : own[port]);
    const wanted = new Set<unknown>();
    for (const { shape, ports } of target.constraints) {
      this.tick();
      const entry = this.entryOf({ shape, ports: ports.map(rename) });
      demand(entry?.value, "match-missing");
      wanted.add(entry);
    }
    const others = claim === "stronger" ? [] : this.clusters.entries;
    for (const entry of others) demand(entry.value === 0 || wanted.has(entry), "match-surplus");
  }

  private remove(step: Step): boolean {
    for (const cluster of goalOf(step)) this.change(cluster, -1);
    for (const [v, domain] of this.hiddenOf(step)) {
      const own = this.domainOf(v);
      demand(own && sameDomain(own, domain), "hidden-domain", this.label(v));
    }
    return this.fit(step);
  }

  /** A hidden variable may be a new one, which has the next number. */
  private add(step: Step): boolean {
    for (const [v, domain] of this.hiddenOf(step)) if (v <= this.variables.length) this.variables[v] = { domain };
    const permutation = this.fit(step);
    for (const cluster of goalOf(step)) this.change(cluster, 1);
    return permutation;
  }

  private narrow(step: Step): boolean {
    const permutation = this.fit(step);
    for (const { v, narrow } of this.changesOf(step)) this.variables[v] = { ...this.variables[v], domain: narrow };
    return permutation;
  }

  private widen(step: Step): boolean {
    for (const { v, wide } of this.changesOf(step)) this.variables[v] = { ...this.variables[v], domain: wide };
    return this.fit(step);
  }

  /** The variables that a `root` lemma narrows. Each must lie between its two domains there. */
  private changesOf({ lemma: { proof, variables }, ports }: Step): { v: number; narrow: Domain; wide: Domain }[] {
    const changes = (proof.kind === "root" ? proof.reaches : []).map(([place, narrow]) => {
      const v = variableOf(ports[place]);
      const current = isAtom(ports[place]) ? undefined : this.domainOf(v);
      demand(current && isWithin(narrow, current), "step-narrows", this.label(v));
      demand(isWithin(current, variables[place]), "step-covers", this.label(v));
      return { v, narrow, wide: variables[place] };
    });
    demand(areDistinct(changes.map(({ v }) => v)), "step-twice");
    return changes;
  }

  /** The hidden variables, which nothing but the goal may have, with their domains in the lemma. */
  private hiddenOf({ lemma, ports }: Step): [number, Domain][] {
    const occurrences = groupBy(lemma.hidden.length > 0 ? ports : [], variableOf);
    return lemma.hidden.map((place) => {
      const v = ports[place];
      demand(typeof v === "number" && occurrences.get(v)?.length === 1, "hidden-once");
      demand(this.variables[v]?.name === undefined && !this.uses[v], "hidden-private", this.label(v));
      return [v, lemma.variables[place]];
    });
  }

  /** Demands that the network has the lemma's domains, premises and links. True if Theorem 10 gave a premise. */
  private fit({ lemma, ports }: Step): boolean {
    ports.forEach((port, place) => {
      const domain = domainAt(port, this.domainOf(variableOf(port)));
      demand(domain && isWithin(domain, lemma.variables[place]), "step-domain", this.label(variableOf(port)));
    });
    let permutation = false;
    lemma.premises.forEach((stated, i) => {
      const premise = instantiate(ports, stated);
      if (comparisonOf(premise.shape) === "!=" && keptApart(this.domainOf, this.links, premise.ports))
        permutation = true;
      else demand(this.entryOf(premise)?.value, "step-premise", i + 1);
    });
    for (const { 0: near, 1: far } of lemma.links) {
      const a = atomAt(ports[near[0]], near);
      const b = atomAt(ports[far[0]], far);
      demand(a && b && this.links.joins(a, b), "step-link");
    }
    return permutation;
  }

  private change(cluster: Cluster, change: 1 | -1): void {
    this.tick();
    const link = asLink(cluster);
    const entry = this.entryOf(cluster) ?? this.clusters.create(link ? LINK : cluster.shape, cluster.ports, 0);
    demand(entry.value + change >= 0, "step-absent");
    entry.value = Math.max(entry.value + change, 0);
    for (const port of cluster.ports) this.uses[variableOf(port)] = (this.uses[variableOf(port)] ?? 0) + change;
    if (link && change === 1) this.links.add(link);
    else if (link) this.links.remove(link);
  }

  /** Two links are one constraint if their atoms are the same, and other clusters if their shapes and ports are. */
  private entryOf(cluster: Cluster): Entry<number, number> | undefined {
    return this.clusters.find(asLink(cluster) ? LINK : cluster.shape, cluster.ports);
  }

  private label(v: number): string {
    return this.variables[v]?.name ?? `variable ${v}`;
  }
}

/** A cluster of a lemma, on the ports that a step gives to the lemma's variables. */
export function instantiate<P, S>(ports: readonly P[], cluster: Cluster<number, S>): Cluster<P, S> {
  return { shape: cluster.shape, ports: cluster.ports.map((v) => ports[v]) };
}

function goalOf({ lemma, ports }: Step): Cluster[] {
  return lemma.goal.map((cluster) => instantiate(ports, cluster));
}
