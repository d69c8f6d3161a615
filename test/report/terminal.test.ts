import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import type { Judged } from "../../src/prover/verdict.js";
import { printable } from "../../src/report/style.js";
import { formatItems, formatReport, type Outcome } from "../../src/report/terminal.js";
import { context, intWitness, measurement, report } from "./sample.js";

const plain = { colour: false, width: Number.POSITIVE_INFINITY };
const outcome: Outcome = { inputs: ["my model.mzn", "-D", "n=3;m=2"], prunable: "mzn", measured: false, timeLimit: 60 };
const text = formatReport(report, context, outcome, plain);

test("an item shows its place, verdict, source and reason", () => {
  expect(text).toContain(
    [
      "m.mzn:4: needed: B",
      ' 4 | constraint :: "B" forall(i in 1..2)(',
      " 5 |   x[i] < x[i + 1]);",
      "   = given x[1] in 3..5, it removes 5 from x[1] and removes 1..3 from x[2]; the rest of the model does not",
      "   = note: in the model as written, with its redundant constraints, it only speeds up search",
      "   = help: redundant if channel (line 6) is annotated `:: domain_propagation`",
    ].join("\n"),
  );
  expect(text).toMatch(/covered by B \(line 4\) and .* through the channel on line 6: Corollary 8/);
  expect(text).toMatch(
    /m.mzn:7: needed\n(.*\n){3} {3}= warning: it is marked as a redundant constraint, but it is not implied/,
  );
});

test("the summary counts, and ends with what to do next", () => {
  expect(text).toContain("5 constraints judged on Gecode: 1 redundant, 3 needed, 1 unknown");
  expect(text).toContain("120 of 351 flat constraints can go.");
  expect(text).toContain("next: add `-o pruned.mzn`");
  expect(text.split("\n").at(-1)).toMatch(/^next: allow more time/);
  const done = formatReport(report, context, { ...outcome, certificate: "p.json", measured: true, measurement }, plain);
  expect(done).toContain("`propcert verify p.json 'my model.mzn' -D 'n=3;m=2'`");
  expect(done).toMatch(/failures +432 +432 +same\n +propagations +200,000 +50,000 +-75%/);
});

test("with no redundant item, the next step depends on the flat constraints", () => {
  const lastLine = (flat?: { removed: number; total: number }) => {
    const needed = { ...report, constraints: [report.constraints[2]], flat };
    return formatReport(needed, context, { ...outcome, measured: true, pruned: flat && "p.fzn" }, plain)
      .split("\n")
      .at(-1);
  };
  expect(lastLine()).toContain("`-o pruned.fzn` would also look");
  expect(lastLine({ removed: 2, total: 5 })).toBe("next: use p.fzn in place of the original");
  expect(lastLine({ removed: 0, total: 5 })).toBe("next: nothing can be deleted: keep the model as it is");
});

test("a failure at the root replaces the verdicts", () => {
  const failed = formatReport({ ...report, failsAtRoot: true }, context, outcome, plain);
  expect(failed).toMatch(/^The model fails before any search/);
  expect(failed).not.toContain("can be deleted");
});

test("colour changes nothing else, and control characters are spelt out", () => {
  const coloured = formatReport(report, context, outcome, { ...plain, colour: true });
  expect(coloured).not.toBe(text);
  expect(stripVTControlCharacters(coloured)).toBe(text);
  expect(text.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
  expect(text).toContain("\\u001b]0;title\\u0007");
  const awkward = "a\x9b\x7f\u202e\r\n";
  expect(JSON.parse(printable(JSON.stringify(awkward)))).toBe(awkward);
});

test("sentences wrap to a narrow terminal", () => {
  const lines = formatReport(report, context, outcome, { colour: false, width: 90 }).split("\n");
  expect(lines.filter((line) => line.length > 90)).toEqual([]);
});

const told = (item: Judged) => formatItems([item], report, context, plain)[0];
const [redundant, needed, , mislabelled, unknown] = report.constraints;

test("a theorem's number comes with a phrase, and a channel that does the work is named", () => {
  const byChannel = { ...redundant, by: ["Theorem 11"], coveredBy: [] } as Judged;
  expect(told(byChannel)).toContain(
    'the channel "channel" (line 6): Theorem 11 (each variable takes exactly one value)',
  );
});

test("a redundant item tells its proof for all data, or what stands in the way of one", () => {
  const rules = ["a", "b", "c"].map((v) => ({ rule: `${v} = k ↣ y != k`, steps: [`B: ${v} < y`] }));
  expect(told({ ...redundant, allData: { by: [], rules } } as Judged)).toMatch(
    /rule: b = k ↣ y != k\n +B: b < y\n.*1 more rule$/,
  );
  const limited = { ...redundant, scope: "given-data", obstacle: "It calls regular." };
  expect(told(limited as Judged)).toContain("note: not proved for all data: it calls regular");
  const neededOn = { data: "n = 2;\nm = 1;\n", witness: intWitness };
  expect(told({ ...limited, neededOn } as Judged)).toContain(
    "it is needed on the data `n = 2; m = 1;`: given x[1] in 3..5",
  );
});

test("an item that stays tells how the releases differ, what it excludes, or what to try", () => {
  const releases = [
    { profile: "gecode-6.2", release: "6.2", verdict: "needed" },
    { profile: "gecode-6.4", release: "6.4", verdict: "redundant" },
  ];
  expect(told({ ...needed, releases } as Judged)).toMatch(/redundant on 6.4, needed on 6.2\n.*`--profile gecode-6.4`/);
  const excludes = { values: { "deopt(o)": "0", "occurs(o)": "false", x: "2", y: "3" }, involved: ["deopt(o)", "x"] };
  expect(told({ ...mislabelled, excludes } as Judged)).toContain("it excludes a solution with o = <> and x = 2");
  expect(told({ ...unknown, name: "slow" })).toContain("judge it alone with `--only slow`");
});
