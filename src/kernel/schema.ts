/** The syntax of a certificate. docs/certificates.md says what each field means. */
import { z } from "zod";
import type { Expr } from "../model/expr.js";
import type { Annotation } from "../model/model.js";
import * as R from "../model/ranges.js";
import { PROFILES, type Profile } from "../model/strength.js";

const list = <T extends z.ZodType>(item: T): z.ZodReadonly<z.ZodArray<T>> => z.array(item).readonly();
const pair = <A extends z.ZodType, B extends z.ZodType>(a: A, b: B): z.ZodReadonly<z.ZodTuple<[A, B], null>> =>
  z.tuple([a, b]).readonly();

const integer = z.int().gt(-R.UNBOUNDED).lt(R.UNBOUNDED).meta({ id: "integer" });
const index = z.int().nonnegative().meta({ id: "index" });
const ranges = list(pair(z.int(), z.int()))
  .refine((value) => R.equal(value, R.fromIntervals(value)), "the ranges are not sorted, apart and non-empty")
  .meta({ id: "ranges" });
const isBounded = (value: R.Ranges): boolean => R.isSubset(value, [[1 - R.UNBOUNDED, R.UNBOUNDED - 1]]);
const hasValues = (value: R.Ranges): boolean => value.every(([low, high]) => low < R.UNBOUNDED && high > -R.UNBOUNDED);

const domain = z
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

const expr: z.ZodType<Expr> = z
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
          .refine(({ args, rows }) => rows.every(({ length }) => length === args.length), "a row has the wrong length"),
        z.strictObject({ op: z.enum(["abs", "not"]), args: z.array(expr).length(1) }),
        z.strictObject({ op: z.enum(["times", "div", "mod", "eq", "le"]), args: z.array(expr).length(2) }),
        z.strictObject({ op: z.literal("ite"), args: z.array(expr).length(3) }),
        z.strictObject({ op: z.enum(["min", "max", "element"]), args: z.array(expr).min(1) }),
        z.strictObject({ op: z.enum(["and", "or", "distinct"]), args: list(expr) }),
      ]),
    ]),
  )
  .meta({ id: "expression" });

const operand = z
  .union([
    z.strictObject({ v: index }),
    integer,
    z.boolean(),
    z.strictObject({ set: ranges }),
    z.strictObject({ raw: z.string() }),
  ])
  .meta({ id: "operand" });
const annotation: z.ZodType<Annotation> = z
  .lazy(() => z.union([operand, list(annotation), z.strictObject({ name: z.string(), args: list(annotation) })]))
  .meta({ id: "annotation" });
const constraint = z.strictObject({
  predicate: z.string(),
  args: list(z.union([operand, list(operand)])),
  formula: expr.optional(),
  annotation: z.string().optional(),
});
const model = z
  .strictObject({
    variables: list(z.strictObject({ id: z.string(), names: list(z.string()), domain })),
    constraints: list(constraint),
    goal: z.strictObject({
      kind: z.enum(["satisfy", "minimize", "maximize"]),
      objective: operand.optional(),
      search: list(annotation),
    }),
  })
  .meta({ id: "model" });

const part = constraint.extend({
  floor: list(z.enum(["domain", "boundsD", "boundsZ", "boundsR", "forward", "check"])),
  ceiling: z.enum(["domain", "boundsD", "boundsZ", "boundsR", "none"]),
  context: z.string().optional(),
});
const shape = z.strictObject({ ports: index, locals: list(domain), parts: list(part) }).meta({ id: "shape" });
const cluster = z.strictObject({ shape: index, ports: list(index) }).meta({ id: "cluster" });

const relation = z.enum(["=", "!=", "<=", ">=", "in", "notin"]);
const atom = z.tuple([index, relation, integer]).readonly().meta({ id: "atom" });
const conclusion = z.union([list(atom), z.literal("fail")]);
const chain = list(z.strictObject({ by: list(index), gives: conclusion })).meta({ id: "chain" });
const definitions = list(pair(index, expr));

const ruleSet = z
  .strictObject({
    rules: list(z.strictObject({ when: list(atom), gives: conclusion })),
    evidence: z.discriminatedUnion("kind", [
      z.strictObject({ kind: z.literal("supports"), supports: list(list(z.union([integer, list(integer)]))) }),
      z.strictObject({ kind: z.literal("extremes"), high: list(index), definitions }),
    ]),
  })
  .meta({ id: "ruleSet" });

const argument = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("implication"),
    by: list(index),
    derived: list(pair(index, list(atom))),
    definitions,
    relaxed: z.boolean(),
  }),
  z.strictObject({ kind: z.literal("rules"), set: index, chains: list(chain) }),
]);

const lemma = z
  .strictObject({
    variables: list(domain),
    goal: list(cluster),
    hidden: list(index),
    premises: list(cluster),
    links: list(pair(atom, atom)),
    proof: z.discriminatedUnion("kind", [
      z.strictObject({ kind: z.literal("same"), chain, image: list(index) }),
      z.strictObject({ kind: z.literal("pieces"), arguments: list(argument) }),
      z.strictObject({ kind: z.literal("root"), chain, reaches: list(pair(index, domain)) }),
    ]),
  })
  .meta({ id: "lemma" });

const step = z
  .strictObject({
    action: z.enum(["remove", "add", "narrow", "widen"]),
    lemma: index,
    ports: list(z.union([z.string(), z.tuple([z.string(), relation, integer]).readonly()])),
  })
  .meta({ id: "step" });

export const certificateSchema = z
  .strictObject({
    format: z.literal("propcert-certificate"),
    version: z.literal(1),
    profile: z
      .string()
      .refine((name) => PROFILES.some((known) => known === name), "there is no such profile") as z.ZodType<Profile>,
    claim: z.enum(["equivalent", "stronger"]),
    removed: list(z.strictObject({ index, name: z.string(), by: list(z.string()), steps: index })),
    before: model,
    after: model,
    shapes: list(shape),
    ruleSets: list(ruleSet),
    lemmas: list(lemma),
    steps: list(step),
  })
  .meta({ title: "propcert certificate" });

/** A certificate, as plain data. It proves nothing until the kernel has checked it. */
export type Certificate = Readonly<z.infer<typeof certificateSchema>>;
