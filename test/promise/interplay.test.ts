import { expect, test } from "vitest";
import { analyze, load } from "../../src/index.js";
import { save } from "../minizinc/folder.js";
import { COMPILERS, plainRun } from "./plain-runs.js";

test("an item that a switch makes inactive stays only if that is safe with the switch off too", async () => {
  const text = `var 1..5: x; var 1..5: y;
constraint x <= 3;
constraint redundant_constraint(x <= 4);
constraint if ub(x) = 4 then y = 1 else y > 0 endif; % propcert: keep
constraint x < 4; % propcert: keep
solve satisfy;`;
  const path = save({ "m.mzn": text });
  const model = await load(path("m.mzn"), { define: "mzn_ignore_redundant_constraints = true" });
  const analysis = await analyze(model, { profile: "ideal" });
  expect(analysis.constraints[0].verdict).toBe("redundant");
  const pruned = Buffer.from(await analysis.pruned({ output: path("p.mzn") })).toString();
  expect((await plainRun(pruned, {}, COMPILERS.at(-1))).solutions).toHaveLength(15);
});

test("no item of a model that draws random numbers is shown to be needed by another draw", async () => {
  const path = save({ "m.mzn": "var 0..uniform(1, 100000): x; var 0..uniform(1, 100000): y; constraint x + y >= 0;" });
  const [item] = (await analyze(await load(path("m.mzn")), { profile: "ideal" })).constraints;
  expect(item).toMatchObject({ verdict: "unknown", reason: expect.stringContaining("uniform") });
  expect(item).not.toHaveProperty("implied");
});
