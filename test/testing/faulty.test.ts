import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bool, checkPropagator, checkPropagatorFamily, int, set } from "../../src/testing/index.js";
import {
  both,
  checker,
  clip,
  differ,
  distinct,
  equal,
  equalBounds,
  failureOf,
  family,
  fixed,
  less,
  max,
  min,
  minus,
  plus,
  sleeping,
  subset,
} from "./propagators.js";

const sets = { variables: { a: set(0, 1), b: set(0, 1) }, relation: ({ a, b }) => a.every((e) => b.includes(e)) };
const reified = { variables: { x: int(0, 2), y: int(0, 2), b: bool() }, relation: less.relation };
const whenTrue = (d) => (min(d.b) === 1 ? less.propagator(d) : {});
const iff = checker(({ x, y, b }) => x < y === (b === 1));
const none = { lower: [], upper: [] };

// Each row: the fault, its spec, the property that it breaks, and the smallest inputs that show it.
const FAULTS = [
  [
    "reads past the end",
    { ...less, propagator: (d) => d.x[1].toFixed() && less.propagator(d) },
    "returns",
    { x: [0], y: [0] },
  ],
  [
    "forgets to return",
    { ...less, propagator: (d) => (fixed(d.x) ? less.propagator(d) : undefined) },
    "returns",
    { x: [0, 1], y: [0] },
  ],
  [
    "changes its input",
    { ...less, propagator: (d) => (max(d.x) > max(d.y) ? d.x.pop() : less.propagator(d)) },
    "returns",
    { x: [1], y: [0] },
  ],
  [
    "divides without rounding",
    {
      variables: less.variables,
      relation: ({ x, y }) => 2 * x === y,
      propagator: ({ y }) => (fixed(y) ? { x: [y[0] / 2] } : {}),
    },
    "returns",
    { x: [0], y: [1] },
  ],
  [
    "assigns without intersecting",
    { ...equal, propagator: ({ y }) => ({ x: y }) },
    "contracting",
    { x: [0], y: [1] },
    { x: [1], y: [0] },
  ],
  [
    "fills holes",
    {
      ...less,
      propagator: (d) => ({
        ...less.propagator(d),
        x: clip([-1, 0, 1, 2], min(d.x), Math.min(max(d.x), max(d.y) - 1)),
      }),
    },
    "contracting",
    { x: [-1, 1], y: [1] },
  ],
  [
    "overwrites a lower bound",
    { ...sets, propagator: ({ a, b }) => ({ b: { lower: a.lower, upper: b.upper } }) },
    "contracting",
    { a: none, b: { lower: [0], upper: [0] } },
  ],
  [
    "is off by one",
    { ...less, propagator: ({ x, y }) => ({ x: x.filter((v) => v < max(y) - 1) }) },
    "correct",
    { x: [0], y: [1] },
  ],
  [
    "takes the wrong bound",
    { ...less, propagator: ({ x, y }) => ({ x: x.filter((v) => v < min(y)) }) },
    "correct",
    { x: [0], y: [0, 1] },
  ],
  [
    "removes a value too early",
    { ...differ, propagator: ({ x, y }) => ({ x: minus(x, [min(y)]) }) },
    "correct",
    { x: [0], y: [0, 1] },
  ],
  [
    "forgets negatives",
    { variables: less.variables, relation: ({ x, y }) => Math.abs(x) === y, propagator: equal.propagator },
    "correct",
    { x: [-1], y: [1] },
  ],
  [
    "truncates a negative quotient",
    {
      variables: less.variables,
      relation: ({ x, y }) => 2 * x >= y,
      propagator: ({ x, y }) => ({ x: x.filter((v) => v >= Math.trunc(min(y) / 2) + Math.abs(min(y) % 2)) }),
    },
    "correct",
    { x: [0], y: [-1] },
  ],
  [
    "confuses the bounds of a set",
    { ...sets, propagator: ({ a, b }) => ({ a: { lower: a.lower, upper: both(a.upper, b.lower) } }) },
    "correct",
    { a: { lower: [0], upper: [0] }, b: { lower: [], upper: [0] } },
  ],
  [
    "treats an implication as an equivalence",
    { ...reified, halfReifiedBy: "b", propagator: iff },
    "correct",
    { x: [0], y: [1], b: [0] },
  ],
  [
    "accepts equality",
    { ...less, propagator: ({ x, y }) => ({ x: x.filter((v) => v <= max(y)) }) },
    "checking",
    { x: [0], y: [0] },
  ],
  [
    "skips the last variable",
    { ...distinct, propagator: ({ xs }) => ({ xs: [...distinct.propagator({ xs: xs.slice(0, 2) }).xs, xs[2]] }) },
    "checking",
    { xs: [[0], [1], [0]] },
    { xs: [[1], [0], [0]] },
  ],
  [
    "ignores a false Boolean",
    { ...reified, reifiedBy: "b", propagator: whenTrue },
    "checking",
    { x: [0], y: [1], b: [0] },
  ],
  [
    "skips a repeated variable",
    { ...differ, repeats: true, propagator: (d) => (d.x === d.y ? {} : differ.propagator(d)) },
    "checking",
    { x: [0], y: [0] },
  ],
  [
    "makes one pass over holes",
    { ...equal, propagator: equalBounds, idempotent: true },
    "idempotent",
    { x: [-1, 1], y: [0, 1] },
    { x: [0, 1], y: [-1, 1] },
  ],
  [
    "prunes one side",
    { ...less, consistency: "boundsZ", propagator: (d) => ({ x: less.propagator(d).x }) },
    "consistency",
    { x: [0], y: [0, 1] },
  ],
  [
    "keeps inner values",
    { ...equal, consistency: "domain", propagator: equalBounds },
    "consistency",
    { x: [-1, 1], y: [-1, 0, 1] },
    { x: [-1, 0, 1], y: [-1, 1] },
  ],
  [
    "supports a bound in a hole",
    { ...plus, variables: { x: int([-1, 1]), y: int([-1, 1]), z: int(0, 1) }, consistency: "boundsD" },
    "consistency",
    { x: [-1, 1], y: [-1, 1], z: [0, 1] },
  ],
  [
    "misses a Hall interval",
    { ...distinct, consistency: "range" },
    "consistency",
    {
      xs: [
        [0, 1],
        [0, 1],
        [0, 1],
      ],
    },
  ],
  [
    "waits for the last variable",
    { ...differ, consistency: "forward", propagator: checker(differ.relation) },
    "consistency",
    { x: [0], y: [0, 1] },
    { x: [0, 1], y: [0] },
  ],
  [
    "never raises a lower bound",
    { ...sets, consistency: "setBounds", propagator: (d) => ({ a: subset(d).a }) },
    "consistency",
    { a: { lower: [0], upper: [0] }, b: { lower: [], upper: [0] } },
  ],
  [
    "never decides its Boolean",
    { ...reified, halfReifiedBy: "b", consistency: { b: "domain" }, propagator: whenTrue },
    "consistency",
    { x: [0], y: [0], b: [0, 1] },
  ],
  [
    "does not mirror a hole",
    { ...equal, propagator: equalBounds, rules: [{ when: [["x", "!=", 0]], gives: [["y", "!=", 0]] }] },
    "rules",
    { x: [-1, 1], y: [-1, 0, 1] },
  ],
  [
    "is weaker than its rival",
    { ...equal, propagator: checker(equal.relation), strongerThan: equalBounds },
    "strongerThan",
    { x: [0], y: [0, 1] },
    { x: [0, 1], y: [0] },
  ],
  [
    "is stronger than bounds",
    { ...equal, weakerThan: "boundsZ" },
    "weakerThan",
    { x: [-1, 1], y: [-1, 0, 1] },
    { x: [-1, 0, 1], y: [-1, 1] },
  ],
  [
    "differs from its decomposition",
    {
      ...less,
      propagator: (d) => ({ y: less.propagator(d).y }),
      equivalentTo: [(d) => ({ x: less.propagator(d).x }), (d) => ({ y: less.propagator(d).y })],
    },
    "equivalentTo",
    { x: [0, 1], y: [1] },
    { x: [-1, 0], y: [0] },
  ],
  [
    "prunes only wide domains",
    { ...less, propagator: (d) => (d.x.length > 2 ? less.propagator(d) : checker(less.relation)(d)) },
    "monotonic",
    { x: [-1, 0, 1], y: [0] },
  ],
];

