import { OutOfTime, OutOfWork } from "./errors.js";
import type { Memory } from "./memory.js";

const STEPS_PER_CHECK = 4096;

/** The work that is still allowed, within what an enclosing allowance permits. */
interface Allowance {
  left: number;
  readonly within: Allowance | undefined;
}

/**
 * How long a piece of work may go on: until a moment on the clock, until it has spent its allowance of work, or until
 * the caller aborts it. Work is counted, so an allowance ends at the same point on every machine. A unit is about what
 * a core does in a millisecond.
 */
export class Budget {
  private lastPause: number = performance.now();

  /** `end` is a reading of `performance.now()`. */
  private constructor(
    private readonly end: number,
    /** The seconds that the whole run was given. Unlike the time that is left, it is the same on every machine. */
    readonly timeLimit: number,
    private readonly caller: AbortSignal | undefined,
    private readonly allowance?: Allowance,
    /** Where work may look up, and leave, what it need not do twice. */
    readonly memory?: Memory,
  ) {}

  static of(seconds: number = Number.POSITIVE_INFINITY, signal?: AbortSignal): Budget {
    return new Budget(performance.now() + seconds * 1000, seconds, signal);
  }

  get secondsLeft(): number {
    return Math.max(0, (this.end - performance.now()) / 1000);
  }

  get workLeft(): number {
    let left = Number.POSITIVE_INFINITY;
    for (let some = this.allowance; some; some = some.within) left = Math.min(left, some.left);
    return left;
  }

  get expired(): boolean {
    return performance.now() >= this.end || this.workLeft < 0;
  }

  /** A part of this budget that lasts at most `seconds`. */
  slice(seconds: number): Budget {
    const end = Math.min(this.end, performance.now() + seconds * 1000);
    return new Budget(end, this.timeLimit, this.caller, this.allowance, this.memory);
  }

  /** A part of this budget that allows at most this much work. Jobs that overlap must not share one. */
  allowing(work: number): Budget {
    return new Budget(this.end, this.timeLimit, this.caller, { left: work, within: this.allowance }, this.memory);
  }

  withMemory(memory: Memory | undefined): Budget {
    return new Budget(this.end, this.timeLimit, this.caller, this.allowance, memory);
  }

  /** Counts work that was done. The next `check` throws if that was more than is allowed. */
  spend(work: number): void {
    for (let some = this.allowance; some; some = some.within) some.left -= work;
  }

  /** Throws the caller's reason if they aborted, `OutOfTime` if the time is up, and `OutOfWork` if the allowance is. */
  check(): void {
    this.caller?.throwIfAborted();
    if (performance.now() >= this.end) throw new OutOfTime();
    if (this.allowance && this.workLeft < 0) throw new OutOfWork();
  }

  /** As `check`, but only on every so many of the steps of a loop. It suits steps that take about a microsecond. */
  checkAt(step: number): void {
    if (step % STEPS_PER_CHECK === STEPS_PER_CHECK - 1) this.check();
  }

  /** As `check`, and now and then lets the event loop run, so that signals and other calls are served. */
  async pause(): Promise<void> {
    if (performance.now() - this.lastPause > 20) {
      await new Promise((resume) => setImmediate(resume));
      this.lastPause = performance.now();
    }
    this.check();
  }

  /** Awaits work that runs elsewhere. If the budget ends first, calls `stop` and throws as `check` does. */
  async race<T>(work: Promise<T>, stop: () => void = () => {}): Promise<T> {
    let release = (): void => {};
    const ended = new Promise<never>((_, reject) => {
      const end = (): void => {
        reject(this.caller?.aborted ? this.caller.reason : new OutOfTime());
        stop();
      };
      const timer = setTimeout(end, this.caller?.aborted ? 0 : Math.min(this.secondsLeft * 1000 + 1, 2 ** 31 - 1));
      this.caller?.addEventListener("abort", end);
      release = () => {
        clearTimeout(timer);
        this.caller?.removeEventListener("abort", end);
      };
    });
    try {
      return await Promise.race([work, ended]);
    } finally {
      release();
    }
  }
}
