import fc from "fast-check";
import { expect, test } from "vitest";
import { formatCertificate } from "../../src/audit/certificate.js";
import { toSource } from "../../src/builder/index.js";
import { type Domain, meet, sameDomain } from "../../src/model/domain.js";
import type { Model } from "../../src/model/model.js";
import * as R from "../../src/model/ranges.js";
import type { NamedDomains } from "../../src/prover/verdict.js";
import { fixpoint, simulate } from "../../src/simulator/index.js";
import { verified } from "../kernel/fixtures.js";
import { analyzeBuilt, forever, randomModel, runs, seeds } from "./models.js";

/** The simulator's fixpoint on the declared variables, from a witness's domain. */
function fixpointFrom({ variables, constraints }: Model, start: NamedDomains) {
  const domains = variables.map(({ names, domain }): Domain => {
    const narrowing = start[names[0]];
    if (!narrowing) return domain;
    if (!("in" in narrowing)) return meet(domain, { type: "int", values: narrowing });
    return meet(domain, { type: "set", lower: narrowing.in, upper: R.complement(narrowing.out) });
  });
  const posted = constraints.map((constraint) => ({ constraint, levels: ["domain" as const] }));
  return fixpoint(posted, domains)?.filter((_, v) => variables[v].names.length > 0);
}

/** The models of these seeds take kinds of step that few others do. */
const RARE = [242022219, 180060063, 1125837537];

test("on random models every verdict agrees with brute force, and every kind of step is taken", async () => {
  const seen = new Set<string>();
  const check = async (seed: number) => {
    const model = randomModel(seed);
    const { report, removed, before, after, certificate } = await analyzeBuilt(model, undefined, {
      verdictsOnly: true,
    });
    if (report.failsAtRoot) {
      expect(fixpointFrom(before, {})).toBeUndefined();
      return;
    }
    expect(report.constraints.filter(({ verdict }) => verdict === "unknown")).toEqual([]);
    expect((await simulate(before, after, { profile: "ideal", budget: forever() })).outcome).toBe("same");
    for (const judged of report.constraints) {
      seen.add(judged.verdict);
      if (judged.verdict !== "needed") continue;
      const without = await toSource(model).flatten({ without: [...removed, judged.index] }, forever());
      const [strong, weak] = [after, without].map((flat) => fixpointFrom(flat, judged.witness.domain));
      expect(weak).toBeDefined();
      expect(strong?.every((domain, v) => sameDomain(domain, weak?.[v] ?? domain)) ?? false).toBe(false);
    }
    const verification = await verified(formatCertificate(certificate), [toSource(model)]);
    expect(verification).toMatchObject({ accepted: true });
    for (const name of Object.keys(verification.accepted ? verification.theorems : {})) seen.add(name);
    for (const { action } of certificate.derivations[0].steps) seen.add(action);
    for (const { proof } of certificate.lemmas) {
      for (const { kind } of proof.kind === "pieces" ? proof.arguments : [proof]) seen.add(kind);
    }
  };
  const theorems = [2, 4, 9, 10, 11, 12, 14, 15].map((number) => `Theorem ${number}`);
  const kinds = ["add", "remove", "widen", "same", "implication", "rules", "root", "redundant", "needed"];
  const unseen = () => [...theorems, "Lemma 5", "Corollary 8", "replay", ...kinds].filter((kind) => !seen.has(kind));
  // It goes on past the usual number of models only while some kind of step has not been taken.
  for (const [i, seed] of [...RARE, ...fc.sample(seeds, { seed: 2007, numRuns: runs(150) })].entries()) {
    if (i >= runs(40) && unseen().length === 0) break;
    await check(seed).catch((cause) => Promise.reject(new Error(`on the model with seed ${seed}`, { cause })));
  }
  expect(unseen()).toEqual([]);
}, 600_000);
