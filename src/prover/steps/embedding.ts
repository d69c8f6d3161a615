/** Looks in the model for the premises and links of a lemma that was found for another goal of the same shape. */
import { isSamePort } from "../../kernel/cluster-map.js";
import { type Atom, type Link, negate } from "../../model/atom.js";
import { append } from "../../model/partition.js";
import { Trie } from "../../model/trie.js";
import { atomAt, type Cluster, type Lemma, type Port } from "../normal/cluster.js";
import type { LemmaGoal } from "./draft.js";
import type { PremiseIndex } from "./premise-index.js";

/** The users of only so many ports of a premise are counted, to find the one that has fewest. */
const FEW_PORTS = 4;
const TRUTH: Atom<string> = ["", "=", 1];

/** A premise, or the number of a link. */
type Demand = Cluster<number> | number;

/** A demand that gives ports to some `fresh` variables, and the demands that can be checked once it has. */
interface Stage {
  readonly demand?: Demand;
  readonly fresh: readonly number[];
  readonly links: number[];
  readonly premises: Cluster<number>[];
  /** The places of a premise whose variables have their ports already. */
  readonly places: readonly number[];
  /** Where premises outnumber variables: the fresh variables that premises have, by whose ports a check is remembered. */
  readonly keys: readonly number[] | undefined;
}

/** A lemma with the order in which to look for its parts, starting from its goal. */
export interface Route {
  readonly lemma: Lemma;
  /** Which of its variables stand for atoms. */
  readonly isAtom: readonly boolean[];
  readonly stages: readonly Stage[];
  readonly mostTries: number;
}

/** Undefined if some premise or link has no connection with the goal. */
export function routeOf(lemma: Lemma, ports: readonly Port[]): Route | undefined {
  const variablesOf = (demand: Demand): readonly number[] =>
    typeof demand === "number" ? lemma.links[demand].map((atom) => atom[0]) : demand.ports;
  const open = new Set<Demand>([...lemma.links.keys(), ...lemma.premises]);
  const users = new Map<number, Demand[]>();
  for (const demand of open) for (const v of variablesOf(demand)) append(users, v, demand);
  const bound = new Set<number>();
  // A link leaves fewer choices than a premise does, so links are followed first.
  const [links, premises] = [new Set<Demand>(), new Set<Demand>()];
  const stages: Stage[] = [];
  const remembers = lemma.premises.length > lemma.variables.length;
  const bind = (variables: readonly number[], demand?: Demand): void => {
    const places = [...variables.keys()].filter((place) => bound.has(variables[place]));
    const fresh = variables.filter((v) => bound.size < bound.add(v).size);
    const checks: Demand[] = [];
    for (const other of new Set(fresh.flatMap((v) => users.get(v) ?? []))) {
      const frontier = typeof other === "number" ? links : premises;
      if (!variablesOf(other).every((v) => bound.has(v))) frontier.add(other);
      else if (open.delete(other)) {
        frontier.delete(other);
        if (other !== demand) checks.push(other);
      }
    }
    stages.push({
      demand,
      fresh,
      places,
      links: checks.filter((check) => typeof check === "number"),
      premises: checks.filter((check) => typeof check !== "number"),
      keys: remembers ? fresh.filter((v) => users.get(v)?.some((user) => typeof user !== "number")) : undefined,
    });
  };
  bind(lemma.goal.flatMap((cluster) => cluster.ports));
  for (;;) {
    const [next] = links.size > 0 ? links : premises;
    if (next === undefined) break;
    bind(variablesOf(next), next);
  }
  const isWhole = open.size === 0 && bound.size === lemma.variables.length;
  return isWhole
    ? { lemma, isAtom: ports.map((port) => typeof port !== "string"), stages, mostTries: 30 * stages.length + 200 }
    : undefined;
}

/** One search for a route's lemma. The links that it finds may have other values in their atoms than the lemma's. */
export class Embedding {
  readonly ports: Port[] = [];
  readonly links: Link[] = [];
  /** By a variable and a value in the lemma's links, the value that took its place. */
  readonly values: Trie<number> = new Trie();
  tries = 0;
  lookUps = 0;

  constructor(
    private readonly route: Route,
    private readonly available: PremiseIndex,
  ) {}

