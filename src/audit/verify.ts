import { Tables } from "../kernel/format/tables.js";
import { placed, Rejected, type Rejection } from "../kernel/rejection.js";
import { Kernel } from "../kernel/theorem.js";
import type { Budget } from "../model/budget.js";
import type { Profile } from "../model/strength.js";
import { type AllDataRefusal, checkAllData, claimsForAllData } from "./all-data.js";
import { Audit, type Objection } from "./assumptions.js";
import { cite } from "./citations.js";
import { flatModelOf } from "./flat.js";
import { sameGoal } from "./goal.js";
import { factsOf, hypothesesOf } from "./hypotheses.js";
import type { Certificate } from "./schema.js";

/** Why a certificate is not accepted. */
export type Refusal =
  | { readonly kind: "kernel"; readonly rejection: Rejection }
  | Objection
  | AllDataRefusal
  | { readonly kind: "removes-without-equivalence" | "goal-differs" | "unproved" };

export interface Tally {
  /** A proof for all data counts as one. */
  readonly steps: number;
  /** How many steps rest on each of the paper's results. */
  readonly theorems: Readonly<Record<string, number>>;
}

export interface CheckOptions {
  readonly budget: Budget;
  /** Sees each side condition, as SMT-LIB commands that must be unsatisfiable. */
  readonly onScript?: (script: string) => void;
}

async function check(certificate: Certificate, { budget, onScript }: CheckOptions): Promise<Tally | Refusal> {
  const { claim, removed, derivations } = certificate;
  if (claim !== "equivalent" && removed.length > 0) return { kind: "removes-without-equivalence" };
  const kernel = new Kernel(onScript);
  const refusal = await checkAllData(certificate, (scripts) => {
    for (const script of scripts) onScript?.(script);
    return kernel.z3.decide(scripts, budget);
  });
  if (refusal) return refusal;
  const general = new Set(claimsForAllData(certificate).map(({ item }) => item));
  const underived =
    derivations.length > 0 ? derivations.flatMap(({ leftOut = [] }) => leftOut) : removed.map(({ index }) => index);
  if (!underived.every((item) => general.has(item))) return { kind: "unproved" };
  const tables = new Tables(certificate);
  const facts = factsOf(certificate.profile as Profile);
  const theorems: Record<string, number> = {};
  let objection: Objection | undefined;
  for (const [i, derivation] of derivations.entries()) {
    const [before, after] = [derivation.before, derivation.after].map((model) => flatModelOf(certificate, model));
    if (removed.length > 0 && !sameGoal(before, after)) return { kind: "goal-differs" };
    const theorem = await tables
      .check(derivation, claim, kernel, budget, (step, seen) => {
        for (const name of cite(step, seen)) theorems[name] = (theorems[name] ?? 0) + 1;
      })
      .catch((error: unknown) => {
        throw placed(error, derivations.length > 1 ? { derivation: i + 1 } : {});
      });
    const audit = new Audit(tables.propagators, kernel, budget);
    objection ??= await audit.objection(theorem.before, hypothesesOf(before, facts));
    objection ??= await audit.objection(theorem.after, hypothesesOf(after, facts));
  }
  return objection ?? { steps: derivations.reduce((total, { steps }) => total + steps.length, general.size), theorems };
}

/**
 * Has the kernel check each proof, and audits its hypotheses. The audit objects only to a valid proof.
 * Throws `Unfinished` if that cannot be completed.
 */
export function checkCertificate(certificate: Certificate, options: CheckOptions): Promise<Tally | Refusal> {
  return check(certificate, options).catch((error: unknown) => {
    if (error instanceof Rejected) return { kind: "kernel", rejection: error.rejection };
    throw error;
  });
}
