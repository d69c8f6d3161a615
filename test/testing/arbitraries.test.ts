import fc from "fast-check";
import { expect, it } from "vitest";
import { argumentLists, intDomains, setDomains } from "../../src/testing/index.js";

const smallest = (arbitrary, bad, seed) =>
  fc.check(
    fc.property(arbitrary, (x) => !bad(x)),
    { seed },
  ).counterexample[0];
const hasHole = (d) => d.at(-1) - d[0] >= d.length;

it("integer domains are sorted and in range, and include holes, negatives, singletons and intervals", () => {
  const domains = fc.sample(intDomains({ min: -20, max: 9 }), { seed: 1, numRuns: 300 });
  for (const d of domains) expect(d.length > 0 && d.every((v, i) => v > (d[i - 1] ?? -21) && v <= 9)).toBe(true);
  for (const kind of [hasHole, (d) => d[0] < 0, (d) => d.length === 1, (d) => d.length > 2 && !hasHole(d)]) {
    expect(domains.filter(kind).length).toBeGreaterThan(10);
  }
});

it("set domains are nested bounds, both fixed and open", () => {
  const domains = fc.sample(setDomains(), { seed: 1, numRuns: 300 });
  for (const { lower, upper } of domains) expect(upper).toEqual(expect.arrayContaining([...lower]));
  expect(new Set(domains.map(({ lower, upper }) => upper.length - lower.length)).size).toBe(6);
});

it.each([1, 2, 3, 4, 5])("they shrink to the least that shows a fault (seed %i)", (seed) => {
  const wide = intDomains({ min: -1000, max: 1000 });
  expect([
    [0, 2],
    [-1, 1],
  ]).toContainEqual(smallest(wide, hasHole, seed));
  expect(smallest(wide, (d) => d[0] < -17, seed)).toEqual([-18]);
  expect(smallest(setDomains(), (d) => d.upper.length > d.lower.length, seed)).toEqual({ lower: [], upper: [0] });

  const lists = argumentLists(intDomains(), { constants: fc.integer() });
  const repeated = ({ domains, args }) => args.filter((arg) => "variable" in arg).length > domains.length;
  expect(smallest(lists, repeated, seed)).toEqual({ domains: [[0]], args: [{ variable: 0 }, { variable: 0 }] });
  const constant = ({ args }) => args.some((arg) => "constant" in arg);
  expect(smallest(lists, constant, seed)).toEqual({ domains: [], args: [{ constant: 0 }] });
});

it("argument lists can be of distinct variables", () => {
  const lists = fc.sample(argumentLists(setDomains(), { minLength: 5, repeats: false }), { seed: 1 });
  for (const { args } of lists) expect(args).toEqual([0, 1, 2, 3, 4].map((variable) => ({ variable })));
});
