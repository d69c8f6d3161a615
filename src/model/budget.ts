import { OutOfTime } from "./errors.js";

/** How long a piece of work may go on: until a moment on the clock, or until the caller aborts it. */
export class Budget {
  private lastPause: number = performance.now();

  /** `end` is a reading of `performance.now()`. */
  private constructor(
    private readonly end: number,
    private readonly caller: AbortSignal | undefined,
  ) {}

  static of(seconds: number = Number.POSITIVE_INFINITY, signal?: AbortSignal): Budget {
    return new Budget(performance.now() + seconds * 1000, signal);
  }

  get secondsLeft(): number {
    return Math.max(0, (this.end - performance.now()) / 1000);
  }

  get expired(): boolean {
    return performance.now() >= this.end;
  }

  /** A part of this budget that lasts at most `seconds`. */
  slice(seconds: number): Budget {
    return new Budget(Math.min(this.end, performance.now() + seconds * 1000), this.caller);
  }

  /** Throws the caller's reason if they aborted, and `OutOfTime` if the time is up. */
  check(): void {
    this.caller?.throwIfAborted();
    if (this.expired) throw new OutOfTime();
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
