import { type Atom, type Link, negate } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { BOOLEAN, type Domain, isBoolean } from "../../model/domain.js";
import { append } from "../../model/partition.js";
import { Trie } from "../../model/trie.js";
import { type Cluster, type Port, portDomain, variableOf } from "../normal/cluster.js";
import { ticker } from "../normal/ticker.js";
import type { LemmaGoal } from "./draft.js";
import type { Classed, PremiseIndex } from "./premise-index.js";

const MOST_VARIABLES = 500;
const [FEW_PREMISES, MOST_PREMISES] = [100, 5000];
/** With more variables than this, an engine for the whole model costs far more than a try on a part of it. */
const LARGE_MODEL = 5000;

/** Some of an index's clusters over numbered variables, with the links among those. */
export class Subproblem {
  readonly ports: Port[] = [];
  readonly domains: Domain[] = [];
  readonly premises: readonly { readonly cluster: Cluster; readonly ports: readonly number[] }[];
  readonly links: readonly Link[];
  private readonly numbers: Trie<number> = new Trie();

  /** Unless it is large, the numbering depends only on the order of `ports` and on how the clusters meet them. */
  constructor(
    private readonly available: PremiseIndex,
    ports: Iterable<Port>,
    clusters: Iterable<Cluster>,
    private readonly tick: () => void = () => {},
  ) {
    for (const port of ports) this.add(port);
    const known = (port: Port): number => this.numberOf(port) ?? -1;
    const all = [...clusters];
    const ordered =
      all.length > MOST_PREMISES
        ? all.map((cluster) => ({ cluster }))
        : all
            .map((cluster) => ({ cluster, order: cluster.ports.map(known).join() }))
            .sort((a, b) => (a.order < b.order ? -1 : +(a.order > b.order)));
    this.premises = ordered.map(({ cluster }) => ({ cluster, ports: cluster.ports.map((port) => this.add(port)) }));
    this.links = this.findLinks();
  }

  numberOf(port: Port): number | undefined {
    return this.numbers.atPort(port).value;
  }

  private add(port: Port): number {
    this.tick();
    const entry = this.numbers.atPort(port);
    if (entry.value === undefined) {
      this.domains.push(portDomain(this.available.domains, port) ?? BOOLEAN);
      entry.value = this.ports.push(port) - 1;
    }
    return entry.value;
  }

  private findLinks(): Link[] {
    const members = new Map<readonly Atom<string>[], Atom[]>();
    const enter = ({ same, opposite }: Classed, own: Atom): void => {
      if (opposite !== same && members.has(opposite)) append(members, opposite, negate(own));
      else append(members, same, own);
    };
    this.ports.forEach((port, v) => {
      this.tick();
      if (typeof port === "string") {
        for (const linked of this.available.linkedOn(port)) enter(linked, [v, linked.atom[1], linked.atom[2]]);
        return;
      }
      const classed = this.available.classed(port);
      enter(classed, [v, "=", 1]);
      const named = this.numberOf(port[0]);
      if (named !== undefined && classed.same.length === 1) enter(classed, [named, port[1], port[2]]);
    });
    const links: Link[] = [];
    for (const atoms of members.values()) for (let i = 1; i < atoms.length; i++) links.push([atoms[0], atoms[i]]);
    return links;
  }
}

export function outerPorts({ clusters, hidden }: LemmaGoal): Port[] {
  return clusters.flatMap(({ ports }) => ports).filter((port) => !hidden.has(variableOf(port)));
}

/** Every variable and cluster of the index. */
export function wholeProblem(available: PremiseIndex, budget: Budget): Subproblem {
  return new Subproblem(available, available.domains.keys(), available.clusters, ticker(budget));
}

/** In a large model, the first clusters that a walk outwards from the goal meets. Undefined in a small one. */
export function surroundings(available: PremiseIndex, goal: LemmaGoal): Subproblem | undefined {
  if (available.domains.size <= LARGE_MODEL) return undefined;
  const ports = outerPorts(goal);
  const names = new Set(ports.flatMap((port) => available.reach(port)));
  const clusters = new Set<Cluster>();
  for (const name of names) {
    if (names.size > MOST_VARIABLES || clusters.size === FEW_PREMISES) break;
    for (const cluster of available.touching(name).slice(0, FEW_PREMISES - clusters.size)) {
      clusters.add(cluster);
      for (const port of cluster.ports) for (const other of available.reach(port)) names.add(other);
    }
  }
  return names.size > MOST_VARIABLES ? undefined : new Subproblem(available, [...ports, ...names], clusters);
}

/** The clusters that lie within the goal's variables and those that channels tie to them, unless that is a lot. */
export function neighbourhood(available: PremiseIndex, goal: LemmaGoal): Subproblem | undefined {
  const ports = outerPorts(goal);
  const names = new Set<string>();
  for (const port of ports) {
    for (const name of available.reach(port)) names.add(name);
    if (names.size > MOST_VARIABLES) return undefined;
  }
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
