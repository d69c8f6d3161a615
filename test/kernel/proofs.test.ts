import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { certificateJsonSchema, formatCertificate } from "../../src/kernel/certificate.js";
import { verifyCertificate } from "../../src/kernel/verify.js";
import { Budget } from "../../src/model/budget.js";
import { certificateOf, PROOFS, simulateClaim, textOf } from "./fixtures.js";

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

describe.for(PROOFS)("%s", (name) => {
  const queries: string[] = [];

  test("verifies, by the results that the index gives", async () => {
    const certificate = certificateOf(name);
    const verification = await verifyCertificate(certificate, {
      budget: Budget.of(100),
      onQuery: (smt) => queries.push(smt),
    });
    expect(verification).toMatchObject({ accepted: true, steps: certificate.steps.length });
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
