/** Turns one constraint into propagators of a chosen strength. */
import { canonical, checkArguments, meaning } from "../../model/catalogue/index.js";
import { conjuncts, type Expr, leaves, variable } from "../../model/expr.js";
import { type Constraint, isArray, isRef, type Operand, occurrences, scope } from "../../model/model.js";
import { groupBy, Partition } from "../../model/partition.js";
import { atLeast, type Level } from "../../model/strength.js";
import { GLOBALS } from "../globals/index.js";
import { type SupportOptions, Supports } from "../propagators/supports.js";
import type { Store } from "../store/store.js";
import { Decomposition } from "./decomposition.js";
import { booleanLiteral, type Layout } from "./layout.js";
import type { Effort } from "./linear.js";
import { isPlainDistinct, linearShape } from "./shapes.js";
import type { Unknowns } from "./unknowns.js";

/** Posts a relation in some store. True if its propagators are domain consistent. */
type Recipe = (store: Store, unknowns: Unknowns, effort: Effort) => boolean;

const GLOBAL_LIMIT: number = 2 ** 31;

function decomposing(formulas: readonly Expr[]): Recipe {
  return (store, unknowns, effort) => {
    const decomposition = new Decomposition(store, unknowns, effort);
    for (const formula of formulas) decomposition.enforce(formula);
    return effort === "domain" && decomposition.cycles === 0;
  };
}

export class Poster {
  constructor(
    private readonly store: Store,
    private readonly layout: Layout,
  ) {}

  /**
   * With `levels`, prunes their joint fixpoint. False if it prunes less for certain, as when the constraint has no
   * meaning. `known` is the meaning, where the caller has it. Throws `Unfinished` if its constants are too large.
   */
  post(given: Constraint, levels: readonly Level[] | "native", known?: Expr): boolean {
    if (levels.length === 0) return true;
    const { store, layout } = this;
    const constraint = canonical(given);
    const global = this.global(constraint);
    const wanted = levels === "native" ? (constraint.annotation?.startsWith("domain") ? "domain" : "quick") : undefined;
    const domain =
      levels !== "native" &&
      (levels.includes("domain") ||
        (levels.some((level) => level === "boundsD" || level === "boundsZ") && this.isTwoValued(constraint)));
    const formula = (): Expr | undefined => {
      known ??= meaning(constraint, (v) => layout.domains[v]);
      return known;
    };
    /** Undefined, having posted nothing, if the constraint is unmodelled. */
    const whole = (target: Store, unknowns: Unknowns, effort: Effort): boolean | undefined => {
      const outcome = global?.(target, unknowns, effort);
      if (outcome !== undefined || formula() === undefined) return outcome;
      const exact = decomposing([formula() as Expr])(target, unknowns, effort);
      return exact || (effort === "domain" && completeInverse(constraint, target, unknowns));
    };
    if (wanted) return whole(store, layout, wanted) !== undefined;
    const supports = (level: SupportOptions["level"], effort: Effort, open?: number): void => {
      const variables = scope(constraint).map((v) => layout.cellsOf(v));
      const recipe: Recipe = (...args) => whole(...args) === true;
      this.supports(variables.flat(), recipe, effort, {
        level,
        gate: open === undefined ? undefined : { variables, open },
      });
    };
    if (domain && (global || constraint.predicate === "inverse_offsets")) {
      const exact = whole(store, layout, "domain");
      if (exact === false) supports("domain", "quick");
      return exact !== undefined;
    }
    const expr = formula();
    if (expr === undefined) return false;
    if (domain) return this.postDomain(expr);
    let exact = true;
    for (const level of new Set(levels as readonly Level[])) {
      if ((levels as readonly Level[]).some((other) => other !== level && atLeast(other, level))) continue;
      const shape = linearShape(expr);
      if (level === "forward" || level === "check") supports("domain", "domain", level === "forward" ? 1 : 0);
      else if (shape && (level === "boundsR" || shape.inequality || (level === "boundsZ" && shape.unit))) {
        decomposing([expr])(store, layout, "real");
      } else if (level === "boundsZ" && isPlainDistinct(expr)) decomposing([expr])(store, layout, "real");
      else if (level !== "boundsR") supports(level, "quick");
      else {
        supports("domain", "domain", 0);
        exact = typeof expr === "number";
      }
    }
    return exact;
  }

