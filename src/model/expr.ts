import type { Atom } from "./atom.js";
import type { Ranges } from "./ranges.js";

/**
 * An integer-valued expression. A truth value is 0 or 1, and the logical operators are given only truth values.
 * There are no set-valued expressions: a set variable appears through `member`, one element at a time.
 * Every operator is total. Subexpressions may be shared, so a traversal must remember the nodes that it has seen.
 */
export type Expr = number | Leaf | Operation;

/** An integer or Boolean variable, or the truth of `element ∈ v`. */
export type Leaf =
  { readonly op: "var"; readonly v: number } | { readonly op: "member"; readonly v: number; readonly element: number };

export type Operation =
  | { readonly op: "sum"; readonly args: readonly Expr[]; readonly coefficients: readonly number[] }
  | { readonly op: "within"; readonly args: readonly Expr[]; readonly ranges: Ranges }
  | { readonly op: "table"; readonly args: readonly Expr[]; readonly rows: readonly (readonly number[])[] }
  | { readonly op: Operator; readonly args: readonly Expr[] };

/**
 * - `times`, `div`, `mod`, `eq`, `le` take two arguments; `abs` and `not` one; `ite` a condition and two branches;
 *   `min` and `max` at least one; `and`, `or` and `distinct` any number.
 * - `div` rounds towards zero, `mod` has the sign of the dividend, and both are 0 when the divisor is 0.
 * - `element` takes an index from 1 and then the cells, and is 0 when the index is out of range.
 */
export type Operator =
  "times" | "div" | "mod" | "abs" | "min" | "max" | "ite" | "element" | "eq" | "le" | "distinct" | "not" | "and" | "or";

export const variable = (v: number): Leaf => ({ op: "var", v });
export const member = (v: number, element: number): Leaf => ({ op: "member", v, element });
export const apply = (op: Operator, ...args: Expr[]): Expr => ({ op, args });
export const eq = (a: Expr, b: Expr): Expr => apply("eq", a, b);
export const le = (a: Expr, b: Expr): Expr => apply("le", a, b);
export const ne = (a: Expr, b: Expr): Expr => not(eq(a, b));
export const lt = (a: Expr, b: Expr): Expr => not(le(b, a));
export const within = (a: Expr, ranges: Ranges): Expr => ({ op: "within", args: [a], ranges });
export const implies = (a: Expr, b: Expr): Expr => or([not(a), b]);

export function sum(args: readonly Expr[], coefficients: readonly number[] = args.map(() => 1)): Expr {
  return { op: "sum", args, coefficients };
}

export function ite(condition: Expr, yes: Expr, no: Expr): Expr {
  if (typeof condition === "number") return condition ? yes : no;
  return apply("ite", condition, yes, no);
}

export function not(a: Expr): Expr {
  if (typeof a === "number") return +!a;
  return a.op === "not" ? a.args[0] : apply("not", a);
}

function junction(op: "and" | "or", neutral: number, operands: readonly Expr[]): Expr {
  const args = operands.filter((a) => a !== neutral);
  if (args.includes(1 - neutral)) return 1 - neutral;
  return args.length > 1 ? { op, args } : (args[0] ?? neutral);
}

export const and = (args: readonly Expr[]): Expr => junction("and", 1, args);
export const or = (args: readonly Expr[]): Expr => junction("or", 0, args);

export function atomExpr([v, relation, value]: Atom): Expr {
  switch (relation) {
    case "=":
      return eq(variable(v), value);
    case "!=":
      return ne(variable(v), value);
    case "<=":
      return le(variable(v), value);
    case ">=":
      return le(value, variable(v));
    case "in":
      return member(v, value);
    case "notin":
      return not(member(v, value));
  }
}

export function isLeaf(expr: Expr): expr is Leaf {
  return typeof expr !== "number" && (expr.op === "var" || expr.op === "member");
}

/** Identifies a leaf: two leaves are the same unknown exactly when their keys are equal. */
export function leafKey(leaf: Leaf): string {
  return leaf.op === "var" ? `${leaf.v}` : `${leaf.v}:${leaf.element}`;
}

/** Computes a value for `root` from the bottom up, visiting each shared node once. */
export function fold<T>(root: Expr, visit: (node: Expr, args: T[]) => T, seen: Map<Expr, T> = new Map()): T {
  if (typeof root === "number") return visit(root, []);
  if (seen.has(root)) return seen.get(root) as T;
  const value = visit(root, isLeaf(root) ? [] : root.args.map((arg) => fold(arg, visit, seen)));
  seen.set(root, value);
  return value;
}

export function substitute(root: Expr, replace: (leaf: Leaf) => Expr): Expr {
  return fold<Expr>(root, (node, args) => {
    if (typeof node === "number") return node;
    return isLeaf(node) ? replace(node) : { ...node, args };
  });
}

/** The distinct leaves, in order of first occurrence. */
export function leaves(root: Expr): Leaf[] {
  const found = new Map<string, Leaf>();
  const seen = new Set<Expr>();
  const visit = (node: Expr): void => {
    if (isLeaf(node)) found.set(leafKey(node), node);
    else if (typeof node !== "number" && seen.size < seen.add(node).size) node.args.forEach(visit);
  };
  visit(root);
  return [...found.values()];
}

/** The operands of a conjunction, however it is nested. */
export function conjuncts(expr: Expr): Expr[] {
  if (expr === 1) return [];
  return typeof expr !== "number" && expr.op === "and" ? expr.args.flatMap(conjuncts) : [expr];
}

/** Equal only for equal lists of expressions. A shared node is written once. */
export function expressionText(roots: readonly Expr[]): string {
  const nodes: string[] = [];
  const seen = new Map<Expr, string>();
  const visit = (node: Expr, args: string[]): string =>
    typeof node === "number" ? `${node}` : `@${nodes.push(JSON.stringify({ ...node, args }))}`;
  return `[${roots.map((root) => fold(root, visit, seen))}]${nodes.join("")}`;
}
