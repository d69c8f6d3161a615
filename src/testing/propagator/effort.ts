/** On domains that are too wide to enumerate, a test looks at a bounded number of assignments. */
import { Dice } from "../../model/dice.js";
import { undecided } from "../../model/domain.js";
import * as R from "../../model/ranges.js";
import type { Finite, Value } from "../domains.js";

/** The test could not be decided with the effort allowed. That is neither a pass nor a failure. */
export class GaveUp extends Error {}

export class Effort {
  /** The same for every test, so that a failure is found again when its input is tried again. */
  readonly dice: Dice = new Dice();

  /** `left` counts assignments. */
  constructor(public left: number) {}

  spend(assignments: number): void {
    if (assignments > this.left) throw new GaveUp();
    this.left -= assignments;
  }
}

/** At most `count` of the items, evenly spaced, with the first and the last. */
export function spreadOver<T>(items: readonly T[], count: number): readonly T[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1))]);
}

/** Faults lie at the ends of intervals, and solutions often have equal or adjacent values, so both are favoured. */
function randomValue(dice: Dice, domain: Finite, earlier: readonly Value[]): Value {
  const other = earlier.length > 0 && dice.chance(0.2) ? dice.pick(earlier) : undefined;
  if (domain.type === "set") {
    const open = undecided(domain);
    if (typeof other === "object") return R.union(domain.lower, R.intersect(open, other));
    const density = dice.pick([0, 0.05, 0.5, 0.95, 1]);
    return R.union(domain.lower, R.fromValues(R.toValues(open).filter(() => dice.chance(density))));
  }
  const near = typeof other === "number" ? other + dice.int(-1, 1) : undefined;
  if (near !== undefined && R.contains(domain.values, near)) return near;
  return dice.chance(0.3) ? dice.pick(dice.pick(domain.values)) : dice.member(domain.values);
}

/** A solution among `tries` random assignments, or fewer if the effort runs out. */
export function sampleSolution(
  holds: (values: readonly Value[]) => boolean,
  effort: Effort,
  domains: readonly Finite[],
  tries: number,
): Value[] | undefined {
  // A set costs more to draw and to show than an integer does.
  const cost = domains.reduce((sum, domain) => sum + (domain.type === "set" ? R.size(domain.upper) / 4 : 0), 1);
  for (let spent = 0; spent < tries && effort.left >= cost; spent += cost) {
    effort.spend(cost);
    const values: Value[] = [];
    for (const domain of domains) values.push(randomValue(effort.dice, domain, values));
    if (holds(values)) return values;
  }
  return undefined;
}
