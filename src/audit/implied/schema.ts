/** How a certificate writes the proofs that items are implied. */
import { z } from "zod";
import { familyProofSchema } from "../../kernel/families/index.js";
import { domain, expressionSchema, index, list, pair } from "../../kernel/format/expressions.js";

const item = { index, name: z.string() };

const forOneInstance = z.strictObject({
  ...item,
  scenario: z.strictObject({
    instance: z.string().optional(),
    ignoring: list(z.enum(["redundant_constraint", "symmetry_breaking_constraint"])).optional(),
    library: z.string().optional(),
  }),
  domains: list(pair(index, domain)),
  premises: list(expressionSchema),
  steps: list(z.strictObject({ shows: expressionSchema, from: list(index), linear: z.boolean().optional() })),
  constraints: list(index),
  counterparts: list(index.nullable()),
});

/** An item that adds no propagation under any floors adds no condition either, so any such proof will do. */
const forAllData = z.strictObject({ ...item, allData: familyProofSchema });

export const impliedSchema = z.union([forOneInstance, forAllData]).meta({ id: "implied" });

export type ImpliedEntry = Readonly<z.infer<typeof impliedSchema>>;
