/** Merges as edges between arrays, and which variables a path of them can make one. */
import type { Term } from "../../model/families/term.js";
import { cached, Partition } from "../../model/partition.js";

export interface Merge {
  readonly source: { readonly item?: string };
  readonly arrays: readonly [string, string];
  /** It joins tests of variables, and not the variables. */
  readonly ofAtoms: boolean;
  /** Each variable or test is joined with one other at most. */
  readonly isOneToOne: boolean;
  /** Whether it happens can depend on which variables the compiler finds fixed. */
  readonly isConditional: boolean;
  /** If the first side is indexed by plain indices of the second: where each of them is on the second. */
  readonly places?: readonly number[];
  /** The array on one side whose integer variables themselves are joined with the tests on the other. */
  readonly counter?: string;
  /** It is between two results of `bool2int`. The compiler leaves an equality of those, and Gecode makes them one. */
  readonly bySolverOnly?: boolean;
  /** A condition on the data under which it joins nothing. */
  readonly unless?: Term;
}

/** The merges that lie on a circle, or between two. */
function onCircles(merges: readonly Merge[]): readonly Merge[] {
  const ends = merges.flatMap(({ arrays }) => arrays);
  const inner = merges.filter(({ arrays }) => arrays.every((name) => ends.indexOf(name) < ends.lastIndexOf(name)));
  return inner.length < merges.length ? onCircles(inner) : merges;
}

/** A circle of channels is harmless if it brings each index back to its own place. */
function movesIndices(circles: readonly Merge[]): boolean {
  const classes = new Partition();
  const numbers = new Map<string, number>();
  const coordinates: [array: string, number: number][] = [];
  const number = (array: string, place: number): number =>
    cached(numbers, `${place} ${array}`, () => coordinates.push([array, numbers.size]) - 1);
  for (const { arrays, places } of circles) {
    if (!places) return true;
    for (const [i, place] of places.entries()) classes.join(number(arrays[0], i), number(arrays[1], place));
  }
  return new Set(coordinates.map(([array, n]) => `${classes.find(n)} ${array}`)).size < coordinates.length;
}

export interface Spread {
  readonly reached: readonly Merge[];
  readonly arrays: ReadonlySet<string>;
  /** Two of the first array's own variables or tests can be joined. */
  readonly folds: boolean;
}

/** The merges that connect the array with others. */
export function spread(merges: readonly Merge[], start: string): Spread {
  const arrays = new Set([start]);
  const reached: Merge[] = [];
  for (const array of arrays) {
    for (const merge of merges.filter((other) => other.arrays.includes(array) && !reached.includes(other))) {
      reached.push(merge);
      for (const name of merge.arrays) arrays.add(name);
    }
  }
  return { reached, arrays, folds: !reached.every(({ isOneToOne }) => isOneToOne) || movesIndices(onCircles(reached)) };
}

/** The merges by which two of these may be one. */
export function joining(merges: readonly Merge[], arrays: readonly string[]): Merge[] {
  return arrays.flatMap((array, i) => {
    const { reached, arrays: connected, folds } = spread(merges, array);
    return arrays.slice(i + 1).some((other) => (other === array ? folds : connected.has(other))) ? reached : [];
  });
}

/** The merges by which two tests may be joined through a variable that two sums each come down to one of them. */
export function throughCounters(merges: readonly Merge[], array: string): Merge[] {
  const { reached } = spread(merges, array);
  return onCircles(reached).some(({ counter }) => counter !== undefined) ? [...reached] : [];
}
