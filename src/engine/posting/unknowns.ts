import type { Leaf } from "../../model/expr.js";
import type { Literal } from "../store/literal.js";

/** Where the leaves of an expression are in a store. */
export interface Unknowns {
  cellOf(leaf: Leaf): number;
  /** That the leaf is 1, if it can only be 0 or 1. */
  literalOf(leaf: Leaf): Literal | undefined;
}
