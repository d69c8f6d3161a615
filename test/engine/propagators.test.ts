/** The tuned propagators on what the catalogue's small instances do not reach: several words, wide cells, long sums. */
import { describe, it } from "vitest";
import { BOOLEAN } from "../../src/model/domain.js";
import { and, apply, eq, ite, le, member, not, or, sum, variable, within } from "../../src/model/expr.js";
import { FORMULA } from "../../src/model/model.js";
import { seededRandom } from "../../src/model/random.js";
import { between, expectExact, expectNative, int, pick, refs } from "./harness.js";

const TRIALS = Number(process.env.ENGINE_TRIALS ?? 5);
const random = seededRandom(Number(process.env.ENGINE_SEED ?? 1));
const roll = (low, high) => low + Math.floor(random() * (high - low + 1));
const many = (length, draw) => Array.from({ length }, (_, i) => draw(i));
const from = (pool, size) => int(...many(size, () => pick(random, pool)));
const first = (count) => refs(...many(count, (i) => i));

const POOLS = {
  "one word": [0, 1, 2, 3, 4, 5, 31],
  "two words": [0, 1, 2, 30, 31, 32, 33, 62, 63],
  "several words": [-65, -33, -32, -1, 0, 1, 31, 32, 33, 63, 64, 65],
  "wide cells of small integers": [-4000, -2000, -1, 0, 1, 2, 2000, 2001, 4000],
  "wide cells": [-4000, -2000, -1, 0, 1, 2, 2000, 2001, 4000, 3e9],
};

/** Each gives a predicate and its arguments, over integer variables 0 to 3 and the Boolean 4. */
const SHAPES = {
  offset: (pool) => ["int_lin_eq", [[1, -1], first(2), pick(random, pool) - pick(random, pool)]],
  "reified offset": (pool) => ["int_lin_eq_reif", [[-1, 1], first(2), pick(random, pool), { v: 4 }]],
  equation: (pool) => ["int_lin_eq", [many(3, () => pick(random, [1, -1, 2])), first(3), pick(random, pool)]],
  "reified equation": (pool) => ["int_lin_eq_reif", [[1, 1, -1], first(3), pick(random, pool), { v: 4 }]],
  "reified inequality": (pool) => [
    "int_lin_le_reif",
    [many(3, () => roll(-3, 3)), first(3), pick(random, pool), { v: 4 }],
  ],
  "reified atom": (pool) => [
    pick(random, ["int_le_reif", "int_eq_reif", "int_lt_imp"]),
    [{ v: 0 }, pick(random, pool), { v: 4 }],
  ],
  membership: (pool) => ["set_in_reif", [{ v: 0 }, { set: from(pool, 4).values }, { v: 4 }]],
  element: (pool) => ["array_var_int_element", [{ v: 0 }, [{ v: 1 }, { v: 2 }, pick(random, pool)], { v: 3 }]],
  extremum: () => [pick(random, ["array_int_maximum", "array_int_minimum"]), [{ v: 3 }, first(3)]],
  arithmetic: () => [pick(random, ["int_div", "int_mod"]), first(3)],
  difference: (pool) => ["int_lin_le_reif", [[-1, 1], first(2), pick(random, pool) - pick(random, pool), { v: 4 }]],
  "matrix index": (pool) => ["int_lin_eq", [[1, roll(-33, 33), -1], first(3), pick(random, pool)]],
  abs: () => ["int_abs", first(2)],
  "all different": () => ["all_different_int", [first(4)]],
  table: (pool) => {
    const arity = roll(2, 4);
    return ["table_int", [first(arity), many(arity * roll(20, 150), () => pick(random, pool))]];
  },
};

describe.each(Object.entries(POOLS))("on %s", (_, pool) => {
  it.each(Object.entries(SHAPES))("%s", (_, shape) => {
    for (let trial = 0; trial < TRIALS; trial++) {
      const [predicate, args] = shape(pool);
      const values = predicate === "all_different_int" ? pool.slice(-5) : pool;
      const domains = [...many(4, () => from(values, roll(2, 6))), BOOLEAN];
      const constraint = { predicate, args };
      expectExact(random, domains, [{ constraint, levels: [trial % 3 === 0 ? "boundsD" : "domain"] }]);
      if (trial % 3 === 1) expectNative(random, domains, constraint, []);
    }
  });
});

it.each([["domain"], ["boundsR"], ["boundsZ"]])("long weighted sums of Booleans at %s", (level) => {
  for (let trial = 0; trial < TRIALS * 2; trial++) {
    const weights = many(8, () => (trial % 2 ? pick(random, [1, -1]) : roll(-20, 40)));
    const domains = [...many(7, () => between(0, 1)), from([-2, 0, 1, 2, 4], 3), BOOLEAN];
    const form = pick(random, ["eq", "le", "eq_reif", "le_reif", "ne_reif", "eq_imp"]);
    const args = [weights, first(8), weights[0] + weights[1] + weights[7], ...(form.length > 2 ? refs(8) : [])];
    expectExact(random, domains, [{ constraint: { predicate: `int_lin_${form}`, args }, levels: [level] }]);
  }
});