  /** Decomposes, and searches for supports only in the connected conjuncts that do not form a tree. */
  private postDomain(formula: Expr): boolean {
    const { store, layout } = this;
    const decomposition = new Decomposition(store, layout, "domain");
    const parts = conjuncts(formula);
    const cyclic = parts.map((part) => {
      const before = decomposition.cycles;
      decomposition.enforce(part);
      return decomposition.cycles > before;
    });
    if (decomposition.cycles === 0) return true;
    const cells = parts.map((part) =>
      leaves(part)
        .map((leaf) => layout.cellOf(leaf))
        .filter((cell) => !store.isFixed(cell)),
    );
    const connected = new Partition();
    const firstUser = new Map<number, number>();
    for (const [i, used] of cells.entries()) {
      for (const cell of used) {
        connected.join(i, firstUser.get(cell) ?? i);
        firstUser.set(cell, i);
      }
    }
    for (const group of groupBy(parts.keys(), (i) => connected.find(i)).values()) {
      if (!group.some((i) => cyclic[i])) continue;
      this.supports(
        group.flatMap((i) => cells[i]),
        decomposing(group.map((i) => parts[i])),
        "quick",
        { level: "domain" },
      );
    }
    return true;
  }

  private supports(
    over: readonly number[],
    recipe: Recipe,
    effort: Effort,
    options: Omit<SupportOptions, "post">,
  ): void {
    const { store, layout } = this;
    const cells = [...new Set(over)].filter((cell) => store.initial[cell].length > 1 || !store.isFixed(cell));
    const post = (copy: Store): boolean => {
      const places = new Map(cells.map((cell, i) => [cell, i]));
      const cellOf: Unknowns["cellOf"] = (leaf) => {
        const cell = layout.cellOf(leaf);
        return places.get(cell) ?? copy.constant(store.min(cell));
      };
      return recipe(copy, { cellOf, literalOf: (leaf) => booleanLiteral(copy, cellOf(leaf)) }, effort);
    };
    new Supports(store, cells, { ...options, post });
  }

  /** Whether every value of every variable is a bound, so that the bounds levels are domain consistency. */
  private isTwoValued(constraint: Constraint): boolean {
    const { store, layout } = this;
    return scope(constraint).every((v) => layout.cellsOf(v).every((cell) => store.max(cell) - store.min(cell) <= 1));
  }

  /** The dedicated propagators of a constraint, which may still decline it. */
  private global(constraint: Constraint): ((...args: Parameters<Recipe>) => boolean | undefined) | undefined {
    const { store, layout } = this;
    const post = GLOBALS.get(constraint.predicate);
    if (!post || checkArguments(constraint, (v) => layout.domains[v]) !== undefined) return undefined;
    const cells = occurrences(constraint).flatMap((v) => layout.cellsOf(v));
    const numbers = constraint.args.flat().filter((operand) => typeof operand === "number");
    const extents = [...numbers, ...cells.flatMap((cell) => [store.min(cell), store.max(cell)])];
    if (extents.some((value) => Math.abs(value) > GLOBAL_LIMIT)) return undefined;
    const open = cells.filter((cell) => !store.isFixed(cell));
    const repeats = new Set(open).size < open.length;
    return (target, unknowns, effort) => {
      const decomposition = new Decomposition(target, unknowns, effort);
      const cell = (operand: Operand): number =>
        isRef(operand) ? unknowns.cellOf(variable(operand.v)) : target.constant(Number(operand));
      const outcome = post(constraint, { store: target, cell, enforce: (formula) => decomposition.enforce(formula) });
      return outcome && outcome === "domain" && effort === "domain" && !repeats && decomposition.cycles === 0;
    };
  }
}

/** The links of an `inverse` are domain consistent together with an all-different on one side. True if it adds that. */
function completeInverse(constraint: Constraint, store: Store, unknowns: Unknowns): boolean {
  const [forward, , backward] = constraint.args;
  if (constraint.predicate !== "inverse_offsets" || !isArray(forward) || !isArray(backward)) return false;
  const args = forward.map((operand): Expr => (isRef(operand) ? variable(operand.v) : Number(operand)));
  decomposing([forward.length === backward.length ? { op: "distinct", args } : 0])(store, unknowns, "domain");
  return scope(constraint).length === occurrences(constraint).length;
}
