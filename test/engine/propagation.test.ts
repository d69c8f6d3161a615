import { describe, expect, it } from "vitest";
import { Propagation } from "../../src/engine/propagation.js";
import { BOOLEAN, isEmpty, isWithin } from "../../src/model/domain.js";
import { atomExpr, eq } from "../../src/model/expr.js";
import { FORMULA } from "../../src/model/model.js";
import { seededRandom } from "../../src/model/random.js";
import { ALL, UNBOUNDED } from "../../src/model/ranges.js";
import { fixpoint } from "../../src/simulator/index.js";
import { between, dive, expectExact, int, pick, randomAtom, refs } from "./harness.js";

const post = (predicate, args, levels = ["domain"]) => ({ constraint: { predicate, args }, levels });
const unbounded = { type: "int", values: ALL };

describe("links, traces and switches, on random networks", () => {
  const random = seededRandom(5);
  const domains = [
    int(1, 2, 3, 4),
    int(0, 2, 31, 32, 33),
    int(0, 1, 5000),
    BOOLEAN,
    { type: "set", lower: [], upper: [[1, 3]] },
  ];
  const constraints = [
    post("int_lt", refs(0, 1)),
    post("set_card", refs(4, 0)),
    post("int_eq_reif", refs(0, 1, 3)),
    post("int_ne", refs(0, 2)),
  ];
  const network = () => {
    const posted = constraints.filter(() => random() < 0.4);
    const links = Array.from({ length: 3 }, () => [randomAtom(random, domains), randomAtom(random, domains)]).filter(
      ([a, b]) => a[0] !== b[0],
    );
    const asFormula = ([a, b]) => ({
      constraint: { predicate: FORMULA, args: [refs(0, 1, 2, 3, 4)], formula: eq(atomExpr(a), atomExpr(b)) },
      levels: ["domain"],
    });
    return { posted, links, causes: [...posted, ...links.map(asFormula)] };
  };

  it("reaches the simulator's fixpoint, by events that each follow from their cause alone", () => {
    for (let trial = 0; trial < 60; trial++) {
      const { posted, links, causes } = network();
      const check = (before, after, engine) => {
        expect(after).toEqual(fixpoint(causes, before));
        const replayed = [...domains];
        for (const event of engine.events) {
          expect(event.before).toEqual(replayed[event.variable]);
          expect(isEmpty(event.after)).toBe(false);
          const justified = event.cause < 0 ? undefined : fixpoint([causes[event.cause]], replayed);
          if (justified) expect(isWithin(justified[event.variable], event.after)).toBe(true);
          replayed[event.variable] = event.after;
        }
        if (after) expect(replayed).toEqual(after);
        else if (engine.conflict >= 0) expect(fixpoint([causes[engine.conflict]], replayed)).toBeUndefined();
      };
      dive(random, domains, posted, check, { links, trace: true });
    }
  });

  it("stays at the fixpoint of what is active through any order of operations", () => {
    for (let trial = 0; trial < 150; trial++) {
      const { posted, links, causes } = network();
      const engine = new Propagation(domains, posted, { links });
      const active = causes.map(() => true);
      const now = () => domains.map((_, v) => engine.domain(v));
      for (let step = 0, depth = 0; step < 25; step++) {
        const action =
          engine.conflict === undefined ? pick(random, ["push", "pop", "assume", "switch", "propagate"]) : "pop";
        const index = Math.floor(random() * causes.length);
        const before = now();
        const atom = randomAtom(random, before);
        if (action === "push") engine.push(++depth);
        else if (action === "pop" && depth > 0) engine.pop(depth--);
        else if (action === "assume" && atom) engine.assume(atom);
        else if (action === "switch" && index in active) {
          active[index] = !active[index];
          engine.setActive(index, active[index]);
        } else if (action === "propagate") {
          expect(engine.propagate() ? now() : undefined).toEqual(
            fixpoint(
              causes.filter((_, i) => active[i]),
              before,
            ),
          );
        }
      }
    }
  });
});

it("narrows, reports what changed, and restores", () => {
  const set = { type: "set", lower: [[1, 1]], upper: [[1, 4]] };
  const engine = new Propagation([set, between(0, 9), between(0, 9)], [post("set_card", refs(0, 1))]);
  expect(engine.propagate()).toBe(true);
  engine.push();
  expect(engine.narrow(0, { type: "set", lower: [[2, 2]], upper: [[0, 2]] }) && engine.propagate()).toBe(true);
  expect(engine.changed()).toEqual([0, 1]);
  expect([engine.isFixed(0), engine.entails([1, "=", 2]), engine.entails([0, "notin", 7])]).toEqual([true, true, true]);
  expect(engine.narrow(0, { type: "set", lower: [], upper: [[2, 4]] })).toBe(false);
  expect([engine.propagate(), engine.conflict]).toEqual([false, -1]);
  engine.pop();
  expect([engine.propagate(), engine.domain(0), engine.domain(1)]).toEqual([true, set, between(1, 4)]);
});

it("ignores what it cannot model, says so, and fails on an empty domain", () => {
  const float = { type: "opaque", text: "float" };
  const engine = new Propagation(
    [between(1, 3), float],
    [post("mystery", refs(0)), post("int2float", refs(0, 1)), post("int_ne", [{ v: 0 }, 1], [])],
  );
  expect([engine.propagate(), engine.domain(0), engine.domain(1), [...engine.inexact]]).toEqual([
    true,
    between(1, 3),
    float,
    [0, 1],
  ]);
  expect(new Propagation([int()], [post("int_ne", [{ v: 0 }, 1])]).propagate()).toBe(false);
});

