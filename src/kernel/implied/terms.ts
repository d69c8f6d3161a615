import { Unfinished } from "../../model/errors.js";
import { type Expr, fold, isLeaf, leafKey } from "../../model/expr.js";

const TRUTH_VALUED: ReadonlySet<string> = new Set("member eq le within table distinct not and or".split(" "));

/** Whether the expression is 0 or 1 whatever its variables are. */
export function isTruthValued(expr: Expr): boolean {
  return typeof expr !== "number" && TRUTH_VALUED.has(expr.op);
}

const LONGEST_TEXT = 200_000;

/** Equal for equal expressions. Throws `Unfinished` for one that is too large to write without its sharing. */
export function textOf(root: Expr): string {
  return fold<string>(root, (node, args) => {
    if (typeof node === "number") return `${node}`;
    if (isLeaf(node)) return `v${leafKey(node)}`;
    if (args.reduce((total, { length }) => total + length, 0) > LONGEST_TEXT) {
      throw new Unfinished("a condition is too large to write out");
    }
    const extra = node.op === "sum" ? node.coefficients : node.op === "within" ? node.ranges : "";
    return `${node.op}[${node.op === "table" ? JSON.stringify(node.rows) : extra}](${args})`;
  });
}