it.each(Object.keys(POOLS))("a lookup in a constant array, with a result of %s", (name) => {
  for (let trial = 0; trial < TRIALS; trial++) {
    const values = many(40, () => pick(random, POOLS[name]));
    const domains = [
      from(
        many(40, (i) => i + 1),
        9,
      ),
      from(POOLS[name], 8),
    ];
    const constraint = { predicate: "array_int_element", args: [{ v: 0 }, values, { v: 1 }] };
    expectExact(random, domains, [{ constraint, levels: ["domain"] }]);
  }
});

it("an element of variables that all lie in one word", () => {
  for (let trial = 0; trial < TRIALS * 4; trial++) {
    const pool = pick(random, [POOLS["one word"], [-32, -3, -2, -1]]);
    const domains = [
      from([1, 2, 3, 4, 5], 5),
      ...many(3, () => from(pool, 3)),
      trial % 2 ? int(...pool) : from(pool, 5),
    ];
    const entries = [...refs(1, 2), pick(random, pool), { v: 3 }, pool[0]];
    const constraint = { predicate: "array_var_int_element", args: [{ v: 0 }, entries, { v: 4 }] };
    expectExact(random, domains, [{ constraint, levels: ["domain"] }]);
  }
});

it.each(["int_times", "int_div"])("%s on positive integers, at its quickest", (predicate) => {
  for (let trial = 0; trial < TRIALS * 3; trial++) {
    const range = (least, most) => between(roll(least, 3), roll(3, most));
    const domains = [range(0, 14), range(predicate === "int_div" ? 1 : 0, 5), range(-1, 20)];
    expectNative(random, domains, { predicate, args: first(3) }, ["forward"]);
  }
});

it("a sum of three with holes, on its bounds", () => {
  for (let trial = 0; trial < TRIALS * 3; trial++) {
    const constraint = { predicate: "int_lin_eq", args: [many(3, () => pick(random, [1, -1])), first(3), roll(-2, 2)] };
    expectExact(
      random,
      many(3, () => from([-3, -1, 0, 1, 2, 5, 6], 5)),
      [{ constraint, levels: ["boundsR"] }],
    );
  }
});

it.each([["domain"], ["boundsZ"]])("all different over six variables at %s", (level) => {
  for (let trial = 0; trial < TRIALS * 2; trial++) {
    const domains = many(6, (i) =>
      from(
        many(4, (j) => ((i + j) % 7) - 2),
        roll(2, 4),
      ),
    );
    expectExact(random, domains, [
      { constraint: { predicate: "all_different_int", args: [first(6)] }, levels: [level] },
    ]);
  }
});

function term(depth) {
  if (depth === 0) return random() < 0.75 ? variable(roll(0, 3)) : roll(-2, 3);
  const below = () => term(roll(0, depth - 1));
  return pick(random, [
    () => sum([below(), below()], [roll(-2, 2), roll(-2, 2)]),
    () => apply(pick(random, ["times", "div", "mod", "min", "max"]), below(), below()),
    () => apply("abs", below()),
    () => apply("element", below(), below(), below()),
    () => ite(condition(depth - 1), below(), below()),
    () => condition(depth - 1),
  ])();
}

function condition(depth) {
  const side = () => term(roll(0, depth));
  const below = () => condition(depth - 1);
  const atoms = [() => eq(side(), side()), () => le(side(), side()), () => variable(3), () => member(4, roll(0, 2))];
  const compounds = [
    () => within(side(), from([-1, 0, 1, 2], 2).values),
    () => apply("distinct", side(), side(), side()),
    () => ({ op: "table", args: [side(), side()], rows: many(4, () => [roll(-1, 2), roll(-1, 2)]) }),
    () => not(below()),
    () => pick(random, [and, or])([below(), below()]),
    () => pick(random, [eq, le])(below(), below()),
  ];
  return pick(random, depth === 0 ? atoms : [...atoms.slice(0, 2), ...compounds])();
}

it("networks of random formulas, each at its own level", () => {
  for (let trial = 0; trial < TRIALS * 25; trial++) {
    const domains = [
      ...many(3, () => from([-2, -1, 0, 1, 2, 3], roll(1, 5))),
      BOOLEAN,
      { type: "set", lower: [], upper: [[0, 1]] },
    ];
    const posted = many(roll(1, 2), () => ({
      constraint: { predicate: FORMULA, args: [first(5)], formula: condition(2) },
      levels: [pick(random, ["domain", "domain", "domain", "forward", "check"])],
    }));
    expectExact(random, domains, posted);
    if (trial % 2) expectNative(random, domains, posted[0].constraint, []);
  }
});
