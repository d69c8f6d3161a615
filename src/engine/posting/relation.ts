import { checkArguments, meaning } from "../../catalogue/index.js";
import { type Expr, variable } from "../../model/expr.js";
import { type Constraint, isArray, isRef, type Operand, occurrences, scope } from "../../model/model.js";
import { GLOBALS, postCountsOnBounds } from "../globals/index.js";
import type { Store } from "../store/store.js";
import { Decomposition } from "./decomposition.js";
import type { PostGlobal } from "./global.js";
import type { Layout } from "./layout.js";
import type { Effort } from "./linear.js";
import type { Unknowns } from "./unknowns.js";

/** Posts a relation in some store, and says whether that is domain consistent. Undefined if it is unmodelled. */
export type Recipe = (store: Store, unknowns: Unknowns, effort: Effort) => boolean | undefined;

/** The greatest magnitude that a dedicated propagator has to cope with. */
const GLOBAL_LIMIT: number = 2 ** 31;

export function decomposing(formulas: readonly Expr[]): Recipe {
  return (store, unknowns, effort) => {
    const decomposition = new Decomposition(store, unknowns, effort);
    for (const formula of formulas) decomposition.enforce(formula);
    return effort === "domain" && decomposition.cycles === 0;
  };
}

export function repeatsVariable(constraint: Constraint): boolean {
  return scope(constraint).length < occurrences(constraint).length;
}

/** A canonical constraint, and the best way to post it whole. */
export class Relation {
  private written: { readonly formula: Expr | undefined } | undefined;
  private readonly global: PostGlobal | undefined;

  constructor(
    store: Store,
    private readonly layout: Layout,
    readonly constraint: Constraint,
  ) {
    const global = GLOBALS.get(constraint.predicate);
    const isSmall = (operand: Operand): boolean =>
      isRef(operand)
        ? layout.cellsOf(operand.v).every((cell) => Math.max(-store.min(cell), store.max(cell)) <= GLOBAL_LIMIT)
        : typeof operand !== "number" || Math.abs(operand) <= GLOBAL_LIMIT;
    const fits =
      global && !checkArguments(constraint, (v) => layout.domains[v]) && constraint.args.flat().every(isSmall);
    this.global = fits ? global : undefined;
  }

  /** Its meaning, which for a global constraint is large and often not needed. */
  get formula(): Expr | undefined {
    this.written ??= { formula: meaning(this.constraint, (v) => this.layout.domains[v]) };
    return this.written.formula;
  }

  /** Whether `post` does better than decomposing the formula. */
  get isSpecial(): boolean {
    return this.global !== undefined || this.constraint.predicate === "inverse_offsets";
  }

  /** Posts it to exactly boundsZ, if there is a propagator for that. */
  postOnBounds(store: Store): boolean {
    const { constraint, layout } = this;
    const cell = (operand: Operand): number =>
      isRef(operand) ? layout.integerCell(operand.v) : store.constant(Number(operand));
    return this.global !== undefined && !repeatsVariable(constraint) && postCountsOnBounds(constraint, { store, cell });
  }

  /** A `Recipe`. */
  post(store: Store, unknowns: Unknowns, effort: Effort): boolean | undefined {
    const { constraint } = this;
    const decomposition = new Decomposition(store, unknowns, effort);
    const outcome = this.global?.(constraint, {
      store,
      cell: (operand) => (isRef(operand) ? unknowns.cellOf(variable(operand.v)) : store.constant(Number(operand))),
      enforce: (formula) => decomposition.enforce(formula),
    });
    if (outcome === undefined) {
      if (this.formula === undefined) return undefined;
      decomposition.enforce(this.formula);
    }
    if (effort !== "domain" || outcome === "weaker") return false;
    const [forward, , backward] = constraint.args;
    if (constraint.predicate === "inverse_offsets" && isArray(forward) && isArray(backward)) {
      // Its links are domain consistent together with an all-different on one side.
      const args = forward.map((operand): Expr => (isRef(operand) ? variable(operand.v) : Number(operand)));
      decomposition.enforce(forward.length === backward.length ? { op: "distinct", args } : 0);
      return !repeatsVariable(constraint);
    }
    return decomposition.cycles === 0 && (outcome === undefined || !repeatsVariable(constraint));
  }
}
