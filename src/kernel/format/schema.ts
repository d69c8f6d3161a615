/** The syntax of what the kernel reads in a certificate. docs/certificates.md says what each field means. */
import { z } from "zod";
import { domain, expr, expressionSchema, index, integer, list, pair } from "./expressions.js";

const propagator = z
  .strictObject({
    meaning: expressionSchema.optional(),
    floor: list(z.enum(["domain", "boundsD", "boundsZ", "boundsR", "forward", "check"])),
    ceiling: z.enum(["domain", "boundsD", "boundsZ", "boundsR", "none"]),
  })
  .meta({ id: "propagator" });
const part = z.strictObject({ propagator: index, scope: list(index) });
const shape = z.strictObject({ ports: index, locals: list(index), parts: list(part) }).meta({ id: "shape" });
export const cluster = z.strictObject({ shape: index, ports: list(index) }).meta({ id: "cluster" });

export const relation = z.enum(["=", "!=", "<=", ">=", "in", "notin"]);
const atom = z.tuple([index, relation, integer]).readonly().meta({ id: "atom" });
export const links = list(pair(atom, atom));
const conclusion = z.union([list(atom), z.literal("fail")]);
export const chain = list(z.strictObject({ by: list(index), gives: conclusion })).meta({ id: "chain" });
const definitions = list(pair(index, expr));

export const ruleSet = z
  .strictObject({
    rules: list(z.strictObject({ when: list(atom), gives: conclusion })),
    evidence: z.discriminatedUnion("kind", [
      z.strictObject({ kind: z.literal("supports"), supports: list(list(z.union([integer, list(integer)]))) }),
      z.strictObject({ kind: z.literal("extremes"), high: list(index), definitions }),
    ]),
  })
  .meta({ id: "ruleSet" });

export const argument = z.discriminatedUnion("kind", [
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
    variables: list(index),
    goal: list(cluster),
    hidden: list(index),
    premises: list(cluster),
    links,
    proof: z.discriminatedUnion("kind", [
      z.strictObject({ kind: z.literal("same"), chain, image: list(index) }),
      z.strictObject({ kind: z.literal("pieces"), arguments: list(argument) }),
      z.strictObject({ kind: z.literal("root"), chain, reaches: list(pair(index, index)) }),
    ]),
  })
  .meta({ id: "lemma" });

export const tablesSchema = z.strictObject({
  domains: list(domain),
  propagators: list(propagator),
  shapes: list(shape),
  ruleSets: list(ruleSet),
  lemmas: list(lemma),
});

const rewrite = z
  .discriminatedUnion("rule", [
    z.strictObject({
      rule: z.literal("absorb"),
      constraints: list(index),
      domains: list(pair(index, index)),
      links,
      keep: z.boolean(),
    }),
    z.strictObject({ rule: z.literal("settle") }),
    z.strictObject({ rule: z.literal("split"), constraint: index, shape: index }),
    z.strictObject({
      rule: z.literal("copy"),
      variables: list(index),
      definition: list(index),
      takers: list(list(index)),
      helpful: z.literal([0, 1]),
    }),
    z.strictObject({ rule: z.literal("group"), constraints: list(index), shape: index, variables: list(index) }),
  ])
  .meta({ id: "rewrite" });

export const networkSchema = z.strictObject({
  variables: list(z.strictObject({ name: z.string().optional(), domain: index })),
  constraints: list(cluster),
  normalisation: z.strictObject({ steps: list(rewrite), views: list(pair(index, atom)), links }),
});

export const action = z.enum(["remove", "add", "narrow", "widen"]);
const step = z.strictObject({ action, lemma: index, ports: list(z.union([index, atom])) }).meta({ id: "step" });

export const derivationSchema = z.strictObject({
  before: networkSchema,
  after: networkSchema,
  steps: list(step),
  match: list(pair(index, index)),
});

export type WrittenTables = Readonly<z.infer<typeof tablesSchema>>;
export type WrittenNetwork = Readonly<z.infer<typeof networkSchema>>;
export type WrittenDerivation = Readonly<z.infer<typeof derivationSchema>>;
