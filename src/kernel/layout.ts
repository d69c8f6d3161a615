import { type Atom, fits } from "../model/atom.js";
import { type Domain, isEmpty } from "../model/domain.js";
import { and, conjuncts, type Expr, type Leaf, leafKey, leaves } from "../model/expr.js";
import type { Limits } from "../model/limits.js";
import { cached, connected, isForest } from "../model/partition.js";
import * as R from "../model/ranges.js";
import { reaches } from "../model/strength.js";
import { leafValues } from "../smt/script.js";
import { Links } from "./links.js";
import { meaningOf } from "./meaning.js";
import { areDistinct, type Cluster, checkCluster, type DomainOf, type Part } from "./network.js";
import type { Lemma } from "./proof.js";
import { demand } from "./rejection.js";
import { shortSearch } from "./short-search.js";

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
  const each = conjuncts(condition).map(unit);
  if (each.length === 1) return each;
  const groups = connected(each, ({ open }) => open.map(leafKey));
  return groups.map((group) => (group.length === 1 ? group[0] : unit(and(group.map(({ expr }) => expr)))));
}

/** Leaves out the units of a condition that have a solution and no unknown of a claim, as for the other elements of a set. */
function sliced(condition: Expr, domainOf: DomainOf): (claim: Expr) => Expr {
  const units = unitsOf(condition, domainOf);
  if (units.length <= 1) return () => condition;
  const doubtful = units.flatMap(({ expr }) => (shortSearch(expr, domainOf).solved ? [] : [expr]));
  const unitOf = new Map(units.flatMap(({ expr, open }) => open.map((leaf) => [leafKey(leaf), expr])));
  return (claim) => and([...new Set([...doubtful, ...leaves(claim).map((leaf) => unitOf.get(leafKey(leaf)) ?? 1)])]);
}

/** A well-formed lemma as a list of parts. The locals of the premises are numbered after its variables, then those of the goal. */
export class LemmaLayout {
  readonly domains: readonly Domain[];
  readonly premises: readonly Part[];
  readonly goal: readonly Part[];
  readonly links: Links<number>;
  private readonly hidden: ReadonlySet<number>;
  private readonly firstGoalLocal: number;
  private readonly trees: Map<string, Expr> = new Map();
  private readonly slices: Map<Expr, (claim: Expr) => Expr> = new Map();
  private readonly meanings: Map<Part, Expr> = new Map();

  constructor(
    { variables, goal, hidden, premises, links }: Omit<Lemma, "proof">,
    private readonly budget?: Limits,
  ) {
    const domains = [...variables];
    const layOut = ({ shape, ports }: Cluster<number>): Part[] => {
      checkCluster({ shape, ports });
      demand(areDistinct(ports) && ports.every((v) => v in variables), "lemma-ports");
      const numbers = [...ports, ...shape.locals.map((local) => domains.push(local) - 1)];
      return shape.parts.map(({ propagator, scope }) => ({ propagator, scope: scope.map((v) => numbers[v]) }));
    };
    this.premises = premises.flatMap(layOut);
    this.firstGoalLocal = domains.length;
    this.goal = goal.flatMap(layOut);
    this.domains = domains;
    this.hidden = new Set(hidden);
    demand(!premises.some(({ ports }) => ports.some((v) => this.hidden.has(v))), "lemma-hidden");
    demand(!domains.some(isEmpty), "lemma-empty-domain");
    for (const atom of links.flat()) demand(atom[0] in variables && this.fits(atom), "lemma-link");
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
    demand(index in this.premises, "lemma-premise", index);
    return this.premises[index];
  }

  meaning(part: Part): Expr {
    this.budget?.check();
    return cached(this.meanings, part, () => meaningOf(part, (v) => this.domains[v]));
  }

  /** What a tree says in the lemma's domains. One that serves several pieces gives just what bears on each claim. */
  tree(by: readonly number[]): (claim: Expr) => Expr {
    const domainOf: DomainOf = (v) => this.domains[v];
    const isNew = !this.trees.has(`${by}`);
    const whole = cached(this.trees, `${by}`, () => this.conjunction(by, domainOf));
    return isNew ? () => whole : cached(this.slices, whole, () => sliced(whole, domainOf));
  }

  /**
   * Lemma 3 and Theorem 4: domain consistent constraints that form a tree propagate as their conjunction does.
   * Two that share a set variable share an unknown for each of its elements, and so form no tree (Example 11).
   */
  conjunction(by: readonly number[], domainOf: DomainOf): Expr {
    const parts = by.map((index) => this.premise(index));
    for (const { propagator } of parts) demand(reaches(propagator, "domain"), "tree-floor");
    const meanings = parts.map((part) => this.meaning(part));
    if (parts.length === 1) return meanings[0];
    const units = meanings.flatMap((expr) => unitsOf(expr, domainOf));
    demand(isForest(units.map(({ open }) => open.map(leafKey))), "tree-cycle");
    return and(meanings);
  }
}
