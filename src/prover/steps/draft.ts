import { Links } from "../../kernel/links.js";
import type { Argument, Chain, Proof, RuleSet } from "../../kernel/proof.js";
import { type Atom, entails, type Link, negate } from "../../model/atom.js";
import { BOOLEAN, type Domain } from "../../model/domain.js";
import { cached, groupBy } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import { Trie } from "../../model/trie.js";
import { type Cluster, type Lemma, type Port, portDomain, shapeKey } from "../normal/cluster.js";

/** Clusters to prove, and the introduced variables that come and go with them. */
export interface LemmaGoal {
  readonly clusters: readonly Cluster[];
  readonly hidden: ReadonlySet<string>;
}

/** A lemma with what its variables stand for. */
export interface Instance {
  readonly lemma: Lemma;
  readonly ports: readonly Port[];
  /** Proofs of premises that the model lacks. Those are added for this step, and go again after it. */
  readonly helpers?: readonly Instance[];
}

/** A variable of the model's clusters: a port, or the variable with this number in one cluster's shape. */
export type Site = { readonly port: Port } | { readonly cluster: Cluster; readonly slot: number };

export type Fact = Atom<Site>;

/** A part of one of the model's clusters. */
export type PartOf = readonly [cluster: Cluster, part: number];

/** A chain in the model's own terms, with the links that it follows. */
export interface Reasoning {
  readonly inferences: readonly { readonly by: readonly PartOf[]; readonly gives: readonly Fact[] | "fail" }[];
  readonly links: readonly Link<Port>[];
}

/** Numbers the variables, premises and links that a proof mentions, to make a lemma of just those. */
export class Draft {
  readonly ports: Port[] = [];
  private readonly numbers: Trie<number> = new Trie();
  private readonly premises: Map<Cluster, { ports: number[]; firstPart: number; firstLocal: number }> = new Map();
  private readonly links: Set<Link<Port>> = new Set();
  private readonly goalPorts: number[][];
  private parts = 0;
  private locals = 0;

  constructor(
    private readonly domains: ReadonlyMap<string, Domain>,
    private readonly goal: LemmaGoal,
  ) {
    this.goalPorts = goal.clusters.map(({ ports }) => this.distinct(ports));
  }

  variable(port: Port): number {
    const entry = this.numbers.atPort(port);
    entry.value ??= this.ports.push(port) - 1;
    return entry.value;
  }

  part({ 0: cluster, 1: part }: PartOf): number {
    return this.premise(cluster).firstPart + part;
  }

  atom({ 0: site, 1: relation, 2: value }: Fact): Atom {
    if ("port" in site) return [this.variable(site.port), relation, value];
    const { ports, firstLocal } = this.premise(site.cluster);
    return [ports[site.slot] ?? this.ports.length + firstLocal + site.slot - ports.length, relation, value];
  }

  link(link: Link<Port>): void {
    this.links.add(link);
  }

  chain({ inferences, links }: Reasoning): Chain {
    for (const link of links) this.link(link);
    return inferences.map(({ by, gives }) => ({
      by: by.map((part) => this.part(part)),
      gives: gives === "fail" ? gives : gives.map((fact) => this.atom(fact)),
    }));
  }

  /**
   * Locals are numbered after the variables, so `write` is called twice: to see what it mentions, and then in earnest.
   * A `loose` lemma ignores holes in the domains, so that more steps can share it.
   */
  finish<P>(write: (draft: Draft) => P, loose = false): Omit<Lemma, "proof"> & { proof: P } {
    write(this);
    const links = this.shortestLinks();
    const variables = this.ports.map((port): Domain => {
      const domain = portDomain(this.domains, port) ?? BOOLEAN;
      if (!loose || (typeof port === "string" && this.goal.hidden.has(port))) return domain;
      return domain.type === "int" ? { type: "int", values: R.hull(domain.values) } : domain;
    });
    return {
      variables,
      goal: this.goal.clusters.map(({ shape }, i) => ({ shape, ports: this.goalPorts[i] })),
      hidden: Array.from(this.goal.hidden, (name) => this.variable(name)),
      premises: Array.from(this.premises, ([{ shape }, { ports }]) => ({ shape, ports })),
      links,
      proof: write(this),
    };
  }

