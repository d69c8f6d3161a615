import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { loadFiles } from "../../src/api/load.js";
import type { Profile } from "../../src/model/strength.js";
import { analyzeSource } from "../../src/prover/analyze.js";
import { gecodeOracle } from "../../src/solvers/gecode/oracle.js";
import { someOf } from "../cases.js";
import { forever, runs } from "./models.js";

const example = (name: string) => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));

/** With `PROPCERT_TEST_EFFORT=2` the instances are larger. `proofs/` has certificates for those of the paper. */
const sized = (small: string, large: string) => (runs(1) > 1 ? large : small);

/** A source remembers its compiles, so the tests on one instance share it. */
const sources = new Map<string, ReturnType<typeof loadFiles>>();
function load(files: string[], data: string | undefined) {
  const key = `${files} ${data}`;
  if (!sources.has(key))
    sources.set(key, loadFiles(files.map(example), { defines: data ? [data] : [], budget: forever() }));
  return sources.get(key);
}

async function verdicts(
  files: string[],
  data: string | undefined,
  profile: Profile,
  names?: string[],
  keep: string[] = [],
  verdictsOnly = true,
) {
  const source = await load(files, data);
  const indices = (list: string[]) => list.map((name) => source.items.findIndex((item) => item.name === name));
  const options = {
    profile,
    budget: forever(),
    only: names && indices(names),
    keep: indices(keep),
    oracle: gecodeOracle,
    verdictsOnly,
  };
  const { report } = await analyzeSource(source, options);
  return { report, of: Object.fromEntries(report.constraints.map((judged) => [judged.name, judged])) };
}

const LANGFORD = { LX1: "Theorem 10", LY1: "Theorem 10", LY2: "Corollary 8", LY3: "Corollary 8" };
const ALL_INTERVAL = {
  ...Object.fromEntries(["IX1.1", "IX1.2", "IY1.1", "IY1.2"].map((name) => [name, "Theorem 10"])),
  ...{ "IY2.1": "Theorem 9", "IY2.2": "Theorem 9", IY3: "needed" },
};
const QUEENS = { QZ1: "Theorem 11", "QZ2.1": "Theorem 9", QZ3: "Theorem 9", "QZ2.2": "needed" };
const ALL_DIFFERENT = { ...QUEENS, "QZ2.1": "Theorem 14", "QZ2.2": "Theorem 14" };
const GOLFERS = { GS1: "Theorem 12", GS2: "Theorem 14", GS3: "Theorem 9" };
const CURRICULUM = { BX1: "Corollary 8", BX2: "redundant", BS1: "Theorem 12", BS4: "Theorem 14" };

const LANGFORD_DATA = sized("m=3;n=5;view=1", "m=3;n=9;view=1");
const QUEENS_DATA = sized("n=5", "n=6");

const ROWS: [string, string | undefined, Profile, Record<string, string>][] = [
  ...(["ideal", "gecode"] as const).flatMap((profile): typeof ROWS => [
    ["langford.mzn", LANGFORD_DATA, profile, LANGFORD],
    ["all-interval.mzn", sized("n=5;view=1", "n=6;view=1"), profile, ALL_INTERVAL],
    ["queens.mzn", QUEENS_DATA, profile, QUEENS],
    ["queens-alldifferent.mzn", QUEENS_DATA, profile, ALL_DIFFERENT],
  ]),
  ["queens-alldifferent.mzn", sized("n=12", "n=20"), "ideal", { "QZ2.1": "Theorem 14", "QZ2.2": "Theorem 14" }],
  ["langford-plain.mzn", sized("m=2;n=4;view=1", "m=2;n=7;view=1"), "ideal", LANGFORD],
  ["golfers.mzn", "g=3;s=2;w=3;view=1", "ideal", GOLFERS],
  ["golfers.mzn", "g=4;s=3;w=4;view=2", "gecode", { GS2: "needed", GS3: "needed" }],
  [`curriculum.mzn ${sized("../proofs/models/curriculum.dzn", "curriculum-8.dzn")}`, undefined, "ideal", CURRICULUM],
  ["langford.ts", undefined, "ideal", LANGFORD],
  ["all-interval.ts", undefined, "ideal", ALL_INTERVAL],
  ["queens.ts", undefined, "ideal", QUEENS],
  ["queens-alldifferent.ts", undefined, "ideal", ALL_DIFFERENT],
  ["golfers.ts", undefined, "ideal", GOLFERS],
  ["curriculum.ts", undefined, "ideal", CURRICULUM],
];

describe("Examples 12 to 19, 21 to 23 and 25 to 28: the paper's five problems", () => {
  test.for(someOf(ROWS))("%s %s under %s", async ([files, data, profile, expected]) => {
    const { of } = await verdicts(files.split(" "), data, profile, Object.keys(expected));
    for (const [name, answer] of Object.entries(expected)) {
      const isVerdict = answer === "needed" || answer === "redundant";
      expect(of[name], name).toMatchObject(
        isVerdict ? { verdict: answer } : { verdict: "redundant", by: expect.arrayContaining([answer]) },
      );
    }
  });
});

test("with no hints, Langford's second viewpoint goes, and the report says what covers it", async () => {
  const { report, of } = await verdicts(["langford.mzn"], LANGFORD_DATA, "gecode");
  const needed = report.constraints.filter(({ verdict }) => verdict !== "redundant");
  expect(needed).toMatchObject([
    { name: "LX2", verdict: "needed" },
    { name: "channel", verdict: "needed" },
  ]);
  expect(of.LY2).toMatchObject({ coveredBy: [{ name: "LX2", line: 14 }], through: [{ name: "channel" }] });
  expect(of.LX1).toMatchObject({ by: ["Theorem 10"], coveredBy: [], through: [{ name: "channel" }] });
});

test("on Gecode the plain Langford model keeps LY2, and is told what to annotate", async () => {
  const { report } = await verdicts(["langford-plain.mzn"], "m=2;n=4;view=1", "gecode-6.2", ["LY2"], [], false);
  const advice = report.constraints.flatMap((judged) =>
    judged.verdict === "redundant" ? [] : (judged.advice?.annotate ?? []),
  );
  expect(new Set(advice.map(({ name }) => name))).toEqual(new Set(["channel"]));
});

test("of two items that make each other redundant the costlier goes, unless it is kept", async () => {
  const pair = async (keep: string[]) => {
    const { of } = await verdicts(["queens.mzn"], QUEENS_DATA, "ideal", ["QX1", "QZ2.1"], keep);
    return [of.QX1?.verdict, of["QZ2.1"].verdict];
  };
  expect(await pair([])).toEqual(["redundant", "needed"]);
  expect(await pair(["QX1"])).toEqual([undefined, "redundant"]);
});

test("an instance that fails at the root is reported as that", async () => {
  const { report } = await verdicts(["langford.mzn"], "m=3;n=3;view=1", "ideal");
  expect(report.failsAtRoot).toBe(true);
  expect(new Set(report.constraints.map(({ verdict }) => verdict))).toEqual(new Set(["unknown"]));
});
