import { integer, misuse } from "./misuse.js";

/** Variables indexed from 1, as on the page: `x(1)` is the first. */
export interface Vector<T> extends Iterable<T> {
  (i: number): T;
}

/** Variables indexed from 1 by row and column. It iterates row by row. */
export interface Matrix<T> extends Iterable<T> {
  (i: number, j: number): T;
  row(i: number): T[];
  column(j: number): T[];
  readonly rows: readonly (readonly T[])[];
}

function offset(name: string, index: unknown, size: number): number {
  const i = integer(index, `an integer index of ${name} (for a variable index, use element)`);
  if (i < 1 || i > size) throw misuse(`index ${i} of ${name} is outside 1..${size}`);
  return i - 1;
}

export function vector<T>(name: string, cells: readonly T[]): Vector<T> {
  return Object.assign((i: number): T => cells[offset(name, i, cells.length)], {
    [Symbol.iterator]: (): Iterator<T> => cells.values(),
  });
}

export function matrix<T>(name: string, height: number, width: number, cells: readonly T[]): Matrix<T> {
  const rows = Array.from({ length: height }, (_, i) => cells.slice(i * width, (i + 1) * width));
  return Object.assign((i: number, j: number): T => rows[offset(name, i, height)][offset(name, j, width)], {
    [Symbol.iterator]: (): Iterator<T> => cells.values(),
    row: (i: number): T[] => [...rows[offset(name, i, height)]],
    column: (j: number): T[] => rows.map((row) => row[offset(name, j, width)]),
    rows,
  });
}
