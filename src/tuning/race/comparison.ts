import type { Run, Task } from "./runner.js";

/** How many times as fast one variant is as another. */
export interface Comparison {
  /** The ratio of the median times. */
  readonly speedup: number;
  /** The least and the greatest ratio between one run of each. */
  readonly low: number;
  readonly high: number;
  /** The fewer of the two numbers of runs. */
  readonly runs: number;
  /** What the times are of: whole runs, the same first nodes or solutions, or reaching one objective. */
  readonly by: "time" | "same-tree" | "same-solutions" | "objective";
  /** Set if one of the two was stopped, so that the speed-up is a bound. */
  readonly bound?: "at-least" | "at-most";
}

/** A gain smaller than this is never worth a change. */
export const LEAST_GAIN = 1.1;
/** With fewer runs the spread says less, so the worst ratio must be this far from 1. By the number of runs. */
const MARGINS: readonly number[] = [Number.POSITIVE_INFINITY, 1.35, 1.12, 1];
/** An objective that both reach in less than this share of their runs says nothing of the rest. */
const TELLING_SHARE = 0.25;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((total, value) => total + Math.log(value), 0) / values.length);
}

/** Times for one goal. If it was not always reached, they are lower bounds. */
interface Times {
  readonly seconds: readonly number[];
  readonly reached: boolean;
}

function ratioOf(old: Times, changed: Times, by: Comparison["by"]): Comparison | undefined {
  const all = [...old.seconds, ...changed.seconds];
  if ((!old.reached && !changed.reached) || !all.every((seconds) => seconds > 0)) return undefined;
  const bound = old.reached ? (changed.reached ? undefined : "at-most") : "at-least";
  const speedup = median(old.seconds) / median(changed.seconds);
  // A run that was stopped before the other ended tells nothing.
  if (bound === "at-least" ? speedup <= 1 : bound === "at-most" && speedup >= 1) return undefined;
  return {
    speedup,
    low: Math.min(...old.seconds) / Math.max(...changed.seconds),
    high: Math.max(...old.seconds) / Math.min(...changed.seconds),
    runs: Math.min(old.seconds.length, changed.seconds.length),
    by,
    ...(bound && { bound }),
  };
}

export type Measure = "seconds" | "solveSeconds";

/** Compares runs of one workload by their times. Undefined if that tells nothing. */
export function byTime(
  old: readonly Run[],
  changed: readonly Run[],
  measure: Measure,
  by: Comparison["by"] = "time",
): Comparison | undefined {
  const times = (runs: readonly Run[]): Times => {
    const finished = runs.filter((run) => run.finished);
    // A run that was stopped sooner than another finished was only unlucky with the machine.
    const slowest = Math.max(0, ...finished.map((run) => run[measure]));
    const longest = Math.max(...runs.map((run) => run[measure]));
    const stopped = runs.filter(
      (run) => !run.finished && run[measure] > slowest && (finished.length > 0 || run[measure] === longest),
    );
    return {
      seconds: [...finished, ...stopped].map((run) => run[measure]),
      reached: stopped.length === 0 && finished.length > 0,
    };
  };
  const [a, b] = [times(old), times(changed)];
  return a.seconds.length > 0 && b.seconds.length > 0 ? ratioOf(a, b, by) : undefined;
}

/** Compares runs that did not finish, by the time to the best objective that either reached while both ran. */
export function byObjective(old: readonly Run[], changed: readonly Run[], { goal }: Task): Comparison | undefined {
  const sign = goal === "maximize" ? -1 : 1;
  const horizon = Math.min(...[old, changed].map((runs) => Math.max(...runs.map(({ seconds }) => seconds))));
  const reached = [...old, ...changed].flatMap(({ objectives }) => objectives.filter(([, time]) => time <= horizon));
  if (goal === "satisfy" || reached.length === 0) return undefined;
  const target = reached.reduce((best, [value]) => Math.min(best, sign * value), Number.POSITIVE_INFINITY);
  const toTarget = (run: Run): Run => {
    const time = run.objectives.find(([value]) => sign * value <= target)?.[1];
    return { ...run, finished: time !== undefined, seconds: time ?? run.seconds };
  };
  const [a, b] = [old.map(toTarget), changed.map(toTarget)];
  const isTelling = [...a, ...b].some(({ seconds }) => seconds >= TELLING_SHARE * horizon);
  return isTelling ? byTime(a, b, "seconds", "objective") : undefined;
}

/** Whether the gain is more than the noise. */
export function isFaster(comparison: Comparison | undefined): boolean {
  if (!comparison || comparison.bound === "at-most") return false;
  return comparison.speedup >= LEAST_GAIN && comparison.low > (MARGINS[comparison.runs] ?? 1);
}

export function isSlower(comparison: Comparison | undefined): boolean {
  if (!comparison || comparison.bound === "at-least") return false;
  return comparison.speedup <= 1 / LEAST_GAIN && comparison.high < 1 / (MARGINS[comparison.runs] ?? 1);
}

/** The geometric means over the instances that told something. */
export function combined(comparisons: readonly (Comparison | undefined)[]): Comparison | undefined {
  const known = comparisons.filter((comparison) => comparison !== undefined);
  if (known.length === 0) return undefined;
  const mean = (field: "speedup" | "low" | "high"): number => geometricMean(known.map((one) => one[field]));
  const bounds = new Set(known.flatMap(({ bound }) => bound ?? []));
  if (bounds.size > 1) return undefined;
  const [bound] = bounds;
  return {
    speedup: mean("speedup"),
    low: mean("low"),
    high: mean("high"),
    runs: Math.min(...known.map(({ runs }) => runs)),
    by: (known.find(({ by }) => by !== "time") ?? known[0]).by,
    ...(bound && { bound }),
  };
}
