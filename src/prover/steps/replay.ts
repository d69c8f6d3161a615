import { type Posted, Propagation } from "../../engine/propagation.js";
import { type Atom, type Link, negate } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import type { Domain } from "../../model/domain.js";
import { renameArgs, scope } from "../../model/model.js";
import { append, cached } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import type { Level } from "../../model/strength.js";
import { atomAt, type Cluster, type Port } from "../normal/cluster.js";
import { ticker } from "../normal/ticker.js";
import type { Fact, PartOf, Reasoning, Site } from "./draft.js";
import { type Actor, slice } from "./slice.js";
import type { Subproblem } from "./subproblem.js";

/** How many variables, constraints and links are posted, or events are traced, in a unit of the budget's work. */
const [ENTRIES_PER_WORK, EVENTS_PER_WORK] = [100, 300];

/** To trace an event, the engine reads the whole domain. So many values in it count as one event more. */
const [VALUES_PER_EVENT, WIDEST_READ] = [100, 4096];

function breadthOf(domain: Domain): number {
  if (domain.type === "opaque") return 0;
  return domain.type === "set" ? 4 * R.size(domain.upper) : Math.min(R.size(domain.values), WIDEST_READ);
}

/** The levels whose prunings the kernel can check. Real bounds reach it as two inequalities instead. */
function usable(floor: readonly Level[]): Level[] {
  return floor.map((level) => (level === "boundsR" ? "check" : level));
}

/** Propagates a subproblem at its floors, and tells how it came to a conclusion. */
export class Replay {
  /** What tracing has cost so far, in units of the budget. */
  work = 0;
  private readonly engine: Propagation;
  private readonly sites: Site[];
  readonly parts: PartOf[] = [];
  private readonly actors: Actor[] = [];
  private readonly links: Link[];
  private readonly slots: Map<Cluster, number[]> = new Map();
  private readonly rootEvents: Map<number, number[]> = new Map();
  private readonly onPorts: Map<Link, Link<Port> | undefined> = new Map();
  private readonly consistent: boolean;

  /** If `phased`, constraints run only when `derive` is given them, and no link is followed while they do. */
  constructor(
    private readonly subproblem: Subproblem,
    private readonly budget: Budget,
    phased = false,
  ) {
    const domains = [...subproblem.domains];
    this.sites = subproblem.ports.map((port) => ({ port }));
    this.links = [...subproblem.links];
    const posted: Posted[] = [];
    const tick = ticker(budget);
    for (const { cluster, ports } of subproblem.premises) {
      tick();
      const add = (slot: number, domain: Domain): number => {
        domains.push(domain);
        return this.sites.push({ cluster, slot }) - 1;
      };
      const seen = new Set<number>();
      const separate = ports.map((v, slot) => {
        if (seen.size < seen.add(v).size) return v;
        const copy = add(slot, domains[v]);
        this.links.push([
          [v, "=", 1],
          [copy, "=", 1],
        ]);
        return copy;
      });
      const numbers = [...separate, ...cluster.shape.locals.map((domain, i) => add(ports.length + i, domain))];
      this.slots.set(cluster, numbers);
      cluster.shape.parts.forEach((part, index) => {
        const constraint = { ...part, args: renameArgs(part.args, (v) => numbers[v]) };
        posted.push({ constraint, levels: usable(part.floor) });
        this.parts.push([cluster, index]);
        this.actors.push({ constraint, scope: scope(constraint), floor: part.floor });
      });
    }
    budget.spend((domains.length + posted.length + this.links.length) / ENTRIES_PER_WORK);
    budget.check();
    this.engine = new Propagation(domains, posted, { links: this.links, trace: true, budget, spends: true });
    for (const index of phased ? this.parts.keys() : []) this.engine.setActive(index, false);
    this.consistent = this.engine.propagate();
    this.spendSince(0, 0);
    for (const [index, { variable }] of this.engine.events.entries()) append(this.rootEvents, variable, index);
  }

