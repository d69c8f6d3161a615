import fc from "fast-check";
import { expect, it } from "vitest";
import { Propagation } from "../../src/engine/propagation.js";
import { isEmpty, isWithin, meet } from "../../src/model/domain.js";
import * as R from "../../src/model/ranges.js";

const near = fc.integer({ min: -40, max: 70 });
const values = fc
  .array(fc.tuple(fc.oneof(near, near, near, fc.constant(5000)), fc.nat(40)), { minLength: 1, maxLength: 4 })
  .map((runs) => R.fromIntervals(runs.map(([low, length]) => [low, low + length])));
const integers = values.map((some) => ({ type: "int", values: some }));
const elements = fc.subarray([1, 2, 3]).map(R.fromValues);
const sets = fc.tuple(elements, elements).map(([lower, more]) => ({ type: "set", lower, upper: R.union(lower, more) }));
const wholeSet = fc.constant({ type: "set", lower: [], upper: [[1, 3]] });

it("compares and copies domains between engines as their written domains do", () => {
  const state = fc.oneof(
    fc.tuple(integers, integers, integers, integers),
    fc.tuple(fc.oneof(sets, wholeSet), sets, wholeSet, sets),
  );
  fc.assert(
    fc.property(state, ([first, firstNow, second, secondNow]) => {
      const [mine, theirs] = [first, second].map((domain) => new Propagation([domain], []));
      if (!isEmpty(meet(first, firstNow))) mine.narrow(0, firstNow);
      if (!isEmpty(meet(second, secondNow))) theirs.narrow(0, secondNow);
      const common = meet(mine.domain(0), theirs.domain(0));
      expect(mine.covers(0, theirs, 0)).toBe(isWithin(theirs.domain(0), mine.domain(0)));
      expect(mine.narrowAs(0, theirs, 0)).toBe(!isEmpty(common));
      if (!isEmpty(common)) expect(mine.domain(0)).toEqual(common);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
