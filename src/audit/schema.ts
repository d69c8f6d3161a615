/** The syntax of a whole certificate: what the kernel reads, and the flat models that the audit holds it against. */
import { z } from "zod";
import { familyProofSchema } from "../kernel/families/index.js";
import { expr, index, integer, list, ranges } from "../kernel/format/expressions.js";
import { derivationSchema, networkSchema, tablesSchema } from "../kernel/format/schema.js";
import type { Annotation } from "../model/model.js";
import { impliedSchema } from "./implied/schema.js";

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

export const callSchema = z.strictObject({
  predicate: z.string(),
  args: list(z.union([operand, list(operand)])),
  formula: expr.optional(),
  annotation: z.string().optional(),
});

export const goalSchema = z.strictObject({
  kind: z.enum(["satisfy", "minimize", "maximize"]),
  objective: operand.optional(),
  search: list(annotation),
});

const model = networkSchema
  .extend({
    flat: z.strictObject({
      variables: list(z.strictObject({ names: list(z.string()).optional(), domain: index })),
      calls: list(index),
      goal: goalSchema,
    }),
  })
  .meta({ id: "model" });

const scenario = z.strictObject({
  instance: z.string().optional(),
  ignoring: list(z.enum(["redundant_constraint", "symmetry_breaking_constraint"])).optional(),
  library: z.string().optional(),
});

const derivation = z
  .strictObject({
    scenarios: list(scenario),
    leftOut: list(index).optional(),
    ...derivationSchema.shape,
    before: model,
    after: model,
  })
  .meta({ id: "derivation" });

/** The fields that every version has. */
export const headingSchema = z.strictObject({
  format: z.literal("propcert-certificate"),
  version: z.literal(2),
  profile: z.string(),
  claim: z.enum(["equivalent", "stronger"]),
  removed: list(z.strictObject({ index, name: z.string(), by: list(z.string()), steps: index })),
});

const proofSchema = headingSchema.extend({
  calls: list(callSchema),
  ...tablesSchema.shape,
  derivations: list(derivation),
  allData: list(familyProofSchema).optional(),
  implied: list(impliedSchema).optional(),
});

/** A certificate about the model without some items, in which the conjuncts of those in `split` count as items. */
const conjunctsSchema = z.strictObject({ without: list(index), split: list(index), proof: proofSchema });

export const certificateSchema = proofSchema
  .extend({ conjuncts: conjunctsSchema.optional() })
  .meta({ title: "propcert certificate" });

/** A certificate, as plain data. It proves nothing until the kernel has checked it and the audit has passed it. */
export type Certificate = Readonly<z.infer<typeof certificateSchema>>;
export type WrittenModel = Certificate["derivations"][number]["before"];
