import type { Dice } from "../../model/dice.js";
import { midpoint } from "../propagators/support-search.js";
import { EQ, GE, LE, NE } from "../store/literal.js";
import type { Store } from "../store/store.js";

export const VARIABLE_ORDERS = [
  "input_order",
  "first_fail",
  "anti_first_fail",
  "smallest",
  "largest",
  "max_regret",
  "dom_w_deg",
] as const;
export const VALUE_ORDERS = [
  "indomain_min",
  "indomain_max",
  "indomain_median",
  "indomain_middle",
  "indomain_split",
  "indomain_reverse_split",
  "indomain_random",
  "outdomain_min",
  "outdomain_max",
] as const;

export type VariableOrder = (typeof VARIABLE_ORDERS)[number];
export type ValueOrder = (typeof VALUE_ORDERS)[number];

/** The left branch of a binary choice. The right branch is its negation. */
export interface Decision {
  cell: number;
  op: number;
  value: number;
}

/** Chooses among some variables. Ties go to the earlier one. */
export interface Brancher {
  readonly length: number;
  isFixed(position: number): boolean;
  /** Fills in the decision, given the position of the first variable that is open. Returns the variable's score: the less, the better. */
  choose(first: number, decision: Decision): number;
}

/** What some orders need besides the domains. */
export interface Guides {
  readonly dice: Dice;
  /** The weighted degree of the variable at a position. */
  weightAt(position: number): number;
}

export class IntBrancher implements Brancher {
  readonly length: number;

  constructor(
    private readonly store: Store,
    private readonly cells: readonly number[],
    private readonly variables: VariableOrder,
    private readonly values: ValueOrder,
    private readonly guides: Guides,
  ) {
    this.length = cells.length;
  }

  isFixed(position: number): boolean {
    return this.store.isFixed(this.cells[position]);
  }

  choose(first: number, decision: Decision): number {
    const { store, values } = this;
    const position = this.select(first);
    const cell = this.cells[position];
    const downwards = values === "indomain_max" || values === "outdomain_max" || values === "indomain_reverse_split";
    const end = downwards ? store.max(cell) : store.min(cell);
    const central = values === "indomain_median" || values === "indomain_middle" || values === "indomain_random";
    decision.cell = cell;
    if (!Number.isFinite(end) || (central && store.max(cell) === Infinity)) {
      // There is no first value to try, so the half nearer to 0 goes first.
      decision.op = store.min(cell) === -Infinity ? GE : LE;
      decision.value = midpoint(store, cell) + (decision.op === GE && store.max(cell) < Infinity ? 1 : 0);
    } else if (values === "indomain_split" || values === "indomain_reverse_split") {
      decision.op = downwards ? GE : LE;
      decision.value = midpoint(store, cell) + (downwards ? 1 : 0);
    } else {
      decision.op = values === "outdomain_min" || values === "outdomain_max" ? NE : EQ;
      decision.value = central ? this.inner(cell) : end;
    }
    return this.score(position);
  }

  private select(first: number): number {
    const { store, cells, variables } = this;
    let best = first;
    if (variables === "input_order") return best;
    store.work(cells.length - first);
    const ideal = variables === "first_fail" ? 2 : -Infinity;
    let least = this.score(best);
    for (let i = first + 1; i < cells.length && least > ideal; i++) {
      if (store.isFixed(cells[i])) continue;
      const score = this.score(i);
      if (score >= least) continue;
      least = score;
      best = i;
    }
    return best;
  }

  private score(position: number): number {
    const { store, variables } = this;
    const cell = this.cells[position];
    if (variables === "input_order") return 0;
    if (variables === "first_fail") return store.size(cell);
    if (variables === "anti_first_fail") return -store.size(cell);
    if (variables === "dom_w_deg") return store.size(cell) / this.guides.weightAt(position);
    if (variables === "smallest") return store.min(cell);
    if (variables === "largest") return -store.max(cell);
    return store.min(cell) === -Infinity ? -1 : store.min(cell) - store.next(cell, store.min(cell));
  }

  /** The median is the lower one, of two in the middle. */
  private inner(cell: number): number {
    if (this.values === "indomain_middle") return this.middle(cell);
    const size = this.store.size(cell);
    return this.nth(
      cell,
      this.values === "indomain_random" ? this.guides.dice.below(size) : Math.floor((size - 1) / 2),
    );
  }

  private nth(cell: number, rank: number): number {
    const { store } = this;
    let steps = rank;
    if (store.isWide(cell)) {
      for (const [low, high] of store.ranges(cell)) {
        if (steps <= high - low) return low + steps;
        steps -= high - low + 1;
      }
    }
    let value = store.min(cell);
    for (; steps > 0; steps--) value = store.next(cell, value);
    return value;
  }

  /** The value nearest to the mean of the bounds. */
  private middle(cell: number): number {
    const { store } = this;
    const below = store.previous(cell, midpoint(store, cell) + 1);
    const above = store.next(cell, below);
    return store.max(cell) - below <= above - store.min(cell) ? below : above;
  }
}
