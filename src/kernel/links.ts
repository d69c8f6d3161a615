import { type Atom, entails, type Link, negate, restrict } from "../model/atom.js";
import { type Domain, isEmpty } from "../model/domain.js";
import { cached } from "../model/partition.js";
import { Trie } from "../model/trie.js";

export function atomKey([variable, relation, value]: Atom<string | number>): string {
  return `${relation}${value}:${variable}`;
}

const NO_ATOMS: ReadonlySet<never> = new Set();

interface Node<V> {
  readonly atom: Atom<V>;
  readonly neighbours: Node<V>[];
  /** Its class, if that has been asked for since one of its links changed. */
  members: Atom<V>[] | undefined;
}

/** The classes of atoms that some links make equivalent. The negations of a class form a class too. */
export class Links<V extends string | number> {
  private readonly nodes: Trie<Node<V>> = new Trie();
  private readonly atoms: Map<V, Set<Atom<V>>> = new Map();

  constructor(links: Iterable<Link<V>> = []) {
    for (const link of links) this.add(link);
  }

  add(link: Link<V>): void {
    this.change(link, (from, to) => {
      if (from.neighbours.push(to) === 1) cached(this.atoms, from.atom[0], () => new Set()).add(from.atom);
    });
  }

  /** Takes away a link that was added. */
  remove(link: Link<V>): void {
    this.change(link, ({ atom, neighbours }, to) => {
      neighbours.splice(neighbours.indexOf(to), 1);
      if (neighbours.length === 0) this.atoms.get(atom[0])?.delete(atom);
    });
  }

  /** The atom and all that are equivalent to it. Until one of their links changes, they all get the same array. */
  classOf(atom: Atom<V>): readonly Atom<V>[] {
    const first = this.nodeOf(atom);
    if (first.members) return first.members;
    const members = [atom];
    const reached = [first];
    first.members = members;
    for (const { neighbours } of reached) {
      for (const next of neighbours) {
        if (next.members) continue;
        next.members = members;
        members.push(next.atom);
        reached.push(next);
      }
    }
    return members;
  }

  joins(a: Atom<V>, b: Atom<V>): boolean {
    return this.classOf(a) === this.classOf(b);
  }

  /** The atoms on a variable that have a link, in both polarities. */
  atomsOn(variable: V): ReadonlySet<Atom<V>> {
    return this.atoms.get(variable) ?? NO_ATOMS;
  }

  private nodeOf(atom: Atom<V>): Node<V> {
    const entry = this.nodes.at(atom[1]).at(atom[2]).at(atom[0]);
    entry.value ??= { atom, neighbours: [], members: undefined };
    return entry.value;
  }

  /** Visits the four directions of a link, and forgets the classes that they touch. */
  private change(link: Link<V>, visit: (from: Node<V>, to: Node<V>) => void): void {
    const ends = [link[0], link[1], negate(link[0]), negate(link[1])].map((atom) => this.nodeOf(atom));
    ends.forEach((end, i) => {
      if (end.members) for (const member of end.members) this.nodeOf(member).members = undefined;
      visit(end, ends[i ^ 1]);
    });
  }
}

/** Domains that get narrower by atoms, with the links followed to their fixpoint. `failed` means that one is empty. */
export class LinkedDomains {
  failed = false;
  readonly narrowed: Map<number, Domain> = new Map();
  /** Atoms that may have come to hold. */
  private readonly waiting: Set<Iterable<Atom>> = new Set();
  private readonly followed: Set<readonly Atom[]> = new Set();

  constructor(
    private readonly links: Links<number>,
    private readonly initial: (v: number) => Domain,
  ) {}

  readonly domainOf = (v: number): Domain => this.narrowed.get(v) ?? this.initial(v);

  holds(atoms: readonly Atom[] | "fail"): boolean {
    return this.failed || (atoms !== "fail" && atoms.every((atom) => entails(this.domainOf(atom[0]), atom)));
  }

  assume(atoms: readonly Atom[]): void {
    for (const atom of atoms) this.narrow(atom);
    this.follow([]);
  }

  /** Lemma 6: a channel carries an atom that holds to every atom that it is equivalent to. */
  follow(variables: Iterable<number>): void {
    const { links, waiting } = this;
    for (const v of variables) if (links.atomsOn(v).size > 0) waiting.add(links.atomsOn(v));
    for (const atoms of waiting) {
      waiting.delete(atoms);
      for (const atom of atoms) {
        if (this.failed) return;
        if (!entails(this.domainOf(atom[0]), atom)) continue;
        const members = links.classOf(atom);
        if (this.followed.size < this.followed.add(members).size) for (const member of members) this.narrow(member);
      }
    }
  }

  private narrow(atom: Atom): void {
    if (this.failed || entails(this.domainOf(atom[0]), atom)) return;
    const domain = restrict(this.domainOf(atom[0]), atom);
    this.narrowed.set(atom[0], domain);
    this.failed = isEmpty(domain);
    // Deciding one element of a set decides no other.
    this.waiting.add(domain.type === "set" ? [atom] : this.links.atomsOn(atom[0]));
  }
}
