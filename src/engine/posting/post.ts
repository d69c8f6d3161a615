import { canonical, conditionOf, traitsOf } from "../../catalogue/index.js";
import { conjuncts, type Expr, leaves } from "../../model/expr.js";
import { type Constraint, scope } from "../../model/model.js";
import { cached, groupBy, Partition } from "../../model/partition.js";
import { atLeast, type Level } from "../../model/strength.js";
import { type SupportOptions, Supports } from "../propagators/supports.js";
import type { Store } from "../store/store.js";
import { Decomposition } from "./decomposition.js";
import { postCompactly, postOnLargeSets } from "./large-sets.js";
import { booleanLiteral, type Layout } from "./layout.js";
import type { Effort } from "./linear.js";
import { Operands } from "./operands.js";
import { decomposing, type Recipe, Relation, repeatsVariable } from "./relation.js";
import { isPlainDistinct, linearShape } from "./shapes.js";
import { COMPARISONS, type Comparison, Shortcuts } from "./shortcuts.js";
import type { Unknowns } from "./unknowns.js";

/** A constraint prunes exactly the joint fixpoint of its levels. `native` is whatever is quickest and correct. */
export type Levels = readonly Level[] | "native";

/** The effort with which a shortcut prunes exactly what the levels ask, if there is one. */
function effortOf({ annotation }: Constraint, levels: Levels, comparison: Comparison | undefined): Effort | undefined {
  if (levels === "native") return annotation?.startsWith("domain") ? "domain" : "quick";
  if (levels.includes("domain")) return "domain";
  const isReal = levels.includes("boundsR") && !levels.includes("boundsD") && !levels.includes("boundsZ");
  if (comparison === undefined || !isReal) return undefined;
  return levels.includes("forward") ? "real and forward" : "real";
}

/** Turns constraints into propagators of a chosen strength. */
export class Poster {
  private readonly operands: Operands;
  private readonly shortcuts: Map<Effort, Shortcuts> = new Map();

  constructor(
    private readonly store: Store,
    private readonly layout: Layout,
    private readonly savesMemory: boolean,
  ) {
    this.operands = new Operands(store, layout);
  }

  /**
   * With `levels`, prunes their joint fixpoint. False if it is sure to prune less, as when the constraint is
   * unmodelled. Throws `Unfinished` if its constants are too large.
   */
  post(constraint: Constraint, levels: Levels): boolean {
    if (levels.length === 0) return true;
    const mayBeDomain = levels === "native" || levels.includes("domain");
    if (this.savesMemory && mayBeDomain && postCompactly(this.store, this.layout, constraint)) return true;
    if (this.postByShortcut(constraint, levels)) return true;
    const relation = new Relation(this.store, this.layout, canonical(constraint));
    if (postOnLargeSets(this.store, this.layout, relation.constraint, mayBeDomain)) return true;
    if (levels === "native") return this.postNative(relation);
    const bounds = levels.includes("boundsD") || levels.includes("boundsZ");
    if (levels.includes("domain") || (bounds && this.isTwoValued(constraint))) return this.postDomain(relation);
    const strongest = [...new Set(levels)].filter(
      (level) => !levels.some((other) => other !== level && atLeast(other, level)),
    );
    return strongest.map((level) => this.postWeak(relation, level)).every((exact) => exact);
  }

  private postByShortcut(constraint: Constraint, levels: Levels): boolean {
    const comparison = COMPARISONS.get(constraint.predicate);
    const effort = effortOf(constraint, levels, comparison);
    if (effort === undefined) return false;
    const shortcuts =
      this.shortcuts.get(effort) ??
      cached(this.shortcuts, effort, () => new Shortcuts(this.store, this.layout, this.operands, effort));
    return comparison ? shortcuts.postComparison(constraint, comparison) : shortcuts.postLogical(constraint);
  }

  /** The quickest propagators. Like other solvers', they are domain consistent on connectives and reified tables. */
  private postNative(relation: Relation): boolean {
    const { constraint } = relation;
    const { connective } = conditionOf(constraint);
    const reifiedTable = traitsOf(constraint).reified?.traits.table;
    if (reifiedTable || (connective && repeatsVariable(constraint))) return this.postDomain(relation);
    const effort = constraint.annotation?.startsWith("domain") ? "domain" : "quick";
    return relation.post(this.store, this.layout, effort) !== undefined;
  }