  /** How the subproblem gets from `when` to `gives`, or undefined if it does not. `using` is for a phased replay. */
  derive(when: readonly Fact[], gives: readonly Fact[] | "fail", using?: ReadonlySet<PartOf>): Reasoning | undefined {
    const { engine, actors, links, rootEvents, sites } = this;
    const bridges: Link<Port>[] = [];
    const assumed = when.map((fact) => this.placed(fact, bridges));
    const wanted = gives === "fail" ? gives : gives.map((fact) => this.placed(fact, bridges));
    const firstEvent = engine.events.length;
    engine.push();
    try {
      const refused = this.consistent ? assumed.find((atom) => !engine.assume(atom)) : undefined;
      if (
        engine.propagate() &&
        (!using || this.runApart(using)) &&
        (wanted === "fail" || !wanted.every((atom) => engine.entails(atom)))
      )
        return undefined;
      const found = slice(
        { engine, actors, links, rootEvents, firstEvent, assumed },
        refused ? [negate(refused)] : wanted,
      );
      return {
        inferences: found.inferences.map(({ by, gives: atoms }) => ({
          by: by.map((index) => this.parts[index]),
          gives: atoms === "fail" ? atoms : atoms.map((atom): Fact => [sites[atom[0]], atom[1], atom[2]]),
        })),
        links: [...bridges, ...found.links.map(this.linkOnPorts).filter((link) => link !== undefined)],
      };
    } finally {
      this.spendSince(firstEvent, 10 + (using ? (this.parts.length + links.length) / 8 : 0));
      engine.pop();
    }
  }

  /** For each of `among`, whether the subproblem establishes it once `when` holds. */
  consequences(when: readonly Fact[], among: readonly Fact[]): boolean[] | "fail" {
    const { engine } = this;
    const firstEvent = engine.events.length;
    engine.push();
    try {
      const isConsistent =
        this.consistent && when.every((fact) => engine.assume(this.placed(fact, []))) && engine.propagate();
      return isConsistent ? among.map((fact) => engine.entails(this.placed(fact, []))) : "fail";
    } finally {
      this.spendSince(firstEvent, among.length / 4);
      engine.pop();
    }
  }

  /** Counts the work of the events from this one on, and as much as some `more` events take. */
  private spendSince(first: number, more: number): void {
    const { events } = this.engine;
    let count = more;
    for (let at = first; at < events.length; at++) count += 1 + breadthOf(events[at].before) / VALUES_PER_EVENT;
    this.work += count / EVENTS_PER_WORK;
    this.budget.spend(count / EVENTS_PER_WORK);
  }

  /** Undefined for a link to a cluster's own copy of a port. */
  private readonly linkOnPorts = (link: Link): Link<Port> | undefined =>
    cached(this.onPorts, link, () => {
      const { ports } = this.subproblem;
      const [a, b] = link.map((atom): Atom<Port> => [ports[atom[0]], atom[1], atom[2]]);
      return link.every((atom) => atom[0] < ports.length) ? [a, b] : undefined;
    });

  /** Runs the parts to their fixpoint, and then the links. False if that fails. */
  private runApart(using: ReadonlySet<PartOf>): boolean {
    const { engine, parts, links } = this;
    const phase = (ofParts: boolean): boolean => {
      for (const [index, part] of parts.entries()) if (using.has(part)) engine.setActive(index, ofParts);
      for (const index of links.keys()) engine.setActive(parts.length + index, !ofParts);
      return engine.propagate();
    };
    const consistent = phase(true);
    return phase(false) && consistent;
  }

  /** A fact on an atom that the subproblem has no port for is put on the atom's variable, and a bridge joins the two. */
  private placed({ 0: site, 1: relation, 2: value }: Fact, bridges: Link<Port>[]): Atom {
    const number = "port" in site ? this.subproblem.numberOf(site.port) : this.slots.get(site.cluster)?.[site.slot];
    if (number !== undefined) return [number, relation, value];
    const port = "port" in site ? site.port : "";
    const atom = typeof port === "string" ? undefined : atomAt(port, [port, relation, value]);
    const variable = atom && this.subproblem.numberOf(atom[0]);
    if (typeof port === "string" || !atom || variable === undefined) throw new Error("the subproblem lacks a variable");
    bridges.push([[port, "=", 1], port]);
    return [variable, atom[1], atom[2]];
  }
}

/** The atoms of the model that some facts on ports stand for. */
export function modelAtoms(facts: readonly Fact[]): Atom<string>[] {
  return facts.flatMap((fact) => {
    const atom = "port" in fact[0] ? atomAt(fact[0].port, fact) : undefined;
    return atom ? [atom] : [];
  });
}
