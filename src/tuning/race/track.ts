import type { Budget } from "../../model/budget.js";
import { cached } from "../../model/partition.js";
import type { Scenario } from "../../model/source.js";
import { byObjective, byTime, type Comparison, type Measure, median } from "./comparison.js";
import type { Run, Runner, Task, Workload } from "./runner.js";

/** A model text to race. Two with one text share their runs. */
export interface Entrant {
  readonly text: string;
  readonly label: string;
}

/** What the other entrant's changes are known to leave as it is. */
export interface Likeness {
  readonly sameSearch: boolean;
  sameTree(scenario: Scenario, budget: Budget): Promise<boolean>;
}

export interface Duel {
  /** How often each is to be run, time allowing. */
  readonly runs: number;
  /** The challenger is stopped when it has taken this many times as long as the holder. */
  readonly patience: number;
  /** Whether a first comparison makes more runs worth while. */
  isOpen(first: Comparison): boolean;
  /** Earlier runs of the challenger are forgotten and their seeds avoided, so that the luck that chose it does not count. */
  readonly afresh?: boolean;
  readonly measure?: Measure;
}

export interface Outcome {
  readonly comparison?: Comparison;
  readonly holder: readonly Run[];
  readonly challenger: readonly Run[];
}

/** The two have different answers, so one of them, or the solver, is wrong. */
export class Disagreement extends Error {}

const WHOLE: Workload = { kind: "whole" };
const WARM_UP_SECONDS = 2;
/** A part of a search is made long enough to take this many seconds after compiling. */
const PART_SECONDS = 2;
const FIRST_NODES = 2000;
/** A run of more seconds than this is steady enough to be repeated less. */
const LONG_RUN = 4;
/** No entrant is run this often, so the seeds above it have chosen nothing. */
const FRESH_SEEDS = 10_000;

/** A run that finishes must agree with the answer, and one that was stopped must not have done better. */
function contradicts(run: Run, answer: Run, task: Task): boolean {
  const [known, own] = [answer, run].map(({ objectives }) => objectives.at(-1)?.[0] ?? 0);
  const gap = (task.goal === "maximize" ? own - known : known - own) / Math.max(1, Math.abs(known));
  const tolerance = Number.isInteger(known) && Number.isInteger(own) ? 0 : 1e-4;
  return run.finished
    ? run.status !== answer.status ||
        Math.abs(gap) > tolerance ||
        (task.goal === "satisfy" && task.all && run.printed !== answer.printed)
    : run.solutions > 0 && (answer.solutions === 0 || (run.objectives.length > 0 && gap > tolerance));
}

/** The runs of all the entrants on one instance. */
export class Track {
  private readonly runs: Map<string, Run[]> = new Map();
  private part: Workload | undefined;
  private firstCap = 0;
  private original: Entrant | undefined;
  /** Seconds on the clock for each second of work, lately. */
  private load = 1;

  constructor(
    readonly scenario: Scenario,
    private readonly runner: Runner,
    private readonly task: Task,
    private readonly onRun: (label: string) => void,
  ) {}

  /** Warms the solver on the original, and then runs that for at most `cap` seconds. */
  async open(original: Entrant, cap: number, budget: Budget): Promise<Run> {
    this.original = original;
    this.firstCap = cap;
    const showing = { kind: "whole", showingProgress: true } as const;
    const warmUp = await this.run(original, showing, Math.min(cap, WARM_UP_SECONDS), budget);
    this.runsOf(original, showing).length = 0;
    return this.run(original, warmUp.finished ? WHOLE : showing, cap, budget);
  }

  wholeRuns(entrant: Entrant): readonly Run[] {
    return this.runsOf(entrant, WHOLE);
  }

  /** About how many seconds on the clock a duel's run of this entrant takes. */
  cost(entrant: Entrant): number {
    const finished = this.wholeRuns(entrant).filter((run) => run.finished);
    if (finished.length > 0) return this.load * median(finished.map(({ seconds }) => seconds));
    return this.part ? this.load * 2 * PART_SECONDS : this.firstCap / 2;
  }

