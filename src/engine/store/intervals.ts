import * as R from "../../model/ranges.js";

/*
 * Inside the engine a missing bound is an infinity, so that arithmetic on it stays missing.
 * The model writes it as `UNBOUNDED`.
 */

export function fromModel(ranges: R.Ranges): R.Ranges {
  if (ranges.length === 0 || (R.min(ranges) > -R.UNBOUNDED && R.max(ranges) < R.UNBOUNDED)) return ranges;
  return ranges.map(([low, high]) => [low <= -R.UNBOUNDED ? -Infinity : low, high >= R.UNBOUNDED ? Infinity : high]);
}

export function toModel(ranges: R.Ranges): R.Ranges {
  if (Number.isFinite(R.min(ranges)) && Number.isFinite(R.max(ranges))) return ranges;
  return ranges.map(([low, high]) => [Math.max(low, -R.UNBOUNDED), Math.min(high, R.UNBOUNDED)]);
}

export function outside(ranges: R.Ranges): R.Ranges {
  return fromModel(R.complement(ranges));
}

export function shiftedBy(ranges: R.Ranges, offset: number): R.Ranges {
  return offset === 0 ? ranges : ranges.map(([low, high]) => [low + offset, high + offset]);
}

export function mirrored(ranges: R.Ranges): R.Ranges {
  return ranges.map(([low, high]): R.Range => [0 - high, 0 - low]).reverse();
}

/** The greatest magnitude of a finite end. */
export function magnitude(ranges: R.Ranges): number {
  let most = 0;
  for (const range of ranges) for (const end of range) if (Number.isFinite(end)) most = Math.max(most, Math.abs(end));
  return most;
}

/** The index of the first interval that ends at or after `value`, or the number of intervals. */
export function locate(ranges: R.Ranges, value: number): number {
  let low = 0;
  let high = ranges.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle][1] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The least member from `value` on, of which there is one. A `value` too low to hold stays without a bound. */
export function atOrAbove(ranges: R.Ranges, value: number): number {
  return value <= -R.UNBOUNDED ? -Infinity : Math.max(value, ranges[locate(ranges, value)][0]) + 0;
}

export function atOrBelow(ranges: R.Ranges, value: number): number {
  if (value >= R.UNBOUNDED) return Infinity;
  const at = locate(ranges, value);
  return (ranges[at][0] <= value ? value : ranges[at - 1][1]) + 0;
}

/** Adds a value that is above all those in `runs`. */
export function extend(runs: [number, number][], value: number): void {
  if (runs.length > 0 && runs[runs.length - 1][1] === value - 1) runs[runs.length - 1][1] = value;
  else runs.push([value, value]);
}

/** The increasing `values` at the places that `isKept` picks, as intervals. */
export function runsOf(values: readonly number[], isKept: (place: number) => boolean): R.Ranges {
  const runs: [number, number][] = [];
  for (let i = 0; i < values.length; i++) if (isKept(i)) extend(runs, values[i]);
  return runs;
}
