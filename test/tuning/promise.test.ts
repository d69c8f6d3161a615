import { expect, test } from "vitest";
import { judge } from "../../src/api/analysis.js";
import { loadSource } from "../../src/minizinc/load.js";
import { Budget } from "../../src/model/budget.js";
import { Dice } from "../../src/model/dice.js";
import { runPlainly } from "../../src/solvers/plain.js";
import { Justifier } from "../../src/tuning/basis.js";
import { candidatesOf } from "../../src/tuning/candidates/index.js";
import { withChanges } from "../../src/tuning/change.js";
import { tunable } from "../../src/tuning/tune.js";
import { commentsAndGuards } from "../../src/tuning/tuned-file.js";
import { withImplied } from "../../src/tuning/verdicts.js";
import { writeVariant } from "../../src/tuning/write.js";
import { save } from "../minizinc/folder.js";
import { COMPILERS } from "../promise/plain-runs.js";
import { randomModel } from "./random-model.js";

const MODELS = Number(process.env.PROPCERT_TUNED_MODELS ?? 3);
const FIRST_SEED = Number(process.env.PROPCERT_SEED ?? 1);
const budget = Budget.of();
const kinds = new Set();

/** Everything that the model can print or, with an objective, its optimum. An installed MiniZinc is the quicker. */
async function printed(model, data, ignoresMarks) {
  const optimises = model.includes("maximize");
  const options = optimises ? ["--output-mode", "dzn", "--output-objective"] : ["-a"];
  const files = { "m.mzn": model, "d.dzn": `${data} mzn_ignore_redundant_constraints = ${ignoresMarks};` };
  const args = ["--solver", "gecode", ...options, "m.mzn", "d.dzn"];
  const { code, stderr, status, solutions } = await runPlainly({ files, args, minizinc: COMPILERS.at(-1) }, budget);
  if (code !== 0) return stderr;
  return [status, ...(optimises ? (solutions.at(-1)?.match(/_objective.*/) ?? []) : [...new Set(solutions)].sort())];
}

// A race would pick by speed, which says nothing of soundness, so here the changes are picked at random.
test.each(Array.from({ length: MODELS }, (_, i) => FIRST_SEED + i))(
  "each justified variant of random model %i prints what the original does, or stops at its guard",
  async (seed) => {
    const { model, given, other } = randomModel(seed);
    const path = save({ "m.mzn": model, "d.dzn": given });
    const source = await loadSource([path("m.mzn"), path("d.dzn")], { budget });
    const { project } = tunable(source);
    const found = await judge(source, { profile: "gecode", deletionsOnly: true, budget });
    const report = await withImplied(source, found.report, budget);
    const justifier = new Justifier(source, project, report, { unguarded: false, onGecode: true });
    const { standings, ...lists } = candidatesOf(project, await source.flatten({}, budget), justifier);
    const dice = new Dice(seed);
    const settings = [given, other].flatMap((data) => [false, true].map((ignoresMarks) => ({ data, ignoresMarks })));
    const expected = new Map();
    for (const setting of settings) expected.set(setting, await printed(model, setting.data, setting.ignoresMarks));

    const { viewpoints, globals, searches, annotations, conjunctsOfRules } = lists;
    const drops = [...standings.keys(), ...conjunctsOfRules];
    for (const pool of [
      [...viewpoints, ...dice.some(drops, 1)],
      [...dice.some(globals, 1), ...dice.some(searches, 1), ...dice.some(annotations, 2)],
      dice.some(drops, 3),
    ]) {
      const variant = pool.reduce((sofar, change) => withChanges(sofar, [change]) ?? sofar, []);
      const grounds = variant.length > 0 && (await justifier.grounds(variant, budget));
      if (!grounds) continue;
      const writing = await commentsAndGuards(source, grounds, { solver: "Gecode", unguarded: false }, budget);
      const { text } = writeVariant(project, variant, writing);
      const bases = [...grounds.values()].map(({ basis }) => basis);
      for (const { kind } of variant) kinds.add(kind);
      for (const setting of settings) {
        const { data, ignoresMarks } = setting;
        // A mark is the modeller's word, and the marks here may be wrong on other data.
        if (data === other && bases.includes("marked") && !ignoresMarks) continue;
        const result = await printed(text, data, ignoresMarks);
        if (data === other && typeof result === "string")
          expect(result, text).toMatch(/propcert (deleted|made the change)/);
        else expect(result, `${text}\n${data} ${ignoresMarks}`).toEqual(expected.get(setting));
      }
    }
  },
  600_000,
);

test("the random models meet most kinds of change", () => {
  if (process.env.PROPCERT_TUNED_MODELS) console.log([...kinds].join(", "));
  expect(kinds.size).toBeGreaterThanOrEqual(4);
});
