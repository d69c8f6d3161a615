import fc from "fast-check";
import { expect, test } from "vitest";
import * as R from "../../src/model/ranges.js";
import type { Witness } from "../../src/prover/verdict.js";
import { describeDomain, tellWitness } from "../../src/report/story.js";
import { context, intWitness, setWitness } from "./sample.js";

const tell = (witness: Witness) => tellWitness(witness, context.labels, { stronger: "it", weaker: "the rest" });

test("a witness says what is given, and what only the item removes", () => {
  expect(tell(intWitness)).toBe(
    "given x[1] in 3..5, it removes 5 from x[1] and removes 1..3 from x[2]; the rest does not",
  );
  expect(tell(setWitness)).toBe(
    "given s holds 1 but lacks {2, 3}, it puts 4 into s and fixes b = true; the rest does not",
  );
  expect(tell({ ...intWitness, domain: {}, with: "fails" })).toBe(
    "before any search, it finds a contradiction; the rest does not",
  );
});

test("the values of an enumerated type go by their names", () => {
  const days = new Map(["Mon", "Tue", "Wed", "Thu", "Fri"].map((day, i) => [i + 1, day]));
  expect(tellWitness(intWitness, new Map([["x[1]", days]]), { stronger: "it", weaker: "the rest" })).toMatch(
    /^given x\[1\] in Wed..Fri, it removes Fri from x\[1\] and removes 1..3 from x\[2\]/,
  );
});

test("an unbounded domain is told by its bound", () => {
  const all = { x: R.ALL };
  const witness: Witness = {
    domain: {},
    with: { x: [[3, R.UNBOUNDED]] },
    without: all,
    initial: all,
    confirmedBy: "engine",
  };
  expect(tell(witness)).toBe("before any search, it infers x >= 3; the rest does not");
});

test("the description of a domain, read back, is that domain", () => {
  const values = fc.uniqueArray(fc.integer({ min: -4, max: 6 }), { minLength: 1 });
  const nested = values.chain((all) => fc.tuple(fc.constant(all), fc.subarray(all, { minLength: 1 })));
  fc.assert(
    fc.property(nested, ([all, some]) => {
      const text = describeDomain("x", R.fromValues(some), R.fromValues(all));
      const listed = [...text.matchAll(/(-?\d+)(?:\.\.(-?\d+))?/g)].map(
        ([, low, high = low]) => [+low, +high] as const,
      );
      const meant = /!=|not in/.test(text) ? R.subtract(R.fromValues(all), listed) : R.fromIntervals(listed);
      expect(meant).toEqual(R.fromValues(some));
    }),
    { seed: 1, numRuns: 500 },
  );
});
