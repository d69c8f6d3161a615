import type { Piece } from "../../kernel/piece.js";
import type { Definition } from "../../kernel/proof.js";
import { conjuncts, type Expr, leaves, sum } from "../../model/expr.js";
import * as R from "../../model/ranges.js";

function isVariable(expr: Expr, v: number): boolean {
  return typeof expr === "object" && expr.op === "var" && expr.v === v;
}

/** The term that `v` equals when the two sides are equal, if `v` stands alone or has a coefficient of ±1. */
function solve(side: Expr, other: Expr, v: number, inSums: boolean): Expr | undefined {
  if (isVariable(side, v)) return other;
  if (!inSums || typeof side === "number" || side.op !== "sum") return undefined;
  const at = side.args.findIndex((arg) => isVariable(arg, v));
  const sign = side.coefficients[at];
  if (sign !== 1 && sign !== -1) return undefined;
  const rest = side.coefficients.toSpliced(at, 1).map((coefficient) => 0 - sign * coefficient);
  return sum([other, ...side.args.toSpliced(at, 1)], [sign, ...rest]);
}

/** A guess at how the inner variables of a piece follow from the outer ones. A wrong guess only fails to prove. */
export function definitionsOf(piece: Piece, onSatisfied: (conjunct: Expr) => void = () => {}): Definition[] {
  const definitions: Definition[] = [];
  const missing = new Set([...piece.values.keys()].slice(piece.outer));
  const candidates = piece.units
    .flatMap(conjuncts)
    .flatMap((expr) => (typeof expr === "object" && (expr.op === "eq" || expr.op === "le") ? [expr] : []))
    .map((expr) => ({ expr, args: expr.args, variables: leaves(expr).map(({ v }) => v) }));
  const define = (op: string, inSums: boolean): boolean => {
    const before = missing.size;
    for (const { expr, args, variables } of candidates.filter((candidate) => candidate.expr.op === op)) {
      const [v, ...others] = variables.filter((variable) => missing.has(variable));
      if (v === undefined || others.length > 0) continue;
      const term = solve(args[0], args[1], v, inSums) ?? solve(args[1], args[0], v, inSums);
      if (term === undefined || leaves(term).some((leaf) => leaf.v === v)) continue;
      definitions.push([v, term]);
      missing.delete(v);
      onSatisfied(expr);
    }
    return missing.size < before;
  };
  for (const v of missing) {
    while (define("eq", false) || define("eq", true) || define("le", false) || define("le", true));
    if (missing.delete(v)) definitions.push([v, Math.max(R.min(piece.values[v]), Math.min(0, R.max(piece.values[v])))]);
  }
  return definitions;
}
