import { BOUNDS, CHANGED } from "../store/domains.js";
import { Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

/**
 * `place - first` is the first position of the greatest cell (`sign` 1) or of the least (`sign` -1).
 * It reasons on the bounds of the cells. The comments speak of the greatest.
 */
export class ExtremePlace extends Propagator {
  constructor(
    store: Store,
    private readonly cells: readonly number[],
    private readonly place: number,
    private readonly first: number,
    private readonly sign: 1 | -1,
  ) {
    super(store);
    for (const cell of cells) this.watch(cell, BOUNDS);
    this.watch(place, CHANGED);
  }

  propagate(): boolean {
    const { store, cells, place, first, sign } = this;
    if (!store.setMin(place, first) || !store.setMax(place, first + cells.length - 1)) return false;
    // The winner must beat the first cell with the greatest lower bound, and no cell may beat the best candidate.
    let rival = 0;
    for (let i = 1; i < cells.length; i++) if (this.low(i) > this.low(rival)) rival = i;
    const toBeat = this.low(rival);
    let best = -1;
    for (let i = 0; i < cells.length; i++) {
      if (this.high(i) < toBeat + (rival < i ? 1 : 0) && !store.remove(place, first + i)) return false;
      if (store.has(place, first + i) && (best < 0 || this.high(i) > this.high(best))) best = i;
    }
    const top = this.high(best);
    for (let i = 0; i < cells.length; i++) {
      const most = sign * (i < best ? top - 1 : top);
      if (!(sign > 0 ? store.setMax(cells[i], most) : store.setMin(cells[i], most))) return false;
    }
    if (!store.isFixed(place)) return true;
    const winner = store.min(place) - first;
    const least = sign * (rival < winner ? toBeat + 1 : toBeat);
    return sign > 0 ? store.setMin(cells[winner], least) : store.setMax(cells[winner], least);
  }

  private low(i: number): number {
    return this.sign > 0 ? this.store.min(this.cells[i]) : -this.store.max(this.cells[i]);
  }

  private high(i: number): number {
    return this.sign > 0 ? this.store.max(this.cells[i]) : -this.store.min(this.cells[i]);
  }
}
