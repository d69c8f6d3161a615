import type { Inequality, Runnable } from "./runnable.js";
import type { Store } from "./store.js";
import { UNTAGGED } from "./watchers.js";

/** Cheaper propagators run first. */
export const CHEAP = 0;
export const MODERATE = 1;
export const COSTLY = 2;

/**
 * Prunes the cells of one relation. Constructing it adds it to the store; the constructor calls `watch` and narrows
 * nothing. State that must survive backtracking goes in `store.state`.
 *
 * Every propagator removes no solution, and fails when its cells are all fixed to a non-solution.
 */
export abstract class Propagator implements Runnable {
  readonly id: number;
  /** Roughly how many cells a run looks at, so that the store can tell when to read the clock. */
  steps: number = 4;

  /** Unless it is `idempotent`, it is woken by its own pruning too. */
  constructor(
    protected readonly store: Store,
    readonly cost: number = CHEAP,
    readonly idempotent: boolean = false,
  ) {
    this.id = store.add(this);
  }

  /** False if the relation cannot hold. It is called once at the start, and then after watched events. */
  abstract propagate(): boolean;

  /** Hears of an event on a cell that was watched with a tag, and says whether to run. It must not narrow. */
  notify(_tag: number): boolean {
    return true;
  }

  /** Whether the first run can be skipped, because it is sure to do nothing. */
  startsAtFixpoint(): boolean {
    return false;
  }

  /** Called before the first run, and whenever calls of `notify` may have been missed. */
  resync(): void {}

  /** Linear inequalities that the relation implies within the present domains. */
  inequalities(): Inequality[] {
    return [];
  }

  /** `events` is `FIXED`, `MIN`, `MAX`, `BOUNDS` or `CHANGED`. A `tag` from 0 asks for calls of `notify`. */
  protected watch(cell: number, events: number, tag: number = UNTAGGED): void {
    this.steps += this.cost === COSTLY ? 32 : 1;
    this.store.work(1);
    if (!this.store.isFixed(cell)) this.store.watchers.add(cell, this.id, events, tag);
  }
}
