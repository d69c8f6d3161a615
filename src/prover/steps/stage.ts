import { portDomain } from "../../kernel/state.js";
import { type Atom, type Link, negate } from "../../model/atom.js";
import { BOOLEAN, type Domain, isBoolean } from "../../model/domain.js";
import { type Cluster, domainText, type Port, portKey, shapeKey, variableOf } from "../../model/normal/cluster.js";
import { isPositive } from "../../model/normal/links.js";
import { append, cached } from "../../model/partition.js";
import type { Base } from "./base.js";
import type { Goal } from "./draft.js";

const MOST_VARIABLES = 500;
const MOST_PREMISES = 5000;

/** Some of a base's clusters over numbered variables, with the links among those. */
export class Stage {
  readonly ports: Port[] = [];
  readonly domains: Domain[] = [];
  readonly premises: readonly { readonly cluster: Cluster; readonly ports: readonly number[] }[];
  readonly links: readonly Link[];
  private readonly numbers: Map<string, number> = new Map();

  /** The numbering depends only on the order of `ports` and on how the clusters meet them. */
  constructor(
    private readonly base: Base,
    ports: Iterable<Port>,
    clusters: Iterable<Cluster>,
  ) {
    for (const port of ports) this.add(port);
    const known = (port: Port): number => this.numberOf(port) ?? -1;
    this.premises = Array.from(clusters, (cluster) => ({ cluster, order: `${cluster.ports.map(known)}` }))
      .sort((a, b) => (a.order < b.order ? -1 : +(a.order > b.order)))
      .map(({ cluster }) => ({ cluster, ports: cluster.ports.map((port) => this.add(port)) }));
    this.links = this.findLinks();
  }

  numberOf(port: Port): number | undefined {
    return this.numbers.get(portKey(port));
  }

  /** Equal for two stages that differ only in what their ports are. */
  get key(): string {
    const premises = this.premises.map(({ cluster, ports }) => shapeKey(cluster.shape) + ports);
    return `${this.domains.map(domainText).join(" ")}|${premises.join(" ")}|${this.links.join(" ")}`;
  }

  private add(port: Port): number {
    return cached(this.numbers, portKey(port), () => {
      this.domains.push(portDomain(this.base.domains, port) ?? BOOLEAN);
      return this.ports.push(port) - 1;
    });
  }

  private findLinks(): Link[] {
    const { links } = this.base;
    const members = new Map<readonly Atom<string>[], Atom[]>();
    const enter = (atom: Atom<string>, own: Atom): void => {
      const opposite = links.classOf(negate(atom));
      if (members.has(opposite) && opposite !== links.classOf(atom)) append(members, opposite, negate(own));
      else append(members, links.classOf(atom), own);
    };
    this.ports.forEach((port, v) => {
      if (typeof port === "string") {
        const atoms = [...links.atomsOn(port)].filter(isPositive).sort((a, b) => a[2] - b[2]);
        for (const atom of atoms) enter(atom, [v, atom[1], atom[2]]);
        return;
      }
      enter(port, [v, "=", 1]);
      const named = this.numberOf(port[0]);
      if (named !== undefined && links.classOf(port).length === 1) enter(port, [named, port[1], port[2]]);
    });
    return [...members.values()].flatMap(([first, ...others]) => others.map((other): Link => [first, other]));
  }
}

export function outerPorts({ clusters, hidden }: Goal): Port[] {
  return clusters.flatMap(({ ports }) => ports).filter((port) => !hidden.has(variableOf(port)));
}

/** Every variable and cluster of the base. */
export function wholeStage(base: Base): Stage {
  return new Stage(base, base.domains.keys(), base.clusters);
}

/** The clusters that lie within the goal's variables and those that channels tie to them, unless that is a lot. */
export function neighbourhood(base: Base, goal: Goal): Stage | undefined {
  const ports = outerPorts(goal);
  const names = new Set(ports.flatMap((port) => base.reach(port)));
  if (names.size > MOST_VARIABLES) return undefined;
  const isNear = (port: Port): boolean =>
    names.has(variableOf(port)) ||
    (typeof port !== "string" && base.links.classOf(port).some(([name]) => names.has(name)));
  const clusters = new Set<Cluster>();
  const consider = (candidates: readonly Cluster[]): void => {
    for (const cluster of candidates) if (cluster.ports.every(isNear)) clusters.add(cluster);
  };
  for (const name of names) {
    consider(base.touching(name));
    for (const atom of base.links.atomsOn(name)) {
      for (const other of isPositive(atom) ? base.links.classOf(atom) : []) {
        if (!names.has(other[0])) consider(base.usersOf(other));
      }
    }
    if (clusters.size > MOST_PREMISES) return undefined;
  }
  const isNeeded = (name: string): boolean =>
    !isBoolean(base.domains.get(name) ?? BOOLEAN) || base.usersOf(name).length > 0;
  return new Stage(base, [...ports, ...[...names].filter(isNeeded)], clusters);
}
