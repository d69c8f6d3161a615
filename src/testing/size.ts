import { isFixed, undecided } from "../model/domain.js";
import * as R from "../model/ranges.js";
import { type Finite, fixedTo, oneStepNarrower } from "./domains.js";

/** Orders integers as 0, 1, -1, 2, -2 and so on. */
export function magnitude(value: number): number {
  return value > 0 ? 2 * value - 1 : -2 * value;
}

/** Integers of smaller magnitude, the boldest first. */
export function nearerZero(value: number): number[] {
  const steps = [0];
  for (let gap = Math.trunc(value / 2); gap !== 0; gap = Math.trunc(gap / 2)) steps.push(value - gap);
  return [...new Set([...steps, 1, -1, -value])].filter((other) => magnitude(other) < magnitude(value));
}

/** How much a domain leaves open, and then how large its numbers are. */
export function domainSize(domain: Finite): [open: number, weight: number] {
  const weigh = (ranges: R.Ranges): number => R.toValues(ranges).reduce((sum, value) => sum + magnitude(value) + 1, 0);
  if (domain.type !== "set") return [R.size(domain.values) - 1, weigh(domain.values)];
  return [R.size(undecided(domain)), weigh(domain.lower) + weigh(domain.upper)];
}

export function compareSizes(a: readonly number[], b: readonly number[]): number {
  const first = a.findIndex((part, i) => part !== b[i]);
  return first < 0 ? 0 : a[first] - b[first];
}

export function mapDomain(domain: Finite, move: (value: number) => number): Finite {
  const map = (ranges: R.Ranges): R.Ranges => R.fromValues(R.toValues(ranges).map(move));
  if (domain.type === "set") return { type: "set", lower: map(domain.lower), upper: map(domain.upper) };
  return { type: domain.type, values: map(domain.values) };
}

/** The numbers that a domain mentions. */
export function numbersOf(domain: Finite): number[] {
  return R.toValues(domain.type === "set" ? domain.upper : domain.values);
}

/** Domains of a smaller `domainSize`, the boldest first. */
export function* simplerDomains(domain: Finite): Generator<Finite> {
  const numbers = numbersOf(domain).sort((a, b) => magnitude(a) - magnitude(b));
  if (domain.type === "set") {
    for (const element of numbers) {
      const without = (ranges: R.Ranges): R.Ranges => R.subtract(ranges, [[element, element]]);
      yield { type: "set", lower: without(domain.lower), upper: without(domain.upper) };
    }
  } else if (!isFixed(domain)) {
    for (const value of numbers) yield fixedTo(domain, value);
  }
  yield* oneStepNarrower(domain);
  if (numbers.length > 1) {
    const weight = domainSize(domain)[1];
    for (const to of nearerZero(numbers[0])) {
      const shifted = mapDomain(domain, (value) => value - numbers[0] + to);
      if (domainSize(shifted)[1] < weight) yield shifted;
    }
  }
  for (const from of numbers) {
    for (const to of nearerZero(from)) {
      if (!numbers.includes(to)) yield mapDomain(domain, (value) => (value === from ? to : value));
    }
  }
}

export function without<T>(items: readonly T[], index: number): T[] {
  return items.filter((_, i) => i !== index);
}
