import { describe, expect, it } from "vitest";
import { checkPropagator, int, set } from "../../src/testing/index.js";
import { failureOf, less, max, min, minus, plus, subset } from "./propagators.js";

const OPTIONS = { seed: 1, runs: 100 };
const wide = { ...less, variables: { x: int(0, 100), y: int(0, 100) } };
const sets = { variables: { a: set(0, 49), b: set(0, 49) }, relation: ({ a, b }) => a.every((e) => b.includes(e)) };
const failure = (spec, options = {}) => failureOf(() => checkPropagator(spec, { ...OPTIONS, ...options }));

describe("a fault that needs a wide domain", () => {
  it("loses every value after the ninth, and is shrunk to ten values", () => {
    const propagator = (d) => ({ ...less.propagator(d), x: less.propagator(d).x.slice(0, 9) });
    const { property, domains } = failure({ ...wide, propagator, consistency: "domain" });
    expect([property, domains.x.length, domains.y.length]).toEqual(["correct", 10, 1]);
  });

  it("shows only on the declared domains, which have a million million assignments", () => {
    const variables = { x: int(0, 9999), y: int(0, 9999), z: int(0, 9999) };
    const propagator = (d) => (d.z.length === 10_000 ? { z: d.z.slice(0, -1) } : plus.propagator(d));
    expect(failure({ ...plus, variables, propagator }).property).toBe("correct");
  });

  it("shows among many variables of few values", () => {
    const variables = { xs: Array(8).fill(int(0, 5)) };
    const propagator = ({ xs }) => (xs.flat().length > 40 ? "fail" : {});
    expect(failure({ variables, relation: () => true, propagator }).property).toBe("correct");
  });

  it("stops short of its consistency past one machine word", () => {
    const propagator = (d) => (d.x.length > 32 ? {} : less.propagator(d));
    const { property, domains } = failure({ ...wide, propagator, consistency: "domain" });
    expect([property, domains.x.length]).toEqual(["consistency", 33]);
  });

  it("shows in a window of a domain that is too wide to list", () => {
    const variables = { x: int(-1e9, 1e9), y: int(-1e9, 1e9) };
    const propagator = (d) => ({ x: less.propagator(d).x.slice(0, 256) });
    expect(failure({ ...less, variables, propagator }).property).toBe("correct");
  });

  it("drops the elements of a set after the thirty-second", () => {
    const propagator = (d) => ({ ...subset(d), a: { ...subset(d).a, upper: subset(d).a.upper.slice(0, 32) } });
    expect(failure({ ...sets, propagator }).property).toBe("correct");
  });

  it("shows only after a backtrack below a wide root", () => {
    const post = (root) => {
      let popped = false;
      const propagate = (d) => (popped && root.x.length > 8 ? "fail" : less.propagator(d));
      return { propagate, push() {}, pop: () => (popped = true) };
    };
    const found = failure({ ...wide, propagator: { post } }, { runs: 300 });
    expect(found).toMatchObject({ property: "correct", dive: expect.arrayContaining(["pop"]) });
  });
});

describe("a right propagator passes on wide domains", () => {
  it.each([
    ["with every claim", { ...wide, consistency: "domain", idempotent: true, equivalentTo: "domain" }],
    ["on sets", { ...sets, propagator: subset, consistency: "setBounds" }],
    [
      "when it creeps to its fixpoint",
      {
        variables: { x: int(0, 20_000), y: int(0, 20_000) },
        relation: () => false,
        propagator: ({ x, y }) => ({ x: minus(x, [min(x)]), y: minus(y, [max(y)]) }),
        consistency: "domain",
        monotonic: false,
      },
    ],
  ])("%s", (_, spec) => {
    expect(checkPropagator(spec, { seed: 1, runs: 40 }).wide).toBe(3);
  });

  it("and is shown no more values than the option widest allows", () => {
    let most = 0;
    const propagator = (d) => {
      most = Math.max(most, d.x.length);
      return less.propagator(d);
    };
    checkPropagator({ ...wide, propagator }, { ...OPTIONS, widest: 20 });
    expect(most).toBe(20);
  });
});
