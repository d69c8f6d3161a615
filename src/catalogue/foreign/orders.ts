/** Globals that order sets, or order an array before its permutations. */
import { and, type Expr, implies, lt, or } from "../../model/expr.js";
import * as R from "../../model/ranges.js";
import { type Definition, define, type SetTerm } from "../definition.js";
import { comesAfterInSets, lexicographic } from "../sequences.js";
import { precedes, sameSet } from "../sets.js";
import { afford, universe } from "../terms.js";

type Sets = readonly SetTerm[];

const SETS = "var set[]";

function eachNeighbour<T>(cells: readonly T[], holds: (earlier: T, later: T) => Expr): Expr {
  return and(cells.slice(1).map((cell, i) => holds(cells[i], cell)));
}

function setsInLexicographicOrder(xs: Sets, ys: Sets, strict: boolean): Expr {
  const common = xs.slice(0, ys.length);
  afford(common.length * (common.length + universe([...xs, ...ys]).length));
  const same = common.map((x, i) => sameSet(x, ys[i]));
  const decidedAt = common.map((x, i) => and([...same.slice(0, i), precedes(x, ys[i], 0)]));
  const tieHolds = xs.length < ys.length || (xs.length === ys.length && !strict);
  return or(tieHolds ? [...decidedAt, and(same)] : decidedAt);
}

/** No set is empty, and none has an element above 1 plus the greatest element of the sets before it. */
function risesByOne(sets: Sets): Expr | undefined {
  // With an element below 1 in reach, MiniZinc's decomposition also lets the first set be empty.
  if (sets.some(({ upper }) => upper.length > 0 && R.min(upper) < 1)) return undefined;
  const elements = universe(sets);
  afford((elements.length * sets.length) ** 2);
  const reachedBefore = (i: number, least: number): Expr =>
    or(sets.slice(0, i).flatMap((set) => elements.filter((e) => e >= least).map(set.has)));
  return and(
    sets.flatMap((set, i) => [
      or(elements.map(set.has)),
      ...elements.filter((e) => e > 1).map((e) => implies(set.has(e), reachedBefore(i, e - 1))),
    ]),
  );
}

/** `xs` comes no later than its image under the map from any of the permutations to any other. They count from 0. */
function leastOfItsImages(xs: readonly Expr[], permutations: readonly (readonly number[])[]): Expr {
  afford(4 * permutations.length * permutations.length * xs.length);
  const image = (from: readonly number[], to: readonly number[]): Expr[] => {
    const cells = [...xs];
    for (const [k, place] of from.entries()) cells[place] = xs[to[k]];
    return cells;
  };
  return and(
    permutations.flatMap((from) =>
      permutations.filter((to) => to !== from).map((to) => lexicographic(xs, image(from, to), false)),
    ),
  );
}

function rowsOf(cells: readonly number[], width: number): number[][] {
  return Array.from({ length: width && Math.ceil(cells.length / width) }, (_, row) =>
    cells.slice(row * width, (row + 1) * width).map((place) => place - 1),
  );
}

/** The rotations and reflections of a square with this side, as permutations of its cells. */
function symmetriesOfSquare(side: number): number[][] {
  const cells = Array.from({ length: side * side }, (_, cell) => [Math.floor(cell / side), cell % side]);
  const directions = [(i: number): number => i, (i: number): number => side - 1 - i];
  return directions.flatMap((down) =>
    directions.flatMap((across) => [
      cells.map(([row, column]) => down(row) * side + across(column)),
      cells.map(([row, column]) => down(column) * side + across(row)),
    ]),
  );
}

export const ORDERS: readonly Definition[] = [
  ...(["int", "bool"] as const).map((type) =>
    define(`fzn_strictly_decreasing_${type}`, [`var ${type}[]`], (xs) => eachNeighbour(xs, (a, b) => lt(b, a))),
  ),
  define("fzn_strictly_increasing_bool", ["var bool[]"], (xs) => eachNeighbour(xs, lt)),
  define("fzn_increasing_set", [SETS], (sets) => eachNeighbour(sets, (a, b) => precedes(a, b, 1))),
  define("fzn_decreasing_set", [SETS], (sets) => eachNeighbour(sets, (a, b) => precedes(b, a, 1))),
  define("fzn_strictly_increasing_set", [SETS], (sets) => eachNeighbour(sets, (a, b) => precedes(a, b, 0))),
  define("fzn_lex_less_set", [SETS, SETS], (xs, ys) => setsInLexicographicOrder(xs, ys, true)),
  define("fzn_lex_lesseq_set", [SETS, SETS], (xs, ys) => setsInLexicographicOrder(xs, ys, false)),
  define("fzn_seq_precede_chain_set", [SETS], (sets) => risesByOne(sets)),
  define("fzn_value_precede_chain_set", ["int[]", SETS], (values, sets) => {
    afford(values.length * sets.length * sets.length);
    return eachNeighbour(values, (earlier, later) => comesAfterInSets(sets, earlier, later));
  }),
  define("fzn_var_perm_sym", ["var int[]", "int[]"], (xs, table) => leastOfItsImages(xs, rowsOf(table, xs.length)), {
    problem: (xs, table) => {
      const isPermutation = (row: number[]): boolean =>
        row.length === xs.length && row.toSorted((a, b) => a - b).every((place, i) => place === i);
      return rowsOf(table, xs.length).every(isPermutation) ? undefined : "a row is no permutation of the indices";
    },
  }),
  define("fzn_var_sqr_sym", ["var int[]"], (xs) => leastOfItsImages(xs, symmetriesOfSquare(Math.sqrt(xs.length))), {
    problem: (xs) => (Number.isInteger(Math.sqrt(xs.length)) ? undefined : "its matrix must be square"),
  }),
];
