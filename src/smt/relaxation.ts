import type { Domain } from "../model/domain.js";
import { evaluatorOfLeaves } from "../model/evaluate.js";
import { type Expr, isLeaf, type Leaf, leafKey, leaves } from "../model/expr.js";
import { cached, groupBy } from "../model/partition.js";
import * as R from "../model/ranges.js";
import { join, leafValues, numeral } from "./script.js";

const WIDEST = 1000;

const real = (value: number): string => numeral(value).replace(/\d+/, "$&.0");

function isFlag(expr: Expr): boolean {
  if (typeof expr === "number") return false;
  return expr.op === "not" ? isFlag(expr.args[0]) : expr.op === "eq" || expr.op === "le" || expr.op === "member";
}

/**
 * A relaxation of the assertions over the reals: each value of each variable has a share, the shares of a variable add
 * up to 1, and what is not linear in the shares is left out. A solution of the assertions solves it with shares of 0
 * and 1, so if it is unsatisfiable they are too. Counting arguments that defeat a search are easy here.
 */
export function relaxation(assertions: readonly Expr[], domainOf: (v: number) => Domain): string {
  const lines: string[] = [];
  const known = new Map<string, Map<number, string> | undefined>();
  const shares = (leaf: Leaf): Map<number, string> | undefined =>
    cached(known, leafKey(leaf), () => {
      const values = leafValues(leaf, domainOf(leaf.v));
      if (R.size(values) > WIDEST) return undefined;
      const names = new Map(R.toValues(values).map((value, i) => [value, `v${known.size}_${i}`]));
      for (const name of names.values()) lines.push(`(declare-const ${name} Real)`, `(assert (>= ${name} 0.0))`);
      lines.push(`(assert (= ${join("+", "0.0", [...names.values()])} 1.0))`);
      return names;
    });
  const weighted = (weights: readonly number[], parts: readonly (string | undefined)[]): string | undefined => {
    const scaled = parts.flatMap((part, i) => (weights[i] === 0 ? [] : [`(* ${real(weights[i])} ${part})`]));
    return parts.includes(undefined) ? undefined : join("+", "0.0", scaled);
  };
  const terms = new Map<Expr, string | undefined>();
  const formulas = [new Map<Expr, string>(), new Map<Expr, string>()];
  // Expressions share their parts, so each is written once and named.
  const name = <T extends string | undefined>(sort: string, text: T): T | string =>
    text === undefined || text.length <= 40
      ? text
      : `t${lines.push(`(define-fun t${lines.length + 1} () ${sort} ${text})`)}`;
  const term = (expr: Expr): string | undefined => cached(terms, expr, () => name("Real", writeTerm(expr)));
  const formula = (expr: Expr, holds: boolean): string =>
    cached(formulas[+holds], expr, () => name("Bool", writeFormula(expr, holds)));
  const writeTerm = (expr: Expr): string | undefined => {
    if (typeof expr === "number") return real(expr);
    if (expr.op === "sum") return weighted(expr.coefficients, expr.args.map(term));
    const [leaf, ...others] = leaves(expr);
    const names = leaf && others.length === 0 ? shares(leaf) : undefined;
    if (!names) return undefined;
    const evaluate = evaluatorOfLeaves(expr);
    const weights = Array.from(names.keys(), (value) => evaluate(() => value));
    return weighted(weights, [...names.values()]);
  };
  /** Two sums of flags are equal only if one has other than a single true flag, or true flags share a coefficient. */
  const clash = (sums: readonly Expr[]): string => {
    const rows: { value: number; flag: string }[][] = [];
    for (const expr of sums) {
      if (typeof expr === "number" || expr.op !== "sum" || !expr.args.every(isFlag)) return "true";
      const row = expr.args.flatMap((arg, i) => {
        const flag = term(arg);
        return flag === undefined ? [] : [{ value: expr.coefficients[i], flag }];
      });
      if (row.length < expr.args.length) return "true";
      rows.push(row);
    }
    const flagOf = ({ flag }: { flag: string }): string => flag;
    const total = (cells: readonly { flag: string }[]): string => join("+", "0.0", cells.map(flagOf));
    const columns = groupBy(rows.flat(), ({ value }) => value).values();
    return join("or", "false", [
      ...rows.map((row) => `(<= ${total(row)} 0.0)`),
      ...[...rows, ...columns].map((cells) => `(>= ${total(cells)} 2.0)`),
    ]);
  };
  const writeFormula = (expr: Expr, holds: boolean): string => {
    if (typeof expr === "number") return `${(expr !== 0) === holds}`;
    if (expr.op === "not") return formula(expr.args[0], !holds);
    if (expr.op === "and" || expr.op === "or") {
      const operands = expr.args.map((arg) => formula(arg, holds));
      return (expr.op === "and") === holds ? join("and", "true", operands) : join("or", "false", operands);
    }
    if (expr.op === "distinct") {
      if (!holds) return clash(expr.args);
      const rows = expr.args.filter(isLeaf).map(shares);
      const column = (value: number): string[] => rows.flatMap((row) => row?.get(value) ?? []);
      const values = new Set(rows.flatMap((row) => [...(row?.keys() ?? [])]));
      const limits = Array.from(values, (value) => `(<= ${join("+", "0.0", column(value))} 1.0)`);
      return join("and", "true", limits);
    }
    const [a, b] = expr.op === "eq" || expr.op === "le" ? expr.args.map(term) : [];
    if (a === undefined || b === undefined) return "true";
    if (holds) return `(${expr.op === "eq" ? "=" : "<="} ${a} ${b})`;
    const greater = `(>= ${a} (+ ${b} 1.0))`;
    return expr.op === "le" ? greater : `(or ${greater} (>= ${b} (+ ${a} 1.0)))`;
  };
  const asserted = assertions.map((assertion) => `(assert ${formula(assertion, true)})`);
  return [...lines, ...asserted].join("\n");
}
