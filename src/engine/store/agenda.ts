import { Queue } from "./queue.js";
import type { Runnable } from "./runnable.js";

/** A propagator with any of these flags is not scheduled. */
const QUEUED = 1;
export const INACTIVE = 2;
export const RETIRED = 4;
export const ASLEEP: number = INACTIVE | RETIRED;

/** The propagators that wait to run: one queue for each cost. */
export class Agenda {
  flags: Uint8Array = new Uint8Array(0);
  /** 1 for a propagator that its own pruning need not wake. */
  idempotent: Uint8Array = this.flags;
  private costs: Uint8Array = this.flags;
  readonly cheap: Queue = new Queue();
  private readonly moderate: Queue = new Queue();
  private readonly costly: Queue = new Queue();
  /** The propagators that sleep until backtracking, and how many there were at each choice point. */
  private retired: Int32Array = new Int32Array(0);
  private retiredCount: number = 0;
  private readonly marks: number[] = [];

  seal(count: number): void {
    this.flags = new Uint8Array(count);
    this.costs = new Uint8Array(count);
    this.idempotent = new Uint8Array(count);
    this.retired = new Int32Array(count);
    for (const queue of [this.cheap, this.moderate, this.costly]) queue.reserve(count);
  }

  enrol({ id, cost, idempotent }: Runnable): void {
    this.costs[id] = cost;
    this.idempotent[id] = idempotent ? 1 : 0;
  }

  schedule(id: number): void {
    const { flags } = this;
    if (flags[id] !== 0) return;
    flags[id] = QUEUED;
    const cost = this.costs[id];
    (cost === 0 ? this.cheap : cost === 1 ? this.moderate : this.costly).push(id);
  }

  /** The next propagator to run, or -1. */
  take(): number {
    const { flags, cheap, moderate } = this;
    for (;;) {
      const queue = !cheap.isEmpty ? cheap : !moderate.isEmpty ? moderate : this.costly;
      if (queue.isEmpty) return -1;
      const id = queue.shift();
      const others = flags[id] & ~QUEUED;
      flags[id] = others;
      if (others === 0) return id;
    }
  }

  retire(id: number): void {
    if ((this.flags[id] & RETIRED) !== 0) return;
    this.flags[id] |= RETIRED;
    this.retired[this.retiredCount++] = id;
  }

  push(): void {
    this.marks.push(this.retiredCount);
  }

  /** Empties the queues, and brings back those that have retired since the last `push`. */
  pop(): void {
    const { flags, retired, retiredCount } = this;
    while (this.take() >= 0);
    this.cheap.clear();
    this.moderate.clear();
    const mark = this.marks.pop() as number;
    for (let at = mark; at < retiredCount; at++) flags[retired[at]] &= ~RETIRED;
    this.retiredCount = mark;
  }

  get waitingCount(): number {
    return this.cheap.length + this.moderate.length + this.costly.length;
  }

  waiting(): number[] {
    return [this.cheap, this.moderate, this.costly].flatMap((queue) => (queue.isEmpty ? [] : queue.toArray()));
  }
}
