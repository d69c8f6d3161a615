import { type Expr, isLeaf, type Leaf, leafKey, not, sum } from "../../model/expr.js";

/** Solves `left = right` for the leaf, if it stands alone on the left, negated, or in a sum with coefficient 1 or -1. */
function solved(key: string, left: Expr, right: Expr): Expr | undefined {
  if (typeof left === "number") return undefined;
  if (isLeaf(left)) return leafKey(left) === key ? right : undefined;
  if (left.op === "not") return solved(key, left.args[0], not(right));
  if (left.op !== "sum") return undefined;
  const place = left.args.findIndex((arg) => isLeaf(arg) && leafKey(arg) === key);
  const sign = left.coefficients[place];
  if (sign !== 1 && sign !== -1) return undefined;
  const others = left.coefficients.toSpliced(place, 1).map((coefficient) => -sign * coefficient + 0);
  return sum([right, ...left.args.toSpliced(place, 1)], [sign, ...others]);
}

/**
 * A value for the leaf that one of the conditions suggests. Nothing relies on its being right. If the conditions are
 * known to define the leaf, `leaf <= c` is a half reification, whose Boolean does best to be true whenever it may.
 */
export function definitionOf(leaf: Leaf, conditions: readonly Expr[], areDefining: boolean): Expr | undefined {
  const key = leafKey(leaf);
  for (const condition of conditions) {
    if (typeof condition === "number" || isLeaf(condition)) continue;
    const [a, b] = condition.args;
    if (condition.op !== "eq" && !(condition.op === "le" && areDefining && isLeaf(a))) continue;
    const value = solved(key, a, b) ?? solved(key, b, a);
    if (value !== undefined) return value;
  }
  return undefined;
}
