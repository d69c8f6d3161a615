import type { Domain } from "../model/domain.js";
import { and, atomExpr, type Expr, eq, not, sum } from "../model/expr.js";
import * as R from "../model/ranges.js";
import { relaxation } from "../smt/relaxation.js";
import type { Conditions } from "./conditions.js";
import type { LemmaLayout } from "./layout.js";
import { lemmaAtom, type Piece, violation } from "./piece.js";
import type { Implication } from "./proof.js";
import { demand, type Guard } from "./rejection.js";

/**
 * Theorems 2 and 14, and with no premise Theorems 11 and 12. A value of the goal's variable is an atom on the other side
 * of the channel. The premises give that atom a support, which the channel carries back to a support of the goal.
 */
export function checkImplication(
  layout: LemmaLayout,
  piece: Piece,
  argument: Implication,
  conditions: Pick<Conditions, "ask" | "refute">,
): void {
  const domainOf = (v: number): Domain => layout.domains[v];
  const premisesFor = layout.tree(argument.by);
  const terms: Expr[] = piece.leaves.slice(0, piece.outer);
  const determined: Expr[] = [];
  for (const [v, atoms] of argument.derived) {
    demand(v < piece.outer, "implication-variable");
    const isFlag = R.equal(piece.values[v], [[0, 1]]);
    demand(atoms.length === (isFlag ? 1 : R.size(piece.values[v])), "implication-atoms");
    const values = isFlag ? [1] : R.toValues(piece.values[v]);
    for (const [i, atom] of atoms.entries()) {
      demand(layout.links.joins(lemmaAtom(piece, [v, "=", values[i]]), atom), "implication-link");
    }
    const flags = atoms.map(atomExpr);
    terms[v] = isFlag ? flags[0] : sum(flags, values);
    if (!isFlag) determined.push(eq(sum(flags), 1));
  }
  const refute = (denial: Expr, guard: Guard): void => {
    const assertions = [premisesFor(denial), denial];
    if (argument.relaxed) conditions.ask({ script: relaxation(assertions, domainOf), guard });
    else conditions.refute(assertions, domainOf, guard);
  };
  const violated = violation(piece, terms, argument.definitions);
  if (determined.length > 0) refute(not(and(determined)), "implication-restrictive");
  refute(violated, "implication-follows");
}
