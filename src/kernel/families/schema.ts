import { z } from "zod";
import { LOOP_OPERATORS, type Loop, OPERATORS, type Operator, type Term } from "../../model/families/term.js";
import type { FamilyProof } from "./proof.js";

function takes(op: Operator, count: number): boolean {
  if (op === "and" || op === "or" || op === "set") return true;
  if (op === "add" || op === "times" || op === "min" || op === "max") return count > 0;
  return count === (op === "ite" ? 3 : op === "negate" || op === "abs" || op === "not" || op === "card" ? 1 : 2);
}

const name = z.string().min(1);
const names = z.array(name);
const place = z.int().nonnegative();
const term: z.ZodType<Term> = z.lazy(() => z.union([z.int(), compound]));
const terms = z.array(term);
const generators = z.array(z.object({ name, set: term, where: term.optional() }));
const loopObject = z.object({ op: z.enum(LOOP_OPERATORS), generators, body: term });
const loop: z.ZodType<Loop> = loopObject;
const compound = z.discriminatedUnion("op", [
  z.object({ op: z.literal("index"), name }),
  z.object({ op: z.enum(["data", "variable"]), name, args: terms }),
  z.object({ op: z.enum(OPERATORS), args: terms }).refine(({ op, args }) => takes(op, args.length)),
  loopObject,
]);

const declaration = z.object({ name, type: z.enum(["int", "bool", "set"]), indexSets: terms, domain: term.optional() });
const text = z.string().optional();
const flag = z.boolean().optional();
const constraints = {
  generators,
  body: term,
  annotation: z.enum(["domain", "bounds", "other", "count"]).optional(),
  requires: term.optional(),
};
const model = z.object({
  parameters: z.array(
    declaration.extend({ definition: term.optional(), computed: flag, text, isEnum: flag, enumName: text }),
  ),
  assumptions: terms,
  variables: z.array(declaration),
  families: z.array(z.object({ item: text, ...constraints })),
  outside: z.array(
    z.object({
      item: text,
      construct: z.string(),
      mentions: names,
      global: text,
      call: z.object(constraints).optional(),
    }),
  ),
  items: z.array(z.object({ name: z.string(), marks: z.array(z.enum(["redundant", "symmetry"])) })),
  objective: term.optional(),
  reflection: text,
});

const inferences = z.array(
  z.discriminatedUnion("rule", [
    z.object({ rule: z.literal("instance"), loop, at: terms }),
    z.object({ rule: z.literal("witness"), loop, names }),
    z.object({ rule: z.literal("product"), left: term, right: term }),
    z.object({ rule: z.literal("lemma"), lemma: place, at: terms }),
    z.object({
      rule: z.literal("support"),
      family: place,
      part: place,
      at: terms,
      occurrence: place,
      inner: terms,
      value: term,
      name,
    }),
    z.object({ rule: z.literal("candidate"), values: z.array(z.object({ array: name, value: term })) }),
    z.object({ rule: z.literal("terms"), loop, at: z.array(terms), names }),
    z.object({ rule: z.literal("compare"), left: loop, right: loop, forward: terms, backward: terms, names }),
    z.object({ rule: z.literal("pigeonhole"), loop, low: term, high: term, value: term, names }),
  ]),
);

export const familyProofSchema: z.ZodType<FamilyProof> = z
  .object({
    model,
    item: z.string(),
    provided: term.optional(),
    floors: z.array(z.object({ family: place, level: z.enum(["domain", "occurrences"]) })),
    requires: z.array(z.object({ condition: term, inferences })),
    lemmas: z.array(z.object({ names, statement: term, measure: term.optional(), inferences })),
    cases: z.array(inferences),
  })
  .meta({ id: "proofForAllData" });