  /** A cluster's ports must be different variables. An atom that it has twice gets a second one, linked to the first. */
  private distinct(ports: readonly Port[]): number[] {
    const used = new Set<number>();
    return ports.map((port) => {
      const number = used.has(this.variable(port)) ? this.ports.push(port) - 1 : this.variable(port);
      used.add(number);
      return number;
    });
  }

  private premise(cluster: Cluster): { ports: number[]; firstPart: number; firstLocal: number } {
    return cached(this.premises, cluster, () => {
      const entry = { ports: this.distinct(cluster.ports), firstPart: this.parts, firstLocal: this.locals };
      this.parts += cluster.shape.parts.length;
      this.locals += cluster.shape.locals.length;
      return entry;
    });
  }

  /** Links that join the same atoms, less those on a variable that only passes one equivalence on. */
  private shortestLinks(): Link[] {
    const mentioned: Port[] = [];
    const indices = new Trie<number>();
    const indexed = (atom: Atom<Port>): Atom => {
      const entry = indices.atPort(atom[0]);
      entry.value ??= mentioned.push(atom[0]) - 1;
      return [entry.value, atom[1], atom[2]];
    };
    const classes = new Links<number>();
    for (const link of this.links) classes.add([indexed(link[0]), indexed(link[1])]);
    const atoms: Atom[] = [];
    mentioned.forEach((port, index) => {
      const own = classes.atomsOn(index).map(({ atom }) => atom);
      if (own.length === 1 && this.numbers.atPort(port).value === undefined) {
        const [domain, opposite] = [portDomain(this.domains, port) ?? BOOLEAN, negate(own[0])];
        if (!entails(domain, own[0]) && !entails(domain, opposite) && !classes.joins(own[0], opposite)) return;
      }
      for (const atom of own) atoms.push(atom);
    });
    const numbered = (atom: Atom): Atom => [this.variable(mentioned[atom[0]]), atom[1], atom[2]];
    const links: Link[] = [];
    const done = new Set<readonly Atom[]>();
    for (const [members, list] of groupBy([...atoms, ...atoms.map(negate)], (atom) => classes.classOf(atom))) {
      if (done.has(members)) continue;
      for (let i = 1; i < list.length; i++) links.push([numbered(list[0]), numbered(list[i])]);
      done.add(classes.classOf(negate(list[0])));
    }
    this.ports.forEach((port, v) => {
      if (this.variable(port) !== v)
        links.push([
          [this.variable(port), "=", 1],
          [v, "=", 1],
        ]);
    });
    return links;
  }
}

/** Keeps one object for equal lemmas, so that the kernel proves it once and a certificate writes it once. */
export class Lemmas {
  private readonly known: Map<string, Lemma> = new Map();
  private readonly ruleSets: Map<RuleSet, number> = new Map();

  instance(
    domains: ReadonlyMap<string, Domain>,
    goal: LemmaGoal,
    write: (draft: Draft) => Proof,
    loose = false,
  ): Instance {
    const draft = new Draft(domains, goal);
    const lemma = draft.finish(write, loose);
    const { variables, hidden, links, proof } = lemma;
    const clusters = [lemma.goal, lemma.premises].map((list) =>
      list.map(({ shape, ports }) => [shapeKey(shape), ports]),
    );
    const written = (argument: Argument): unknown =>
      argument.kind === "rules"
        ? [cached(this.ruleSets, argument.set, () => this.ruleSets.size), argument.chains]
        : argument;
    const key = JSON.stringify([
      variables,
      hidden,
      links,
      clusters,
      proof.kind === "pieces" ? proof.arguments.map(written) : proof,
    ]);
    return { lemma: cached(this.known, key, () => lemma), ports: draft.ports };
  }
}
