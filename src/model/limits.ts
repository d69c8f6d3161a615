/** The work met a limit of time, size or arithmetic, so it has no answer either way. The message says which. */
export class Unfinished extends Error {
  override readonly name: string = "Unfinished";
}

/** The limit that was met is the time limit. */
export class OutOfTime extends Unfinished {
  constructor() {
    super("the time limit was reached");
  }
}

/** A job has spent its allowance of work. As when time runs out, it may succeed if it is given more. */
export class OutOfWork extends OutOfTime {}

/** What the kernel asks of a `Budget`. It takes no result from one, so a budget can stop a check but not decide it. */
export interface Limits {
  readonly workLeft: number;
  spend(work: number): void;
  check(): void;
  pause(): Promise<void>;
  race(work: Promise<unknown>, stop?: () => void): Promise<unknown>;
}
