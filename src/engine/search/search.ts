import { Unfinished } from "../../model/errors.js";
import { GE, impose, LE } from "../store/literal.js";
import type { Store } from "../store/store.js";
import type { Brancher, Decision } from "./branchers.js";
import { narrowByElimination } from "./elimination.js";
import type { Objective } from "./objective.js";
import type { Strategy } from "./strategy.js";

/** A choice whose right branch is still to come, and how far the branchers had got when it was made. */
interface Choice extends Decision {
  brancher: number;
  position: number;
}

/**
 * Sees each node before the search does, with the store at the fixpoint of the node's parent, or untouched at the
 * root. `narrow` makes the node's own decision. It must leave the store as it found it.
 */
export type Visitor = (narrow: () => boolean, isRoot: boolean) => void;

/** Depth-first search with binary branching, and branch and bound. */
export class Search {
  nodes: number = 0;
  failures: number = 0;
  peakDepth: number = 0;
  visitor: Visitor | undefined = undefined;
  private readonly branchers: readonly Brancher[];
  /** The first `depth` are in use. The rest are kept to be used again. */
  private readonly choices: Choice[] = [];
  private depth: number = 0;
  private brancher: number = 0;
  private position: number = 0;
  /** The kind of node to enter. A `leap` starts again from the top, with the objective's next target. */
  private next: "root" | "left" | "right" | "leap" = "root";
  /** Whether the store has a choice point for a leap, beneath those of the choices. */
  private isInLeap: boolean = false;
  /** From entering a node until it is decided. A pause or the end of the budget may come in between. */
  private isInNode: boolean = false;
  private hasEliminated: boolean = false;

  constructor(
    private readonly store: Store,
    private readonly strategy: Strategy,
    private readonly objective: Objective | undefined,
  ) {
    this.branchers = [...strategy.branchers, strategy.completion];
    // Weights go to the propagator that fails first, so they need the order to stay as it is.
    store.watchers.dropsDead = strategy.weights === undefined;
  }

  get isExhausted(): boolean {
    return this.next === "right" && this.depth === 0 && !this.isInNode;
  }

  /** Explores until the store holds a solution, and then returns true, or until soon after the clock reads `deadline`. */
  run(nodeLimit: number, deadline: number): boolean {
    const { store, objective } = this;
    store.deadline = deadline;
    while (this.canGoOn(nodeLimit)) {
      const consistent = (store.paused || this.enter()) && this.propagate();
      if (store.overflowed) throw new Unfinished("a value exceeds 2^53");
      if (store.paused) break;
      if (!consistent) {
        this.failures++;
        this.strategy.weights?.blame(store.running);
      } else if (this.depth === 0) objective?.noteFloor();
      this.next = consistent && this.decide() ? "left" : "right";
      this.isInNode = false;
      if (consistent && this.next === "right") return true;
      if (this.isInLeap && this.isExhausted && objective) {
        objective.refute();
        if (objective.hasGap) this.next = "leap";
      }
    }
    return false;
  }

  canGoOn(nodeLimit: number): boolean {
    return this.store.paused || (!this.isExhausted && this.nodes < nodeLimit);
  }

  /** To be called when a solution has been read, to move on to those that differ from it or are better. */
  leaveSolution(): void {
    const { objective } = this;
    objective?.improve();
    const leaps = objective?.isLeaping === true && (this.isInLeap || this.depth > 0);
    const completion = this.branchers.length - 1;
    for (; this.depth > 0 && (leaps || this.choices[this.depth - 1].brancher === completion); this.depth--)
      this.store.pop();
    if (leaps && objective.hasGap) this.next = "leap";
  }

  private propagate(): boolean {
    const { store } = this;
    if (!store.propagate()) return false;
    const { stalled } = store.watchers;
    if (stalled === undefined || store.paused || this.hasEliminated) return true;
    this.hasEliminated = true;
    return narrowByElimination(store, stalled) && store.propagate();
  }

  /** Prepares the next choice. False if every cell is fixed. */
  private decide(): boolean {
    for (; this.brancher < this.branchers.length; this.brancher++, this.position = 0) {
      const brancher = this.branchers[this.brancher];
      const from = this.position;
      while (this.position < brancher.length && brancher.isFixed(this.position)) this.position++;
      this.store.work(1 + this.position - from);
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
    const { store, next } = this;
    if (next === "left") {
      this.peakDepth = Math.max(this.peakDepth, ++this.depth);
      store.push();
    } else if (next === "right") {
      ({ brancher: this.brancher, position: this.position } = this.choices[--this.depth]);
      store.pop();
    } else if (next === "leap") {
      if (this.isInLeap) store.pop();
      store.push();
      this.isInLeap = true;
      this.brancher = 0;
      this.position = 0;
    }
    this.isInNode = true;
    this.hasEliminated = false;
    if (this.visitor !== undefined) this.visitor(this.narrow.bind(this), next === "root");
    this.nodes++;
    return this.narrow();
  }

  private narrow(): boolean {
    const { store, next } = this;
    if (next === "left" || next === "right") {
      const { cell, op, value } = this.choices[next === "left" ? this.depth - 1 : this.depth];
      if (next === "left") return impose(store, cell, op, value);
      if (!impose(store, cell, op ^ 1, op === LE ? value + 1 : op === GE ? value - 1 : value)) return false;
    }
    return this.objective?.impose() ?? true;
  }
}
