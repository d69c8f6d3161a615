import { expect, test } from "vitest";
import { loadSource } from "../../src/minizinc/load.js";
import { Budget } from "../../src/model/budget.js";
import { Justifier } from "../../src/tuning/basis.js";
import { candidatesOf } from "../../src/tuning/candidates/index.js";
import { tunable } from "../../src/tuning/tune.js";
import { commentsAndGuards } from "../../src/tuning/tuned-file.js";
import { writeVariant } from "../../src/tuning/write.js";
import { save } from "../minizinc/folder.js";
import { COMPILERS, plainRun } from "../promise/plain-runs.js";

const budget = Budget.of();

async function tuning(model, instances, onGecode = true, constraints = []) {
  const path = save({ "m.mzn": model, ...instances });
  const source = await loadSource([path("m.mzn")], { instances: Object.keys(instances).map(path), budget });
  const { project } = tunable(source);
  const justifier = new Justifier(source, project, { constraints }, { unguarded: false, onGecode });
  return { source, project, justifier, ...candidatesOf(project, await source.flatten({}, budget), justifier) };
}

test("an implied item stays if it is all that rejects what Gecode's table wrongly accepts", async () => {
  const model = `include "table.mzn"; var {7, 8}: p; var {5, 7, 8}: q; var bool: b;
constraint table([p, q, q, 8], [| 6, 6, 5, 5 | 6, 6, 8, 5 | 8, 5, 8, 8 | 8, 6, 7, 7 | 8, 8, 8, 5 | 7, 7, 7, 8 |]);
constraint redundant_constraint(p * q = 49);
solve satisfy;`;
  const { justifier, standings } = await tuning(model, {});
  expect(await justifier.grounds([...standings.keys()], budget)).toBeUndefined();
  expect([...justifier.notes]).toEqual([expect.stringContaining("table accepts non-solutions")]);
  const elsewhere = await tuning(model, {}, false);
  expect(await elsewhere.justifier.grounds([...elsewhere.standings.keys()], budget)).toBeDefined();
});

test.each([
  ["all-data", ""],
  ["given-data", "constraint table([x[1], x[k]], [| 1, 2 | 2, 2 | 2, 3 |]);"],
])("an implied item goes on the basis %s beside `%s`", async (basis, beside) => {
  const model = `include "table.mzn"; int: k; array[1..3] of var 1..3: x;
constraint forall(i in 1..2)(x[i] <= x[i + 1]);
constraint forall(i in 2..3)(x[i - 1] <= x[i] + 1); ${beside} solve satisfy;`;
  const verdict = { index: 1, verdict: "unknown", implied: true };
  const { justifier, standings } = await tuning(model, { "a.dzn": "k = 2;" }, true, [verdict]);
  const grounds = await justifier.grounds([...standings.keys()], budget);
  expect([...grounds.values()]).toEqual([{ basis }]);
});

const CHANNEL = `int: k; array[1..4] of var 1..4: x; array[1..4] of var 1..4: y;
constraint :: "channel" forall(i, j in 1..4)(x[i] = j <-> y[j] = i);
constraint x[1] + k = y[3];
solve satisfy;`;

test("a domain consistent inverse is refused if any instance merges two cells", async () => {
  const { justifier, globals } = await tuning(CHANNEL, { "a.dzn": "k = 1;", "b.dzn": "k = 0;" });
  const [weak, strong] = globals;
  expect((await justifier.grounds([weak], budget)).get(weak)).toEqual({ basis: "all-data" });
  expect(await justifier.grounds([strong], budget)).toBeUndefined();
});

test("a domain consistent inverse is guarded against data that was not seen", async () => {
  const { source, project, justifier, globals } = await tuning(CHANNEL, { "a.dzn": "k = 1;" });
  const grounds = await justifier.grounds([globals[1]], budget);
  const writing = await commentsAndGuards(source, grounds, { solver: "Gecode", unguarded: false }, budget);
  const { text } = writeVariant(project, [globals[1]], writing);
  const run = (model, data) => plainRun(model, { "d.dzn": data }, COMPILERS.at(-1));
  expect((await run(text, "k = 1;")).solutions).toEqual((await run(CHANNEL, "k = 1;")).solutions);
  expect((await run(text, "k = 0;")).error).toContain("write channel as inverse");
});
