import { describe, expect, test } from "vitest";
import { lookup, type Predicate } from "../../src/catalogue/index.js";
import { drawInstance, type Recipe } from "../../src/catalogue/samples/index.js";
import { GLOBALS } from "../../src/engine/globals/index.js";
import { Propagation } from "../../src/engine/propagation.js";
import type { Domain } from "../../src/model/domain.js";
import type { Argument } from "../../src/model/model.js";
import { seededRandom } from "../../src/model/random.js";
import { between, expectNative, int, refs } from "./harness.js";

const TRIALS = Number(process.env.ENGINE_TRIALS ?? 20);
const DOMAIN_CONSISTENT = /^(regular|precede|array_.*_l[qt]|global_cardinality_low_up.*)$/;

/** Larger than the catalogue draws them, so that paths, profiles and flows have some structure. */
const LARGER: Record<string, Recipe> = {
  circuit: (dice) => [1, dice.intVars(1, 6, 6)],
  cumulatives: (dice) => {
    const sizes = () => dice.many((i) => (i === dice.int(0, 3) ? dice.intVar(0, 3) : dice.int(1, 3)), 4);
    return [dice.intVars(0, 4, 4), sizes(), sizes(), dice.intVar(2, 4)];
  },
  global_cardinality_low_up: (dice) => {
    const lows = dice.many(() => dice.int(0, 2), 4);
    return [dice.intVars(0, 4, 6), [3, 1, 0, 2], lows, lows.map((low) => low + dice.int(0, 1))];
  },
  nvalue: (dice) => [dice.intVar(0, 5), dice.intVars(0, 4, 5)],
  maximum_arg_int_offset: (dice) => [dice.intVars(0, 3, 5), 1, dice.intVar(0, 6)],
  array_int_lt: (dice) => [dice.intVars(0, 1, 5), dice.intVars(0, 1, 5)],
};

describe("a dedicated propagator keeps every solution, rejects the rest, and has the strength that it states", () => {
  test.for([...GLOBALS.keys()])("%s", (name) => {
    const random = seededRandom(11);
    for (let trial = 0; trial < TRIALS; trial++) {
      const options = { constants: trial % 2 === 1, repeats: trial % 3 === 2 };
      const predicate = lookup(name) as Predicate;
      const recipe = trial % 5 < 2 ? LARGER[name] : undefined;
      const { domains, constraint } = drawInstance(predicate, random, { ...options, recipe });
      expectNative(random, domains, constraint, DOMAIN_CONSISTENT.test(name) && !options.repeats ? ["domain"] : []);
    }
  });
});

function after(predicate: string, args: Argument[], domains: Domain[]) {
  const engine = new Propagation(domains, [{ constraint: { predicate, args }, levels: "native" }]);
  return engine.propagate() ? domains.map((_, v) => engine.domain(v)) : "fails";
}

test("a task is pushed past a compulsory part, however long the horizon", () => {
  const domains = [between(1e8, 2e8), between(0, 2e9)];
  expect(after("cumulatives", [refs(0, 1), [1e9, 5e8], [2, 2], 3], domains)).toEqual([domains[0], between(11e8, 2e9)]);
});

test("a circuit does not close early, and needs a way back", () => {
  const open = between(1, 4);
  expect(after("circuit", [1, refs(0, 1, 2, 3)], [int(2), int(3), open, open])).toEqual(
    [2, 3, 4, 1].map((v) => int(v)),
  );
  const trapped = [int(2, 3, 4), int(1, 3, 5), int(1, 2, 6), int(5, 6), int(4, 6), int(4, 5)];
  expect(after("circuit", [1, refs(0, 1, 2, 3, 4, 5)], trapped)).toBe("fails");
});

test("a rectangle moves aside once only one side is left", () => {
  const domains = [between(0, 9)];
  expect(
    after(
      "nooverlap",
      [
        [0, ...refs(0)],
        [3, 2],
        [0, 1],
        [2, 2],
      ],
      domains,
    ),
  ).toEqual([between(3, 9)]);
});

test("nvalue counts disjoint intervals, and keeps to the values taken once there are enough", () => {
  expect(after("nvalue", [{ v: 0 }, refs(1, 2)], [between(0, 5), int(1, 2), int(3, 4)])[0]).toEqual(int(2));
  expect(after("nvalue", [2, [1, 3, ...refs(0)]], [between(0, 5)])).toEqual([int(1, 3)]);
});

test("the loads of the bins add up before any item is packed", () => {
  const domains = [between(0, 2), between(0, 9), int(1, 2), int(1, 2), int(1, 2)];
  expect(after("bin_packing_load", [refs(0, 1), refs(2, 3, 4), [2, 2, 2], 1], domains)[1]).toEqual(between(4, 6));
});

test("cumulatives fails on tasks that need more energy than their window has, before any is compulsory", () => {
  const propagates = (latest) => {
    const constraint = { predicate: "cumulatives", args: [refs(0, 1, 2, 3), [2, 2, 2, 1], [2, 2, 2, 1], 2] };
    const domains = [between(0, latest), between(0, latest), between(0, latest), between(0, 50)];
    return new Propagation(domains, [{ constraint, levels: "native" }]).propagate();
  };
  expect([propagates(3), propagates(4)]).toEqual([false, true]);
});
