import { isPair, PairTable } from "../propagators/pair-table.js";
import { RowScan } from "../propagators/row-scan.js";
import { isSmallScope, SmallTable } from "../propagators/small-table.js";
import { Table } from "../propagators/table.js";
import type { Store } from "../store/store.js";

/** The most bits that Compact-Table may take for one constraint: one for each row and value. */
const MOST_BITS: number = 2 ** 29;

/** Chooses the propagator of a table. Each is domain consistent. */
export function postTable(store: Store, cells: readonly number[], rows: readonly (readonly number[])[]): void {
  store.work(rows.length * cells.length);
  const values = cells.reduce((total, cell) => total + Math.min(store.size(cell), rows.length), 0);
  if (isPair(store, cells)) new PairTable(store, cells, rows);
  else if (isSmallScope(store, cells)) new SmallTable(store, cells, rows);
  else new (values * rows.length > MOST_BITS ? RowScan : Table)(store, cells, rows);
}
