/** Domain consistency of a linear equation by sums of intervals, for domains too wide for a bitset of partial sums. */
import * as R from "../../model/ranges.js";
import { magnitude, mirrored } from "../store/intervals.js";
import type { Store } from "../store/store.js";
import type { Sum } from "./sum.js";

const MOST_INTERVALS = 20_000;
const LARGEST: number = 2 ** 51;

function scaled(values: R.Ranges, coefficient: number): R.Ranges | undefined {
  if (magnitude(values) * Math.abs(coefficient) > LARGEST) return undefined;
  if (Math.abs(coefficient) === 1) return coefficient === 1 ? values : mirrored(values);
  if (R.size(values) > MOST_INTERVALS) return undefined;
  return R.fromValues(R.toValues(values).map((value) => value * coefficient));
}

function added(a: R.Ranges | undefined, b: R.Ranges | undefined): R.Ranges | undefined {
  if (!a || !b || a.length * b.length > MOST_INTERVALS || magnitude(a) + magnitude(b) > LARGEST) return undefined;
  return R.fromIntervals(a.flatMap(([low, high]) => b.map(([from, to]): R.Range => [low + from, high + to])));
}

function divided(values: R.Ranges, coefficient: number): R.Ranges {
  const weight = Math.abs(coefficient);
  const positive = coefficient > 0 ? values : mirrored(values);
  return R.fromIntervals(positive.map(([low, high]) => [Math.ceil(low / weight) + 0, Math.floor(high / weight)]));
}

/** The values of each cell that have a support; `none` if there is no solution; undefined if that is too much work. */
export function supportedValues(store: Store, sum: Sum, constant: number): R.Ranges[] | "none" | undefined {
  const terms = sum.cells.map((cell, i) => scaled(store.ranges(cell), sum.coefficients[i]));
  const prefixes: (R.Ranges | undefined)[] = [[[0, 0]]];
  for (const term of terms.slice(0, -1)) prefixes.push(added(prefixes.at(-1), term));
  const supported: R.Ranges[] = [];
  let needed: R.Ranges = [[constant, constant]];
  for (let i = terms.length - 1; i >= 0; i--) {
    const [prefix, term] = [prefixes[i], terms[i]];
    const shares = added(needed, prefix && mirrored(prefix));
    const rest = added(needed, term && mirrored(term));
    if (!prefix || !shares || !rest) return undefined;
    supported[i] = divided(shares, sum.coefficients[i]);
    needed = R.intersect(rest, prefix);
    if (needed.length === 0) return "none";
  }
  return supported;
}
