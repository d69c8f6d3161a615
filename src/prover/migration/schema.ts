/** The syntax of a certificate of version 1. */
import { z } from "zod";
import { callSchema, goalSchema, headingSchema } from "../../audit/schema.js";
import { domain, index, integer, list, pair } from "../../kernel/format/expressions.js";
import { action, argument, chain, cluster, links, relation, ruleSet } from "../../kernel/format/schema.js";

const model = z.strictObject({
  variables: list(z.strictObject({ id: z.string(), names: list(z.string()), domain })),
  constraints: list(callSchema),
  goal: goalSchema,
});

const part = callSchema.extend({
  floor: list(z.enum(["domain", "boundsD", "boundsZ", "boundsR", "forward", "check"])),
  ceiling: z.enum(["domain", "boundsD", "boundsZ", "boundsR", "none"]),
  context: z.string().optional(),
});

const lemma = z.strictObject({
  variables: list(domain),
  goal: list(cluster),
  hidden: list(index),
  premises: list(cluster),
  links,
  proof: z.discriminatedUnion("kind", [
    z.strictObject({ kind: z.literal("same"), chain, image: list(index) }),
    z.strictObject({ kind: z.literal("pieces"), arguments: list(argument) }),
    z.strictObject({ kind: z.literal("root"), chain, reaches: list(pair(index, domain)) }),
  ]),
});

const port = z.union([z.string(), z.tuple([z.string(), relation, integer]).readonly()]);

export const version1Schema = headingSchema.extend({
  version: z.literal(1),
  profile: z.enum(["ideal", "gecode"]),
  before: model,
  after: model,
  shapes: list(z.strictObject({ ports: index, locals: list(domain), parts: list(part) })),
  ruleSets: list(ruleSet),
  lemmas: list(lemma),
  steps: list(z.strictObject({ action, lemma: index, ports: list(port) })),
});

export type Version1 = Readonly<z.infer<typeof version1Schema>>;
