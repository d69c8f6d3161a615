import { abridged } from "../../catalogue/format.js";
import { type Atom, negate } from "../../model/atom.js";
import { type Expr, isLeaf, type Operation } from "../../model/expr.js";
import type { Ranges } from "../../model/ranges.js";

/** How to write the variables of a constraint. */
export interface Words {
  name(v: number): string;
  /** The atom that a Boolean variable stands for, if it does. */
  standsFor(v: number): Atom<string> | undefined;
  /** An atom over a variable's name, or over its number. */
  atom(atom: Atom<string> | Atom): string;
  value(v: number, value: number): string;
  isBoolean(v: number): boolean;
}

const DEEPEST = 6;
const INFIX: Partial<Record<Operation["op"], string>> = { times: "*", div: "div", mod: "mod", and: "/\\", or: "\\/" };
const TRUTHS: ReadonlySet<string> = new Set(["member", "eq", "le", "not", "and", "or", "within", "table", "distinct"]);

/** In parentheses, unless it is one name or number. */
export function grouped(text: string): string {
  return /^(not )?[^ ]*$/.test(text) ? text : `(${text})`;
}

export function formatSet(ranges: Ranges, value: (n: number) => string = String): string {
  const range = ([low, high]: Ranges[number]): string => (low === high ? value(low) : `${value(low)}..${value(high)}`);
  return ranges.length === 1 && ranges[0][0] < ranges[0][1] ? range(ranges[0]) : `{${abridged(ranges, range, ", ")}}`;
}

/** An expression in MiniZinc's syntax. Long lists and deep nests are cut. */
export function formatExpression(root: Expr, words: Words): string {
  const variableOf = (expr: Expr): number | undefined => (isLeaf(expr) && expr.op === "var" ? expr.v : undefined);
  const isTruth = (expr: Expr): boolean =>
    typeof expr !== "number" && (expr.op === "var" ? words.isBoolean(expr.v) : TRUTHS.has(expr.op));

  /** The terms of a sum, with those of inner sums and their constants gathered. */
  const terms = (expr: Expr, factor: number, into: { constant: number; parts: [number, Expr][] }): void => {
    if (typeof expr === "number") into.constant += factor * expr;
    else if (expr.op !== "sum") into.parts.push([factor, expr]);
    else for (const [i, arg] of expr.args.entries()) terms(arg, factor * expr.coefficients[i], into);
  };
  const side = (parts: readonly [number, Expr][], constant: number, depth: number): string => {
    const term = ([factor, expr]: readonly [number, Expr]): string =>
      `${factor === 1 ? "" : factor === -1 ? "-" : `${factor}*`}${parts.length === 1 && factor === 1 && !isTruth(expr) ? format(expr, depth) : inner(expr, depth)}`;
    const all = [
      ...(parts.length > 0 ? [abridged(parts, term, " + ")] : []),
      ...(constant !== 0 ? [`${constant}`] : []),
    ];
    return all.join(" + ").replaceAll(" + -", " - ") || "0";
  };

  /** `y - z <= -1` is written `y < z`, as it most likely was. */
  const comparison = (left: Expr, relation: "=" | "!=" | "<=" | "<", right: Expr, depth: number): string => {
    if (isTruth(left) && isTruth(right) && (relation === "=" || relation === "<=")) {
      return `${inner(left, depth)} ${relation === "=" ? "<->" : "->"} ${inner(right, depth)}`;
    }
    const whole = { constant: 0, parts: [] as [number, Expr][] };
    terms(left, 1, whole);
    terms(right, -1, whole);
    const plus = whole.parts.filter(([factor]) => factor > 0);
    const minus = whole.parts.filter(([factor]) => factor < 0).map(([factor, expr]): [number, Expr] => [-factor, expr]);
    const bound = (relation === "<" ? -1 : 0) - whole.constant;
    const sign = relation === "<" ? "<=" : relation;
    if (plus.length > 0 && minus.length > 0) {
      const isStrict = sign === "<=" && bound === -1;
      return `${side(plus, 0, depth)} ${isStrict ? "<" : sign} ${side(minus, isStrict ? 0 : bound, depth)}`;
    }
    const [parts, turned, limit] =
      plus.length > 0 ? [plus, sign, bound] : [minus, sign === "<=" ? (">=" as const) : sign, 0 - bound];
    const v = parts.length === 1 && parts[0][0] === 1 ? variableOf(parts[0][1]) : undefined;
    if (v !== undefined && !words.standsFor(v)) return words.atom([v, turned, limit]);
    return `${side(parts, 0, depth)} ${turned} ${limit}`;
  };

  const negation = (expr: Expr, depth: number): string => {
    const stated = isLeaf(expr) && expr.op === "var" && words.standsFor(expr.v);
    if (stated) return words.atom(negate(stated));
    if (typeof expr === "number") return expr ? "false" : "true";
    if (expr.op === "member") return words.atom([expr.v, "notin", expr.element]);
    if (expr.op === "eq") return comparison(expr.args[0], "!=", expr.args[1], depth);
    if (expr.op === "le") return comparison(expr.args[1], "<", expr.args[0], depth);
    return `not ${inner(expr, depth)}`;
  };

  const inner = (expr: Expr, depth: number): string => grouped(format(expr, depth + 1));
  const list = (exprs: readonly Expr[], depth: number): string =>
    abridged(exprs, (arg) => format(arg, depth + 1), ", ");

  function format(expr: Expr, depth: number): string {
    if (typeof expr === "number") return `${expr}`;
    if (expr.op === "member") return words.atom([expr.v, "in", expr.element]);
    if (expr.op === "var") {
      const stated = words.standsFor(expr.v);
      return stated ? words.atom(stated) : words.name(expr.v);
    }
    if (depth > DEEPEST) return "…";
    const [first, second, third] = expr.args;
    switch (expr.op) {
      case "eq":
      case "le":
        return comparison(first, expr.op === "eq" ? "=" : "<=", second, depth);
      case "not":
        return negation(first, depth);
      case "sum": {
        const whole = { constant: 0, parts: [] as [number, Expr][] };
        terms(expr, 1, whole);
        return side(whole.parts, whole.constant, depth);
      }
      case "within": {
        const v = variableOf(first);
        return `${inner(first, depth)} in ${formatSet(expr.ranges, (n) => (v === undefined ? `${n}` : words.value(v, n)))}`;
      }
      case "table":
        return `table([${list(expr.args, depth)}], ${expr.rows.length} rows)`;
      case "element":
        return `[${list(expr.args.slice(1), depth)}][${format(first, depth + 1)}]`;
      case "ite":
        return `if ${format(first, depth + 1)} then ${format(second, depth + 1)} else ${format(third, depth + 1)} endif`;
      case "distinct":
        return `all_different([${list(expr.args, depth)}])`;
      default: {
        const infix = INFIX[expr.op];
        if (!infix) return `${expr.op}(${list(expr.args, depth)})`;
        return abridged(expr.args, (arg) => inner(arg, depth), ` ${infix} `);
      }
    }
  }
  return typeof root === "number" ? (root ? "true" : "false") : format(root, 0);
}
