import { writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { analyze, load, verify } from "../../src/index.js";
import { loadSource } from "../../src/minizinc/load.js";
import { Budget } from "../../src/model/budget.js";
import { analyzeSource } from "../../src/prover/analyze.js";
import { DiskMemory } from "../../src/prover/cache/disk.js";
import { withConjuncts } from "../../src/prover/conjuncts/index.js";
import { explain } from "../../src/report/explain.js";
import { formatPage } from "../../src/report/html/page.js";
import { formatSarif } from "../../src/report/sarif.js";
import { formatConjuncts } from "../../src/report/terminal.js";
import { save } from "../minizinc/folder.js";
import { COMPILERS, plainRun } from "../promise/plain-runs.js";

const CHAIN = `int: n; int: gap;
array[1..n] of var 1..6: x;
array[1..n] of var 1..6: y;
constraint :: "copy" forall(i in 1..n)(x[i] != y[i] + 1);
constraint :: "rules" forall(i in 1..n)(let { int: one = 1 } in
  x[i] < y[i] /\\
  x[i] <= y[i] /\\ % for all data
  x[i] + gap <= y[i] + one + one
);
solve :: int_search(x ++ y, input_order, indomain_min) satisfy;
`;

const linesOf = (report) =>
  report.constraints.map(({ verdict, redundantConjuncts = [] }) =>
    [verdict, ...redundantConjuncts.map(({ line, scope, provided }) => `${line} ${provided ?? scope}`)].join(", "),
  );

test("conjuncts within forall and let are reported, dropped behind a guard, and verified", async () => {
  const path = save({ "m.mzn": CHAIN });
  const read = (file) => load(path(file), { define: "n=2;gap=2" });
  const about = await read("m.mzn");
  const report = await analyze(about, { profile: "ideal" });
  expect(linesOf(report)).toEqual(["redundant", expect.stringMatching(/^needed, 7 all-data, 8 (given-data|.*gap)/)]);
  expect(report.constraints[1].redundantConjuncts[0]).toMatchObject({
    index: 1,
    text: "x[i] <= y[i]",
    coveredBy: [{ line: 6 }],
  });

  const context = { files: new Map([[path("m.mzn"), CHAIN]]), labels: new Map() };
  expect(formatConjuncts(report, context, { width: 200 })[0]).toMatch(
    /m\.mzn:7: redundant conjunct\n 7 \| {3}x\[i\] <=/,
  );
  expect(formatPage("m", report, context)).toMatch(/href="#item-1-1"/);
  const log = JSON.parse(formatSarif([{ model: "m", kind: "judged", report, context }], "1", (uri) => ({ uri }), {}));
  expect(log.runs[0].results[1]).toMatchObject({
    ruleId: "redundant-conjunct",
    locations: [{ physicalLocation: { region: { startLine: 7, startColumn: 3, endColumn: 15 } } }],
  });

  const pruned = Buffer.from(await report.pruned({ output: path("p.mzn") })).toString();
  expect(pruned).toContain("  true /* x[i] <= y[i] */ /\\ % for all data\n  true % x[i] + gap");
  const run = (model, data) => plainRun(model, { "d.dzn": data }, COMPILERS.at(-1));
  expect(await run(pruned, "n=2;gap=2")).toEqual(await run(CHAIN, "n=2;gap=2"));
  expect((await run(pruned, "n=2;gap=5")).error).toMatch(/the conjunct on line 8/);

  const certificate = report.certificate();
  const shipping = async (text) => {
    writeFileSync(path("p.mzn"), text);
    return verify(certificate, { about, pruned: await read("p.mzn") });
  };
  expect((await shipping(pruned)).proved).toContainEqual(expect.stringMatching(/^On any other data/));
  expect((await shipping(pruned.replace("x[i] < y[i]", "true"))).reason).toMatch(/lacks or changes the item/);
  expect((await shipping(pruned.replace(/constraint assert\(.*/s, ""))).assumed.join()).toMatch(/no guard for/);

  const edited = (edit) => {
    const copy = JSON.parse(certificate);
    edit(copy.conjuncts);
    return verify(JSON.stringify(copy), { about });
  };
  for (const edit of [
    ({ proof }) => Object.assign(proof.removed[0], { index: 0 }),
    (section) => Object.assign(section, { without: [] }),
    (section) => Object.assign(section, { split: [] }),
    ({ proof }) => Object.assign(proof, { profile: "gecode" }),
  ]) {
    expect((await edited(edit)).reason).toMatch(/^the proof for the conjuncts: /);
  }
});

test("a conjunct stays if only what a switch turns off covers it, or if it asserts", async () => {
  const path = save({
    "m.mzn": `var 1..5: a; var 1..5: b; var 1..5: c;
constraint a <= b /\\ c != a /\\ assert(true, "never");
constraint redundant_constraint(a < b /\\ b < c /\\
  a < c);`,
  });
  const report = await analyze(await load(path("m.mzn")), { profile: "ideal" });
  expect(linesOf(report)).toEqual(["needed", "needed, 4 all-data"]);
});

const TWICE = `var 1..3: a; var 1..3: b; var 1..3: c;
constraint :: "alone" a < b;
constraint a <= b /\\ b != c /\\ true;`;

test("a search for conjuncts that the clock ends says so, and is not taken for fruitless on the next run", async () => {
  const path = save({ "m.mzn": TWICE });
  const options = { profile: "ideal", budget: Budget.of().withMemory(new DiskMemory(path("cache"))) };
  const source = await loadSource([path("m.mzn")], options);
  const whole = await analyzeSource(source, { ...options, verdictsOnly: true });
  const run = () => withConjuncts(source, { ...whole }, options);
  // The share of the time that judging gets is over, and the rest is not.
  const over = options.budget.slice(0);
  const share = vi.spyOn(Budget.prototype, "slice").mockReturnValueOnce(over);
  const stopped = await run().finally(() => share.mockRestore());
  expect(stopped.report.notes.join()).toMatch(/Not every conjunct.*time limit/);
  // The `true` is not reported.
  expect((await run()).report.constraints[1].redundantConjuncts).toMatchObject([{ text: "a <= b" }]);
});

test("what only a redundant conjunct implies is not said to leave the solutions as they are", async () => {
  const report = await analyze(await load(save({ "m.mzn": TWICE })("m.mzn")), { profile: "ideal" });
  const [alone] = report.constraints;
  const unknown = { ...alone, verdict: "unknown", cause: "size", reason: "" };
  for (const item of [{ ...alone, witness: { ...alone.witness, confirmedBy: "engine" } }, unknown]) {
    const remarks = explain({ ...item, implied: true }, report, { files: new Map(), labels: new Map() });
    expect(remarks.map(({ text }) => text)).toContainEqual(expect.stringMatching(/^in the model as written/));
  }
});

test("proofs of an item and of a conjunct that rest on each other are not said to hold together", async () => {
  const about = await load(save({ "m.mzn": TWICE.replace("a <= b", "a < b") })("m.mzn"));
  const certify = async (options) => JSON.parse((await analyze(about, { profile: "ideal", ...options })).certificate());
  const [items, { conjuncts }] = [await certify({ only: "alone" }), await certify({ keep: "alone" })];
  const { proved } = await verify(JSON.stringify({ ...items, conjuncts }), { about });
  expect(proved).toContainEqual(expect.stringMatching(/^Conjuncts can go if the model keeps alone/));
});
