import { type Atom, entails, type Link, negate, restrict } from "../model/atom.js";
import { type Domain, isEmpty } from "../model/domain.js";
import { append, cached } from "../model/partition.js";

export function atomKey([variable, relation, value]: Atom<string | number>): string {
  return `${relation}${value}:${variable}`;
}

/** The classes of atoms that some links make equivalent. The negations of a class form a class too. */
export class Links<V extends string | number> {
  private readonly neighbours: Map<string, Atom<V>[]> = new Map();
  private readonly atoms: Map<V, Map<string, Atom<V>>> = new Map();
  private readonly classes: Map<string, readonly Atom<V>[]> = new Map();

  constructor(links: Iterable<Link<V>> = []) {
    for (const link of links) this.add(link);
  }

  add(link: Link<V>): void {
    for (const [from, to] of this.directions(link)) {
      append(this.neighbours, atomKey(from), to);
      cached(this.atoms, from[0], () => new Map()).set(atomKey(from), from);
    }
  }

  /** Takes away a link that was added. */
  remove(link: Link<V>): void {
    for (const [from, to] of this.directions(link)) {
      const neighbours = this.neighbours.get(atomKey(from)) ?? [];
      neighbours.splice(neighbours.map(atomKey).indexOf(atomKey(to)), 1);
      if (neighbours.length === 0) this.atoms.get(from[0])?.delete(atomKey(from));
    }
  }

  /** The atom and all that are equivalent to it. Until a link changes, the members of a class get the same array. */
  classOf(atom: Atom<V>): readonly Atom<V>[] {
    const known = this.classes.get(atomKey(atom));
    if (known) return known;
    const members = [atom];
    this.classes.set(atomKey(atom), members);
    for (const member of members) {
      for (const next of this.neighbours.get(atomKey(member)) ?? []) {
        if (this.classes.has(atomKey(next))) continue;
        this.classes.set(atomKey(next), members);
        members.push(next);
      }
    }
    return members;
  }

  joins(a: Atom<V>, b: Atom<V>): boolean {
    return this.classOf(a) === this.classOf(b);
  }

  /** The atoms on a variable that have a link, in both polarities. */
  atomsOn(variable: V): Iterable<Atom<V>> {
    return this.atoms.get(variable)?.values() ?? [];
  }

  private directions([a, b]: Link<V>): Link<V>[] {
    if (this.classes.size > 0) this.classes.clear();
    const [notA, notB] = [negate(a), negate(b)];
    return [
      [a, b],
      [b, a],
      [notA, notB],
      [notB, notA],
    ];
  }
}

/** Domains that get narrower by atoms, with the links followed to their fixpoint. `failed` means that one is empty. */
export class LinkedDomains {
  failed = false;
  readonly narrowed: Map<number, Domain> = new Map();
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
    const changed = new Set<number>();
    for (const atom of atoms) this.narrow(atom, changed);
    this.follow(changed);
  }

  /** Lemma 6: a channel carries an atom that holds to every atom that it is equivalent to. Empties `changed`. */
  follow(changed: Set<number>): void {
    const { links } = this;
    for (const v of changed) {
      changed.delete(v);
      for (const atom of links.atomsOn(v)) {
        if (this.failed) return;
        if (!entails(this.domainOf(v), atom) || this.followed.has(links.classOf(atom))) continue;
        this.followed.add(links.classOf(atom));
        for (const equivalent of links.classOf(atom)) this.narrow(equivalent, changed);
      }
    }
  }

  private narrow(atom: Atom, changed: Set<number>): void {
    if (this.holds([atom])) return;
    const domain = restrict(this.domainOf(atom[0]), atom);
    this.narrowed.set(atom[0], domain);
    this.failed = isEmpty(domain);
    changed.add(atom[0]);
  }
}
