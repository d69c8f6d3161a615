import { meaning } from "../catalogue/index.js";
import { type Atom, fits } from "../model/atom.js";
import { Budget } from "../model/budget.js";
import { type Domain, isEmpty } from "../model/domain.js";
import { and, conjuncts, type Expr, type Leaf, leafKey, leaves } from "../model/expr.js";
import { occurrences } from "../model/model.js";
import { cached, groupBy, Partition } from "../model/partition.js";
import * as R from "../model/ranges.js";
import { reaches } from "../model/strength.js";
import { layOut, type Part } from "../prover/normal/cluster.js";
import { Links } from "../prover/normal/links.js";
import { leafValues } from "../smt/script.js";
import { demand, type Lemma } from "./proof.js";

export type DomainOf = (v: number) => Domain;

/** Groups the items that are connected through the keys that they share. */
export function connected<T>(items: readonly T[], keysOf: (item: T) => readonly string[]): T[][] {
  const partition = new Partition();
  const firstUser = new Map<string, number>();
  items.forEach((item, index) => {
    for (const key of keysOf(item))
      partition.join(
        cached(firstUser, key, () => index),
        index,
      );
  });
  const groups = groupBy(items.keys(), (index) => partition.find(index));
  return Array.from(groups.values(), (indices) => indices.map((index) => items[index]));
}

/** A condition with the unknowns in it that are still open. Each element of a set is an unknown of its own. */
export interface Unit {
  readonly expr: Expr;
  readonly open: readonly Leaf[];
}

/** Splits a condition into parts that share no open unknown. It is domain consistent exactly when each of them is. */
export function unitsOf(condition: Expr, domainOf: DomainOf): Unit[] {
  const unit = (expr: Expr): Unit => ({
    expr,
    open: leaves(expr).filter((leaf) => R.size(leafValues(leaf, domainOf(leaf.v))) > 1),
  });
  const groups = connected(conjuncts(condition).map(unit), ({ open }) => open.map(leafKey));
  return groups.map((group) => (group.length === 1 ? group[0] : unit(and(group.map(({ expr }) => expr)))));
}

/** A well-formed lemma, laid out. The locals of the premises are numbered after its variables, then those of the goal. */
export class Network {
  readonly domains: readonly Domain[];
  readonly premises: readonly Part[];
  readonly goal: readonly Part[];
  /** For each part of the premises, the number of its premise. */
  readonly owners: readonly number[];
  readonly links: Links<number>;
  private readonly hidden: ReadonlySet<number>;
  private readonly firstGoalLocal: number;
  private readonly meanings: Map<Part, Expr | undefined> = new Map();

  constructor(
    { variables, goal, hidden, premises, links }: Omit<Lemma, "proof">,
    private readonly budget: Budget = Budget.of(),
  ) {
    this.hidden = new Set(hidden);
    const isShared = (v: number): boolean => v in variables && !this.hidden.has(v);
    for (const { shape, ports } of [...premises, ...goal]) {
      const count = shape.ports + shape.locals.length;
      demand(ports.length === shape.ports && new Set(ports).size === ports.length, "a shape is given the wrong ports");
      demand(
        ports.every((v) => v in variables) && shape.parts.every((part) => occurrences(part).every((v) => v < count)),
        "a constraint has a variable that does not exist",
      );
    }
    demand(
      premises.every(({ ports }) => ports.every(isShared)),
      "a premise has a hidden variable",
    );
    const layout = layOut(variables, [...premises, ...goal]);
    demand(!layout.domains.some(isEmpty), "a domain is empty");
    this.domains = layout.domains;
    this.owners = layout.owners.filter((owner) => owner < premises.length);
    this.premises = layout.parts.slice(0, this.owners.length);
    this.goal = layout.parts.slice(this.owners.length);
    this.firstGoalLocal = premises.reduce((count, { shape }) => count + shape.locals.length, variables.length);
    for (const atom of links.flat()) demand(isShared(atom[0]) && this.fits(atom), "a link has an ill-formed atom");
    this.links = new Links(links);
  }

  /** Whether the variable belongs to the goal alone. */
  isInner(v: number): boolean {
    return v >= this.firstGoalLocal || this.hidden.has(v);
  }

  fits(atom: Atom): boolean {
    return atom[0] in this.domains && !this.isInner(atom[0]) && fits(this.domains[atom[0]], atom);
  }

  premise(index: number): Part {
    demand(index in this.premises, "it cites a premise that the lemma does not have");
    return this.premises[index];
  }

  meaning(part: Part): Expr {
    this.budget.check();
    const expr = cached(this.meanings, part, () => meaning(part, (v) => this.domains[v]));
    demand(expr !== undefined, `${part.predicate} has no meaning in the catalogue`);
    return expr;
  }

  /**
   * Lemma 3 and Theorem 4: domain consistent constraints that form a tree propagate as their conjunction does.
   * Two that share a set variable share an unknown for each of its elements, and so form no tree (Example 11).
   */
  conjunction(by: readonly number[], domainOf: DomainOf): Expr {
    const parts = by.map((index) => this.premise(index));
    for (const part of parts) demand(reaches(part, "domain"), `${part.predicate} is not known to be domain consistent`);
    const meanings = parts.map((part) => this.meaning(part));
    if (parts.length === 1) return meanings[0];
    const partition = new Partition();
    const numbers = new Map<string, number>();
    for (const { open } of meanings.flatMap((expr) => unitsOf(expr, domainOf))) {
      const [first, ...others] = open.map((leaf) => cached(numbers, leafKey(leaf), () => numbers.size));
      for (const other of others) demand(partition.join(first, other), "the premises form no tree (Theorem 4)");
    }
    return and(meanings);
  }
}
