import { expect, test } from "vitest";
import { byObjective, byTime, combined, isFaster, isSlower } from "../../src/tuning/race/comparison.js";
import { appraise } from "../../src/tuning/worth.js";

const run = (seconds, more = {}) => ({ seconds, solveSeconds: seconds, finished: true, objectives: [], ...more });
const stopped = (seconds, objectives = []) => run(seconds, { finished: false, objectives });
const compare = (old, changed) =>
  byTime(
    old.map((s) => run(s)),
    changed.map((s) => run(s)),
    "seconds",
  );

test("a gain must be a tenth, and clear of the spread", () => {
  expect(compare([2, 2.1, 2.2], [1, 1.05, 1.1])).toMatchObject({ speedup: 2, low: 2 / 1.1, high: 2.2, runs: 3 });
  expect(isFaster(compare([2, 2.1, 2.2], [1.7, 1.8, 1.9]))).toBe(true);
  expect(isFaster(compare([2, 2.1, 2.2], [1.7, 1.8, 2.05]))).toBe(false);
  expect(isFaster(compare([2, 2, 2], [1.9, 1.9, 1.9]))).toBe(false);
  expect(isFaster(compare([2], [1.7]))).toBe(false);
  expect(isSlower(compare([1], [2]))).toBe(true);
});

test("a run that was stopped gives a bound, or nothing", () => {
  expect(byTime([stopped(10)], [run(2)], "seconds")).toMatchObject({ speedup: 5, bound: "at-least" });
  expect(byTime([run(2)], [stopped(8)], "seconds")).toMatchObject({ speedup: 0.25, bound: "at-most" });
  expect(byTime([run(2)], [stopped(1)], "seconds")).toBeUndefined();
  expect(byTime([stopped(10)], [stopped(2)], "seconds")).toBeUndefined();
  expect(isFaster(combined([compare([9], [1]), byTime([run(2)], [stopped(3)], "seconds")]))).toBe(false);
});

test("runs that do not finish are compared by the time to an objective, if that tells", () => {
  const [slow, quick] = [
    [stopped(10, [[9, 1]])],
    [
      stopped(10, [
        [9, 1],
        [7, 2],
      ]),
    ],
  ];
  expect(byObjective(slow, quick, { goal: "minimize" })).toMatchObject({
    speedup: 5,
    by: "objective",
    bound: "at-least",
  });
  expect(byObjective(slow, quick, { goal: "maximize" })).toBeUndefined();
  expect(byObjective(slow, quick, { goal: "satisfy" })).toBeUndefined();
});

test.each([
  ["pays", [1, 1900], [1.05, 3800]],
  ["idle", [1, 1900], [0.95, 1900]],
  ["costs", [1, 1900], [0.5, 1900]],
  ["pays", [1, undefined], [3, undefined]],
  ["unclear", [0.01, undefined], [0.03, undefined]],
])("a part %s if time and failures go from %j to %j without it", (worth, ...sides) => {
  const [holder, challenger] = sides.map(([seconds, failures]) => [run(seconds, { failures })]);
  const comparison = byTime(holder, challenger, "solveSeconds");
  expect(appraise({ comparison, outcomes: [{ holder, challenger }] }, false).worth).toBe(worth);
});

test("the failures of a run that was stopped are a lower bound", () => {
  const [holder, challenger] = [[run(1, { failures: 2000 })], [run(4, { failures: 9000, finished: false })]];
  const comparison = byTime(holder, challenger, "solveSeconds");
  expect(appraise({ comparison, outcomes: [{ holder, challenger }] }, false)).toMatchObject({
    worth: "pays",
    failures: { with: 2000, without: 9000, stopped: true },
  });
});
