import type { Domain } from "../model/domain.js";
import type { Expr, Operation } from "../model/expr.js";
import { type Argument, type Constraint, isArray, isRef } from "../model/model.js";
import type { Ranges } from "../model/ranges.js";
import { meaning } from "./index.js";

type NameOf = (v: number) => string;

const MOST_LISTED = 12;
const DEEPEST = 6;
const INFIX: Partial<Record<Operation["op"], string>> = {
  eq: "=",
  le: "<=",
  times: "*",
  div: "div",
  mod: "mod",
  and: "/\\",
  or: "\\/",
};

/** The first few items joined, and how many more there are. */
export function abridged<T>(items: readonly T[], format: (item: T, i: number) => string, separator: string): string {
  const shown = items.slice(0, MOST_LISTED).map(format);
  return [...shown, ...(items.length > shown.length ? [`… (${items.length - shown.length} more)`] : [])].join(
    separator,
  );
}

function formatRanges(ranges: Ranges): string {
  return `{${abridged(ranges, ([low, high]) => (low === high ? `${low}` : `${low}..${high}`), ", ")}}`;
}

function formatExpr(expr: Expr, nameOf: NameOf, depth: number): string {
  if (typeof expr === "number") return `${expr}`;
  if (expr.op === "var") return nameOf(expr.v);
  const group = (text: string): string => (depth > 0 ? `(${text})` : text);
  if (expr.op === "member") return group(`${expr.element} in ${nameOf(expr.v)}`);
  if (depth > DEEPEST) return "…";
  const inner = (arg: Expr): string => formatExpr(arg, nameOf, depth + 1);
  const side = (arg: Expr): string =>
    typeof arg === "object" && arg.op === "sum" ? formatExpr(arg, nameOf, 0) : inner(arg);
  const [first] = expr.args;
  if (expr.op === "sum") {
    const { coefficients } = expr;
    const term = (arg: Expr, i: number): string =>
      `${coefficients[i] === 1 ? "" : coefficients[i] === -1 ? "-" : `${coefficients[i]}*`}${inner(arg)}`;
    return group(abridged(expr.args, term, " + ").replaceAll(" + -", " - ") || "0");
  }
  if (expr.op === "within") return group(`${side(first)} in ${formatRanges(expr.ranges)}`);
  if (expr.op === "table") return `table([${abridged(expr.args, inner, ", ")}], ${expr.rows.length} rows)`;
  if (expr.op === "not" && typeof first === "object" && first.op === "eq")
    return group(first.args.map(side).join(" != "));
  if (expr.op === "not") return group(`not ${inner(first)}`);
  const infix = INFIX[expr.op];
  if (infix) return group(abridged(expr.args, expr.op === "eq" || expr.op === "le" ? side : inner, ` ${infix} `));
  return `${expr.op === "distinct" ? "all_different" : expr.op}(${abridged(expr.args, inner, ", ")})`;
}

function formatArgument(arg: Argument, nameOf: NameOf): string {
  if (isArray(arg)) return `[${abridged(arg, (operand) => formatArgument(operand, nameOf), ", ")}]`;
  if (isRef(arg)) return nameOf(arg.v);
  return typeof arg !== "object" ? `${arg}` : "set" in arg ? formatRanges(arg.set) : arg.raw;
}

/** A constraint for people to read: arithmetic and logic as formulas, sets and globals as calls. Long lists are cut. */
export function formatConstraint(
  constraint: Pick<Constraint, "predicate" | "args" | "formula">,
  nameOf: NameOf,
  domainOf: (v: number) => Domain,
): string {
  const { predicate, args, formula } = constraint;
  const expr =
    formula !== undefined || /^(int|bool|array_bool)_(?!set)/.test(predicate)
      ? meaning(constraint, domainOf)
      : undefined;
  if (expr !== undefined) return formatExpr(expr, nameOf, 0);
  return `${predicate}(${args.map((arg) => formatArgument(arg, nameOf)).join(", ")})`;
}