  /** The goal has the shapes of the lemma's. */
  find({ clusters }: LemmaGoal): boolean {
    const { lemma } = this.route;
    for (const [i, { ports }] of lemma.goal.entries()) {
      for (const [place, v] of ports.entries()) this.ports[v] = clusters[i].ports[place];
    }
    const isGoal = lemma.goal.every((cluster, i) => this.agrees(cluster, clusters[i]));
    return isGoal && this.extend(0, this.available.checked.at(this.route));
  }

  private extend(at: number, before: Trie<boolean>): boolean {
    const { stages, isAtom } = this.route;
    const { fresh, links, premises, keys } = stages[at];
    if (++this.tries > this.route.mostTries) return false;
    if (fresh.some((v) => isAtom[v] === (typeof this.ports[v] === "string")) || !links.every(this.hasLink))
      return false;
    const checked = keys ? keys.reduce((key, v) => key.atPort(this.ports[v]), before.at(at)) : before;
    if (keys) checked.value ??= premises.every(this.hasPremise);
    if (!(keys ? checked.value : premises.every(this.hasPremise))) return false;
    const next = stages[at + 1];
    if (next?.demand === undefined) return true;
    const { demand } = next;
    const onward = (): boolean => this.extend(at + 1, checked);
    if (typeof demand === "number") {
      const [fresh] = next.fresh;
      return this.follow(demand, this.route.lemma.links[demand][0][0] === fresh, fresh, onward);
    }
    const known = next.places
      .slice(0, FEW_PORTS)
      .map((place) => this.available.usersOf(this.ports[demand.ports[place]]));
    return known
      .reduce((a, b) => (b.length < a.length ? b : a))
      .some(({ shape, ports }) => {
        const isInPlace = (place: number): boolean => isSamePort(this.ports[demand.ports[place]], ports[place]);
        if (++this.tries > this.route.mostTries || shape !== demand.shape || !next.places.every(isInPlace))
          return false;
        for (const [place, v] of demand.ports.entries()) this.ports[v] = ports[place];
        return onward();
      });
  }

  private agrees({ ports }: Cluster<number>, cluster: Cluster): boolean {
    return ports.every((v, place) => isSamePort(this.ports[v], cluster.ports[place]));
  }

  /** The value at either end may be the one that differs from the lemma's, unless that end is a port that is an atom. */
  private readonly hasLink = (index: number): boolean => {
    const { lemma, isAtom } = this.route;
    const [isFirstAtom, isSecondAtom] = [isAtom[lemma.links[index][0][0]], isAtom[lemma.links[index][1][0]]];
    const from = (isBackwards: boolean): boolean => this.follow(index, isBackwards, undefined, () => true);
    return from(isSecondAtom) || (!isFirstAtom && !isSecondAtom && from(true));
  };

  private readonly hasPremise = ({ shape, ports }: Cluster<number>): boolean => {
    this.lookUps++;
    return this.available.has(
      shape,
      ports.map((v) => this.ports[v]),
    );
  };

  /** Goes from one end of a link to each atom that may be the other. `fresh` is the variable there, if it has no port. */
  private follow(index: number, isBackwards: boolean, fresh: number | undefined, onward: () => boolean): boolean {
    const { lemma, isAtom } = this.route;
    const link = lemma.links[index];
    const near = link[+isBackwards];
    const far = link[+!isBackwards];
    const from: Atom = [near[0], near[1], this.values.at(near[0]).at(near[2]).value ?? near[2]];
    const start = atomAt(this.ports[near[0]], from);
    const isTruth = atomAt(TRUTH, far) === TRUTH;
    const { 0: v, 1: relation, 2: value } = far;
    return (start ? this.available.links.classOf(start) : []).some((atom) => {
      if (isAtom[v] ? !atomAt(TRUTH, far) : atom[1] !== relation) return false;
      const port = !isAtom[v] ? atom[0] : isTruth ? atom : negate(atom);
      if (v === fresh) this.ports[v] = port;
      else if (!isSamePort(this.ports[v], port)) return false;
      const to: Atom = isAtom[v] ? far : [v, relation, atom[2]];
      this.values.at(v).at(value).value = to[2];
      this.links[index] = isBackwards ? [to, from] : [from, to];
      return onward();
    });
  }
}
