import { type Atom, negate } from "../../model/atom.js";
import type { Domain } from "../../model/domain.js";
import { asLink, type Cluster, type Port, portKey, variableOf } from "../../model/normal/cluster.js";
import { isPositive, Links } from "../../model/normal/links.js";
import { append } from "../../model/partition.js";

export function positive(atom: Atom<string>): Atom<string> {
  return isPositive(atom) ? atom : negate(atom);
}

/** The same for an atom and its negation. */
export function unsignedKey(port: Port): string {
  return portKey(typeof port === "string" ? port : positive(port));
}

/** The clusters that a proof may use, indexed by their ports. */
export class Base {
  /** Its clusters that are not links. */
  readonly clusters: readonly Cluster[];
  readonly links: Links<string>;
  private readonly byPort: Map<string, Cluster[]> = new Map();
  private readonly byVariable: Map<string, Cluster[]> = new Map();

  /** With a `parent`, it has the parent's clusters and links besides these. */
  constructor(
    clusters: readonly Cluster[],
    readonly domains: ReadonlyMap<string, Domain>,
    private readonly parent?: Base,
  ) {
    const own = clusters.filter((cluster) => !asLink(cluster));
    this.clusters = parent ? [...parent.clusters, ...own] : own;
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

  /** The variables that a port is on or is linked to. */
  reach(port: Port): string[] {
    const atoms = typeof port === "string" ? [...this.links.atomsOn(port)].filter(isPositive) : [port];
    return [variableOf(port), ...atoms.flatMap((atom) => this.links.classOf(atom).map(([name]) => name))];
  }
}
