import type { ClusterMap } from "../../kernel/cluster-map.js";
import { Links } from "../../kernel/links.js";
import { type Atom, negate } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import type { Domain } from "../../model/domain.js";
import { append, cached } from "../../model/partition.js";
import { Trie } from "../../model/trie.js";
import { positive } from "../normal/atoms.js";
import { asLink, type Cluster, type Port, portKey, type Shape, variableOf } from "../normal/cluster.js";
import { clustersOf, indexClusters } from "../normal/copies.js";
import type { NormalModel } from "../normal/normalise.js";
import { ticker } from "../normal/ticker.js";

function unsigned(port: Port): Port {
  return typeof port === "string" ? port : positive(port);
}

/** The same for an atom and its negation. */
export function unsignedKey(port: Port): string {
  return portKey(unsigned(port));
}

function joined(first: readonly Cluster[] | undefined, second: readonly Cluster[] | undefined): readonly Cluster[] {
  return first && second?.length ? first.concat(second) : (first ?? second ?? []);
}

/** A cluster and, for each of its ports, the variables that the port is an atom on. */
export interface Neighbour {
  readonly cluster: Cluster;
  readonly views: readonly (readonly string[])[];
}

/** An atom with its class and the class of its negation. */
export interface Classed {
  readonly atom: Atom<string>;
  readonly same: readonly Atom<string>[];
  readonly opposite: readonly Atom<string>[];
}

/** The clusters that have each port, in either polarity, and those that have each variable or an atom on it. */
class Users {
  readonly byPort: Trie<Cluster[]> = new Trie();
  readonly byVariable: Map<string, Cluster[]> = new Map();

  constructor(clusters: readonly Cluster[], tick: () => void) {
    for (const cluster of clusters) {
      tick();
      for (const port of cluster.ports) {
        const users = this.byPort.atPort(unsigned(port));
        if (!users.value) users.value = [cluster];
        else if (users.value[users.value.length - 1] !== cluster) users.value.push(cluster);
        const others = this.byVariable.get(variableOf(port));
        if (others?.[others.length - 1] !== cluster) append(this.byVariable, variableOf(port), cluster);
      }
    }
  }
}

export function linksAmong(clusters: readonly Cluster[], budget?: Budget): Links<string> {
  const [links, tick] = [new Links<string>(), ticker(budget)];
  for (const cluster of clusters) {
    tick();
    const link = asLink(cluster);
    if (link) links.add(link);
  }
  return links;
}

const ofModels: WeakMap<NormalModel, PremiseIndex> = new WeakMap();

/** The clusters that a proof may use, indexed by their ports. */
export class PremiseIndex {
  readonly links: Links<string>;
  /** Whether it has the premises of a lemma on some ports, as far as a search for them has asked. */
  readonly checked: Trie<boolean> = new Trie();
  private readonly own: readonly Cluster[];
  private readonly users: Users;
  private present: ClusterMap<string, readonly Cluster[]> | undefined;
  private readonly views: Map<Cluster, Neighbour["views"]>;
  private readonly linked: Map<string, readonly Classed[]>;
  private readonly reached: Map<string, readonly string[]>;
  private readonly around: Map<string, readonly Neighbour[]> = new Map();

  /** With a `parent`, it has the parent's clusters and links besides these. */
  constructor(
    clusters: readonly Cluster[],
    readonly domains: ReadonlyMap<string, Domain>,
    private readonly parent?: PremiseIndex,
    budget?: Budget,
  ) {
    this.own = clusters.filter((cluster) => !asLink(cluster));
    this.views = parent?.views ?? new Map();
    this.linked = parent?.linked ?? new Map();
    this.reached = parent?.reached ?? new Map();
    this.links = parent?.links ?? linksAmong(clusters, budget);
    this.users = new Users(this.own, ticker(budget));
  }

  /** The clusters of a model, on any domains. A model is indexed once, for all the proofs that it takes part in. */
  static of(model: NormalModel, domains: ReadonlyMap<string, Domain>, budget: Budget): PremiseIndex {
    const whole = cached(ofModels, model, () => new PremiseIndex(model.clusters, model.domains, undefined, budget));
    whole.present ??= clustersOf(model, budget);
    return new PremiseIndex([], domains, whole);
  }

  /** Its clusters that are not links. */
  get clusters(): readonly Cluster[] {
    return joined(this.parent?.clusters, this.own);
  }

  /** Whether it has this cluster, which is no link. */
  has(shape: Shape, ports: readonly Port[]): boolean {
    if (this.parent?.has(shape, ports)) return true;
    this.present ??= indexClusters(this.own);
    return this.present.find(shape, ports) !== undefined;
  }

  /** The clusters that have this port, or its negation. */
  usersOf(port: Port): readonly Cluster[] {
    const own = this.own.length > 0 ? this.users.byPort.atPort(unsigned(port)).value : undefined;
    return joined(this.parent?.usersOf(port), own);
  }

  /** The clusters that have this variable or an atom on it. */
  touching(name: string): readonly Cluster[] {
    return joined(this.parent?.touching(name), this.users.byVariable.get(name));
  }

  classed(atom: Atom<string>): Classed {
    return { atom, same: this.links.classOf(atom), opposite: this.links.classOf(negate(atom)) };
  }

  /** The positive atoms on a variable that have a link, in order of value. */
  linkedOn(name: string): readonly Classed[] {
    return cached(this.linked, name, () =>
      this.links
        .atomsOn(name)
        .map(({ atom }) => atom)
        .sort((a, b) => a[2] - b[2])
        .map((atom) => this.classed(atom)),
    );
  }

  /** The clusters whose first port is the variable, an atom on it, or linked to such an atom. */
  neighboursOf(name: string): readonly Neighbour[] {
    return cached(this.around, name, () => {
      const linked = this.linkedOn(name).flatMap(({ same }) => same);
      const clusters = new Set([...this.touching(name), ...linked.flatMap((atom) => this.usersOf(atom))]);
      const viewsOf = (port: Port): readonly string[] => (typeof port === "string" ? [port] : this.reach(port));
      return [...clusters]
        .filter(({ ports }) => viewsOf(ports[0]).includes(name))
        .map((cluster) => ({ cluster, views: cached(this.views, cluster, () => cluster.ports.map(viewsOf)) }));
    });
  }

  /** The variables that a port is on or is linked to. */
  reach(port: Port): readonly string[] {
    if (typeof port !== "string") return [port[0], ...this.links.classOf(port).map((atom) => atom[0])];
    return cached(this.reached, port, () => {
      const names = new Set([port]);
      for (const { same } of this.linkedOn(port)) for (const atom of same) names.add(atom[0]);
      return [...names];
    });
  }
}
