import { expect, test } from "vitest";
import { prunedModel } from "../../src/api/pruned.js";
import { loadSource } from "../../src/minizinc/load.js";
import { Budget } from "../../src/model/budget.js";
import { Dice } from "../../src/model/dice.js";
import { InputError } from "../../src/model/errors.js";
import { analyzeSource } from "../../src/prover/analyze.js";
import { save } from "../minizinc/folder.js";
import { COMPILERS, plainRun } from "./plain-runs.js";
import { randomSource } from "./random-source.js";

const MODELS = Number(process.env.PROPCERT_MODELS ?? 10);
const FIRST_SEED = Number(process.env.PROPCERT_SEED ?? 1);
const seeds = Array.from({ length: MODELS }, (_, i) => FIRST_SEED + i);
const seen = { refused: 0, analysed: 0, pruned: 0, forAllData: 0, comparisons: 0, stoppedByGuard: 0 };

test.each(seeds)(
  "the pruned form of random model %i has the original's solutions, or stops at its guard",
  async (seed) => {
    const { model, given, other, switches } = randomSource(seed);
    const path = save({ "m.mzn": model, "d.dzn": given });
    const budget = Budget.of(600);
    const loaded = await loadSource([path("m.mzn"), path("d.dzn")], { budget }).catch((error) => error);
    if (loaded instanceof InputError) {
      seen.refused++;
      return expect(
        (await plainRun(model, { "d.dzn": given })).error,
        `${loaded.message}\n${model}${given}`,
      ).toBeDefined();
    }
    const { report: analysis } = await analyzeSource(loaded, { profile: "gecode", budget, deletionsOnly: true });
    seen.analysed++;
    const causes = analysis.constraints.map((item) => item.verdict === "unknown" && item.cause);
    expect(causes, model + given).not.toContain("rejected");
    const deleted = analysis.constraints.filter((item) => item.verdict === "redundant" && !item.inactive);
    const pruned = Buffer.from(
      (await prunedModel(loaded, analysis, { output: path("p.mzn") }, budget)).content,
    ).toString();
    if (deleted.length === 0) return expect(pruned).toBe(model);
    seen.pruned++;
    seen.forAllData += +deleted.some((item) => item.verdict === "redundant" && item.scope === "all-data");

    const dice = new Dice(seed);
    const someOff = switches.length > 1 && dice.chance(0.6) ? [dice.pick(switches)] : switches;
    const trials = [
      { data: given, off: [] },
      ...(switches.length > 0 ? [{ data: given, off: someOff }] : []),
      { data: other, off: switches.filter(() => dice.chance(0.5)) },
    ];
    for (const { data, off } of trials) {
      for (const minizinc of COMPILERS) {
        const context = `on ${minizinc ?? "the embedded MiniZinc"} with [${off}] off:\n${pruned}\n${data}`;
        const after = await plainRun(pruned, { "d.dzn": data }, minizinc, off);
        if (data !== given && after.error?.includes("propcert deleted")) {
          seen.stoppedByGuard++;
          expect(
            deleted.filter(({ name }) => after.error?.includes(name)),
            context,
          ).not.toEqual([]);
          continue;
        }
        const before = await plainRun(model, { "d.dzn": data }, minizinc, off);
        if (before.error) continue;
        seen.comparisons++;
        expect(after.error, context).toBeUndefined();
        expect(after.solutions, context).toEqual(before.solutions);
        // The report says where a proof uses a strength that the installed library does not give.
        const isExcused = minizinc && analysis.notes.some((note) => note.includes("the search tree may grow"));
        if (data === given && before.solutions.length > 0 && !isExcused)
          expect(after.failures, context).toBe(before.failures);
      }
    }
  },
  1_200_000,
);

test("the random models put the promise to the test", () => {
  if (process.env.PROPCERT_MODELS) console.log(JSON.stringify(seen));
  expect(seen.pruned).toBeGreaterThanOrEqual(MODELS / 4);
  expect(seen.comparisons).toBeGreaterThanOrEqual(seen.pruned);
});
