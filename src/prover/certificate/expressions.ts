import type { WrittenExpr } from "../../kernel/format/expressions.js";
import { type Expr, fold, isLeaf } from "../../model/expr.js";

const DEEPEST = 50;

/** The expression as a list of terms, so that a shared part is written once and nothing is nested deeply. */
export function writeExpression(root: Expr): WrittenExpr[] {
  const uses = new Map<Expr, number>();
  fold(root, (node) => {
    if (typeof node === "number" || isLeaf(node)) return;
    for (const arg of node.args) uses.set(arg, (uses.get(arg) ?? 0) + 1);
  });
  const terms: WrittenExpr[] = [];
  const { written } = fold<{ written: WrittenExpr; depth: number }>(root, (node, args) => {
    if (typeof node === "number" || isLeaf(node)) return { written: node, depth: 0 };
    const own = { ...node, args: args.map((arg) => arg.written) };
    const depth = args.reduce((most, arg) => Math.max(most, arg.depth + 1), 0);
    if ((uses.get(node) ?? 0) <= 1 && depth < DEEPEST) return { written: own, depth };
    return { written: { op: "term", index: terms.push(own) - 1 }, depth: 0 };
  });
  return [...terms, written];
}
