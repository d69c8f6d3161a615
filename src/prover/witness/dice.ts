import { type Domain, isInteger, undecided } from "../../model/domain.js";
import { seededRandom } from "../../model/random.js";
import * as R from "../../model/ranges.js";

/** How far from its finite end a value of an endless domain is drawn. */
const REACH: number = 100;

/** Seeded random choices, so that a search that has time to end gives the same answer every time. */
export class Dice {
  private readonly random: () => number = seededRandom(1);

  /** An integer from 0 to `count - 1`. */
  below(count: number): number {
    return Math.floor(this.random() * count);
  }

  chance(probability: number): boolean {
    return this.random() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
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

/** The values, or undecided elements, on which an open variable may be split. They are never near an endless end. */
export function choices(domain: Domain): R.Ranges {
  if (!isInteger(domain)) return domain.type === "set" ? undecided(domain) : [];
  const { values } = domain;
  const [low, high] = [R.min(values), R.max(values)];
  if (high - low < 2 ** 24) return values;
  const centre = Math.min(Math.max(0, low), high);
  const near = R.intersect(values, [[centre - REACH, centre + REACH]]);
  if (near.length > 0) return near;
  const nearest = R.min(R.intersect(values, [[centre, high]]));
  return [[nearest, nearest]];
}
