import { expect, test } from "vitest";
import { loadSource } from "../../../src/minizinc/load.js";
import { Budget } from "../../../src/model/budget.js";
import { AllDataProver } from "../../../src/prover/analysis/all-data.js";
import { Variants } from "../../../src/prover/analysis/variants.js";
import { DiskMemory } from "../../../src/prover/cache/disk.js";
import { recallRun, recordRun } from "../../../src/prover/cache/earlier-run.js";
import { save } from "../../minizinc/folder.js";

test.each([
  ["time", false],
  ["strength", true],
])("an unknown of cause %s is recalled under a longer time limit: %s", async (cause, isRecalled) => {
  const path = save({ "m.fzn": "var 1..3: x :: output_var; constraint int_ne(x, 2); solve satisfy;" });
  const source = await loadSource([path("m.fzn")], { budget: Budget.of() });
  const within = (seconds) => Budget.of(seconds).withMemory(new DiskMemory(path("cache")));
  const task = { variants: new Variants(source), asked: new Set([0]), profile: "ideal" };
  const staying = new Map([[0, { verdict: "unknown", cause, reason: "" }]]);
  await recordRun(task, { pruning: { gone: [] }, staying, explanations: new Map(), goneAtFirst: [] }, [], within(100));
  const recall = (seconds) => recallRun(task, new AllDataProver(source, source.scenarios, "ideal"), within(seconds));
  expect((await recall(100)).staying).toEqual(staying);
  expect((await recall(200)) !== undefined).toBe(isRecalled);
});
