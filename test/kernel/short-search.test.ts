import fc from "fast-check";
import { expect, test } from "vitest";
import { shortSearch } from "../../src/kernel/short-search.js";
import { evaluator } from "../../src/model/evaluate.js";
import { and, apply, eq, le, member, not, sum, variable, within } from "../../src/model/expr.js";
import * as R from "../../src/model/ranges.js";

const small = fc.integer({ min: -4, max: 5 });
const values = fc.array(small, { minLength: 1, maxLength: 6 }).map(R.fromValues);

/** Over three integers and a set. Any value may stand where a truth value is wanted, as in a certificate. */
const { expr } = fc.letrec((tie) => {
  const some = (minLength, maxLength) => fc.array(tie("expr"), { minLength, maxLength });
  const operation = (ops, args) => fc.record({ op: fc.constantFrom(...ops), args });
  return {
    expr: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        small,
        fc.nat(2).map(variable),
        fc.nat(2).map(variable),
        fc.nat(2).map((e) => member(3, e)),
      ),
      operation(["eq", "le"], some(2, 2)),
      operation(["times", "div", "mod"], some(2, 2)),
      operation(["not", "abs"], some(1, 1)),
      operation(["ite"], some(3, 3)),
      operation(["min", "max", "element"], some(1, 4)),
      operation(["and", "or", "distinct"], some(0, 3)),
      fc.array(fc.tuple(tie("expr"), small), { maxLength: 5 }).map((terms) =>
        sum(
          terms.map(([arg]) => arg),
          terms.map(([, c]) => c),
        ),
      ),
      fc.tuple(tie("expr"), values).map(([arg, ranges]) => within(arg, ranges)),
      fc.record({
        op: fc.constant("table"),
        args: some(2, 2),
        rows: fc.array(fc.tuple(small, small), { maxLength: 20 }),
      }),
    ),
  };
});

const SET = { type: "set", lower: [[0, 0]], upper: [[0, 2]] };
const SETS = [[0], [0, 1], [0, 2], [0, 1, 2]].map(R.fromValues);

test("it agrees with trying every assignment", () => {
  const seen = { true: 0, false: 0 };
  const property = fc.property(expr, small, fc.tuple(values, values, values), (term, value, ranges) => {
    const [xs, ys, zs] = ranges.map(R.toValues);
    const assignments = xs.flatMap((x) => ys.flatMap((y) => zs.flatMap((z) => SETS.map((set) => [x, y, z, set]))));
    for (const condition of [term, eq(term, value), le(term, value)]) {
      const holds = evaluator(condition);
      const { solved } = shortSearch(condition, (v) => (v === 3 ? SET : { type: "int", values: ranges[v] }));
      if (solved === undefined) continue;
      expect(solved).toBe(assignments.some((assignment) => holds(assignment) !== 0));
      seen[solved]++;
    }
  });
  const numRuns = 1000 * Number(process.env.PROPCERT_TEST_EFFORT ?? 1);
  fc.assert(property, { seed: 1, numRuns });
  expect(Math.min(seen.true, seen.false)).toBeGreaterThan(numRuns / 2);
});

const [x, y] = [variable(0), variable(1)];
const over = (ranges) => () => ({ type: "int", values: ranges });

test("it leaves to Z3 what lies beyond the exact integers", () => {
  const huge = over([[2 ** 51, 2 ** 51 + 1]]);
  expect(shortSearch(eq(apply("times", x, y), 1), huge).solved).toBeUndefined();
  expect(shortSearch(le(sum([x, y, x, y], [4, 4, -4, -4]), 0), huge).solved).toBeUndefined();
  expect(shortSearch(le(sum([x, -5]), R.UNBOUNDED - 3), over(R.ALL)).solved).toBeUndefined();
  expect(shortSearch(not(le(x, R.UNBOUNDED)), over(R.ALL)).solved).toBeUndefined();
});

test("it refutes a long sum by its bounds, and gives up on a long search", () => {
  const total = sum(Array.from({ length: 500 }, (_, v) => variable(v)));
  expect(shortSearch(and([le(total, 1), eq(x, 1), eq(y, 1)]), over([[0, 1]])).solved).toBe(false);
  expect(shortSearch(and([le(x, y), not(le(x, y))]), over([[0, 10 ** 9]])).solved).toBeUndefined();
});

test("the last stretch of a range with no end is not one value", () => {
  const [x, y] = [0, 1].map(variable);
  const from = (least: number) => () => ({ type: "int", values: [[least, R.UNBOUNDED]] });
  const differ = [not(eq(x, y)), ...[x, y].map((each) => not(eq(each, R.UNBOUNDED - 1)))];
  expect(shortSearch(and(differ), from(R.UNBOUNDED - 1)).solved).toBeUndefined();
  expect(shortSearch(differ[0], from(R.UNBOUNDED)).solved).toBeUndefined();
});
