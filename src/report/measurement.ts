/** One run of a solver, in a process of its own. */
export interface Run {
  /** False if it was stopped by a limit. */
  readonly finished: boolean;
  readonly solutions: number;
  readonly nodes?: number;
  readonly failures?: number;
  readonly propagations?: number;
  readonly seconds: number;
  /** The peak resident size of the process. */
  readonly megabytes?: number;
}

export interface Measurement {
  readonly solver: string;
  readonly original: Run;
  readonly pruned: Run;
}

interface MeasuredRow {
  readonly label: string;
  readonly original: string;
  readonly pruned: string;
  readonly change: string;
  /** The two values as fractions of the greater. */
  readonly shares: readonly [number, number];
}

const FIGURES = [
  ["solutions", "solutions", 0],
  ["nodes", "nodes", 0],
  ["failures", "failures", 0],
  ["propagations", "propagations", 0],
  ["seconds", "time (s)", 3],
  ["megabytes", "memory (MB)", 0],
] as const;

export function measuredRows({ original, pruned }: Measurement): MeasuredRow[] {
  return FIGURES.flatMap(([key, label, digits]): MeasuredRow[] => {
    const [a, b] = [original[key], pruned[key]];
    if (a === undefined || b === undefined) return [];
    const show = (n: number): string =>
      n.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
    const percent = Math.abs((b / a - 1) * 100);
    const change = a === b ? "same" : a === 0 ? "" : percent < 1 ? "<1%" : `${b > a ? "+" : "-"}${percent.toFixed(0)}%`;
    const most = Math.max(a, b) || 1;
    return [{ label, original: show(a), pruned: show(b), change, shares: [a / most, b / most] }];
  });
}

export function measuredCaption({ solver, original, pruned }: Measurement): string {
  const name = solver === "builtin" ? "the built-in solver" : solver === "gecode" ? "the embedded Gecode" : solver;
  const partial = original.finished && pruned.finished ? "" : ", cut short by the time limit";
  return `One run of each model on ${name}${partial}`;
}
