import { type Atom, type Link, negate } from "../../model/atom.js";
import { BOOLEAN, type Domain, domainText, isBoolean } from "../../model/domain.js";
import { append, cached } from "../../model/partition.js";
import { type Cluster, type Port, portDomain, portKey, shapeKey, variableOf } from "../normal/cluster.js";
import type { LemmaGoal } from "./draft.js";
import type { Classed, PremiseIndex } from "./premise-index.js";

const MOST_VARIABLES = 500;
const MOST_PREMISES = 5000;

/** Some of an index's clusters over numbered variables, with the links among those. */
export class Subproblem {
  readonly ports: Port[] = [];
  readonly domains: Domain[] = [];
  readonly premises: readonly { readonly cluster: Cluster; readonly ports: readonly number[] }[];
  readonly links: readonly Link[];
  private readonly variables: Map<string, number> = new Map();
  private readonly atoms: Map<string, number> = new Map();

  /** The numbering depends only on the order of `ports` and on how the clusters meet them. */
  constructor(
    private readonly available: PremiseIndex,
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
    return typeof port === "string" ? this.variables.get(port) : this.atoms.get(portKey(port));
  }

  /** Equal for two subproblems that differ only in what their ports are. */
  get key(): string {
    const premises = this.premises.map(({ cluster, ports }) => shapeKey(cluster.shape) + ports);
    return `${this.domains.map(domainText).join(" ")}|${premises.join(" ")}|${this.links.join(" ")}`;
  }

  private add(port: Port): number {
    const create = (): number => {
      this.domains.push(portDomain(this.available.domains, port) ?? BOOLEAN);
      return this.ports.push(port) - 1;
    };
    return typeof port === "string" ? cached(this.variables, port, create) : cached(this.atoms, portKey(port), create);
  }

  private findLinks(): Link[] {
    const members = new Map<readonly Atom<string>[], Atom[]>();
    const enter = ({ same, opposite }: Classed, own: Atom): void => {
      if (members.has(opposite) && opposite !== same) append(members, opposite, negate(own));
      else append(members, same, own);
    };
    this.ports.forEach((port, v) => {
      if (typeof port === "string") {
        for (const linked of this.available.linkedOn(port)) enter(linked, [v, linked.atom[1], linked.atom[2]]);
        return;
      }
      const classed = this.available.classed(port);
      enter(classed, [v, "=", 1]);
      const named = this.numberOf(port[0]);
      if (named !== undefined && classed.same.length === 1) enter(classed, [named, port[1], port[2]]);
    });
    return [...members.values()].flatMap(([first, ...others]) => others.map((other): Link => [first, other]));
  }
}

export function outerPorts({ clusters, hidden }: LemmaGoal): Port[] {
  return clusters.flatMap(({ ports }) => ports).filter((port) => !hidden.has(variableOf(port)));
}

/** Every variable and cluster of the index. */
export function wholeProblem(available: PremiseIndex): Subproblem {
  return new Subproblem(available, available.domains.keys(), available.clusters);
}

/** The clusters that lie within the goal's variables and those that channels tie to them, unless that is a lot. */
export function neighbourhood(available: PremiseIndex, goal: LemmaGoal): Subproblem | undefined {
  const ports = outerPorts(goal);
  const names = new Set(ports.flatMap((port) => available.reach(port)));
  if (names.size > MOST_VARIABLES) return undefined;
  const isName = (name: string): boolean => names.has(name);
  const isNear = (views: readonly string[]): boolean => views.some(isName);
  const clusters = new Set<Cluster>();
  for (const name of names) {
    for (const { cluster, views } of available.neighboursOf(name)) if (views.every(isNear)) clusters.add(cluster);
    if (clusters.size > MOST_PREMISES) return undefined;
  }
  const isNeeded = (name: string): boolean =>
    !isBoolean(available.domains.get(name) ?? BOOLEAN) || available.usersOf(name).length > 0;
  return new Subproblem(available, [...ports, ...[...names].filter(isNeeded)], clusters);
}
