import { describe, expect, it } from "vitest";
import {
  allDifferent,
  and,
  booleanChannel,
  channel,
  element,
  isBuiltModel,
  ModelBuilder,
  permutationChannel,
  range,
  setBooleanChannel,
  setChannel,
  sum,
  table,
  toSource,
} from "../../src/builder/index.js";
import { Budget } from "../../src/model/budget.js";
import { InputError } from "../../src/model/errors.js";
import { solutions } from "../../src/simulator/index.js";

const flat = (model) => toSource(model).flatten({}, Budget.of());

function sample() {
  const model = new ModelBuilder();
  const [x, y, z] = model.intArray("x", 3, range(1, 3));
  const [A, B, C] = model.setArray("S", 3, range(1, 3));
  return { model, x, y, z, A, B, C, b: model.bool("b") };
}

describe("flattening", () => {
  it.each([
    ["int_ne", ({ x, y }) => x.ne(y)],
    ["int_lt", ({ x, y }) => x.ge(y).not()],
    ["int_lin_ne", ({ x, y }) => x.plus(1).ne(y.plus(2))],
    ["int_times", ({ x, y, z }) => z.eq(x.times(y))],
    ["int_lin_eq int_abs", ({ x, y, z }) => z.eq(x.minus(y).abs())],
    ["all_different_int", ({ x, y, z }) => allDifferent([x, y, z])],
    ["table_int", ({ x, y }) => table([x, y], [[1, 2]])],
    ["array_int_element", ({ x, y }) => element([3, 1, 2], x).eq(y)],
    ["set_card", ({ A }) => A.card().eq(2)],
    ["set_intersect", ({ A, B }) => A.disjointFrom(B)],
    ["set_intersect set_card int_le", ({ A, B }) => A.intersect(B).card().le(1)],
    ["int_le_reif set_in_reif", ({ x, A }) => x.le(2).iff(A.has(1))],
    ["int_eq_reif", ({ x, b }) => x.eq(2).iff(b)],
    ["formula", ({ x, y }) => and([x.le(y), x.ne(y)])],
    ["formula", ({ A }) => and([A.card().eq(1), A.has(1).iff(A.has(2))])],
    ["formula", ({ x, y, b }) => b.implies(x.div(y.minus(1)).eq(1))],
  ])("gives %s", async (predicates, condition) => {
    const given = sample();
    const { constraints } = await flat(given.model.constraint(condition(given)));
    expect(constraints.map(({ predicate }) => predicate).join(" ")).toBe(predicates);
  });
});

