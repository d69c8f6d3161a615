import type { Store } from "../store/store.js";

/** A domain larger than this is halved instead of being tried value by value. */
const SPLIT_ABOVE = 32;
const DEEPEST = 2000;

/** A value at which to cut the open cell in two: into the values up to it, and those above. */
export function midpoint(store: Store, cell: number): number {
  const low = store.min(cell);
  const high = store.max(cell);
  if (Number.isFinite(low) && Number.isFinite(high))
    return low + Math.floor((high - low) / 2 - (high - low > 2 ** 52 ? 1 : 0));
  if (Number.isFinite(low)) return low < 0 ? 0 : Math.min(2 * low + 1, Number.MAX_SAFE_INTEGER - 2);
  return high > 0 ? 0 : Math.max(2 * high - 1, 2 - Number.MAX_SAFE_INTEGER);
}

/** Looks for one solution of a small private store, within a limit on the work. */
export class SupportSearch {
  /** What is left to spend, in runs of a small propagator. */
  work: number = 0;
  /** The values that already have a support, for each of the first cells. The search prefers others. */
  supported: Set<number>[] = [];
  private target: number = -1;
  private sign: number = 1;

  constructor(private readonly store: Store) {}

  /**
   * The values of all cells in a solution, `none` if there is none, or undefined if the work ran out.
   * With a `target`, the solution has its least value, or its greatest if `sign` is -1. The store is left as it was.
   */
  find(narrow: () => boolean, target: number = -1, sign: number = 1): number[] | "none" | undefined {
    this.target = target;
    this.sign = sign;
    return this.attempt(narrow, 0);
  }

  private attempt(narrow: () => boolean, depth: number): number[] | "none" | undefined {
    const { store } = this;
    if (this.work <= 0 || depth > DEEPEST) return undefined;
    const before = store.propagations;
    store.push();
    const consistent = narrow() && store.propagate();
    const cellsPerRun = store.count / (1 + store.propagators.length);
    this.work -= 1 + (store.propagations - before) * (1 + cellsPerRun / 4) + store.count / 32;
    store.work(store.count);
    const found = store.overflowed ? undefined : consistent ? this.branch(depth + 1) : "none";
    store.overflowed = false;
    store.pop();
    return found;
  }

  private branch(depth: number): number[] | "none" | undefined {
    const { store } = this;
    const cell = this.choose();
    if (cell < 0) return Array.from({ length: store.count }, (_, fixed) => store.min(fixed));
    let first: () => boolean;
    let second: () => boolean;
    if (cell === this.target || store.size(cell) > SPLIT_ABOVE) {
      const middle = midpoint(store, cell);
      first = () => store.setMax(cell, middle);
      second = () => store.setMin(cell, middle + 1);
      if (cell === this.target ? this.sign < 0 : store.min(cell) === -Infinity) [first, second] = [second, first];
    } else {
      let value = store.min(cell);
      while (value < store.max(cell) && this.supported[cell]?.has(value)) value = store.next(cell, value);
      first = () => store.fix(cell, value);
      second = () => store.remove(cell, value);
    }
    const found = this.attempt(first, depth);
    return found === "none" ? this.attempt(second, depth) : found;
  }

  /** The target, or the smallest open one of the first cells, or any other open cell, or -1. */
  private choose(): number {
    const { store } = this;
    if (this.target >= 0 && !store.isFixed(this.target)) return this.target;
    let best = -1;
    for (let cell = 0; cell < store.count && (best < 0 || cell < this.supported.length); cell++) {
      if (!store.isFixed(cell) && (best < 0 || store.size(cell) < store.size(best))) best = cell;
    }
    return best;
  }
}
