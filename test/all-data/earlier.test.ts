/** Certificates for all data that the last release wrote, in `earlier/`. They are never written again. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { verifyAbout } from "../../src/api/verification.js";
import { otherFamilies } from "../../src/audit/all-data.js";
import { parseCertificate } from "../../src/audit/certificate.js";
import { Budget } from "../../src/model/budget.js";
import { familiesOf } from "../minizinc/families/harness.js";

const textOf = (file) => readFileSync(`test/all-data/earlier/${file}`, "utf8");

test.for(["gaps", "moves", "roster"])("%s verifies against its model", async (name) => {
  const certificate = parseCertificate(textOf(`${name}.json`), name);
  const families = await familiesOf(textOf(`${name}.mzn`));
  expect(await verifyAbout(certificate, [], { budget: Budget.of(300), families })).toMatchObject({ accepted: true });
});

test("one that does not state the arguments of a table is held against those in the model", async () => {
  const certificate = parseCertificate(textOf("moves.json"), "moves");
  const repeating = await familiesOf(textOf("moves.mzn").replace("x[enum_next(DAY, d)]", "x[d]"));
  expect(otherFamilies(certificate, repeating)).toContain("repeats a variable");
});
