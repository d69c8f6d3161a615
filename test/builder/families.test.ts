import { expect, test } from "vitest";
import { auditReading } from "../../src/audit/families/index.js";
import {
  allDifferent,
  and,
  booleanChannel,
  exists,
  forall,
  ModelBuilder,
  pairs,
  range,
  setChannel,
  sum,
  sumOver,
  toSource,
} from "../../src/builder/index.js";
import { Budget } from "../../src/model/budget.js";
import { instantiate } from "../../src/model/families/instantiate.js";
import { solutions } from "../../src/simulator/index.js";

const budget = Budget.of();

function queens(size: number) {
  const model = new ModelBuilder();
  const n = model.parameter("n", size, { min: 1 });
  const all = range(1, n);
  const x = model.intArray("x", n, all);
  const z = model.boolMatrix("z", n, n);
  model.constraint("columns", allDifferent(x));
  model.constraint(
    "diagonals",
    forall(all, (i) =>
      forall(range(i.plus(1), n), (j) => [x(i).plus(i).ne(x(j).plus(j)), x(i).minus(i).ne(x(j).minus(j))]),
    ),
  );
  model.constraint(
    "rows",
    forall(all, (i) => sumOver(all, (j) => z(i, j)).eq(1)),
  );
  return model.constraint("channel", booleanChannel(x, z)).search(x);
}

function packing(weights: number[]) {
  const model = new ModelBuilder();
  const n = model.parameter("n", weights.length);
  const weight = model.parameterArray("weight", n, weights, range(0, 9));
  const price = model.parameterMatrix("price", 1, 2, [[3, 1]]);
  const bin = model.intArray("bin", n, [1, 2]);
  const S = model.setArray("S", 2, range(1, n));
  model.assume(sum(weight).ge(1));
  model.constraint("channel", setChannel(bin, S));
  model.constraint(
    "load",
    forall([1, 2], (b) => sumOver(range(1, n), (i) => S(b).has(i).times(weight(i))).le(4)),
  );
  model.constraint(
    "next",
    forall(range(1, n), (i) => i.lt(n).implies(price(1, bin(i)).ge(bin(i.plus(1))))),
  );
  model.constraint(
    "used",
    exists(
      range(1, n),
      (i) => and([bin(i).eq(2), S(1).card().lt(n)]),
      (i) => weight(i).gt(0),
    ),
  );
  return model.minimize(sum(bin));
}

const count = (model: Parameters<typeof solutions>[0]) => solutions(model).length;

test("families made at one size give the instances of the others", async () => {
  const families = toSource(queens(3)).families.model();
  expect(families.outside).toEqual([]);
  for (const [n, expected] of [
    [1, 1],
    [2, 0],
    [4, 2],
  ]) {
    expect(toSource(queens(n)).families.model()).toEqual(families);
    expect(count(await toSource(queens(n)).flatten({}, budget))).toBe(expected);
    expect(count(instantiate(families, { n: [n] }))).toBe(expected);
  }
});

test.each([[[2, 1, 3]], [[0, 2]]])(
  "data arrays, sets, guards and variable indices agree with the flat model: %j",
  async (weights) => {
    const source = toSource(packing(weights));
    const audited = await auditReading(source, {}, budget);
    expect(audited).toMatchObject({ given: { data: { weight: weights } } });
    const expected = count(instantiate(source.families.model(), audited.given.data));
    expect(expected).toBeGreaterThan(0);
    expect(count(await source.flatten({}, budget))).toBe(expected);
  },
);

test.each([1, 3])("a list of the cells of an array of size n = %i is no family", (size) => {
  const model = new ModelBuilder();
  const x = model.intArray("x", model.parameter("n", size), range(1, 3));
  model.constraint(
    "listed",
    pairs(x).map(([a, b]) => a.ne(b)),
  );
  expect(toSource(model).families.model()).toMatchObject({ families: [], outside: [{ item: "listed" }] });
});

test("a model with no parameter has no families, and may still use loops", async () => {
  const model = new ModelBuilder();
  const x = model.intArray("x", 3, range(1, 3));
  const source = toSource(
    model.constraint(
      "c",
      forall([1, 2], (i) => x(i).lt(x(i.plus(1)))),
    ),
  );
  expect(source).toMatchObject({ takesData: false });
  expect(source.families).toBeUndefined();
  expect(count(await source.flatten({}, budget))).toBe(1);
});

test.each([
  [
    ({ model, x, n }) => model.constraint(forall(range(1, n), (i) => x(i.plus(1)).eq(1))),
    "index 4 of x is outside 1..3",
  ],
  [({ model, n }) => model.assume(n.gt(3)), "do not meet this assumption"],
  [({ model, x }) => model.assume(x(1).gt(0)), "must not depend on variables"],
  [
    ({ x, n }) =>
      forall(
        range(1, n),
        (i) => x(i).eq(1),
        (i) => x(i).gt(1),
      ),
    "must not depend on variables",
  ],
  [({ model }) => model.parameter("k", 0, { min: 1 }), "the value 0 of k is outside its domain"],
  [({ model, n }) => model.parameterArray("d", n, [1, 2]), "d has 3 cells, but 2 values are given"],
  [({ model, n }) => [...model.parameterArray("d", n, [1, 2, 3])], "d is data and cannot be listed"],
  [({ model }) => model.int("n"), "n is declared twice"],
  [({ n }) => new ModelBuilder().intArray("y", n), "n belongs to another model"],
  [
    ({ model, x, n }) => {
      const leaked = [];
      forall(range(1, n), (i) => leaked.push(i) > 0);
      model.constraint(x(leaked[0]).eq(1));
    },
    "the index i is used outside its loop",
  ],
])("misuse %# is refused", (misuse, message) => {
  const model = new ModelBuilder();
  const n = model.parameter("n", 3);
  expect(() => misuse({ model, n, x: model.intArray("x", n, range(1, n)) })).toThrow(message);
});
