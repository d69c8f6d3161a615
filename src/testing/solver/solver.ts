import type { Budget } from "../../model/budget.js";
import { OutOfTime } from "../../model/errors.js";
import type { Draft } from "./draft.js";
import { type Ending, endingOf, type Run } from "./ending.js";

/** A solver that prints more than this many characters on one small model is taken to print without end. */
export const OUTPUT_LIMIT = 32_000_000;

/** In seconds: how long a run may take, and how long where a hang is already suspected. */
export interface RunLimits {
  readonly full: number;
  readonly brief: number;
}

/** The solver under test, and the language in which it gets its models. */
export abstract class Solver {
  abstract readonly language: "flatzinc" | "minizinc";
  runs: number = 0;
  /** How long the latest run took. */
  lastSeconds: number = 0;

  /** `command`, followed by `-a` and a reported file, shows that file's fault. */
  constructor(
    readonly command: readonly string[],
    protected readonly budget: Budget,
  ) {}

  abstract write(draft: Draft): string;

  protected abstract launch(model: string, flags: readonly string[], budget: Budget): Promise<Run>;

  /** The FlatZinc that the solver gets for a model in this language, if that can be had. */
  abstract flatten(model: string, limit: number): Promise<string | undefined>;

  /** `limit` is in seconds. Throws `OutOfTime` if the whole budget ends first, which must not be taken for a hang. */
  async run(model: string, flags: readonly string[], limit: number): Promise<Ending> {
    await this.budget.pause();
    this.runs++;
    const isLast = this.budget.secondsLeft <= limit;
    const run = await this.launch(model, flags, this.budget.slice(limit));
    if (run.ended === "time" && isLast) throw new OutOfTime();
    this.lastSeconds = run.seconds;
    return endingOf(run);
  }
}
