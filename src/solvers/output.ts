/** The one reader of what a FlatZinc solver, or MiniZinc on its behalf, prints. */
import * as R from "../model/ranges.js";

export interface SolverOutput {
  /** `complete`: every solution, or an optimal one, was found. `unknown`: there is neither a solution nor a proof. */
  readonly status: "complete" | "satisfied" | "unsatisfiable" | "unknown";
  /** The word of a line such as `=====ERROR=====`, if there was one. */
  readonly statusWord?: string;
  /** Each solution as it was printed, without comments. Empty if they were passed on as they came. */
  readonly solutions: readonly string[];
  readonly solutionCount: number;
  /** The last value of each numeric `%%%mzn-stat`, such as `nodes`, `failures` and `propagations`. */
  readonly statistics: Readonly<Record<string, number | undefined>>;
  /** What follows the last solution, apart from comments and status lines. A solver may complain there. */
  readonly rest: string;
}

/** Reads output in pieces, which may end anywhere. */
export class OutputReader {
  private readonly solutions: string[] = [];
  private readonly statistics: Map<string, number> = new Map();
  private solutionCount = 0;
  private isComplete = false;
  private statusWord: string | undefined;
  private lines: string[] = [];
  private unfinishedLine = "";

  /** With `onSolution`, each solution goes there at once and none is kept. */
  constructor(private readonly onSolution?: (text: string) => void) {}

  push(text: string): void {
    const lines = text.split("\n");
    lines[0] = this.unfinishedLine + lines[0];
    this.unfinishedLine = lines.pop() ?? "";
    for (const line of lines) this.read(line.trimEnd());
  }

  end(): SolverOutput {
    this.push("\n");
    const { solutions, solutionCount, statusWord } = this;
    const sofar = this.isComplete ? "complete" : solutionCount > 0 ? "satisfied" : "unknown";
    const status = statusWord === "UNSATISFIABLE" ? "unsatisfiable" : sofar;
    const statistics = Object.fromEntries(this.statistics);
    return { status, statusWord, solutions, solutionCount, statistics, rest: this.lines.join("\n") };
  }

  private read(line: string): void {
    if (line.startsWith("%")) {
      const statistic = /^%%%mzn-stat:? +(\w+)=([-+.\de]+)$/.exec(line);
      if (statistic) this.statistics.set(statistic[1], Number(statistic[2]));
    } else if (line === "----------") {
      const solution = this.lines.join("\n");
      this.lines = [];
      this.solutionCount++;
      if (this.onSolution) this.onSolution(solution);
      else this.solutions.push(solution);
    } else if (line === "==========") this.isComplete = true;
    else if (/^={5}\w+={5}$/.test(line)) this.statusWord = line.slice(5, -5);
    else if (line !== "") this.lines.push(line);
  }
}

export function readOutput(text: string): SolverOutput {
  const reader = new OutputReader();
  reader.push(text);
  return reader.end();
}

/** The text of each value in a solution of the form `name = value;`. */
export function assignments(solution: string): Map<string, string> {
  const found = solution.replace(/%.*/g, "").matchAll(/\b(\w+)\s*=([^;]*);/g);
  return new Map(Array.from(found, ([, name, value]) => [name, value.trim()]));
}

/** An integer, a Boolean as 0 or 1, or a set of integers. Undefined for anything else. */
export function scalarValue(text: string): number | R.Ranges | undefined {
  if (text === "true" || text === "false") return +(text === "true");
  // Adding 0 turns -0 into 0.
  if (/^-?\d+$/.test(text)) return Number(text) + 0;
  if (!/^(\{[-\d.,\s]*\}|-?\d+\s*\.\.\s*-?\d+|\s|union)+$/.test(text)) return undefined;
  const parts = text.matchAll(/(-?\d+)(?:\s*\.\.\s*(-?\d+))?/g);
  return R.fromIntervals(Array.from(parts, ([, low, high]) => [Number(low), Number(high ?? low)] as const));
}

/** The elements of an array of integers, written as `[1, 2]` or as `array1d(1..2, [1, 2])`. */
export function integerArray(text: string): number[] | undefined {
  const listed = /\[([-\d,\s]*)\]\s*\)?$/.exec(text)?.[1];
  return listed === undefined ? undefined : (listed.match(/-?\d+/g) ?? []).map(Number);
}