describe("a built model", () => {
  it("names variables as a modeller indexes them", async () => {
    const model = new ModelBuilder();
    model.int("u");
    model.setArray("S", 1, [1]);
    const z = model.boolMatrix("z", 2, 2);
    expect([z.row(2)[0], z.column(1)[1], [...z][2]].every((cell) => cell === z(2, 1))).toBe(true);
    expect((await flat(model)).variables.flatMap(({ names }) => names)).toEqual([
      "u",
      "S[1]",
      "z[1,1]",
      "z[1,2]",
      "z[2,1]",
      "z[2,2]",
    ]);
  });

  it("gathers the constraints of one name into one item", async () => {
    const { model, x, y, z } = sample();
    model
      .constraint("A", x.ne(y))
      .constraint("B", [[x.lt(z)]])
      .constraint("A", y.ne(z))
      .constraint(z.ne(1));
    const source = toSource(model);
    expect(source.items.map(({ name }) => name)).toEqual(["A", "B", expect.stringMatching(/builder\.test\.ts:\d+$/)]);
    expect((await source.flatten({ without: [0] }, Budget.of())).constraints.map(({ item }) => item)).toEqual([1, 2]);
  });

  it("is recognised by its brand alone", () => {
    expect([new ModelBuilder(), { [Symbol.for("propcert.model")]: () => {} }, {}, null].map(isBuiltModel)).toEqual([
      true,
      true,
      false,
      false,
    ]);
  });

  it("keeps searches in order, and defines an objective that is an expression", async () => {
    const { model, x, y, A } = sample();
    const { goal, variables } = await flat(model.search([x], "first_fail").search([A]).maximize(x.plus(y)));
    expect(goal).toMatchObject({
      kind: "maximize",
      search: [{ name: "seq_search", args: [[{ name: "int_search" }, { name: "set_search" }]] }],
    });
    expect(variables[goal.objective.v].domain.values).toEqual([[2, 6]]);
  });

  it.each([
    ["permutation", 6, (m) => permutationChannel(m.intArray("x", 3, range(1, 3)), m.intArray("y", 3, range(1, 3)))],
    ["Boolean", 9, (m) => booleanChannel(m.intArray("x", 2, range(1, 3)), m.boolMatrix("z", 2, 3))],
    ["0..1", 9, (m) => booleanChannel(m.intArray("x", 2, range(1, 3)), m.intMatrix("z", 2, 3, [0, 1]))],
    ["set", 8, (m) => setChannel(m.intArray("x", 3, [1, 2]), m.setArray("S", 2, range(1, 3)))],
    ["set-to-Boolean", 16, (m) => setBooleanChannel(m.setArray("S", 2, [1, 2]), m.boolMatrix("z", 2, 2))],
    ["user's", 5, (m) => channel([[m.int("x", range(1, 5)).gt(2), m.set("S", [7]).has(7).not()]])],
  ])("has the solutions of a %s channel", async (_, count, make) => {
    const model = new ModelBuilder();
    expect(solutions(await flat(model.constraint("channel", make(model))))).toHaveLength(count);
  });
});

describe("misuse", () => {
  it.each([
    [/declared twice/, ({ model }) => model.int("x")],
    [/variable name/, ({ model }) => model.int("a b")],
    [/domain of e is empty/, ({ model }) => model.int("e", range(2, 1))],
    [/integers or \{ min, max \}/, ({ model }) => model.int("e", 5)],
    [/at most \d+ elements/, ({ model }) => model.set("T", { min: 1 })],
    [/too long/, () => range(1, 1e12)],
    [/index 0 of w is outside 1..2/, ({ model }) => model.intArray("w", 2)(0)],
    [/an integer index of y/, ({ model }) => model.intArray("y", 2)(1.5)],
    [/expected an integer.*1\.5/, ({ x }) => x.plus(1.5)],
    [/but got a set term/, ({ x, A }) => x.eq(A)],
    [/expected a condition/, ({ model, x }) => model.constraint("c", x)],
    [/expected a condition/, ({ model }) => model.constraint("c")],
    [/several conditions/, ({ model, b }) => model.constraint("c", b, b)],
    [/JavaScript operators/, ({ x, y }) => x < y],
    [/x\[1\] belongs to another model/, ({ model }) => model.constraint(sample().x.eq(1))],
    [/2 terms but 1 weights/, ({ x, y }) => sum([x, y], [1])],
    [/row 2 of the table/, ({ x }) => table([x], [[1], [1, 2]])],
    [/one length/, ({ x, y }) => permutationChannel([x, y], [x])],
    [/x\[1\] to lie within 1..2/, ({ x, A, B }) => setChannel([x], [A, B])],
    [/not two atoms/, ({ x, y, b }) => channel([[x.eq(y), b]])],
    [/cannot mix/, ({ model, x, A }) => model.search([x, A])],
    [/one of input_order/, ({ model, x }) => model.search([x], "smartest")],
    [/objective already/, ({ model, x }) => model.minimize(x).maximize(x)],
  ])("is refused with %s, at the caller's line", (message, attempt) => {
    const run = () => attempt(sample());
    expect(run).toThrow(InputError);
    expect(run).toThrow(message);
    expect(run).toThrow(/builder\.test\.ts:\d+: /);
  });
});
