/** How a certificate writes numbers, domains and expressions. */
import { z } from "zod";
import type { Expr } from "../../model/expr.js";
import * as R from "../../model/ranges.js";
import { demand } from "../rejection.js";

export const list = <T extends z.ZodType>(item: T): z.ZodReadonly<z.ZodArray<T>> => z.array(item).readonly();
export const pair = <A extends z.ZodType, B extends z.ZodType>(a: A, b: B): z.ZodReadonly<z.ZodTuple<[A, B], null>> =>
  z.tuple([a, b]).readonly();

export const integer = z.int().gt(-R.UNBOUNDED).lt(R.UNBOUNDED).meta({ id: "integer" });
export const index = z.int().nonnegative().meta({ id: "index" });
export const ranges = list(pair(z.int(), z.int()))
  .refine((value) => R.equal(value, R.fromIntervals(value)), "the ranges are not sorted, apart and non-empty")
  .meta({ id: "ranges" });
const isBounded = (value: R.Ranges): boolean => R.isSubset(value, [[1 - R.UNBOUNDED, R.UNBOUNDED - 1]]);
const hasValues = (value: R.Ranges): boolean => value.every(([low, high]) => low < R.UNBOUNDED && high > -R.UNBOUNDED);

export const domain = z
  .discriminatedUnion("type", [
    z.strictObject({ type: z.literal("int"), values: ranges.refine(hasValues, "a range lies beyond the integers") }),
    z.strictObject({
      type: z.literal("bool"),
      values: ranges.refine((values) => R.isSubset(values, [[0, 1]]), "a Boolean is 0 or 1"),
    }),
    z.strictObject({ type: z.literal("set"), lower: ranges, upper: ranges.refine(isBounded, "a set is unbounded") }),
    z.strictObject({ type: z.literal("opaque"), text: z.string() }),
  ])
  .meta({ id: "domain" });

/** An expression in which `term` stands for an earlier one of its list. */
export type WrittenExpr =
  | number
  | { readonly op: "term"; readonly index: number }
  | { readonly op: string; readonly args?: readonly WrittenExpr[] };

function expressions<T>(id: string, ...more: z.ZodObject[]): z.ZodType<T> {
  const expr: z.ZodType = z
    .lazy(() =>
      z.union([
        integer,
        z.discriminatedUnion("op", [
          z.strictObject({ op: z.literal("var"), v: index }),
          z.strictObject({ op: z.literal("member"), v: index, element: integer }),
          z
            .strictObject({ op: z.literal("sum"), args: list(expr), coefficients: list(integer) })
            .refine(({ args, coefficients }) => args.length === coefficients.length, "a term has no coefficient"),
          z.strictObject({ op: z.literal("within"), args: z.array(expr).length(1), ranges }),
          z
            .strictObject({ op: z.literal("table"), args: list(expr), rows: list(list(integer)) })
            .refine(({ args, rows }) => rows.every((row) => row.length === args.length), "a row has the wrong length"),
          z.strictObject({ op: z.enum(["abs", "not"]), args: z.array(expr).length(1) }),
          z.strictObject({ op: z.enum(["times", "div", "mod", "eq", "le"]), args: z.array(expr).length(2) }),
          z.strictObject({ op: z.literal("ite"), args: z.array(expr).length(3) }),
          z.strictObject({ op: z.enum(["min", "max", "element"]), args: z.array(expr).min(1) }),
          z.strictObject({ op: z.enum(["and", "or", "distinct"]), args: list(expr) }),
          ...more,
        ]),
      ]),
    )
    .meta({ id });
  return expr as z.ZodType<T>;
}

export const expr: z.ZodType<Expr> = expressions("expression");

/** An expression with shared parts, as a list of terms. The last is the whole. */
export const expressionSchema: z.ZodType<readonly WrittenExpr[]> = z
  .array(expressions<WrittenExpr>("term", z.strictObject({ op: z.literal("term"), index })))
  .min(1);

export function entry<T>(table: readonly T[], index: number, what: string): T {
  demand(index in table, "entry-missing", `${what} ${index}`);
  return table[index];
}

export function readExpression(written: readonly WrittenExpr[]): Expr {
  const terms: Expr[] = [];
  const read = (node: WrittenExpr): Expr => {
    if (typeof node === "number") return node;
    if ("index" in node) return entry(terms, node.index, "term");
    return (node.args ? { ...node, args: node.args.map(read) } : node) as Expr;
  };
  for (const term of written) terms.push(read(term));
  return terms[terms.length - 1];
}
