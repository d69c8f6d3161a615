import { CHANGED } from "../store/domains.js";
import { MODERATE, Propagator } from "../store/propagator.js";
import type { Store } from "../store/store.js";
import { Marks } from "./marks.js";

/** As `Table`, where a bitset of rows for each value would fill the memory. It goes through the live rows (STR). */
export class RowScan extends Propagator {
  /** The first `state[slot]` were valid at the last run. */
  private readonly rows: (readonly number[])[];
  private readonly slot: number;
  private readonly marks: readonly Marks[];

  constructor(
    store: Store,
    private readonly cells: readonly number[],
    rows: readonly (readonly number[])[],
  ) {
    super(store, MODERATE, true);
    const firsts = cells.map((cell) => cells.indexOf(cell));
    this.rows = rows.filter((row) => firsts.every((first, i) => row[first] === row[i]));
    this.slot = store.state.allocate(1, this.rows.length);
    this.marks = cells.map((cell) => new Marks(store, cell));
    for (const cell of cells) this.watch(cell, CHANGED);
  }

  propagate(): boolean {
    const { store, cells, rows, marks } = this;
    let live = store.state.get(this.slot);
    store.work(live * cells.length);
    for (const each of marks) each.clear();
    for (let at = live - 1; at >= 0; at--) {
      const row = rows[at];
      if (cells.every((cell, i) => store.has(cell, row[i]))) for (const [i, each] of marks.entries()) each.add(row[i]);
      else {
        rows[at] = rows[--live];
        rows[live] = row;
      }
    }
    store.state.set(this.slot, live);
    return live > 0 && marks.every((each) => each.keep());
  }
}
