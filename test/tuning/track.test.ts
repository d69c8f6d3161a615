import { expect, test } from "vitest";
import { Budget } from "../../src/model/budget.js";
import { confirm } from "../../src/tuning/confirm.js";
import { Race } from "../../src/tuning/race/race.js";
import { Disagreement, Track } from "../../src/tuning/race/track.js";

const budget = Budget.of();
const entrant = (text) => ({ text, label: text });
const UNLIKE = { sameSearch: false, sameTree: async () => false };
const DUEL = { runs: 3, patience: 2, isOpen: () => true };

/** A run that reached this objective, or found no solution. */
function runOf(finished, objective) {
  const seconds = finished ? 1 : 3;
  const objectives = objective === undefined ? [] : [[objective, 0.5]];
  const status = [
    ["unknown", "satisfied"],
    ["unsatisfiable", "complete"],
  ][+finished][objectives.length];
  const times = { seconds, solveSeconds: seconds, elapsed: seconds };
  return { ...times, finished, status, printed: "", solutions: objectives.length, objectives };
}

/** A track that replays one run for each text, as no real solver is wrong on request. */
async function replaying(runs) {
  const jobs = [];
  const runner = { name: "replay", searchesPlainly: false, run: async (job) => jobs.push(job) && runs[job.model] };
  const track = new Track({}, runner, { goal: "minimize", all: false }, () => {});
  await track.open(entrant("original"), 3, budget);
  const duel = (text, options) =>
    track.duel(entrant("original"), entrant(text), UNLIKE, { ...DUEL, ...options }, budget);
  return { jobs, duel, track };
}

test.each([[12], [undefined]])("the answer %s loses to a better solution of a run that was stopped", async (claim) => {
  const { duel } = await replaying({ original: runOf(false, 10), wrong: runOf(true, claim) });
  await expect(duel("wrong")).rejects.toThrow(Disagreement);
});

test("the optimum of a variant that was only measured is not held against later ones", async () => {
  const { duel } = await replaying({ original: runOf(false, 10), relaxed: runOf(true, 5), right: runOf(true, 8) });
  await duel("relaxed");
  expect((await duel("right")).comparison).toMatchObject({ speedup: 3, bound: "at-least" });
});

test("a winner is confirmed on seeds that did not choose it", async () => {
  const { jobs, duel } = await replaying({ original: runOf(true, 8), winner: runOf(true, 8) });
  await duel("winner");
  await duel("winner", { afresh: true });
  const seeds = jobs.filter(({ model }) => model === "winner").map(({ seed }) => seed);
  expect(new Set(seeds).size).toBe(6);
});

test("a winner that had to be killed on one instance is not confirmed by the others", async () => {
  const original = runOf(true, 8);
  const quick = await replaying({ original, winner: { ...original, seconds: 0.2, elapsed: 0.2 } });
  const killed = await replaying({ original, winner: { ...runOf(false, undefined), seconds: 0 } });
  const race = new Race({ textOf: (variant) => (variant.length > 0 ? "winner" : "original") });
  const confirmOn = (...tracks) => confirm(race, [{ kind: "search" }], "winner", tracks, Budget.of(60));
  expect((await confirmOn(quick.track)).comparison.speedup).toBe(5);
  expect((await confirmOn(quick.track, killed.track)).doubt).toBe("it was slower");
});
