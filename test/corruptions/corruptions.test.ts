// PROPCERT_CORRUPTIONS=100000 gives the long run, and PROPCERT_SEED other corruptions.
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { seededRandom } from "../../src/model/random.js";
import { secondOpinion } from "../second-checker/check.js";
import { Cvc5 } from "../second-checker/cvc5.js";
import { enumerate } from "./enumeration.js";
import { kernelOpinion, ORIGINALS, runTrial } from "./trial.js";

const COUNT = Number(process.env.PROPCERT_CORRUPTIONS ?? 500);
const SEED = Number(process.env.PROPCERT_SEED ?? 1);

const cvc5 = new Cvc5();
afterAll(() => cvc5.close());

it.each(ORIGINALS)("%s is valid and true to start with", async (_, certificate) => {
  expect(await kernelOpinion(certificate)).toBe("accepted");
  expect(await secondOpinion(certificate, cvc5)).toBe("accepted");
  expect(enumerate(certificate)).toBe("true");
});

describe("enumeration finds a false claim", () => {
  const weakenTo = (floor, index) => (c) => Object.assign(c.propagators[index], { floor });
  it.each([
    ["stronger-ideal.json", "solutions differ", (c) => Object.assign(c, { claim: "equivalent" })],
    ["stronger-ideal.json", "solutions differ", (c) => c.derivations[0].before.constraints.shift()],
    ["sets-gecode.json", "solutions differ", (c) => c.derivations[0].after.constraints.pop()],
    ["extremes", "variables differ", (c) => delete c.derivations[0].after.variables[0].name],
    ["extremes", "fixpoints differ", weakenTo(["forward"], 0)],
    ["rulesOnASet", "fixpoints differ", weakenTo(["check"], 0)],
    ["hiddenVariables", "fixpoints differ", weakenTo(["check"], 0)],
    ["weakChain", "fixpoints differ", weakenTo(["check"], 1)],
  ])("in %s, changed so that the %s", (name, verdict, change) => {
    const certificate = structuredClone(new Map(ORIGINALS).get(name));
    change(certificate);
    expect(enumerate(certificate)).toBe(verdict);
  });
});

it(`of ${COUNT} corruptions, the two checkers accept the same ones, and those are true`, { timeout: 0 }, async () => {
  const { faults, ...counts } = await runTrial(COUNT, seededRandom(SEED), cvc5);
  if (process.env.PROPCERT_CORRUPTIONS) console.log(JSON.stringify(counts, undefined, 1));
  const folder = faults.length > 0 && mkdtempSync(join(tmpdir(), "corruptions-"));
  const saved = faults.map(({ text, ...fault }, i) => {
    writeFileSync(join(folder, `${i}.json`), text);
    return `${join(folder, `${i}.json`)} ${JSON.stringify(fault)}`;
  });
  expect(saved).toEqual([]);
  expect(counts.outcomes["accepted, and true"]).toBeGreaterThan(COUNT / 50);
  expect(counts.outcomes.unparsed).toBeLessThan(COUNT / 4);
  expect(Object.keys(counts.areas)).toHaveLength(5);
  expect(Object.keys(counts.guards).length).toBeGreaterThan(40);
});