describe("huge and unbounded domains", () => {
  const after = (domains, ...posted) => {
    const engine = new Propagation(domains, posted);
    return engine.propagate()
      ? { domains: domains.map((_, v) => engine.domain(v)), inexact: [...engine.inexact] }
      : "fails";
  };

  it("keeps a missing bound missing", () => {
    expect(after([between(3, UNBOUNDED), unbounded], post("int_lt", refs(0, 1)))).toEqual({
      domains: [between(3, UNBOUNDED), between(4, UNBOUNDED)],
      inexact: [],
    });
    expect(after([unbounded, int(1, 5), int(10, 20)], post("int_plus", refs(1, 2, 0))).domains[0]).toEqual(
      int(11, 15, 21, 25),
    );
    const holes = {
      type: "int",
      values: [
        [-UNBOUNDED, 0],
        [3, UNBOUNDED],
      ],
    };
    expect(after([unbounded, int(1, 2), int(1, 2)], post("all_different_int", [refs(0, 1, 2)])).domains[0]).toEqual(
      holes,
    );
  });

  it("stops a slow convergence and owns up, yet still refutes an assignment", () => {
    const engine = new Propagation(
      [between(0, 1e12), between(0, 1e12)],
      [post("int_lt", refs(0, 1)), post("int_lt", refs(1, 0))],
    );
    expect(engine.propagate()).toBe(true);
    expect(engine.inexact.size).toBeGreaterThan(0);
    expect(engine.assume([0, "=", 5e11]) && engine.propagate()).toBe(false);
  });

  it("adds exactly beyond 2^53", () => {
    const big = 2 ** 52 + 1;
    const sum = (form, constant) => post(`int_lin_${form}`, [[big, -big, 1], refs(0, 1, 2), constant]);
    const domains = [int(big), int(big), between(0, 3)];
    expect(after(domains, sum("eq", 2)).domains[2]).toEqual(int(2));
    expect(after(domains, sum("ne", 2)).domains[2]).toEqual(int(0, 1, 3));
    expect(after(domains, sum("le", 1)).domains[2]).toEqual(int(0, 1));
  });

  it("does not fail on a value that is too large to hold", () => {
    const grown = after([between(1e10, 1e11), unbounded], post("int_times", refs(0, 0, 1)));
    expect(grown.domains[0]).toEqual(between(1e10, 1e11));
    expect(grown.inexact).toEqual([0]);
    expect(after([between(1e10, 1e11), between(0, 1e15)], post("int_times", refs(0, 0, 1)))).toBe("fails");
  });

  it("finds the bounds of a level without trying every value", () => {
    const domains = [between(1, 1e6), between(2, 3), between(1001, 2002)];
    expect(after(domains, post("int_times", refs(0, 1, 2), ["boundsZ"]))).toEqual({
      domains: [between(334, 1001), between(2, 3), between(1002, 2002)],
      inexact: [],
    });
  });
});

it("reaches the fixpoint of a long chain of wide variables, which is no creeping", () => {
  const domains = Array.from({ length: 400 }, () => ({ type: "int", values: [[1, 2000]] }));
  const chain = domains.slice(1).map((_, v) => ({
    constraint: { predicate: "int_lt", args: [{ v }, { v: v + 1 }] },
    levels: ["domain"],
  }));
  const engine = new Propagation(domains, chain);
  expect(engine.propagate()).toBe(true);
  expect([engine.inexact.size, engine.domain(0).values]).toEqual([0, [[1, 1601]]]);
});

it("makes counts with constant limits exactly boundsZ, on domains with holes and with values that are not counted", () => {
  const random = seededRandom(1);
  const some = (values) => values.filter(() => random() < 0.7);
  for (let trial = 0; trial < 15 * Number(process.env.ENGINE_TRIALS ?? 4); trial++) {
    const domains = Array.from({ length: 4 }, () => int(pick(random, [1, 2, 3]), ...some([0, 1, 2, 3, 4])));
    const cover = [...some([3, 0, 1]), 2];
    const lows = cover.map(() => pick(random, [0, 0, 1, 2]));
    const args = [refs(0, 1, 2, 3), cover, lows, lows.map((low) => low + pick(random, [0, 1, 1]))];
    expectExact(random, domains, [post("global_cardinality_low_up", args, ["boundsZ"])]);
  }
});

it("propagates unions and intersections alike when a model's many elements make it post them compactly", () => {
  const random = seededRandom(2);
  const sets = [4, 4, 3, 4, 4].map((size) => ({ type: "set", lower: [], upper: [[1, size]] }));
  const posted = [
    post("set_intersect", refs(0, 1, 2)),
    post("set_union", refs(2, 3, 4)),
    post("set_intersect", [...refs(0, 3), { set: [[2, 2]] }]),
  ];
  const compact = new Propagation([...sets, { type: "set", lower: [], upper: [[1, 5000]] }], posted);
  compact.propagate();
  for (let trial = 0; trial < 20; trial++) {
    dive(random, sets, posted, (before, after) => {
      compact.push();
      const holds = before.every((domain, v) => compact.narrow(v, domain)) && compact.propagate();
      expect(holds ? sets.map((_, v) => compact.domain(v)) : undefined).toEqual(after);
      compact.pop();
    });
  }
});
