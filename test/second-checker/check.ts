// A second checker of the kernel's part of a certificate. It is written from docs/certificates.md, docs/all-data.md
// and the schema, shares no code with src/, and gives every side condition to cvc5. Keep it so: mend it from the pages,
// never from src/. It leaves out the audit, and ignores `relaxed`, as the page allows. In `allData` it throws on a
// construct that no proof in proofs/all-data needs: see the calls of `leftOut`.
import { readFileSync } from "node:fs";
import { Ajv2020 } from "ajv/dist/2020.js";
import { sideConditionsForAllData } from "./all-data/proofs.js";
import { readDerivations } from "./hypotheses.js";
import { proveLemma } from "./lemmas.js";
import { normalise } from "./normalisation.js";
import { demand, Refusal } from "./refusal.js";
import { script } from "./smt.js";
import { checkMatch, takeStep } from "./steps.js";

const schema = JSON.parse(readFileSync(new URL("../../docs/certificate.schema.json", import.meta.url), "utf8"));
const meetsSchema = new Ajv2020({ strict: false, code: { optimize: false } }).compile(schema);

/** Makes every demand that needs no solver, and gives the side conditions, each with its guard. */
function sideConditionsOf(certificate) {
  demand(meetsSchema(certificate), "malformed");
  const conditions = new Map();
  const refute = (formulas, domains, guard) => conditions.set(script(formulas, domains), guard);
  const proved = new Set();
  for (const { before, after, steps, match } of readDerivations(certificate)) {
    const [model, target] = [normalise(before, refute), normalise(after, refute)];
    for (const step of steps) {
      if (!proved.has(step.lemma)) proveLemma(step.lemma, refute);
      proved.add(step.lemma);
      takeStep(model, step);
    }
    checkMatch(model, target, match, certificate.claim);
  }
  for (const condition of sideConditionsForAllData(certificate.allData ?? []))
    conditions.set(condition, "all-data-follows");
  return conditions;
}

/** "accepted", or the name of a guard that refuses the certificate. `solver` is a `Cvc5`. */
export async function secondOpinion(certificate, solver) {
  try {
    for (const [condition, guard] of sideConditionsOf(certificate))
      demand(!(await solver.isSatisfiable(condition)), guard);
    return "accepted";
  } catch (error) {
    if (error instanceof Refusal) return error.guard;
    throw error;
  }
}
