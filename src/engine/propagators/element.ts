import { CHANGED } from "../store/domains.js";
import { MODERATE, Propagator } from "../store/propagator.js";
import type { Inequality } from "../store/runnable.js";
import type { Store } from "../store/store.js";
import { guardedBy } from "../store/watchers.js";
import { equate, meets } from "./equality.js";
import { Marks } from "./marks.js";
import { inequalitiesOf } from "./sum.js";

/** `result = cells[index - first]`, or 0 if there is no such cell. Domain consistent if no open cell occurs twice. */
export class Element extends Propagator {
  private readonly marks: Marks;

  constructor(
    store: Store,
    private readonly index: number,
    private readonly first: number,
    private readonly cells: readonly number[],
    private readonly result: number,
  ) {
    super(store, MODERATE, index !== result && !cells.some((cell) => cell === index || cell === result));
    this.marks = new Marks(store, result);
    this.watch(index, CHANGED);
    this.watch(result, CHANGED);
    for (const [i, cell] of cells.entries()) {
      if (store.has(index, first + i))
        this.watch(cell, CHANGED, store.isWide(index) ? i : guardedBy(store, index, first + i));
    }
  }

  override inequalities(): Inequality[] {
    const { store, index, result } = this;
    const chosen = store.isFixed(index) ? this.cells[store.min(index) - this.first] : undefined;
    if (chosen === undefined || chosen === result) return [];
    return inequalitiesOf(store, { cells: [chosen, result], coefficients: [1, -1] }, 0, 0);
  }

  override notify(i: number): boolean {
    return this.store.has(this.index, this.first + i);
  }

  propagate(): boolean {
    const { store, index, first, cells, result, marks } = this;
    const place = store.isFixed(index) ? store.min(index) - first : -1;
    if (place >= 0 && place < cells.length) return this.equateWith(cells[place]);
    const last = first + cells.length - 1;
    marks.clear();
    if (store.min(index) < first || store.max(index) > last) {
      if (store.has(result, 0)) marks.add(0);
      else if (!store.setMin(index, first) || !store.setMax(index, last)) return false;
    }
    for (let i = store.next(index, first - 1); i <= last; i = store.next(index, i)) {
      const cell = cells[i - first];
      const fixed = store.isFixed(cell);
      if (fixed ? !store.has(result, store.min(cell)) : !meets(store, result, cell, 0)) {
        if (!store.remove(index, i)) return false;
      } else if (fixed) marks.add(store.min(cell));
      else marks.addValuesOf(cell);
    }
    const chosen = store.min(index);
    if (store.isFixed(index) && chosen >= first && chosen <= last) return this.equateWith(cells[chosen - first]);
    return marks.keep();
  }

  private equateWith(cell: number): boolean {
    const { store, result } = this;
    return equate(store, result, cell, 0) && (!store.isFixed(result) || store.entailed());
  }
}
