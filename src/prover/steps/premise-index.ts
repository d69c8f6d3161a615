import { Links } from "../../kernel/links.js";
import { type Atom, negate } from "../../model/atom.js";
import type { Domain } from "../../model/domain.js";
import { append, cached } from "../../model/partition.js";
import { isPositive } from "../normal/atoms.js";
import { asLink, type Cluster, type Port, portKey, variableOf } from "../normal/cluster.js";

export function positive(atom: Atom<string>): Atom<string> {
  return isPositive(atom) ? atom : negate(atom);
}

/** The same for an atom and its negation. */
export function unsignedKey(port: Port): string {
  return portKey(typeof port === "string" ? port : positive(port));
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
  /** Its clusters that are not links. */
  readonly clusters: readonly Cluster[];
  readonly links: Links<string>;
  private readonly byPort: Map<string, Cluster[]> = new Map();
  private readonly byVariable: Map<string, Cluster[]> = new Map();
  private readonly views: Map<Cluster, Neighbour["views"]>;
  private readonly linked: Map<string, readonly Classed[]>;
  private readonly around: Map<string, readonly Neighbour[]> = new Map();

  /** With a `parent`, it has the parent's clusters and links besides these. */
  constructor(
    clusters: readonly Cluster[],
    readonly domains: ReadonlyMap<string, Domain>,
    private readonly parent?: PremiseIndex,
  ) {
    const own = clusters.filter((cluster) => !asLink(cluster));
    this.clusters = parent ? [...parent.clusters, ...own] : own;
    this.views = parent?.views ?? new Map();
    this.linked = parent?.linked ?? new Map();
    this.links = parent?.links ?? new Links(clusters.map(asLink).filter((link) => link !== undefined));
    for (const cluster of own) {
      for (const key of new Set(cluster.ports.map(unsignedKey))) append(this.byPort, key, cluster);
      for (const name of new Set(cluster.ports.map(variableOf))) append(this.byVariable, name, cluster);
    }
  }

  /** The clusters that have this port, or its negation. */
  usersOf(port: Port): readonly Cluster[] {
    const own = this.byPort.get(unsignedKey(port)) ?? [];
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
      const viewsOf = (port: Port): string[] => (typeof port === "string" ? [port] : this.reach(port));
      return [...clusters]
        .filter(({ ports }) => viewsOf(ports[0]).includes(name))
        .map((cluster) => ({ cluster, views: cached(this.views, cluster, () => cluster.ports.map(viewsOf)) }));
    });
  }

  /** The variables that a port is on or is linked to. */
  reach(port: Port): string[] {
    const atoms = typeof port === "string" ? this.linkedOn(port).flatMap(({ same }) => same) : this.links.classOf(port);
    return [variableOf(port), ...atoms.map(([name]) => name)];
  }
}
