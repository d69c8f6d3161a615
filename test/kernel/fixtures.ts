import { readdirSync, readFileSync } from "node:fs";
import { type Certificate, parseCertificate } from "../../src/kernel/certificate.js";
import { Budget } from "../../src/model/budget.js";
import { simulate } from "../../src/simulator/index.js";
import { knownPropagators } from "../../src/solvers/index.js";

const FOLDER = new URL("../../proofs/", import.meta.url);

export const PROOFS = readdirSync(FOLDER).filter((name) => name.endsWith(".json"));
export const textOf = (name: string) => readFileSync(new URL(name, FOLDER), "utf8");
export const certificateOf = (name: string) => parseCertificate(textOf(name), name);

/** What the simulator makes of a certificate's claim, with none of its steps. */
export async function simulateClaim({ before, after, profile, claim }: Certificate) {
  const [first, second] = [before, after].map((model) => ({ ...model, outputs: [] }));
  const options = { propagators: knownPropagators(profile), budget: Budget.of(100) };
  const result = await (claim === "equivalent"
    ? simulate(first, second, options)
    : simulate(second, first, { ...options, oneWay: true }));
  return result.outcome;
}
