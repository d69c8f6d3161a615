import { Links } from "../../kernel/links.js";
import { type Atom, negate } from "../../model/atom.js";
import type { Domain } from "../../model/domain.js";
import { append, cached } from "../../model/partition.js";
import { Trie } from "../../model/trie.js";
import { isPositive, positive } from "../normal/atoms.js";
import { asLink, type Cluster, type Port, portKey, type Shape, variableOf } from "../normal/cluster.js";

function unsigned(port: Port): Port {
  return typeof port === "string" ? port : positive(port);
}

/** The same for an atom and its negation. */
export function unsignedKey(port: Port): string {
  return portKey(unsigned(port));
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

/** The clusters that a proof may use, indexed by their ports. */
export class PremiseIndex {
  readonly links: Links<string>;
  private readonly own: readonly Cluster[];
  private readonly byPort: Trie<Cluster[]> = new Trie();
  private present: Trie<true> | undefined;
  private readonly byVariable: Map<string, Cluster[]> = new Map();
  private readonly views: Map<Cluster, Neighbour["views"]>;
  private readonly linked: Map<string, readonly Classed[]>;
  private readonly reached: Map<string, readonly string[]>;
  private readonly around: Map<string, readonly Neighbour[]> = new Map();

  /** With a `parent`, it has the parent's clusters and links besides these. */
  constructor(
    clusters: readonly Cluster[],
    readonly domains: ReadonlyMap<string, Domain>,
    private readonly parent?: PremiseIndex,
  ) {
    this.own = clusters.filter((cluster) => !asLink(cluster));
    this.views = parent?.views ?? new Map();
    this.linked = parent?.linked ?? new Map();
    this.reached = parent?.reached ?? new Map();
    this.links = parent?.links ?? new Links(clusters.map(asLink).filter((link) => link !== undefined));
    for (const cluster of this.own) {
      for (const port of cluster.ports) {
        const users = this.byPort.atPort(unsigned(port));
        users.value ??= [];
        if (users.value.at(-1) !== cluster) users.value.push(cluster);
        if (this.byVariable.get(variableOf(port))?.at(-1) !== cluster)
          append(this.byVariable, variableOf(port), cluster);
      }
    }
  }

  /** Its clusters that are not links. */
  get clusters(): readonly Cluster[] {
    return this.parent ? [...this.parent.clusters, ...this.own] : this.own;
  }

  /** Whether it has this cluster, which is no link. */
  has(shape: Shape, ports: readonly Port[]): boolean {
    const entryOf = (root: Trie<true>, cluster: Cluster): Trie<true> =>
      cluster.ports.reduce((entry: Trie<true>, port) => entry.atPort(port), root.at(cluster.shape));
    if (!this.present) {
      this.present = new Trie();
      for (const cluster of this.own) entryOf(this.present, cluster).value = true;
    }
    return entryOf(this.present, { shape, ports }).value ?? this.parent?.has(shape, ports) ?? false;
  }

  /** The clusters that have this port, or its negation. */
  usersOf(port: Port): readonly Cluster[] {
    const own = this.byPort.atPort(unsigned(port)).value ?? [];
    return this.parent ? [...this.parent.usersOf(port), ...own] : own;
  }

  /** The clusters that have this variable or an atom on it. */
  touching(name: string): readonly Cluster[] {
    const own = this.byVariable.get(name) ?? [];
    return this.parent ? [...this.parent.touching(name), ...own] : own;
  }

  classed(atom: Atom<string>): Classed {
    return { atom, same: this.links.classOf(atom), opposite: this.links.classOf(negate(atom)) };
  }

  /** The positive atoms on a variable that have a link, in order of value. */
  linkedOn(name: string): readonly Classed[] {
    return cached(this.linked, name, () =>
      [...this.links.atomsOn(name)]
        .filter(isPositive)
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
