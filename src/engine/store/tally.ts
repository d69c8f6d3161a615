import type { Runnable } from "./runnable.js";

/** The least time, in milliseconds, that reading the clock adds to what is measured. */
function clockOverhead(): number {
  const READINGS = 500;
  let least = Infinity;
  for (let round = 0; round < 20; round++) {
    const began = performance.now();
    for (let i = 1; i < READINGS; i++) performance.now();
    least = Math.min(least, (performance.now() - began) / READINGS);
  }
  return least;
}

/** What each propagator of a store has done, by its id. */
export class Tally {
  /** Its runs, and the narrowings that the table of implications made for it. */
  readonly propagations: Float64Array;
  private readonly runs: Float64Array;
  private readonly runMilliseconds: Float64Array;
  private totalMilliseconds: number = 0;
  private isInRun: boolean = false;

  constructor(propagators: number) {
    this.propagations = new Float64Array(propagators);
    this.runs = new Float64Array(propagators);
    this.runMilliseconds = new Float64Array(propagators);
  }

  /** Times a whole fixpoint, with the waking and the implications between the runs. */
  fixpoint(propagate: () => boolean): boolean {
    const began = performance.now();
    try {
      return propagate();
    } finally {
      this.totalMilliseconds += performance.now() - began;
    }
  }

  run(propagator: Runnable): boolean {
    const { id } = propagator;
    this.runs[id]++;
    this.propagations[id]++;
    this.isInRun = true;
    const began = performance.now();
    const consistent = propagator.propagate();
    this.runMilliseconds[id] += performance.now() - began;
    this.isInRun = false;
    return consistent;
  }

  /** To be called when a cell is narrowed on behalf of a propagator. */
  narrowed(id: number): void {
    if (!this.isInRun) this.propagations[id]++;
  }

  /** The time of each: that of its runs, and a part of the time between runs in proportion to its propagations. */
  milliseconds(): Float64Array {
    const total = (numbers: Float64Array): number => numbers.reduce((a, b) => a + b, 0);
    const overhead = clockOverhead();
    const between = this.totalMilliseconds - total(this.runMilliseconds) - overhead * total(this.runs);
    const each = Math.max(0, between) / Math.max(1, total(this.propagations));
    return this.runMilliseconds.map(
      (own, id) => Math.max(0, own - overhead * this.runs[id]) + each * this.propagations[id],
    );
  }
}