describe.each([
  ["exhaustively", { seed: 1 }],
  ["at random", { seed: 1, exhaustiveLimit: 0, runs: 400 }],
])("a faulty propagator, tested %s", (_, options) => {
  it.each(FAULTS)("%s", (_, spec, property, ...smallest) => {
    const failure = failureOf(() => checkPropagator(spec, options));
    expect(failure.property).toBe(property);
    expect(smallest).toContainEqual(failure.domains);
  });
});

describe("a faulty stateful propagator", () => {
  it("does not restore its state", () => {
    const failure = failureOf(() => checkPropagator({ ...differ, propagator: sleeping(false) }, { seed: 1 }));
    expect(failure.property).toBe("checking");
    expect(failure.dive).toEqual([expect.stringMatching(/^push/), "pop", expect.stringMatching(/x = 0, y = 0$/)]);
    expect(failure.domains).toEqual({ x: [0, 1], y: [0, 1] });
  });

  it("keeps a bound from a branch that it has left", () => {
    const post = () => {
      let limit = Infinity;
      const propagate = ({ x, y }) => {
        limit = Math.min(limit, max(y));
        return { x: x.filter((v) => v < limit) };
      };
      return { propagate, push() {}, pop() {} };
    };
    const failure = failureOf(() => checkPropagator({ ...less, propagator: { post } }, { seed: 1 }));
    expect(failure.property).toBe("correct");
    expect(failure.dive).toHaveLength(3);
    expect(Object.values(failure.domains).flat().length).toBeLessThanOrEqual(4);
  });

  it("prunes only when it is posted", () => {
    const post = () => {
      let calls = 0;
      return { propagate: (d) => (calls++ ? checker(less.relation)(d) : less.propagator(d)), push() {}, pop() {} };
    };
    const failure = failureOf(() => checkPropagator({ ...less, propagator: { post } }, { seed: 1 }));
    expect(failure.property).toBe("monotonic");
    expect(failure.dive).toHaveLength(1);
  });
});

