import { expect, test } from "vitest";
import { solveWithMiniZinc } from "../../src/cli/solving/other-solvers.js";
import { loadSource } from "../../src/minizinc/load.js";
import { Budget } from "../../src/model/budget.js";
import { CHAIN, folderWith, propcert } from "../cli/run.js";
import { save } from "../minizinc/folder.js";

const budget = Budget.of();
const ORDERED = "int: n; var 1..n: x; var 1..n: y; constraint x < y;";

async function onChuffed(model, options) {
  const path = save({ "m.mzn": model });
  const load = () => loadSource([path("m.mzn")], { defines: ["n=3"], budget });
  return solveWithMiniZinc(load, { solver: "chuffed", ...options }, budget);
}

test("Chuffed finds all solutions, and an optimum that it prints by the output item", async () => {
  const all = await onChuffed(`${ORDERED} solve satisfy;`, { allSolutions: true });
  expect(all.status).toBe("complete");
  expect(all.solutions.toSorted()).toEqual(["x = 1;\ny = 2;", "x = 1;\ny = 3;", "x = 2;\ny = 3;"]);
  const best = await onChuffed(`${ORDERED} solve maximize x; output ["best \\(x)"];`, { outputItem: true });
  expect(best).toMatchObject({ status: "complete", solutions: ["best 2"] });
});

test("solve refuses what Chuffed cannot do", async () => {
  await expect(onChuffed("", { nodeLimit: 5 })).rejects.toThrow("chuffed takes no --node-limit");
  const run = await propcert(folderWith({ "m.mzn": "" }), "solve", "m.mzn", "--solver", "chuffed", "--skip-redundant");
  expect(run.stderr).toContain("--skip-redundant is for the built-in solver and Gecode");
});

test("solve --skip-redundant names what it skips, and finds the same solutions with fewer propagations", async () => {
  const folder = folderWith({ "m.fzn": CHAIN });
  const runs = [[], ["--skip-redundant"]].map((flag) => propcert(folder, "solve", "m.fzn", "-a", "--json", ...flag));
  const [whole, skipping] = await Promise.all(runs);
  expect(skipping.stderr).toMatch(/skipping different: 1 flat constraint of 3/);
  const [before, after] = [whole, skipping].map(({ stdout }) => JSON.parse(stdout));
  expect(before.solutions).toHaveLength(4);
  expect(after.solutions).toEqual(before.solutions);
  expect(after.statistics.propagations).toBeLessThan(before.statistics.propagations);
});
