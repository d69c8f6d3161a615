import { type Domain, isInteger, isWithin, meet } from "../../model/domain.js";
import * as R from "../../model/ranges.js";
import { inHalves, type Pass, shrinkAsync } from "../../model/shrink.js";
import type { Comparison, Start } from "./comparison.js";

/** A longer run of missing values is given back whole or not at all, or a witness would be full of arbitrary holes. */
const LONGEST_SPLIT: number = 64;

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
  const dropVariables: Pass<Start> = (best) =>
    inHalves(best, [...best().keys()], (start, slots) => {
      const fewer = new Map(start);
      for (const slot of slots) fewer.delete(slot);
      return fewer;
    });
  const restoreValues: Pass<Start> = function* (best) {
    for (const [slot, domain] of best()) {
      const declared = meet(weak.variables[slot.weak].domain, strong.variables[slot.strong].domain);
      const { missing, restore } = slack(domain, declared);
      yield* inHalves(best, pieces(missing), (start, some) =>
        new Map(start).set(slot, restore(start.get(slot) ?? domain, R.fromIntervals(some))),
      );
    }
  };
  const best = await shrinkAsync(from, [dropVariables, restoreValues], passes, goOn);
  return new Map([...best].filter(([slot, domain]) => !isWithin(weak.variables[slot.weak].domain, domain)));
}
