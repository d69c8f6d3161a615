import * as R from "../../model/ranges.js";
import { CHANGED } from "../store/domains.js";
import { MODERATE, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";

interface Column {
  readonly cell: number;
  /** The values that occur, in increasing order. */
  readonly values: readonly number[];
  /** Indices of values. The first `state[slot]` of them were in the cell at the last run. */
  readonly live: Int32Array;
  readonly slot: number;
  /** For each value, a bitset of the rows that have it. */
  readonly supports: Int32Array;
  /** For each value, the word in which a live row was last found. */
  readonly residues: Int32Array;
}

/** The cells take the values of one of the rows. Domain consistent, also if a cell occurs twice, by Compact-Table. */
export class Table extends Propagator {
  private readonly columns: Column[];
  private readonly width: number;
  /** The state: the bitset of live rows from `rowsSlot`, and at `limitSlot` how many of its words are not 0. */
  private readonly rowsSlot: number;
  private readonly limitSlot: number;
  /** Whether the cells have lost the values that are in no row. */
  private readonly startedSlot: number;
  /** The indices of the words, those that are not 0 first. */
  private readonly order: Int32Array;
  private readonly mask: Int32Array;

  constructor(store: Store, cells: readonly number[], allRows: readonly (readonly number[])[]) {
    super(store, MODERATE, true);
    const firsts = cells.map((cell) => cells.indexOf(cell));
    const rows = allRows.filter((row) =>
      cells.every((cell, i) => store.has(cell, row[i]) && row[i] === row[firsts[i]]),
    );
    const width = (rows.length + 31) >> 5;
    this.width = width;
    this.steps += rows.length;
    this.rowsSlot = store.state.allocate(width, -1);
    if (rows.length % 32 !== 0) store.state.values[this.rowsSlot + width - 1] = ~(-1 << rows.length);
    this.limitSlot = store.state.allocate(1, width);
    this.order = Int32Array.from({ length: width }, (_, k) => k);
    this.mask = new Int32Array(width);
    this.columns = cells.flatMap((cell, i) => {
      if (firsts[i] !== i || store.isFixed(cell)) return [];
      store.work(16 * rows.length);
      const values = [...new Set(rows.map((row) => row[i]))].sort((a, b) => a - b);
      const indices = new Map(values.map((value, index) => [value, index]));
      const supports = new Int32Array(values.length * width);
      for (const [r, row] of rows.entries()) supports[(indices.get(row[i]) as number) * width + (r >> 5)] |= 1 << r;
      this.watch(cell, CHANGED);
      const live = Int32Array.from(values, (_, index) => index);
      const slot = store.state.allocate(1, values.length);
      return [{ cell, values, live, slot, supports, residues: new Int32Array(values.length) }];
    });
    this.startedSlot = store.state.allocate(1);
  }

  propagate(): boolean {
    const { store, columns } = this;
    const state = store.state;
    if (state.values[this.startedSlot] === 0) {
      if (this.width === 0 || !columns.every(({ cell, values }) => store.restrict(cell, R.fromValues(values))))
        return false;
      state.set(this.startedSlot, 1);
    }
    let changes = 0;
    let changed = -1;
    for (let i = 0; i < columns.length; i++) {
      if (store.size(columns[i].cell) === state.values[columns[i].slot]) continue;
      if (!this.dropRows(columns[i])) return false;
      changes++;
      changed = i;
    }
    for (let i = 0; i < columns.length && changes > 0; i++) {
      if ((changes > 1 || i !== changed) && !this.dropValues(columns[i])) return false;
    }
    return true;
  }

  /** Drops the rows whose value the cell has lost. False if none is left. */
  private dropRows({ cell, values, live, slot, supports }: Column): boolean {
    const { store, order, mask, width, rowsSlot } = this;
    const state = store.state;
    const before = state.values[slot];
    let count = before;
    for (let at = before - 1; at >= 0; at--) {
      const index = live[at];
      if (store.has(cell, values[index])) continue;
      live[at] = live[--count];
      live[count] = index;
    }
    state.set(slot, count);
    const byLost = before - count < count;
    const words = state.values[this.limitSlot];
    for (let k = 0; k < words; k++) mask[k] = 0;
    for (let at = byLost ? count : 0, end = byLost ? before : count; at < end; at++) {
      const row = live[at] * width;
      for (let k = 0; k < words; k++) mask[k] |= supports[row + order[k]];
    }
    let limit = words;
    for (let k = words - 1; k >= 0; k--) {
      const word = order[k];
      const old = state.values[rowsSlot + word];
      const kept = old & (byLost ? ~mask[k] : mask[k]);
      if (kept === old) continue;
      state.set(rowsSlot + word, kept);
      if (kept !== 0) continue;
      order[k] = order[--limit];
      order[limit] = word;
    }
    if (limit !== words) state.set(this.limitSlot, limit);
    return limit > 0;
  }

  /** Removes the values that are in no live row. */
  private dropValues({ cell, values, live, slot, supports, residues }: Column): boolean {
    const { store, order, width, rowsSlot } = this;
    const state = store.state.values;
    const words = state[this.limitSlot];
    const before = state[slot];
    let count = before;
    for (let at = before - 1; at >= 0 && before > 1; at--) {
      const index = live[at];
      const row = index * width;
      if ((supports[row + residues[index]] & state[rowsSlot + residues[index]]) !== 0) continue;
      let k = 0;
      while (k < words && (supports[row + order[k]] & state[rowsSlot + order[k]]) === 0) k++;
      if (k < words) residues[index] = order[k];
      else {
        if (!store.remove(cell, values[index])) return false;
        live[at] = live[--count];
        live[count] = index;
      }
    }
    if (count !== before) store.state.set(slot, count);
    return true;
  }
}
