import { expect, test } from "vitest";
import { formatSarif } from "../../src/report/sarif.js";
import { context, report } from "./sample.js";
import { sarifErrors } from "./sarif-schema.js";

const checked = [
  { model: "m.mzn", kind: "judged", report, context },
  { model: "n.mzn", kind: "skipped", reason: "no data" },
  { model: "o.mzn", kind: "invalid", reason: "in x[1](2), {0} is wrong", location: { file: "-D" } },
] as const;
const log = JSON.parse(formatSarif(checked, "1.0.0", (uri) => ({ uri }), {}));

test("the log is valid, and the schema would notice if it were not", () => {
  expect(sarifErrors(log)).toEqual([]);
  expect(sarifErrors({ ...log, runs: [{ ...log.runs[0], results: [{ level: "fatal" }] }] })).not.toEqual([]);
});

test("only what calls for action is a result, with its covers beside it", () => {
  const { results, tool, invocations } = log.runs[0];
  expect(results.map(({ ruleId, level }) => `${ruleId} ${level}`)).toEqual([
    "redundant warning",
    "not-implied error",
    "unknown note",
    "invalid-model error",
  ]);
  for (const { ruleId, ruleIndex } of results) expect(tool.driver.rules[ruleIndex].id).toBe(ruleId);
  expect(results[0].message.text).toMatch(/^A is redundant\..*covered by B \(line 4\).*for all data/);
  expect(results[0].relatedLocations.map(({ physicalLocation }) => physicalLocation.region.startLine)).toEqual([
    4, 8, 6,
  ]);
  expect(results[3].message.text).toBe("In x\\[1\\](2), {{0}} is wrong");
  expect(results[3].locations[0].physicalLocation.artifactLocation.uri).toBe("o.mzn");
  expect(invocations[0].toolExecutionNotifications.at(-1).message.text).toContain("not checked: no data");
});
