import { Unfinished } from "../../model/errors.js";
import { GE, impose, LE } from "../store/literal.js";
import type { Store } from "../store/store.js";
import type { Brancher, Decision } from "./branchers.js";
import type { Strategy } from "./strategy.js";

/** A cell to make as small as possible if `sign` is 1, and as large if it is -1. */
export interface Objective {
  readonly cell: number;
  readonly sign: number;
}

/** A choice whose right branch is still to come, and how far the branchers had got when it was made. */
interface Choice extends Decision {
  brancher: number;
  position: number;
}

/** Depth-first search with binary branching, and branch and bound. */
export class Search {
  nodes: number = 0;
  failures: number = 0;
  peakDepth: number = 0;
  private readonly branchers: readonly Brancher[];
  /** The first `depth` are in use. The rest are kept to be used again. */
  private readonly choices: Choice[] = [];
  private depth: number = 0;
  private brancher: number = 0;
  private position: number = 0;
  private next: "root" | "left" | "right" = "root";
  private best: number | undefined;

  constructor(
    private readonly store: Store,
    strategy: Strategy,
    private readonly objective: Objective | undefined,
  ) {
    this.branchers = [...strategy.branchers, strategy.completion];
  }

  get isExhausted(): boolean {
    return this.next === "right" && this.depth === 0 && !this.store.paused;
  }

  /** Explores until the store holds a solution, and then returns true, or until soon after the clock reads `deadline`. */
  run(nodeLimit: number, deadline: number): boolean {
    const { store } = this;
    store.deadline = deadline;
    while (this.canGoOn(nodeLimit)) {
      const consistent = (store.paused || this.enter()) && store.propagate();
      if (store.overflowed) throw new Unfinished("a value exceeds 2^53");
      if (store.paused) break;
      if (!consistent) this.failures++;
      this.next = consistent && this.decide() ? "left" : "right";
      if (consistent && this.next === "right") return true;
    }
    return false;
  }

  canGoOn(nodeLimit: number): boolean {
    return this.store.paused || (!this.isExhausted && this.nodes < nodeLimit);
  }

  /** To be called when a solution has been read, to move on to those that differ from it or are better. */
  leaveSolution(): void {
    if (this.objective) this.best = this.store.min(this.objective.cell);
    for (; this.depth > 0 && this.choices[this.depth - 1].brancher === this.branchers.length - 1; this.depth--)
      this.store.pop();
  }

  /** Prepares the next choice. False if every cell is fixed. */
  private decide(): boolean {
    for (; this.brancher < this.branchers.length; this.brancher++, this.position = 0) {
      const brancher = this.branchers[this.brancher];
      while (this.position < brancher.length && brancher.isFixed(this.position)) this.position++;
      if (this.position === brancher.length) continue;
      if (this.depth === this.choices.length) this.choices.push({ cell: 0, op: 0, value: 0, brancher: 0, position: 0 });
      const choice = this.choices[this.depth];
      brancher.choose(this.position, choice);
      choice.brancher = this.brancher;
      choice.position = this.position;
      return true;
    }
    return false;
  }

  private enter(): boolean {
    this.nodes++;
    return this.next === "root" || (this.next === "left" ? this.goLeft() : this.goRight());
  }

  private goLeft(): boolean {
    const { cell, op, value } = this.choices[this.depth++];
    this.peakDepth = Math.max(this.peakDepth, this.depth);
    this.store.push();
    return impose(this.store, cell, op, value);
  }

  private goRight(): boolean {
    const { store, objective, best } = this;
    const { cell, op, value, brancher, position } = this.choices[--this.depth];
    this.brancher = brancher;
    this.position = position;
    store.pop();
    if (!impose(store, cell, op ^ 1, op === LE ? value + 1 : op === GE ? value - 1 : value)) return false;
    return (
      !objective ||
      best === undefined ||
      impose(store, objective.cell, objective.sign > 0 ? LE : GE, best - objective.sign)
    );
  }
}
