import { CHANGED } from "../store/domains.js";
import { COSTLY, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";
import { mayHaveHallSet } from "./hall.js";

/** In place of a component: the cell can pass its value on along a path that ends at a value nobody is matched to. */
const FREE = -1;
const ON_STACK = -2;
/** With more open cells it gives up: the work is quadratic, and it recurses once for each. */
const MOST_OPEN = 3000;

/**
 * The cells, of which none occurs twice, all differ. Domain consistent (Régin) beside `DistinctValues`, which runs
 * first, so only the open cells matter. The graph is on cells: `i → j` if `i` has the value that `j` is matched to.
 * The work is therefore independent of the widths of the domains.
 */
export class DistinctDomain extends Propagator {
  /** The last matching, by position in `cells`. It is repaired at each run, so it needs no trail. */
  private readonly remembered: Float64Array;
  private count: number = 0;
  /** The rest are by position among the open cells. */
  private readonly open: Int32Array;
  private readonly matched: Float64Array;
  private readonly visited: Int32Array;
  private readonly component: Int32Array;
  private readonly stack: Int32Array;
  private clock: number = 0;
  private height: number = 0;

  constructor(
    store: Store,
    private readonly cells: readonly number[],
  ) {
    super(store, COSTLY, true);
    const n = cells.length;
    this.remembered = new Float64Array(n).fill(Number.NaN);
    this.open = new Int32Array(n);
    this.matched = new Float64Array(n);
    this.visited = new Int32Array(n);
    this.component = new Int32Array(n);
    this.stack = new Int32Array(n);
    for (const cell of cells) this.watch(cell, CHANGED);
  }

  propagate(): boolean {
    const { store, cells, open, matched, visited, component } = this;
    if (!mayHaveHallSet(store, cells, visited)) return true;
    if (cells.length > MOST_OPEN && cells.filter((cell) => !store.isFixed(cell)).length > MOST_OPEN) {
      store.giveUp();
      return true;
    }
    if (!this.match()) return false;
    const count = this.count;
    visited.fill(0, 0, count);
    this.clock = 0;
    this.height = 0;
    let components = 0;
    for (let i = 0; i < count; i++) if (visited[i] === 0) this.explore(i);
    for (let j = 0; j < count; j++) if (component[j] !== component[0]) components++;
    for (let j = 0; j < count && components > 0; j++) {
      if (component[j] === FREE) continue;
      store.work(count);
      for (let i = 0; i < count; i++) {
        if (component[i] !== component[j] && !store.remove(cells[open[i]], matched[j])) return false;
      }
    }
    return true;
  }

  private match(): boolean {
    const { store, cells, open, matched, remembered } = this;
    this.count = 0;
    for (let at = 0; at < cells.length; at++) {
      const value = remembered[at];
      remembered[at] = Number.NaN;
      if (store.isFixed(cells[at])) continue;
      open[this.count] = at;
      matched[this.count++] = !Number.isNaN(value) && store.has(cells[at], value) ? value : Number.NaN;
    }
    let complete = true;
    for (let i = 0; i < this.count && complete; i++) {
      if (!Number.isNaN(matched[i])) continue;
      this.visited.fill(0, 0, this.count);
      complete = this.augment(i);
    }
    for (let i = 0; i < this.count; i++) remembered[open[i]] = matched[i];
    return complete;
  }

  private isMatched(value: number): boolean {
    this.store.work(this.count);
    for (let j = 0; j < this.count; j++) if (this.matched[j] === value) return true;
    return false;
  }

  private augment(i: number): boolean {
    const { store, matched, visited } = this;
    const cell = this.cells[this.open[i]];
    visited[i] = 1;
    const downwards = store.min(cell) === -Infinity;
    let value = downwards ? store.previous(cell, 0) : store.min(cell);
    while (Number.isFinite(value) && this.isMatched(value)) {
      value = downwards ? store.previous(cell, value) : store.next(cell, value);
    }
    for (let j = 0; j < this.count && !Number.isFinite(value); j++) {
      const taken = matched[j];
      if (visited[j] === 0 && !Number.isNaN(taken) && store.has(cell, taken) && this.augment(j)) value = taken;
    }
    if (Number.isFinite(value)) matched[i] = value;
    return Number.isFinite(value);
  }

  /** Tarjan's algorithm, returning the earliest visit that `i` reaches. Reaching a free value counts as visit 0. */
  private explore(i: number): number {
    const { store, matched, visited, component, stack, count } = this;
    const cell = this.cells[this.open[i]];
    const bottom = this.height;
    store.work(count);
    visited[i] = ++this.clock;
    component[i] = ON_STACK;
    stack[this.height++] = i;
    let earliest = visited[i];
    let edges = 0;
    for (let j = 0; j < count; j++) {
      if (!store.has(cell, matched[j])) continue;
      edges++;
      if (visited[j] === 0) earliest = Math.min(earliest, this.explore(j));
      else if (component[j] === ON_STACK) earliest = Math.min(earliest, visited[j]);
      else if (component[j] === FREE) earliest = 0;
    }
    if (store.size(cell) > edges) earliest = 0;
    // Whatever is on the stack reaches a cell that is being explored, and so is free if `i` is.
    if (earliest === 0 ? bottom === 0 : earliest === visited[i]) {
      while (this.height > bottom) component[stack[--this.height]] = earliest === 0 ? FREE : i;
    }
    return earliest;
  }
}
