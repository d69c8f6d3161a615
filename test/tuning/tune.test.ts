import { expect, test } from "vitest";
import { load, ModelBuilder, tune } from "../../src/index.js";
import { formatTuningPage } from "../../src/report/html/tuning.js";
import { formatTuning } from "../../src/report/tuning.js";
import { save } from "../minizinc/folder.js";
import { COMPILERS, plainRun } from "../promise/plain-runs.js";

// Search on x meets the contradiction only at the leaves. Search on y meets it at once.
const MODEL = `int: n; array[1..n] of var 1..n: x; array[1..n] of var 1..n: y;
constraint :: "channel" forall(i, j in 1..n)(x[i] = j <-> y[j] = i);
constraint :: "<b>" redundant_constraint(x[1] != x[2]);
constraint :: "odd" y[1] = n \\/ y[2] = n;
constraint :: "even" (x[n] * x[n - 1]) mod 97 = 0 \\/ x[n] + x[n - 1] > n + 2;
solve :: int_search(x, input_order, indomain_min) satisfy;`;

test("a missing solver, and a model that is no MiniZinc, are refused at once", async () => {
  const model = new ModelBuilder();
  await expect(tune(model, { solver: "cp-sat" })).rejects.toThrow(/has no solver "cp-sat". It has .*chuffed/);
  await expect(tune(model, { minizinc: "/no/such/minizinc" })).rejects.toThrow(/it was not found/);
  await expect(tune(model, { solver: "builtin" })).rejects.toThrow(/needs a \.mzn model/);
});

test("a much better search is found on one instance, confirmed on another, and written with a comment", async () => {
  const path = save({ "m.mzn": MODEL, "a.dzn": "n = 10;", "b.dzn": "n = 10; % again" });
  const minizinc = COMPILERS.at(-1);
  const messages = [];
  const result = await tune(await load(path("m.mzn"), { instances: [path("a.dzn"), path("b.dzn")] }), {
    minizinc,
    timeLimit: 900,
    onProgress: ({ message }) => messages.push(message),
  });
  expect(result.changes).toContainEqual(expect.objectContaining({ kind: "search", basis: "all-data" }));
  expect(result.speedup).toBeGreaterThan(1);
  expect(result.instances.map(({ role }) => role)).toEqual(["chose", "confirmed"]);
  expect(result.items.map(({ name }) => name)).toEqual(["<b>"]);
  expect(result.items[0].worth).not.toBe("pays");
  expect(messages).toContain(`running the original on ${path("b.dzn")}`);

  const text = Buffer.from(result.tuned({ output: path("t.mzn") })).toString();
  expect(text).toMatch(/\/\* propcert: search on .*It was: int_search\(x, input_order/);
  const [before, after] = [MODEL, text].map((model) => plainRun(model, { "d.dzn": "n = 5;" }, minizinc));
  expect((await after).solutions).toEqual((await before).solutions);
  expect(formatTuning(result, { colour: false, width: 200 })).toMatch(
    /times as fast.*on 1 instance that did not choose it/,
  );
  expect(formatTuningPage("m.mzn", result)).toContain("&#60;b&#62;");
}, 900_000);
