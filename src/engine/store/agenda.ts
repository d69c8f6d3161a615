/** A propagator with any of these flags is not scheduled. */
const QUEUED = 1;
export const INACTIVE = 2;
export const RETIRED = 4;
export const ASLEEP: number = INACTIVE | RETIRED;

const COSTS = 3;

/** The propagators that wait to run: one first-in, first-out list for each cost. */
export class Agenda {
  flags: Uint8Array = new Uint8Array(0);
  readonly idempotent: number[] = [];
  private readonly costs: number[] = [];
  private following: Int32Array = new Int32Array(0);
  private readonly heads: Int32Array = new Int32Array(COSTS).fill(-1);
  private readonly tails: Int32Array = new Int32Array(COSTS);

  add(cost: number, idempotent: boolean): void {
    this.costs.push(cost);
    this.idempotent.push(idempotent ? 1 : 0);
  }

  seal(): void {
    this.flags = new Uint8Array(this.costs.length);
    this.following = new Int32Array(this.costs.length);
  }

  schedule(id: number): void {
    if (this.flags[id] !== 0) return;
    this.flags[id] = QUEUED;
    const cost = this.costs[id];
    this.following[id] = -1;
    if (this.heads[cost] < 0) this.heads[cost] = id;
    else this.following[this.tails[cost]] = id;
    this.tails[cost] = id;
  }

  get hasCheap(): boolean {
    return this.heads[0] >= 0;
  }

  /** The next propagator to run, or -1. */
  take(): number {
    for (let cost = 0; cost < COSTS; cost++) {
      for (let id = this.heads[cost]; id >= 0; id = this.heads[cost]) {
        this.heads[cost] = this.following[id];
        this.flags[id] &= ~QUEUED;
        if (this.flags[id] === 0) return id;
      }
    }
    return -1;
  }

  clear(): void {
    while (this.take() >= 0);
  }

  waiting(): number[] {
    const ids: number[] = [];
    for (const head of this.heads) for (let id = head; id >= 0; id = this.following[id]) ids.push(id);
    return ids;
  }
}
