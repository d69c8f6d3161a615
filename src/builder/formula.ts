import * as E from "../model/expr.js";
import { type Constraint, FORMULA } from "../model/model.js";
import { cached } from "../model/partition.js";
import * as R from "../model/ranges.js";
import { children, constantOf, isBoolean, isCall, isPartial, type Node, type SetNode, universe } from "./node.js";

/** The condition as one constraint, given by an expression. */
export function formulaOf(condition: Node): Constraint {
  const positions = new Map<number, number>();
  const position = (v: number): number => cached(positions, v, () => positions.size);
  const exprs = new Map<Node, E.Expr>();
  const expr = (node: Node): E.Expr =>
    cached(exprs, node, () =>
      isBoolean(node) ? E.and([...children(node).flatMap(guards), total(node)]) : total(node),
    );

  /** What must hold for the expression to have a value. A condition within it keeps its own guards. */
  function guards(part: Node | SetNode): E.Expr[] {
    if (part.kind === "linear") return [...part.terms.keys()].flatMap(guards);
    const node = part as Node;
    if (!isCall(node)) return [];
    const inner = node.args.flatMap(guards);
    if (!isPartial(node)) return inner;
    const [first, second] = node.args.map(expr);
    return [...inner, node.kind === "element" ? E.within(first, [[1, node.args.length - 1]]) : E.ne(second, 0)];
  }

  function holds(set: SetNode, element: number): E.Expr {
    if (!R.contains(universe(set), element)) return 0;
    if (set.kind === "variable") return E.member(position(set.v), element);
    if (set.kind === "elements") return 1;
    const [left, right] = [holds(set.left, element), holds(set.right, element)];
    return set.kind === "union" ? E.or([left, right]) : E.and([left, set.kind === "diff" ? E.not(right) : right]);
  }

  function total(node: Node): E.Expr {
    switch (node.kind) {
      case "variable":
        return E.variable(position(node.v));
      case "truth":
        return Number(node.value);
      case "linear":
        return (
          constantOf(node) ?? E.sum([...[...node.terms.keys()].map(expr), node.constant], [...node.terms.values(), 1])
        );
      case "compare": {
        const { terms, constant } = node.difference;
        const relate = { eq: E.eq, ne: E.ne, le: E.le }[node.relation];
        return relate(E.sum([...terms.keys()].map(expr), [...terms.values()]), 0 - constant);
      }
      case "card":
        return E.sum(R.toValues(universe(node.set)).map((element) => holds(node.set, element)));
      case "member": {
        const { element, set } = node;
        const known = constantOf(element);
        if (known !== undefined) return holds(set, known);
        if (set.kind === "elements") return E.within(expr(element), set.values);
        return E.or(R.toValues(universe(set)).map((value) => E.and([E.eq(expr(element), value), holds(set, value)])));
      }
      case "subset":
      case "sameSet": {
        const { left, right } = node;
        const [relate, among] = node.kind === "subset" ? [E.implies, []] : [E.eq, universe(right)];
        return E.and(R.toValues(R.union(universe(left), among)).map((e) => relate(holds(left, e), holds(right, e))));
      }
      case "table":
        return { op: "table", args: node.args.map(expr), rows: node.rows };
      case "not":
        return E.not(expr(node.args[0]));
      case "iff":
        return { op: "eq", args: node.args.map(expr) };
      case "allDifferent":
        return { op: "distinct", args: node.args.map(expr) };
      default:
        return { op: node.kind, args: node.args.map(expr) };
    }
  }

  const formula = expr(condition);
  return { predicate: FORMULA, args: [[...positions.keys()].map((v) => ({ v }))], formula };
}
