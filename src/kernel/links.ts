import { type Atom, entails, isPositive, type Link, negate, restrict } from "../model/atom.js";
import { type Domain, isEmpty, isInteger } from "../model/domain.js";
import { append, cached } from "../model/partition.js";
import * as R from "../model/ranges.js";
import { Trie } from "../model/trie.js";

const NONE: never[] = [];

/** An atom among some links. Only `Links` changes it. */
export class LinkedAtom<V> {
  readonly negation: LinkedAtom<V>;
  /** The atoms that have a link with it, in the order of those links. */
  neighbours: LinkedAtom<V>[] = NONE;
  /** Its class, if that has been asked for since one of its links changed. */
  members: readonly Atom<V>[] | undefined = undefined;
  hasBeenLinked = false;

  constructor(
    readonly atom: Atom<V>,
    negation?: LinkedAtom<V>,
  ) {
    this.negation = negation ?? new LinkedAtom(negate(atom), this);
  }
}

/** The classes of atoms that some links make equivalent. The negations of a class form a class too. */
export class Links<V extends string | number> {
  /** The positive atoms, by relation, value and variable. */
  private readonly nodes: Trie<Map<V, LinkedAtom<V>>> = new Trie();
  private readonly byVariable: Map<V, LinkedAtom<V>[]> = new Map();

  constructor(links: Iterable<Link<V>> = []) {
    for (const link of links) this.add(link);
  }

  add(link: Link<V>): void {
    this.change(link, this.connect);
  }

  /** Takes away a link that was added. */
  remove(link: Link<V>): void {
    this.change(link, ({ neighbours }, to) => neighbours.splice(neighbours.indexOf(to), 1));
  }

  /** The atom and all that are equivalent to it. Until one of their links changes, they all get the same array. */
  classOf(atom: Atom<V>): readonly Atom<V>[] {
    const first = this.nodeOf(atom);
    if (first.members) return first.members;
    const reached = new Set<LinkedAtom<V>>().add(first);
    for (const { neighbours } of reached) for (const next of neighbours) reached.add(next);
    first.members = [...reached].map((node) => node.atom);
    for (const node of reached) node.members = first.members;
    return first.members;
  }

  joins(a: Atom<V>, b: Atom<V>): boolean {
    return this.classOf(a) === this.classOf(b);
  }

  /** The positive atoms on a variable that have, or once had, a link. */
  atomsOn(variable: V): readonly LinkedAtom<V>[] {
    return this.byVariable.get(variable) ?? NONE;
  }

  nodeOf(atom: Atom<V>): LinkedAtom<V> {
    if (!isPositive(atom)) return this.nodeOf(negate(atom)).negation;
    const entry = this.nodes.at(atom[1]).at(atom[2]);
    entry.value ??= new Map();
    return entry.value.get(atom[0]) ?? cached(entry.value, atom[0], () => new LinkedAtom(atom));
  }

  private readonly connect = (from: LinkedAtom<V>, to: LinkedAtom<V>): void => {
    if (!from.hasBeenLinked && isPositive(from.atom)) append(this.byVariable, from.atom[0], from);
    from.hasBeenLinked = true;
    if (from.neighbours.length > 1) from.neighbours.push(to);
    else from.neighbours = from.neighbours.length > 0 ? [from.neighbours[0], to] : [to];
  };

  /** Visits the four directions of a link, and forgets the classes that they touch. */
  private change(link: Link<V>, visit: (from: LinkedAtom<V>, to: LinkedAtom<V>) => void): void {
    const a = this.nodeOf(link[0]);
    const b = this.nodeOf(link[1]);
    const ends = [a, b, a.negation, b.negation];
    for (let i = 0; i < 4; i++) {
      if (ends[i].members) for (const member of ends[i].members ?? NONE) this.nodeOf(member).members = undefined;
      visit(ends[i], ends[i ^ 1]);
    }
  }
}

/** Domains that get narrower by atoms, with the links followed to their fixpoint. `failed` means that one is empty. */
export class LinkedDomains {
  failed = false;
  /** Positive atoms that may have come to hold, or their negations. */
  private readonly waiting: Set<readonly LinkedAtom<number>[]> = new Set();
  private readonly trail: { readonly v: number; readonly before: Domain }[] = [];

  /** It narrows `domains` in place, at first by what the links make of them. */
  constructor(
    private readonly links: Links<number>,
    readonly domains: Domain[],
  ) {
    this.failed = domains.some(isEmpty);
    for (let v = 0; v < domains.length; v++) this.waiting.add(links.atomsOn(v));
    this.assume(NONE);
  }

  holds(atoms: readonly Atom[] | "fail"): boolean {
    return this.failed || (atoms !== "fail" && atoms.every((atom) => entails(this.domains[atom[0]], atom)));
  }

  /** Lemma 6: a channel carries an atom that holds to every atom that it is equivalent to. */
  assume(atoms: readonly Atom[]): void {
    for (const atom of atoms) this.narrow(atom);
    for (const nodes of this.waiting) {
      this.waiting.delete(nodes);
      for (let i = 0; i < nodes.length && !this.failed; i++) {
        const { atom, negation } = nodes[i];
        const domain = this.domains[atom[0]];
        const holding = entails(domain, atom) ? nodes[i] : entails(domain, negation.atom) ? negation : undefined;
        if (holding) for (const next of holding.neighbours) this.narrow(next.atom, next);
      }
    }
  }

  /** Does some work, and then forgets all that it narrowed. */
  apart(work: () => void): void {
    const { failed, trail } = this;
    const { length } = trail;
    work();
    for (let i = trail.length - 1; i >= length; i--) this.domains[trail[i].v] = trail[i].before;
    trail.length = length;
    this.failed = failed;
  }

  private narrow(atom: Atom, node?: LinkedAtom<number>): void {
    const v = atom[0];
    const before = this.domains[v];
    if (this.failed || entails(before, atom)) return;
    const after = restrict(before, atom);
    this.domains[v] = after;
    this.trail.push({ v, before });
    this.failed = isEmpty(after);
    // Deciding an element of a set decides no other atom, and nor does taking a value from between the bounds.
    const isAlone =
      !isInteger(before) || (atom[1] === "!=" && R.min(before.values) < atom[2] && atom[2] < R.max(before.values));
    if (!isAlone) this.waiting.add(this.links.atomsOn(v));
    else if (!node || node.neighbours.length > 1) this.waiting.add([node ?? this.links.nodeOf(atom)]);
  }
}
