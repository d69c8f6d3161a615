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
  for (const { 0: low, 1: high } of ranges) {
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

export function contains(ranges: Ranges, value: number): boolean {
  for (const { 0: low, 1: high } of ranges) if (value <= high) return value >= low;
  return false;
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
  return fromIntervals(a.concat(b));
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
  let j = 0;
  for (const { 0: low, 1: high } of a) {
    while (j < b.length && b[j][1] < low) j++;
    if (j === b.length || b[j][0] > low || b[j][1] < high) return false;
  }
  return true;
}

export function equal(a: Ranges, b: Ranges): boolean {
  return a.length === b.length && a.every(({ 0: low, 1: high }, i) => low === b[i][0] && high === b[i][1]);
}
