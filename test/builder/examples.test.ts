import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { allInterval } from "../../examples/all-interval.js";
import { curriculum } from "../../examples/curriculum.js";
import { golfers } from "../../examples/golfers.js";
import { langford } from "../../examples/langford.js";
import { queens } from "../../examples/queens.js";
import { toSource } from "../../src/builder/index.js";
import { solveModel } from "../../src/engine/solve.js";
import { loadSource } from "../../src/minizinc/load.js";
import { Budget } from "../../src/model/budget.js";

const budget = Budget.of();
const plan = {
  periods: 3,
  load: { min: 1, max: 7 },
  courses: { min: 1, max: 3 },
  credits: [1, 3, 2, 4, 2],
  before: [
    [1, 4],
    [2, 5],
  ],
};

it.each([
  ["langford", "m=2;n=4;view=1", langford(2, 4)],
  ["all-interval", "n=6;view=1", allInterval(6)],
  ["queens", "n=6", queens(6)],
  ["queens-alldifferent", "n=6", queens(6, "global")],
  ["golfers", "g=2;s=2;w=3;view=1", golfers(2, 2, 3)],
  [
    "curriculum",
    "m=5;n=3;min_load=1;max_load=7;min_courses=1;max_courses=3;credits=[1,3,2,4,2];before=[|1,4|2,5|]",
    curriculum(plan),
  ],
])("%s has the items and the solutions of its MiniZinc form", async (name, data, built) => {
  const file = fileURLToPath(new URL(`../../examples/${name}.mzn`, import.meta.url));
  const [ours, theirs] = await Promise.all(
    [toSource(built), await loadSource([file], { defines: [data], budget })].map(async (source) => {
      const { statistics, solution } = await solveModel(await source.flatten({}, budget), { all: true, budget });
      return { items: source.items.map((item) => item.name), solutions: statistics.solutions, last: solution.values.x };
    }),
  );
  expect(ours).toEqual(theirs);
});
