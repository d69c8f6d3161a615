import { readdirSync, readFileSync } from "node:fs";
import { verifyAbout } from "../../src/api/verification.js";
import { type Certificate, parseCertificate } from "../../src/audit/certificate.js";
import { flatModelOf } from "../../src/audit/flat.js";
import { Budget } from "../../src/model/budget.js";
import type { Source } from "../../src/model/source.js";
import { simulate } from "../../src/simulator/index.js";
import { knownPropagators } from "../../src/solvers/index.js";

const FOLDER = new URL("../../proofs/", import.meta.url);

export const PROOFS = readdirSync(FOLDER).filter((name) => name.endsWith(".json"));
export const textOf = (name: string) => readFileSync(new URL(name, FOLDER), "utf8");
export const certificateOf = (name: string) => parseCertificate(textOf(name), name) as Certificate;

/** Verifies a certificate of either version, given as text or as data, as it would be read from a file. */
export function verified(certificate: string | object, sources: Source[] = [], onQuery?: (smt: string) => void) {
  const text = typeof certificate === "string" ? certificate : JSON.stringify(certificate);
  return verifyAbout(parseCertificate(text, "c.json"), sources, { budget: Budget.of(300), onQuery });
}

/** What the simulator makes of the claim of a certificate of either version, with none of its steps. */
export async function simulateClaim(certificate) {
  const [first, second] = ["before", "after"].map((side) =>
    certificate.version === 1
      ? { ...certificate[side], outputs: [] }
      : flatModelOf(certificate, certificate.derivations[0][side]),
  );
  const options = { propagators: knownPropagators(certificate.profile), budget: Budget.of(100) };
  const result = await (certificate.claim === "equivalent"
    ? simulate(first, second, options)
    : simulate(second, first, { ...options, oneWay: true }));
  return result.outcome;
}
