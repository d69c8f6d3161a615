/** A set of integers as sorted, disjoint, non-adjacent closed intervals. */
export type Ranges = readonly Range[];
export type Range = readonly [number, number];

/** An interval that ends at `UNBOUNDED` (or starts at its negative) has no end. Every real value lies strictly inside. */
export const UNBOUNDED: number = Number.MAX_SAFE_INTEGER;
export const ALL: Ranges = [[-UNBOUNDED, UNBOUNDED]];

export function interval(low: number, high: number): Ranges {
  return low <= high ? [[low, high]] : [];
}

/** Sorts and merges intervals that may overlap or be empty. */
export function fromIntervals(intervals: Iterable<Range>): Ranges {
  const merged: [number, number][] = [];
  for (const { 0: low, 1: high } of [...intervals].sort((a, b) => a[0] - b[0])) {
    if (low > high) continue;
    const last = merged.at(-1);
    if (last && low <= last[1] + 1) last[1] = Math.max(last[1], high);
    else merged.push([low, high]);
  }
  return merged;
}

export function fromValues(values: Iterable<number>): Ranges {
  return fromIntervals(Array.from(values, (value): Range => [value, value]));
}

/** Lists every member: check `size` first where the set may be huge. */
export function toValues(ranges: Ranges): number[] {
  const values: number[] = [];
  for (const { 0: low, 1: high } of ranges) for (let value = low; value <= high; value++) values.push(value);
  return values;
}

/** A set that has no end is never counted as small, however near to `UNBOUNDED` it starts. */
export function size(ranges: Ranges): number {
  let count = 0;
  for (let i = 0; i < ranges.length; i++) {
    const { 0: low, 1: high } = ranges[i];
    count += high === UNBOUNDED || low === -UNBOUNDED ? Math.max(high - low + 1, 2 ** 51) : high - low + 1;
  }
  return count;
}

/** The least member of a non-empty set. */
export function min(ranges: Ranges): number {
  return ranges[0][0];
}

/** The greatest member of a non-empty set. */
export function max(ranges: Ranges): number {
  return ranges[ranges.length - 1][1];
}

export function hull(ranges: Ranges): Ranges {
  return ranges.length > 1 ? [[min(ranges), max(ranges)]] : ranges;
}

/** The place of the first range that ends at `value` or later, or else the number of ranges. */
function placeOf(ranges: Ranges, value: number): number {
  let first = 0;
  for (let end = ranges.length; first < end; ) {
    const middle = (first + end) >> 1;
    if (ranges[middle][1] < value) first = middle + 1;
    else end = middle;
  }
  return first;
}

export function contains(ranges: Ranges, value: number): boolean {
  const place = placeOf(ranges, value);
  return place < ranges.length && ranges[place][0] <= value;
}

export function excluding(ranges: Ranges, value: number): Ranges {
  if (!contains(ranges, value)) return ranges;
  const place = placeOf(ranges, value);
  const { 0: low, 1: high } = ranges[place];
  if (low === high) return ranges.toSpliced(place, 1);
  if (low < value && value < high) return ranges.toSpliced(place, 1, [low, value - 1], [value + 1, high]);
  return ranges.with(place, low === value ? [low + 1, high] : [low, high - 1]);
}

export function intersect(a: Ranges, b: Ranges): Ranges {
  const common: Range[] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    const low = Math.max(a[i][0], b[j][0]);
    const high = Math.min(a[i][1], b[j][1]);
    if (low <= high) common.push([low, high]);
    if (a[i][1] < b[j][1]) i++;
    else j++;
  }
  return common;
}

export function union(a: Ranges, b: Ranges): Ranges {
  return a.length === 0 ? b : fromIntervals(a.concat(b));
}

export function complement(ranges: Ranges): Ranges {
  const gaps: Range[] = [];
  let next = -UNBOUNDED;
  for (const { 0: low, 1: high } of ranges) {
    if (next < low) gaps.push([next, low - 1]);
    next = high + 1;
  }
  if (next <= UNBOUNDED) gaps.push([next, UNBOUNDED]);
  return gaps;
}

export function subtract(a: Ranges, b: Ranges): Ranges {
  return intersect(a, complement(b));
}

export function isSubset(a: Ranges, b: Ranges): boolean {
  if (a === b) return true;
  for (let i = 0, j = 0; i < a.length; i++) {
    const { 0: low, 1: high } = a[i];
    while (j < b.length && b[j][1] < low) j++;
    if (j === b.length || b[j][0] > low || b[j][1] < high) return false;
  }
  return true;
}

export function equal(a: Ranges, b: Ranges): boolean {
  return a === b || (a.length === b.length && a.every((range, i) => range[0] === b[i][0] && range[1] === b[i][1]));
}
