import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadSource } from "../../../src/minizinc/load.js";
import { Budget } from "../../../src/model/budget.js";
import { analyzeSource } from "../../../src/prover/analyze.js";
import { save } from "../../minizinc/folder.js";

const MODEL = `int: n; int: gap;
array[1..n] of var 1..6: x;
array[1..n] of var 1..6: y;
constraint forall(i in 1..n)(x[i] < y[i]);
constraint forall(i in 1..n)(x[i] <= y[i]);
constraint forall(i in 1..n)(x[i] + gap <= y[i] + 2);
constraint x[1] != x[2];
solve :: int_search(x ++ y, input_order, indomain_min) satisfy;
`;

/** A memory whose entries a test can read and forge, as someone could who recomputes the checksums. */
function memoryOf(entries = new Map(), forge = (_key, value) => value) {
  const written = [];
  return {
    folder: "",
    entries,
    written,
    recall: (key) => forge(key, JSON.parse(entries.get(JSON.stringify(key)) ?? "null") ?? undefined),
    remember(key, value) {
      written.push(key[0]);
      entries.set(JSON.stringify(key), JSON.stringify(value));
    },
  };
}

const claimsOf = ({ constraints }) => constraints.map(({ verdict, scope, provided }) => [verdict, scope, provided]);

test("a second run searches for nothing, and no entry can make an item redundant", async () => {
  const path = save({});
  const run = async (model, memory) => {
    writeFileSync(path("m.mzn"), model);
    const source = await loadSource([path("m.mzn")], { defines: ["n=2;gap=2"], budget: Budget.of() });
    return (await analyzeSource(source, { profile: "ideal", budget: Budget.of().withMemory(memory) })).report;
  };
  const first = memoryOf();
  const report = await run(MODEL, first);
  expect(new Set(first.written)).toEqual(
    new Set([...first.written, "flatzinc", "all-data", "witness", "screen", "run"]),
  );

  const [moved, again] = [`% a comment\n${MODEL.replaceAll("forall", " forall")}`, memoryOf(first.entries)];
  expect(await run(moved, again)).toEqual(await run(moved, undefined));
  expect(again.written).toEqual([]);

  // A run that stopped before its end left only its searches, which the next one replays.
  const resumed = memoryOf(first.entries, ([kind], value) => (kind === "run" ? undefined : value));
  expect(await run(MODEL, resumed)).toEqual(report);
  expect(resumed.written).toEqual(["run"]);

  // The pruned flat model is offered for every edit, one proof for every item, and nonsense for the rest.
  const ofKind = (kind) => [...first.entries].filter(([key]) => JSON.parse(key)[0] === kind).map(([, text]) => text);
  const proofs = ofKind("all-data").filter((text) => text.includes('"proof"'));
  const [pruned] = ofKind("flatzinc");
  const forgeries = { flatzinc: pruned, "all-data": proofs[0], screen: '{"allowed":1,"spent":0,"result":[]}' };
  // The earlier run is said to have removed the last item too.
  const earlier = JSON.parse(ofKind("run")[0]);
  earlier.gone.push([3, earlier.gone[0][1]]);
  forgeries.run = JSON.stringify({ ...earlier, staying: earlier.staying.filter(([item]) => item !== 3) });
  const forged = await run(
    MODEL,
    memoryOf(new Map(), ([kind]) => JSON.parse(forgeries[kind] ?? '{"allowed":1,"spent":0,"result":{"domain":7}}')),
  );
  expect(proofs.length).toBeGreaterThan(0);
  const deletions = (found) => claimsOf(found).filter(([verdict]) => verdict === "redundant");
  expect(deletions(forged)).toEqual(deletions(report));
  expect(forged.constraints.map(({ verdict }) => verdict === "redundant")).toEqual(
    report.constraints.map(({ verdict }) => verdict === "redundant"),
  );
});
