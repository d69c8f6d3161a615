import { UNBOUNDED } from "../../model/ranges.js";
import type { Store } from "../store/store.js";

/** After each so many solutions, the pace of improvement is judged. */
const SOLUTIONS_PER_REVIEW = 1000;
/** The pace is too slow if it would take more than this many further reviews to close the gap. */
const MOST_REVIEWS = 100;

/**
 * The bound of branch and bound. It speaks of a cost: the cell's value if `sign` is 1, and its negation if it is -1.
 *
 * Each solution must cost less than the last. Where that creeps through a huge range, it takes to leaping: the search
 * starts again for each target, with a step that doubles until a target is refuted, and then by bisection.
 */
export class Objective {
  /** The least cost that has not been ruled out. */
  private floor: number = -Infinity;
  private best: number = Infinity;
  /** The most that the next solution may cost. */
  private target: number = Infinity;
  /** 0 until it leaps. */
  private step: number = 0;
  private solutions: number = 0;
  private bestAtReview: number = Infinity;

  constructor(
    private readonly store: Store,
    private readonly cell: number,
    private readonly sign: number,
  ) {}

  get isLeaping(): boolean {
    return this.step > 0;
  }

  /** Whether a cost below the best may still be possible. */
  get hasGap(): boolean {
    return this.floor < this.best;
  }

  /** To be called when the store holds all that is left to search. */
  noteFloor(): void {
    if (!this.isLeaping) this.floor = this.leastCost();
  }

  /** Narrows the cell to the target. */
  impose(): boolean {
    const { store, cell, target } = this;
    if (target === Infinity) return true;
    return this.sign > 0 ? store.setMax(cell, target) : store.setMin(cell, 0 - target);
  }

  /** To be called when the store holds a solution. */
  improve(): void {
    this.best = this.leastCost();
    if (this.isLeaping) this.step *= 2;
    else if (this.solutions++ % SOLUTIONS_PER_REVIEW === 0) {
      const progress = this.bestAtReview - this.best;
      if (this.best - this.floor > MOST_REVIEWS * progress) this.step = progress;
      this.bestAtReview = this.best;
    }
    this.aim();
  }

  /** To be called when a leap's search has found no solution. */
  refute(): void {
    this.floor = this.target + 1;
    this.aim();
  }

  private aim(): void {
    const { best, floor } = this;
    const step = Math.min(this.step, Math.floor(best / 2 - Math.max(floor, -UNBOUNDED) / 2));
    this.target = best - Math.max(1, step);
  }

  private leastCost(): number {
    return this.sign > 0 ? this.store.min(this.cell) : 0 - this.store.max(this.cell);
  }
}
