import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bool, checkPropagator, checkPropagatorFamily, int, set } from "../../src/testing/index.js";
import {
  checker,
  differ,
  distinct,
  equal,
  equalBounds,
  failureOf,
  family,
  less,
  plus,
  sleeping,
  subset,
} from "./propagators.js";

describe("a right propagator", () => {
  it("is tried on every domain of a small space", () => {
    const coverage = checkPropagator({ ...less, consistency: "domain", idempotent: true, equivalentTo: "boundsZ" });
    expect(coverage).toMatchObject({ domains: 15 * 15, exhaustive: true, dives: 0 });
  });

  it("is tried on every way to repeat its variables", () => {
    expect(checkPropagator({ ...distinct, repeats: true }).domains).toBe(7 ** 3 + 3 * 7 ** 2 + 7);
  });

  it("is sampled in a large space", () => {
    const variables = { x: int(-1e9, 1e9), y: int(-50, 50), z: int([-1e9, 0, 1, 7, 1e9]) };
    const coverage = checkPropagator({ ...plus, variables, equivalentTo: "boundsZ" }, { seed: 1, runs: 100 });
    expect(coverage).toEqual({ domains: 100, dives: 0, wide: 8, exhaustive: false, seed: 1 });
  });

  it("passes dives when it restores its state", () => {
    const spec = { ...differ, propagator: sleeping(true), consistency: "domain" };
    expect(checkPropagator(spec, { seed: 1, runs: 100 }).dives).toBe(100);
  });

  it.each([
    ["bounds", { ...equal, propagator: equalBounds, consistency: "boundsD", weakerThan: equal.propagator }],
    ["forward checking", { ...distinct, consistency: "forward", weakerThan: "domain" }],
    [
      "rules",
      {
        ...equal,
        rules: [
          { when: [["x", "!=", 0]], gives: [["y", "!=", 0]] },
          {
            when: [
              ["x", "=", 1],
              ["y", "<=", 0],
            ],
            gives: "fail",
          },
        ],
      },
    ],
    [
      "sets",
      {
        variables: { a: set(0, 2), b: set(0, 2) },
        relation: ({ a, b }) => a.every((e) => b.includes(e)),
        propagator: subset,
        equivalentTo: "setBounds",
      },
    ],
    [
      "reification",
      {
        ...less,
        variables: { ...less.variables, b: bool() },
        reifiedBy: "b",
        propagator: checker(({ x, y, b }) => +(x < y) === b),
      },
    ],
    [
      "half reification",
      {
        ...less,
        variables: { ...less.variables, b: bool() },
        halfReifiedBy: "b",
        propagator: checker(({ x, y, b }) => +(x < y) >= b),
      },
    ],
  ])("meets its claims: %s", (_, spec) => {
    expect(checkPropagator(spec).exhaustive).toBe(true);
  });

  it("may be a family", () => {
    const specOf = (n) => ({ ...distinct, variables: { xs: Array(n).fill(int(0, 5)) }, consistency: "forward" });
    expect(checkPropagatorFamily(family(fc.nat(4), specOf), { members: 8, seed: 1 }).domains).toBeGreaterThan(100);
  });
});

describe("a failure", () => {
  const spec = { ...less, propagator: ({ x, y }) => ({ x: x.filter((v) => v < y[0]) }) };

  it("shows the property, the domains, what was expected, what came out and the seed", () => {
    expect(failureOf(() => checkPropagator(spec, { seed: 7 })).message.split("\n")).toEqual([
      'The propagator fails "correct": it loses a solution',
      "  domains     x = 0, y ∈ {0, 1}",
      "  expected    the solution x = 0, y = 1 is kept",
      "  actual      failure",
      "  replay      { seed: 7 }",
    ]);
  });

  it("is replayed, call for call, by its seed", () => {
    const run = (options) => {
      const calls = [];
      const propagator = (d) => calls.push(d) && spec.propagator(d);
      const wide = { ...spec, variables: { x: int(-99, 99), y: int(-99, 99) }, propagator };
      return { seed: failureOf(() => checkPropagator(wide, { runs: 200, ...options })).seed, calls };
    };
    const first = run({});
    expect(run({ seed: first.seed })).toEqual(first);
    expect(run({ seed: first.seed + 1 }).calls).not.toEqual(first.calls);
  });
});

it.each([
  [() => checkPropagator({ ...less, consistancy: "domain" }), /unknown key "consistancy"/],
  [() => checkPropagator({ ...less, consistency: "arc" }), /unknown consistency "arc"/],
  [() => checkPropagator({ ...less, consistency: { w: "domain" } }), /unknown variable "w"/],
  [() => checkPropagator({ ...less, reifiedBy: "x" }), /bool\(\)/],
  [() => checkPropagator({ ...less, variables: { x: [1, 2] } }), /x\[0\] must be declared/],
  [() => checkPropagator({ ...less, relation: () => {} }), /relation returned undefined/],
  [() => checkPropagator({ ...less, rules: [{ when: [["x", "in", 1]], gives: "fail" }] }), /cannot say/],
  [() => checkPropagator(less, { runs: 0 }), /runs must be an integer of at least 1/],
  [() => checkPropagatorFamily(family(fc.nat(), () => ({ ...less, propagator: 1 }))), /propagator must be a function/],
  [() => int(2, 1), /at least one value/],
  [() => int([0.5]), /not an integer/],
  [() => set({ lower: [1], upper: [2] }), /lower bound/],
])("misuse is refused: %#", (misuse, message) => {
  expect(misuse).toThrow(message);
});

it("importing propcert/testing loads neither Z3 nor MiniZinc", () => {
  const hook = `export const resolve = (name, context, next) => {
    if (/z3|minizinc|worker_threads|child_process/.test(name)) throw new Error(name);
    return next(name, context);
  };`;
  const script = `(await import("node:module")).register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
    console.log(typeof (await import("propcert/testing")).checkPropagator);`;
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" })).toBe(
    "function\n",
  );
});
