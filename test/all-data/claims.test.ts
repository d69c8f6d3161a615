import { expect, test } from "vitest";
import { auditReading } from "../../src/audit/families/index.js";
import { Budget } from "../../src/model/budget.js";
import { familiesOf, sourceOf } from "../minizinc/families/harness.js";
import { CLAIMS } from "./claims.js";
import { prove, simulateInstance } from "./harness.js";

const EVERY_CLAIM = Number(process.env.PROPCERT_TEST_EFFORT ?? 1) > 1;

test("every claim is read whole", async () => {
  for (const { name, model } of CLAIMS) expect((await familiesOf(model)).outside, name).toEqual([]);
});

test.runIf(!EVERY_CLAIM)("at least 8 in 10 of every eighth claim are proved for all data", async () => {
  const sample = CLAIMS.filter((_, place) => place % 8 === 1);
  const failed: string[] = [];
  for (const { name, model } of sample) if (!(await prove(await familiesOf(model), "ideal")).proved) failed.push(name);
  expect(failed.length, failed.join(", ")).toBeLessThanOrEqual(sample.length / 5);
});

test.runIf(EVERY_CLAIM)(
  "every claim passes the audit and holds on its data, and at least 8 in 10 are proved for all data",
  async () => {
    const failed: string[] = [];
    for (const { name, model: text, data } of CLAIMS) {
      const source = await sourceOf(text, data);
      const audited = await auditReading(source, source.scenarios[0], Budget.of());
      if ("fault" in audited) throw new Error(`${name}: ${audited.fault}`);
      const model = source.families.model();
      expect(await simulateInstance(model, audited.given.data), name).not.toBe("differ");
      const answer = await prove(model, "ideal", audited.given.data);
      if (!answer.proved) failed.push(`${name}: ${answer.reason}`);
    }
    console.log([`${CLAIMS.length - failed.length} of ${CLAIMS.length} are proved`, ...failed].join("\n"));
    expect(failed.length).toBeLessThanOrEqual(CLAIMS.length / 5);
  },
  3_600_000,
);
