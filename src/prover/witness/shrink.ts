import { type Domain, isInteger, isWithin, meet } from "../../model/domain.js";
import * as R from "../../model/ranges.js";
import type { Comparison, Slot, Start } from "./comparison.js";

/** A longer run of missing values is given back whole or not at all, or a witness would be full of arbitrary holes. */
const LONGEST_SPLIT: number = 64;

/** Offers the items to `accept` in ever smaller groups, until each is accepted or refused alone. */
async function bisect<T>(
  items: readonly T[],
  accept: (some: readonly T[]) => Promise<boolean>,
  goOn: () => boolean,
): Promise<void> {
  const queue = [items];
  for (const some of queue) {
    if (!goOn()) return;
    if (some.length === 0 || (await accept(some)) || some.length === 1) continue;
    queue.push(some.slice(0, some.length >> 1), some.slice(some.length >> 1));
  }
}

function pieces(ranges: R.Ranges): R.Range[] {
  return ranges.flatMap((range) =>
    R.size([range]) > LONGEST_SPLIT ? [range] : R.toValues([range]).map((value): R.Range => [value, value]),
  );
}

/** What separates the domain from the wider one, and the domain with some of that given back. */
function slack(domain: Domain, wide: Domain): { missing: R.Ranges; restore: (from: Domain, some: R.Ranges) => Domain } {
  const restore = (from: Domain, some: R.Ranges): Domain => {
    if (from.type === "set")
      return { type: "set", lower: R.subtract(from.lower, some), upper: R.union(from.upper, some) };
    return isInteger(from) ? { type: from.type, values: R.union(from.values, some) } : from;
  };
  if (domain.type === "set" && wide.type === "set") {
    return { missing: R.union(R.subtract(domain.lower, wide.lower), R.subtract(wide.upper, domain.upper)), restore };
  }
  return { missing: isInteger(domain) && isInteger(wide) ? R.subtract(wide.values, domain.values) : [], restore };
}

/** A start that still passes the test: on as few variables as can be found, and then with as many values. */
export async function shrink(
  { strong, weak }: Comparison,
  from: Start,
  passes: (start: Start) => boolean | Promise<boolean>,
  goOn: () => boolean,
): Promise<Start> {
  let best = from;
  const attempt = async (start: Start): Promise<boolean> => {
    const passed = await passes(start);
    if (passed) best = start;
    return passed;
  };
  const drop = (slots: readonly Slot[]): Promise<boolean> => {
    const start = new Map(best);
    for (const slot of slots) start.delete(slot);
    return attempt(start);
  };
  // The test is not monotonic, so what could not go may be able to once something else has gone.
  for (let before: Start | undefined; before !== best && goOn(); ) {
    before = best;
    await bisect([...best.keys()], drop, goOn);
    if (best !== before) continue;
    for (const [slot, domain] of best) {
      const { missing, restore } = slack(
        domain,
        meet(weak.variables[slot.weak].domain, strong.variables[slot.strong].domain),
      );
      const widen = (some: readonly R.Range[]): Promise<boolean> =>
        attempt(new Map(best).set(slot, restore(best.get(slot) ?? domain, R.fromIntervals(some))));
      await bisect(pieces(missing), widen, goOn);
    }
  }
  return new Map([...best].filter(([slot, domain]) => !isWithin(weak.variables[slot.weak].domain, domain)));
}
