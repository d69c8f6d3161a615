import type { Runnable } from "./runnable.js";

/** A propagator with any of these flags is not scheduled. */
const QUEUED = 1;
export const INACTIVE = 2;
const RETIRED = 4;
export const ASLEEP: number = INACTIVE | RETIRED;

const COSTS = 3;

/** The propagators that wait to run: one first-in, first-out list for each cost. */
export class Agenda {
  flags: Uint8Array = new Uint8Array(0);
  /** 1 for a propagator that its own pruning need not wake. */
  idempotent: Uint8Array = this.flags;
  private costs: Uint8Array = this.flags;
  private following: Int32Array = new Int32Array(0);
  private readonly heads: Int32Array = new Int32Array(COSTS).fill(-1);
  private readonly tails: Int32Array = new Int32Array(COSTS);
  /** The propagators that sleep until backtracking, and how many there were at each choice point. */
  private retired: Int32Array = this.following;
  private retiredCount: number = 0;
  private readonly marks: number[] = [];

  seal(propagators: readonly Runnable[]): void {
    const { length } = propagators;
    this.flags = new Uint8Array(length);
    this.costs = new Uint8Array(length);
    this.idempotent = new Uint8Array(length);
    this.following = new Int32Array(length);
    this.retired = new Int32Array(length);
    for (let id = 0; id < length; id++) {
      this.costs[id] = propagators[id].cost;
      this.idempotent[id] = propagators[id].idempotent ? 1 : 0;
    }
  }

  schedule(id: number): void {
    const { flags, heads, tails, following } = this;
    if (flags[id] !== 0) return;
    flags[id] = QUEUED;
    const cost = this.costs[id];
    following[id] = -1;
    if (heads[cost] < 0) heads[cost] = id;
    else following[tails[cost]] = id;
    tails[cost] = id;
  }

  get hasCheap(): boolean {
    return this.heads[0] >= 0;
  }

  /** The next propagator to run, or -1. */
  take(): number {
    const { flags, heads } = this;
    for (let cost = 0; cost < COSTS; cost++) {
      for (let id = heads[cost]; id >= 0; id = heads[cost]) {
        heads[cost] = this.following[id];
        const others = flags[id] & ~QUEUED;
        flags[id] = others;
        if (others === 0) return id;
      }
    }
    return -1;
  }

  retire(id: number): void {
    if ((this.flags[id] & RETIRED) !== 0) return;
    this.flags[id] |= RETIRED;
    this.retired[this.retiredCount++] = id;
  }

  push(): void {
    this.marks.push(this.retiredCount);
  }

  /** Empties the lists, and brings back those that have retired since the last `push`. */
  pop(): void {
    const { flags, retired, heads, following } = this;
    for (let cost = 0; cost < COSTS; cost++) {
      for (let id = heads[cost]; id >= 0; id = following[id]) flags[id] &= ~QUEUED;
      heads[cost] = -1;
    }
    const mark = this.marks.pop() as number;
    for (let at = mark; at < this.retiredCount; at++) flags[retired[at]] &= ~RETIRED;
    this.retiredCount = mark;
  }

  waiting(): number[] {
    const ids: number[] = [];
    for (const head of this.heads) for (let id = head; id >= 0; id = this.following[id]) ids.push(id);
    return ids;
  }
}
