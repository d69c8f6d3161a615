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
  // How many models are compiled on a guess depends on how long a core is idle.
  expect(resumed.written.filter((kind) => kind !== "flatzinc")).toEqual(["run"]);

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

test("after an edit, an item goes by its proof for all data if that still holds and its premises stay", async () => {
  const path = save({});
  const run = async (items, memory) => {
    const constraints = items.map((body) => `constraint forall(i in 1..n)(${body});`);
    writeFileSync(
      path("m.mzn"),
      `int: n; array[1..n] of var 1..6: x; array[1..n] of var 1..6: y; ${constraints.join("\n")}`,
    );
    const source = await loadSource([path("m.mzn")], { defines: ["n=2"], budget: Budget.of() });
    const announced = [];
    const options = { profile: "ideal", budget: Budget.of().withMemory(memory), onDecided: (i) => announced.push(i) };
    const { report } = await analyzeSource(source, options);
    expect(announced.sort()).toEqual([...items.keys()]);
    // "by instance" has samples of the steps of a proof for the instance.
    return report.constraints.map(({ verdict, proof }) =>
      proof ? (proof.length ? "by instance" : "for all data") : verdict,
    );
  };
  const first = memoryOf();
  const [less, atMost] = ["x[i] < y[i]", "x[i] <= y[i]"];
  expect(await run([less, atMost], first)).toEqual(["needed", "by instance"]);
  const edited = (items) => run(items, memoryOf(new Map(first.entries)));
  expect(await edited([less, atMost, "x[i] + y[i] != 7"])).toEqual(["needed", "for all data", "needed"]);
  expect(await edited(["x[i] != y[i]", atMost])).toEqual(["needed", "needed"]);
  expect(await edited([less, atMost, "x[i] + 1 < y[i]"])).toEqual(["by instance", "by instance", "needed"]);
});
