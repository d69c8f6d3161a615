import type { Term } from "../model/families/term.js";
import { integer, misuse } from "./misuse.js";
import { type AnyNode, termOf } from "./symbolic.js";
import { type IntLike, IntTerm, nodeOf } from "./terms.js";

/** Variables or data indexed from 1, as on the page: `x(1)` is the first. */
export interface Vector<T> extends Iterable<T> {
  (i: IntLike): T;
}

/** Variables or data indexed from 1 by row and column. It iterates row by row. */
export interface Matrix<T> extends Iterable<T> {
  (i: IntLike, j: IntLike): T;
  row(i: number): T[];
  column(j: number): T[];
  readonly rows: readonly (readonly T[])[];
}

/** A declared array. */
export interface Layout<T> {
  readonly name: string;
  readonly sizes: readonly number[];
  /** The sizes as they were given. */
  readonly stated: readonly IntLike[];
  /** An array of data has none to list: their values would pass for constants of the model. */
  readonly cells: readonly T[] | undefined;
  /** Its cells or its size depend on parameters, so every access is symbolic. */
  readonly isParametric: boolean;
  symbolic(indices: readonly Term[], parts: readonly AnyNode[]): T;
}

const layouts: WeakMap<object, Layout<unknown>> = new WeakMap();

/** The sizes of a whole array that depends on parameters. Undefined for any other value. */
export function parametricSizes(array: unknown): readonly IntLike[] | undefined {
  const layout = layouts.get(array as object);
  return layout?.isParametric ? layout.stated : undefined;
}

/** The sizes of a whole array. Undefined for any other value, such as a list. */
export const statedSizes = (array: unknown): readonly IntLike[] | undefined => layouts.get(array as object)?.stated;

function offset(name: string, index: unknown, size: number): number {
  const i = integer(index, `an integer index of ${name}`);
  if (i < 1 || i > size) throw misuse(`index ${i} of ${name} is outside 1..${size}`);
  return i - 1;
}

/** The place of a cell in row-major order. */
export function placeOf(name: string, sizes: readonly number[], indices: readonly unknown[]): number {
  return sizes.reduce((place, size, k) => place * size + offset(name, indices[k], size), 0);
}

function cell<T>({ name, sizes, cells, isParametric, symbolic }: Layout<T>, indices: readonly IntLike[]): T {
  if (!indices.some((i) => i instanceof IntTerm)) {
    const place = placeOf(name, sizes, indices);
    if (cells && !isParametric) return cells[place];
  }
  const nodes = indices.map(nodeOf);
  return symbolic(nodes.map(termOf), nodes);
}

function listed<T>({ name, cells }: Layout<T>): readonly T[] {
  if (!cells) throw misuse(`${name} is data and cannot be listed: index it within forall or sumOver`);
  return cells;
}

export function vector<T>(layout: Layout<T>): Vector<T> {
  const array = Object.assign((i: IntLike): T => cell(layout, [i]), {
    [Symbol.iterator]: (): Iterator<T> => listed(layout).values(),
  });
  layouts.set(array, layout);
  return array;
}

export function matrix<T>(layout: Layout<T>): Matrix<T> {
  const { name, cells = [] } = layout;
  const [height, width] = layout.sizes;
  const rows = Array.from({ length: height }, (_, i) => cells.slice(i * width, (i + 1) * width));
  const rowsOf = (): readonly (readonly T[])[] => (listed(layout) ? rows : []);
  const array = Object.assign((i: IntLike, j: IntLike): T => cell(layout, [i, j]), {
    [Symbol.iterator]: (): Iterator<T> => listed(layout).values(),
    row: (i: number): T[] => [...rowsOf()[offset(name, i, height)]],
    column: (j: number): T[] => rowsOf().map((row) => row[offset(name, j, width)]),
    rows,
  });
  if (!layout.cells) Object.defineProperty(array, "rows", { get: rowsOf });
  layouts.set(array, layout);
  return array;
}
