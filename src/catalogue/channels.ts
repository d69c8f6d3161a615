import { and, type Expr, eq, not } from "../model/expr.js";
import { type Definition, define, type SetTerm } from "./definition.js";
import { afford, everyElement, indexing } from "./terms.js";

/** That `left(i, j)` and `right(i, j)` agree, for all places `i` and `j` counted from 0. */
function agree(rows: number, columns: number, sides: (i: number, j: number) => [Expr, Expr]): Expr[] {
  afford(rows * columns);
  return Array.from({ length: rows * columns }, (_, k) => eq(...sides(Math.floor(k / columns), k % columns)));
}

/** That the sets hold only indices into an array of `length` cells whose first index is `first`. */
function holdIndices(sets: readonly SetTerm[], first: number, length: number): Expr[] {
  return sets.map((set) => everyElement([set], (e) => (e >= first && e < first + length ? 1 : not(set.has(e)))));
}

export const CHANNELS: readonly Definition[] = [
  // Each offset is the least value of the array before it, so it is the first index of the other array.
  define(
    "inverse_offsets",
    ["var int[]", "int", "var int[]", "int"],
    (f, fLeast, g, gLeast) =>
      and([
        ...agree(f.length, g.length, (i, j) => [eq(f[i], fLeast + j), eq(g[j], gLeast + i)]),
        ...indexing(f, fLeast, g.length),
        ...indexing(g, gLeast, f.length),
      ]),
    { channel: true, allDifferent: true },
  ),
  // Here each offset is the first index of the array before it.
  define(
    "int_set_channel",
    ["var int[]", "int", "var set[]", "int"],
    (xs, xFirst, sets, setFirst) =>
      and([
        ...agree(xs.length, sets.length, (i, j) => [eq(xs[i], setFirst + j), sets[j].has(xFirst + i)]),
        ...indexing(xs, setFirst, sets.length),
        ...holdIndices(sets, xFirst, xs.length),
      ]),
    { channel: true },
  ),
  define(
    "link_set_to_booleans",
    ["var set", "var bool[]", "int"],
    (set, bs, first) => and([...bs.map((b, i) => eq(b, set.has(first + i))), ...holdIndices([set], first, bs.length)]),
    { channel: true },
  ),
  define(
    "inverse_set",
    ["var set[]", "var set[]", "int", "int"],
    (f, g, fFirst, gFirst) =>
      and([
        ...agree(f.length, g.length, (i, j) => [f[i].has(gFirst + j), g[j].has(fFirst + i)]),
        ...holdIndices(f, gFirst, g.length),
        ...holdIndices(g, fFirst, f.length),
      ]),
    { channel: true },
  ),
];
