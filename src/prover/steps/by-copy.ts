import { isSamePort } from "../../kernel/cluster-map.js";
import type { Links } from "../../kernel/links.js";
import { covers } from "../../kernel/meaning.js";
import type { Link } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { type Domain, isEmpty, isInteger, isWithin, meet } from "../../model/domain.js";
import { append, cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { atomsBetween } from "../normal/atoms.js";
import { type Cluster, type Part, type Port, portDomain, portKey, type Shape, variableOf } from "../normal/cluster.js";
import type { Fact, Instance, LemmaGoal, Lemmas, PartOf, Reasoning, Site } from "./draft.js";
import type { PremiseIndex } from "./premise-index.js";
import { Replay } from "./replay.js";
import { Subproblem } from "./subproblem.js";

const MOST_TRIES = 200_000;
const TRIES_PER_WORK = 1000;
const MOST_PARTS = 3000;
const MOST_HOLES = 100_000;

/** A variable of the goal: one of its outer ports, or an inner variable with its domain. */
type Node = { readonly port: Port } | { readonly domain: Domain };

interface Wanted {
  readonly part: Part;
  readonly nodes: readonly Node[];
}

const indices: WeakMap<Shape, { scopes: (readonly number[])[]; users: Map<number, number[]> }> = new WeakMap();

function indexOf(shape: Shape): { scopes: (readonly number[])[]; users: Map<number, number[]> } {
  return cached(indices, shape, () => {
    const scopes = shape.parts.map(({ scope }) => scope);
    const users = new Map<number, number[]>();
    for (const [part, slots] of scopes.entries()) for (const slot of slots) append(users, slot, part);
    return { scopes, users };
  });
}

function siteOf(cluster: Cluster, slot: number): Site {
  return slot in cluster.ports ? { port: cluster.ports[slot] } : { cluster, slot };
}

function sameSite(a: Site, b: Site): boolean {
  if ("port" in a) return "port" in b && isSamePort(a.port, b.port);
  return "cluster" in b && a.cluster === b.cluster && a.slot === b.slot;
}

function wantedParts({ clusters, hidden }: LemmaGoal, available: PremiseIndex): Wanted[] {
  const shared = new Map<string, Node>();
  return clusters.flatMap(({ shape, ports }) => {
    const outer = ports.map((port): Node => {
      const domain = hidden.has(variableOf(port)) ? portDomain(available.domains, port) : undefined;
      return domain ? cached(shared, variableOf(port), () => ({ domain })) : { port };
    });
    const nodes = [...outer, ...shape.locals.map((domain) => ({ domain }))];
    return shape.parts.map((part, i) => ({ part, nodes: indexOf(shape).scopes[i].map((slot) => nodes[slot]) }));
  });
}

/** An order in which each part has a port, or an inner variable of an earlier part. Parts next to those come first. */
function searchOrder(wanted: readonly Wanted[]): Wanted[] {
  const users = new Map<Node, Wanted[]>();
  for (const entry of wanted) for (const node of entry.nodes) if ("domain" in node) append(users, node, entry);
  const order = new Set(wanted.filter(({ nodes }) => nodes.some((node) => "port" in node)).slice(0, 1));
  for (const { nodes } of order) for (const node of nodes) for (const next of users.get(node) ?? []) order.add(next);
  return [...order];
}

/** Looks for the goal's parts among the index's, with its inner variables standing for any of theirs. */
class Embedding {
  readonly image: Map<Wanted, PartOf> = new Map();
  readonly sites: Map<Node, Site> = new Map();
  tries = 0;

  constructor(
    private readonly available: PremiseIndex,
    private readonly links: Links<string>,
    private readonly order: readonly Wanted[],
  ) {}

  extend(at: number): boolean {
    const wanted = this.order[at];
    if (!wanted) return true;
    for (const [cluster, part] of this.candidates(wanted)) {
      if (++this.tries > MOST_TRIES) return false;
      const slots = indexOf(cluster.shape).scopes[part];
      const copy = cluster.shape.parts[part];
      if (copy.predicate !== wanted.part.predicate || slots.length !== wanted.nodes.length) continue;
      const sites = slots.map((slot) => siteOf(cluster, slot));
      if (!wanted.nodes.every((node, i) => this.admits(node, sites[i])) || !covers(copy, wanted.part)) continue;
      const fresh = wanted.nodes.filter((node) => "domain" in node && !this.sites.has(node));
      for (const node of fresh) this.sites.set(node, sites[wanted.nodes.indexOf(node)]);
      this.image.set(wanted, [cluster, part]);
      if (this.extend(at + 1)) return true;
      for (const node of fresh) this.sites.delete(node);
    }
    return false;
  }

  private admits(node: Node, site: Site): boolean {
    if ("domain" in node) return sameSite(this.sites.get(node) ?? site, site);
    if (!("port" in site)) return false;
    const [a, b] = [node.port, site.port];
    return typeof a === "string" || typeof b === "string" ? a === b : this.links.joins(a, b);
  }

  private candidates({ nodes, part: { predicate } }: Wanted): PartOf[] {
    const known = nodes.flatMap((node): Site | never[] => ("port" in node ? node : (this.sites.get(node) ?? [])));
    const local = known.find((site) => "cluster" in site);
    if (local) return (indexOf(local.cluster.shape).users.get(local.slot) ?? []).map((part) => [local.cluster, part]);
    const ports = known.flatMap((site) => ("port" in site ? [site.port] : [])).slice(0, 8);
    const options = ports.map((port) => {
      const equivalent: readonly Port[] = typeof port === "string" ? [port] : this.links.classOf(port);
      const count = equivalent.reduce((total: number, other) => total + this.available.usersOf(other).length, 0);
      return { equivalent, count };
    });
    const { equivalent } = options.reduce((a, b) => (b.count < a.count ? b : a));
    const users = equivalent.flatMap((other) => this.available.usersOf(other));
    let keys: ReadonlySet<string> | undefined;
    return users.flatMap((cluster) => {
      const { parts } = cluster.shape;
      if (!parts.some((part) => part.predicate === predicate)) return [];
      keys ??= new Set(equivalent.map(portKey));
      const slots = [...cluster.ports.keys()].filter((slot) => keys?.has(portKey(cluster.ports[slot])));
      return slots.flatMap((slot) =>
        (indexOf(cluster.shape).users.get(slot) ?? []).map((part): PartOf => [cluster, part]),
      );
    });
  }
}

/** The atoms that narrow a site from one domain to within another, or undefined if they cannot be written. */
export function narrowing(site: Site, wide: Domain, narrow: Domain): Fact[] | undefined {
  if (isWithin(wide, narrow)) return [];
  const common = meet(wide, narrow);
  if (wide.type !== narrow.type || wide.type === "opaque" || isEmpty(common)) return undefined;
  const holes =
    isInteger(wide) && isInteger(common)
      ? R.subtract(R.intersect(wide.values, R.hull(common.values)), common.values)
      : [];
  return R.size(holes) > MOST_HOLES ? undefined : atomsBetween(site, wide, common);
}

/** Proves a goal that is a copy of some of the index's parts. `links` are those of the model while this step is taken. */
export function proveByCopy(
  goal: LemmaGoal,
  available: PremiseIndex,
  links: Links<string>,
  lemmas: Lemmas,
  budget: Budget,
): Instance | undefined {
  const wanted = wantedParts(goal, available);
  const order = searchOrder(wanted);
  const embedding = new Embedding(available, links, order);
  const isFound = order.length === wanted.length && order.length <= MOST_PARTS && embedding.extend(0);
  budget.spend((wanted.length + embedding.tries) / TRIES_PER_WORK);
  if (!isFound) return undefined;
  const image = wanted.map((entry) => embedding.image.get(entry) as PartOf);

  const targets: Fact[] = [];
  for (const [node, site] of embedding.sites) {
    const own =
      "port" in site
        ? portDomain(available.domains, site.port)
        : site.cluster.shape.locals[site.slot - site.cluster.ports.length];
    const atoms = own && "domain" in node ? narrowing(site, own, node.domain) : undefined;
    if (!atoms) return undefined;
    targets.push(...atoms);
  }
  let reasoning: Reasoning | undefined = { inferences: [], links: [] };
  if (targets.length > 0)
    reasoning = new Replay(new Subproblem(available, [], new Set(image.map(([cluster]) => cluster))), budget).derive(
      [],
      targets,
    );
  if (!reasoning) return undefined;

  const joined = wanted.flatMap(({ nodes }, i) => {
    const [cluster, part] = image[i];
    return indexOf(cluster.shape).scopes[part].flatMap((slot, place): Link<Port>[] => {
      const [node, port] = [nodes[place], cluster.ports[slot]];
      return "port" in node && !isSamePort(node.port, port)
        ? [
            [
              [node.port, "=", 1],
              [port, "=", 1],
            ],
          ]
        : [];
    });
  });
  const found = { inferences: reasoning.inferences, links: [...reasoning.links, ...joined] };
  const loose = targets.length === 0 && [...embedding.sites.values()].every((site) => "cluster" in site);
  return lemmas.instance(
    available.domains,
    goal,
    (draft) => ({ kind: "same", image: image.map((part) => draft.part(part)), chain: draft.chain(found) }),
    loose,
  );
}