describe("a fault in a space too large to list", () => {
  it.each([1, 2, 3])("is found at the end of a range and shrunk to its threshold (seed %i)", (seed) => {
    const propagator = ({ x, y }) => ({ x: x.filter((v) => (v << 16) >> 16 < max(y)) });
    const spec = { ...less, variables: { x: int(0, 1e6), y: int(0, 9) }, propagator };
    const failure = failureOf(() => checkPropagator(spec, { seed }));
    expect(failure.property).toBe("checking");
    expect(failure.domains.y).toEqual([0]);
    expect(failure.domains.x).toHaveLength(1);
    expect(failure.domains.x[0] % 32768).toBe(0);
  });

  it.each([1, 2, 3])("has its parameters shrunk too (seed %i)", (seed) => {
    const coefficients = fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 1, maxLength: 4 });
    const linear = (as) => ({
      variables: { xs: as.map(() => int(-3, 3)) },
      relation: ({ xs }) => xs.reduce((sum, x, i) => sum + as[i] * x, 0) <= 0,
      propagator: ({ xs }) => (xs.reduce((sum, x, i) => sum + as[i] * min(x), 0) > 0 ? "fail" : {}),
    });
    const failure = failureOf(() => checkPropagatorFamily(family(coefficients, linear), { seed }));
    expect(failure).toMatchObject({ property: "correct", parameters: [-1], domains: { xs: [[-1, 0]] } });
  });
});
