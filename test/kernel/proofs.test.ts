import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { certificateJsonSchema, formatCertificate } from "../../src/audit/certificate.js";
import { byHand } from "./by-hand.js";
import { certificateOf, PROOFS, simulateClaim, textOf, verified } from "./fixtures.js";

const hasCvc5 = spawnSync("cvc5", ["--version"]).status === 0;

/** The rows of the index: the results that it names for each file. */
const INDEX = new Map(
  [...textOf("README.md").matchAll(/^\|[^|]*\|([^|]*)\| \[[^\]]*\]\(([^)]*\.json)\)/gm)].map(([, by, file]) => [
    file,
    by.trim().split(", "),
  ]),
);

test("the index lists every certificate", () => {
  expect(PROOFS.length).toBeGreaterThan(15);
  expect([...INDEX.keys()].sort()).toEqual(PROOFS.toSorted());
});

test("the published schema is the one that the reader applies", () => {
  const published = readFileSync(new URL("../../docs/certificate.schema.json", import.meta.url), "utf8");
  expect(JSON.parse(published)).toEqual(certificateJsonSchema());
});

test("the certificate that the manual works by hand verifies", async () => {
  expect(await verified(byHand())).toMatchObject({ accepted: true, theorems: { "Theorem 2": 1, "Theorem 4": 1 } });
});

describe.for(PROOFS)("%s", (name) => {
  const queries: string[] = [];

  test("verifies, by the results that the index gives", async () => {
    const certificate = certificateOf(name);
    const verification = await verified(textOf(name), [], (smt) => queries.push(smt));
    expect(verification).toMatchObject({ accepted: true, steps: certificate.derivations[0].steps.length });
    expect(Object.keys(verification.accepted ? verification.theorems : {})).toEqual(
      expect.arrayContaining(INDEX.get(name) ?? ["a row"]),
    );
    expect(JSON.parse(formatCertificate(certificate))).toEqual(JSON.parse(textOf(name)));
  });

  test("is confirmed by the simulator", async () => {
    expect(await simulateClaim(certificateOf(name))).toBe("same");
  });

  test.skipIf(!hasCvc5)("has side conditions that cvc5 confirms", () => {
    const input = queries.join("(reset)\n");
    const { stdout, stderr } = spawnSync("cvc5", ["--lang=smt2", "--strict-parsing"], { input, encoding: "utf8" });
    expect(stderr + stdout).toBe("unsat\n".repeat(queries.length));
  });
});
