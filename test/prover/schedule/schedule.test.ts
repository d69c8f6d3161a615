import fc from "fast-check";
import { expect, test } from "vitest";
import type { Source } from "../../../src/model/source.js";
import { separatingGroups } from "../../../src/prover/analysis/schedule/forecast.js";
import { analyzeSource } from "../../../src/prover/analyze.js";
import { load } from "../../minizinc/folder.js";
import { forever } from "../models.js";

const upTo = (count: number) => Array.from({ length: count }, (_, i) => i + 1);
const chain = (length: number, more = "") =>
  `array[1..${length + 1}] of var 1..${2 * length}: x;\n${upTo(length)
    .map((i) => `constraint x[${i}] < x[${i + 1}];\n`)
    .join("")}${more}`;

/** Analyses a source, and counts the different models that were compiled. `before` runs ahead of each compile. */
async function analyze(source: Source, before = async () => {}) {
  const compiled = new Set<string>();
  const decided: [number, string][] = [];
  const flatten: Source["flatten"] = async (edit, budget) => {
    compiled.add(String(edit.without?.toSorted() ?? []));
    await before();
    return source.flatten(edit, budget);
  };
  const { report } = await analyzeSource(
    { ...source, flatten },
    { profile: "ideal", budget: forever(), verdictsOnly: true, onDecided: (...found) => decided.push(found) },
  );
  return { report, decided, compiles: compiled.size, verdicts: report.constraints.map(({ verdict }) => verdict) };
}

test("of any two items, each is in a separating group without the other", () => {
  const property = fc.property(fc.integer({ min: 2, max: 80 }), (count) => {
    const groups = separatingGroups(upTo(count)).map((group) => new Set(group));
    const isSeparated = (a: number, b: number) => groups.some((group) => group.has(a) && !group.has(b));
    expect(upTo(count).every((a) => upTo(count).every((b) => a === b || isSeparated(a, b)))).toBe(true);
    expect(groups.length).toBeLessThanOrEqual(Math.log2(count) + 3);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test("many independent items take far fewer compiles than there are items", async () => {
  const differences = upTo(30).map((i) => `constraint x[${i}] != x[${i + 1}];\n`);
  const { verdicts, compiles } = await analyze((await load(chain(30, differences.join("")))).source);
  expect(verdicts).toEqual([...Array(30).fill("needed"), ...Array(30).fill("redundant")]);
  expect(compiles).toBeLessThan(15);
});

test("an item whose constraint the compiler shares with another is not taken for needed", async () => {
  const { source } = await load(chain(21, "constraint x[7] < x[8] /\\ x[1] + x[22] != 30;\n"));
  const { report } = await analyze(source);
  const others = report.constraints.filter(({ verdict }) => verdict !== "needed");
  expect(others).toMatchObject([{ index: 6, verdict: "redundant" }]);
});

test("the report is the same however long each compile takes, and each verdict is announced once", async () => {
  const more = "constraint x[1] != x[2];\nconstraint x[3] > x[2];\nconstraint x[1] + 2 <= x[3];\n";
  const { source } = await load(chain(3, more));
  const prompt = await analyze(source);
  let calls = 0;
  const delayed = await analyze(source, () => new Promise((resume) => setTimeout(resume, (calls++ * 37) % 90)));
  expect(delayed.report).toEqual(prompt.report);
  expect(prompt.verdicts.filter((verdict) => verdict === "redundant")).toHaveLength(3);
  expect(delayed.decided.toSorted(([a], [b]) => a - b)).toEqual([...prompt.verdicts.entries()]);
});
