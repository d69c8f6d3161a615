import { seededRandom } from "./random.js";
import * as R from "./ranges.js";

/** Repeatable random choices: the same seed, or the same source of numbers within [0, 1), gives the same ones. */
export class Dice {
  readonly random: () => number;

  constructor(source: number | (() => number) = 1) {
    this.random = typeof source === "number" ? seededRandom(source) : source;
  }

  /** An integer from 0 to `count - 1`. */
  below(count: number): number {
    return Math.floor(this.random() * count);
  }

  /** An integer from `low` to `high`, both included. */
  int(low: number, high: number): number {
    return low + this.below(high - low + 1);
  }

  chance(probability: number): boolean {
    return this.random() < probability;
  }

  pick<T>(items: Iterable<T>): T {
    const list: readonly T[] = Array.isArray(items) ? items : [...items];
    return list[this.below(list.length)];
  }

  /** `count` of the items, or all if there are fewer, with none taken twice. */
  some<T>(items: Iterable<T>, count: number): T[] {
    const left = [...items];
    return Array.from({ length: Math.min(count, left.length) }, () => left.splice(this.below(left.length), 1)[0]);
  }

  shuffled<T>(items: Iterable<T>): T[] {
    const all = [...items];
    for (let i = all.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      [all[i], all[j]] = [all[j], all[i]];
    }
    return all;
  }

  member(ranges: R.Ranges): number {
    let index = this.below(R.size(ranges));
    for (const [low, high] of ranges) {
      if (index <= high - low) return low + index;
      index -= high - low + 1;
    }
    return R.max(ranges);
  }
}
