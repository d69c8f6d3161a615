import { type Comparison, isFaster, isSlower, LEAST_GAIN, median } from "./race/comparison.js";
import type { Meeting } from "./race/race.js";
import type { Run } from "./race/runner.js";
import type { Outcome } from "./race/track.js";
import type { TunedItem } from "./result.js";

export type Appraisal = Pick<TunedItem, "worth" | "evidence" | "without" | "failures">;

/** Failures are counted exactly, so they tell even where times are too short to: by this factor and this many more. */
const MORE_FAILURES = { factor: 1.3, count: 10 } as const;
/** Below this many seconds, equal times show nothing. */
const SHORTEST_TELLING = 0.15;

function failuresOf(runs: readonly Run[]): number | undefined {
  const counts = runs.flatMap(({ finished, failures }) => (finished && failures !== undefined ? [failures] : []));
  return counts.length > 0 ? Math.round(median(counts)) : undefined;
}

/** If the original finished, and the model without the part had failed more often by the time that it was stopped. */
function failuresWhenStopped(outcome: Outcome | undefined): Appraisal["failures"] {
  const before = outcome && failuresOf(outcome.holder);
  if (!outcome || before === undefined || outcome.challenger.some(({ finished }) => finished)) return undefined;
  const without = Math.max(0, ...outcome.challenger.map(({ failures }) => failures ?? 0));
  return without > before ? { with: before, without, stopped: true } : undefined;
}

function isMore(a: number, b: number): boolean {
  return a >= MORE_FAILURES.factor * b && a >= b + MORE_FAILURES.count;
}

export function isLevel({ speedup, bound }: Comparison): boolean {
  return !bound && speedup < LEAST_GAIN && speedup > 1 / LEAST_GAIN;
}

/** What a part is worth, from the original's meeting with the model that lacks it. `prunesNothing` is what is proved. */
export function appraise(meeting: Meeting | undefined, prunesNothing: boolean): Appraisal {
  const without = meeting?.comparison;
  const counts = (meeting?.outcomes ?? []).map(({ holder, challenger }) => [holder, challenger].map(failuresOf));
  const isCounted = without?.by === "time" && counts.flat().every((count) => count !== undefined);
  const [before, after] = [0, 1].map((side) => counts.reduce((total, pair) => total + (pair[side] ?? 0), 0));
  const failures = isCounted
    ? { with: counts[0][0] as number, without: counts[0][1] as number }
    : failuresWhenStopped(meeting?.outcomes[0]);
  const finding = (worth: Appraisal["worth"], evidence: string): Appraisal => ({
    worth,
    evidence,
    ...(without && { without }),
    ...(failures && { failures }),
  });

  const isSameSize = prunesNothing || without?.by === "same-tree" || (isCounted && before === after);
  const runs = meeting?.outcomes.flatMap(({ holder, challenger }) => [...holder, ...challenger]) ?? [];
  const isTimed = runs.some(({ solveSeconds }) => solveSeconds >= SHORTEST_TELLING);
  if (isTimed && isFaster(without)) return finding("costs", "faster without it");
  if (isTimed && isSlower(without) && !isSameSize) return finding("pays", "slower without it");
  if (isCounted && isMore(after, before)) return finding("pays", "more failures without it");
  const outgrows = ({ holder, challenger }: Outcome): boolean =>
    challenger.some((run) => isMore(run.failures ?? 0, failuresOf(holder) ?? Number.POSITIVE_INFINITY));
  if (meeting?.outcomes.every(outgrows)) return finding("pays", "more failures without it, even before it was stopped");
  if (isCounted && isMore(before, after)) return finding("costs", "fewer failures without it");
  if (prunesNothing) return finding("idle", "proved to add no propagation");
  if (without?.by === "same-tree") return finding("idle", "the first part of the tree is the same without it");
  if (isSameSize) return finding("idle", "as many failures without it");
  if (without && isLevel(without) && isTimed) return finding("idle", "as fast without it");
  if (without)
    return finding("unclear", isTimed ? "the difference is within the noise" : "the runs are too short to tell");
  return finding("unclear", meeting ? "neither run finished" : "it was not run");
}
