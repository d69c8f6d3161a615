import type { Expr } from "../../model/expr.js";
import type { Constraint, Operand } from "../../model/model.js";
import type { Store } from "../store/store.js";

/** What a global constraint is posted with. */
export interface Posting {
  readonly store: Store;
  /** The cell of an integer or Boolean operand. A constant has a fixed cell. Its values lie within ±2^31. */
  cell(operand: Operand): number;
  /** Posts a decomposition of a formula over the model's variables, such as `distinct` or a side condition. */
  enforce(formula: Expr): void;
}

/**
 * Posts propagators that together accept exactly the solutions of a constraint, also if a cell occurs twice.
 * Returns `domain` if they are domain consistent whenever no open cell occurs twice, and otherwise `weaker`.
 * Returns undefined, having posted nothing, to leave the constraint to its meaning.
 */
export type PostGlobal = (constraint: Constraint, posting: Posting) => "domain" | "weaker" | undefined;
