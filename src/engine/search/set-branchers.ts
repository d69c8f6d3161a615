import { NE } from "../store/literal.js";
import type { Store } from "../store/store.js";
import type { Brancher, Decision, Guides, ValueOrder, VariableOrder } from "./branchers.js";

/** A set variable: its undecided elements in increasing order, and their cells. */
export interface SetCells {
  readonly elements: readonly number[];
  readonly cells: readonly number[];
}

/** A set's size is the number of its undecided elements, and its bounds are the least and the greatest of those. */
export class SetBrancher implements Brancher {
  readonly length: number;

  constructor(
    private readonly store: Store,
    private readonly sets: readonly SetCells[],
    private readonly variables: VariableOrder,
    private readonly values: ValueOrder,
    private readonly guides: Guides,
  ) {
    this.length = sets.length;
  }

  isFixed(position: number): boolean {
    return this.openAt(this.sets[position], false) < 0;
  }

  choose(first: number, decision: Decision): number {
    const { sets, values } = this;
    let best = sets[first];
    let least = this.score(first);
    for (let i = first + 1; i < sets.length && this.variables !== "input_order"; i++) {
      const score = this.isFixed(i) ? Infinity : this.score(i);
      if (score >= least) continue;
      least = score;
      best = sets[i];
    }
    decision.cell =
      values === "indomain_random"
        ? this.guides.dice.pick(best.cells.filter((cell) => !this.store.isFixed(cell)))
        : best.cells[this.openAt(best, values === "indomain_max" || values === "outdomain_max")];
    decision.op = NE;
    decision.value = values === "outdomain_min" || values === "outdomain_max" ? 1 : 0;
    return least;
  }

  /** The position of the first, or the last, undecided element, or -1. */
  private openAt({ cells }: SetCells, last: boolean): number {
    for (let i = 0; i < cells.length; i++) {
      const at = last ? cells.length - 1 - i : i;
      if (this.store.isFixed(cells[at])) continue;
      this.store.work(i);
      return at;
    }
    return -1;
  }

  private score(position: number): number {
    const set = this.sets[position];
    const { variables } = this;
    if (variables === "input_order") return 0;
    if (variables === "smallest") return set.elements[this.openAt(set, false)];
    if (variables === "largest") return -set.elements[this.openAt(set, true)];
    let open = 0;
    this.store.work(set.cells.length);
    for (const cell of set.cells) if (!this.store.isFixed(cell)) open++;
    if (variables === "dom_w_deg") return open / this.guides.weightAt(position);
    return variables === "anti_first_fail" ? -open : open;
  }
}

/** Chooses among integers and sets together, as the paper does on two viewpoints. Ties go to an integer. */
export class MixedBrancher implements Brancher {
  readonly length: number;
  private readonly rival: Decision = { cell: 0, op: 0, value: 0 };

  constructor(
    private readonly integers: Brancher,
    private readonly sets: Brancher,
  ) {
    this.length = integers.length + sets.length;
  }

  isFixed(position: number): boolean {
    const { integers } = this;
    return position < integers.length ? integers.isFixed(position) : this.sets.isFixed(position - integers.length);
  }

  choose(first: number, decision: Decision): number {
    const { integers, sets, rival } = this;
    if (first >= integers.length) return sets.choose(first - integers.length, decision);
    const score = integers.choose(first, decision);
    let open = 0;
    while (open < sets.length && sets.isFixed(open)) open++;
    const other = open < sets.length ? sets.choose(open, rival) : Infinity;
    if (other < score) Object.assign(decision, rival);
    return Math.min(score, other);
  }
}