  private postDomain(relation: Relation): boolean {
    const { store, layout } = this;
    if (relation.isSpecial) {
      const exact = relation.post(store, layout, "domain");
      if (exact === false) this.searchWhole(relation, "domain");
      return exact !== undefined;
    }
    if (relation.formula === undefined) return false;
    const decomposition = new Decomposition(store, layout, "domain");
    const parts = conjuncts(relation.formula);
    const cyclic = parts.map((part) => {
      const before = decomposition.cycles;
      decomposition.enforce(part);
      return decomposition.cycles > before;
    });
    if (decomposition.cycles > 0) this.searchCycles(parts, cyclic);
    return true;
  }

  private postWeak(relation: Relation, level: Level): boolean {
    if (level === "boundsZ" && relation.postOnBounds(this.store)) return true;
    const { formula } = relation;
    if (formula === undefined) return false;
    const shape = linearShape(formula);
    const real = shape && (level === "boundsR" || shape.inequality || (level === "boundsZ" && shape.unit));
    if (level === "forward" || level === "check") this.searchWhole(relation, "domain", level === "forward" ? 1 : 0);
    else if (real || (level === "boundsZ" && isPlainDistinct(formula)))
      decomposing([formula])(this.store, this.layout, "real");
    else if (level !== "boundsR") this.searchWhole(relation, level);
    else {
      this.searchWhole(relation, "domain", 0);
      return false;
    }
    return true;
  }

  /** Searches for supports in each group of connected conjuncts that does not form a tree. */
  private searchCycles(parts: readonly Expr[], cyclic: readonly boolean[]): void {
    const { store, layout } = this;
    const cells = parts.map((part) =>
      leaves(part)
        .map((leaf) => layout.cellOf(leaf))
        .filter((cell) => !store.isFixed(cell)),
    );
    const connected = new Partition();
    const user = new Map<number, number>();
    for (const [i, used] of cells.entries()) {
      for (const cell of used) {
        connected.join(i, user.get(cell) ?? i);
        user.set(cell, i);
      }
    }
    for (const group of groupBy(parts.keys(), (i) => connected.find(i)).values()) {
      if (!group.some((i) => cyclic[i])) continue;
      this.search(
        group.flatMap((i) => cells[i]),
        decomposing(group.map((i) => parts[i])),
        { level: "domain" },
      );
    }
  }

  /** With `open`, it waits until at most that many variables are open. */
  private searchWhole(relation: Relation, level: SupportOptions["level"], open?: number): void {
    const variables = scope(relation.constraint).map((v) => this.layout.cellsOf(v));
    const gate = open === undefined ? undefined : { variables, open };
    this.search(variables.flat(), (...args) => relation.post(...args), { level, gate });
  }

  private search(over: readonly number[], recipe: Recipe, options: Omit<SupportOptions, "post">): void {
    const { store, layout } = this;
    const cells = [...new Set(over)].filter((cell) => !store.isFixed(cell));
    // With one variable open, a domain consistent decomposition often saves trying each value of a wide domain.
    const effort: Effort = options.gate?.open === 1 && cells.some((cell) => store.isWide(cell)) ? "domain" : "quick";
    const post = (copy: Store): boolean => {
      const places = new Map(cells.map((cell, i) => [cell, i]));
      const cellOf: Unknowns["cellOf"] = (leaf) => {
        const cell = layout.cellOf(leaf);
        return places.get(cell) ?? copy.constant(store.min(cell));
      };
      return recipe(copy, { cellOf, literalOf: (leaf) => booleanLiteral(copy, cellOf(leaf)) }, effort) === true;
    };
    new Supports(store, cells, { ...options, post });
  }

  /** Whether every value of every variable is a bound, so that the bounds levels are domain consistency. */
  private isTwoValued(constraint: Constraint): boolean {
    const { store, layout } = this;
    return scope(constraint).every((v) => layout.cellsOf(v).every((cell) => store.max(cell) - store.min(cell) <= 1));
  }
}