  async duel(holder: Entrant, challenger: Entrant, likeness: Likeness, duel: Duel, budget: Budget): Promise<Outcome> {
    const hasFinished = (entrant: Entrant): boolean => this.wholeRuns(entrant).some((run) => run.finished);
    const isWhole = hasFinished(holder) || hasFinished(challenger);
    const part = isWhole ? undefined : await this.partFor(holder, likeness, budget);
    const workload = part ?? (hasFinished(holder) ? WHOLE : { kind: "whole", showingProgress: true });
    const [held, challenging] = [this.runsOf(holder, workload), this.runsOf(challenger, workload)];
    const earlier = duel.afresh ? challenging.splice(0) : [];
    const finishedTimes = (runs: readonly Run[]): number[] =>
      runs.flatMap((run) => (run.finished ? [run.seconds] : []));
    const capFor = (factor: number): number => {
      const known = [held, challenging, earlier].map(finishedTimes).find((times) => times.length > 0);
      return known ? this.load * (factor * median(known) + 0.5) : this.firstCap / 2;
    };
    const run = (entrant: Entrant, patience: number): Promise<Run> =>
      this.run(entrant, workload, capFor(patience), budget, duel.afresh ? FRESH_SEEDS : 0);
    const outcome = (): Outcome => {
      this.checkAnswers(holder, challenger);
      // The solver grows quicker as its code is optimised, so only the latest runs of the holder are fair.
      const [a, b] = [held.slice(-Math.max(challenging.length, 3)), challenging];
      return { comparison: this.compare(a, b, workload, duel.measure ?? "seconds"), holder: a, challenger: b };
    };

    if (held.length === 0) await run(holder, duel.patience);
    if (challenging.length === 0) await run(challenger, duel.patience);
    const isLong = [...held, ...challenging].every(({ seconds }) => seconds > LONG_RUN);
    for (const wanted = isLong ? Math.ceil(duel.runs / 2) : duel.runs; challenging.length < wanted; ) {
      const { comparison } = outcome();
      const [theirs, ours] = [held, challenging].map((runs) => runs[runs.length - 1]);
      // On a busy machine the cap can come before the challenger has had as much time as the holder.
      const wasStarved = theirs.finished && !ours.finished && ours.seconds < theirs.seconds;
      if (comparison ? !duel.isOpen(comparison) : !wasStarved) break;
      const isPlain = (comparison?.speedup ?? 1) > 2 && !duel.afresh && theirs.seconds > LONG_RUN;
      const repeatsHolder = theirs.finished || comparison?.by === "objective";
      const cost = this.load * (ours.seconds + (repeatsHolder ? theirs.seconds : 0));
      if (isPlain || 1.2 * cost > budget.secondsLeft) break;
      if (repeatsHolder) await run(holder, 3);
      await run(challenger, duel.patience);
    }
    return outcome();
  }

  private compare(
    old: readonly Run[],
    changed: readonly Run[],
    workload: Workload,
    measure: Measure,
  ): Comparison | undefined {
    if (workload.kind === "whole") {
      const anyFinished = [...old, ...changed].some((run) => run.finished);
      return anyFinished ? byTime(old, changed, measure) : byObjective(old, changed, this.task);
    }
    const signs = [...old, ...changed]
      .filter((run) => run.finished)
      .map((run) => (workload.kind === "nodes" ? `${run.failures} ${run.objectives.at(-1)?.[0]}` : run.printed));
    if (new Set(signs).size > 1) return undefined;
    return byTime(old, changed, "solveSeconds", workload.kind === "nodes" ? "same-tree" : "same-solutions");
  }

  /** A first part of the search that is the same in both, if there is one. */
  private async partFor(holder: Entrant, likeness: Likeness, budget: Budget): Promise<Workload | undefined> {
    const [first] = [...this.runs.values()].flat();
    const bySolutions = this.task.goal === "satisfy" && this.task.all && first.solutions > 1;
    if (!likeness.sameSearch) return undefined;
    if (bySolutions) {
      this.part ??= {
        kind: "solutions",
        count: Math.ceil(first.solutions * Math.min(0.5, PART_SECONDS / first.solveSeconds)),
      };
      return this.part;
    }
    if (!this.runner.searchesPlainly || !(await likeness.sameTree(this.scenario, budget))) return undefined;
    for (let count = FIRST_NODES; !this.part; ) {
      const workload = { kind: "nodes", count } as const;
      const { finished, solveSeconds, status } = await this.run(holder, workload, this.firstCap, budget);
      if (!finished && count < 10) return undefined;
      const isAnswered = status === "complete" || status === "unsatisfiable";
      if (finished && (solveSeconds > 0.6 * PART_SECONDS || isAnswered || count > 1e9)) this.part = workload;
      count = Math.ceil(count * (finished ? Math.min(20, (1.2 * PART_SECONDS) / solveSeconds) : 0.1));
    }
    return this.part;
  }

  private runsOf({ text }: Entrant, workload: Workload): Run[] {
    return cached(this.runs, `${workload.kind} ${"count" in workload ? workload.count : ""} ${text}`, () => []);
  }

  private async run(entrant: Entrant, workload: Workload, cap: number, budget: Budget, seedOffset = 0): Promise<Run> {
    budget.check();
    this.onRun(entrant.label);
    const runs = this.runsOf(entrant, workload);
    const job = { model: entrant.text, scenario: this.scenario, workload, seed: seedOffset + runs.length + 1 };
    const run = await this.runner.run({ ...job, cap: Math.min(cap, Math.max(0.1, budget.secondsLeft - 0.3)) }, budget);
    if (run.seconds > 0) this.load = Math.max(run.elapsed / run.seconds, (this.load + 1) / 2);
    runs.push(run);
    return run;
  }

  /**
   * Holds the runs of these entrants against each other and the original's, whichever came first. Those of other
   * entrants do not count, since a variant that is only measured may have other solutions.
   */
  private checkAnswers(...entrants: readonly Entrant[]): void {
    const runs = [this.original ?? [], entrants].flat().flatMap((entrant) => this.wholeRuns(entrant));
    if (runs.some((answer) => answer.finished && runs.some((run) => contradicts(run, answer, this.task))))
      throw new Disagreement("its answer differs from that of the other runs");
  }
}
