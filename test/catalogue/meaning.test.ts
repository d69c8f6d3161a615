import { describe, expect, test } from "vitest";
import {
  allPredicates,
  canonical,
  checkArguments,
  lookup,
  meaning,
  spell,
  spellFor,
} from "../../src/catalogue/index.js";
import { drawInstance } from "../../src/catalogue/samples/index.js";
import { BOOLEAN, type Domain, isInteger } from "../../src/model/domain.js";
import { evaluator } from "../../src/model/evaluate.js";
import { type Expr, eq, fold, member, variable } from "../../src/model/expr.js";
import { type Argument, FORMULA } from "../../src/model/model.js";
import { seededRandom } from "../../src/model/random.js";
import * as R from "../../src/model/ranges.js";
import { solve } from "./batch.js";

const int = (low: number, high: number): Domain => ({ type: "int", values: [[low, high]] });
const UNBOUNDED: Domain = { type: "int", values: R.ALL };
const refs = (count: number, from = 0) => Array.from({ length: count }, (_, i) => ({ v: from + i }));
const [x, y, z] = refs(3);

function holds(predicate: string, args: Argument[], domains: Domain[], values: (number | R.Ranges)[]) {
  return evaluator(meaning({ predicate, args }, (v) => domains[v]) as Expr)(values) === 1;
}

describe("over the whole catalogue", () => {
  test("a drawn instance is valid, and every spelling leads back to it", () => {
    const random = seededRandom(1);
    for (const predicate of allPredicates()) {
      for (let trial = 0; trial < 10; trial++) {
        const { constraint, domains } = drawInstance(predicate, random, { constants: true, repeats: true });
        expect(checkArguments(constraint, (v) => domains[v])).toBeUndefined();
        expect(
          meaning(constraint, (v) => domains[v]),
          predicate.name,
        ).toBeDefined();
        for (const spelling of predicate.spellings) {
          const args = spell(constraint.args, spelling);
          if (args) expect(canonical({ predicate: spelling.name, args })).toEqual(constraint);
        }
      }
    }
  });

  test("a reified form is the truth of its base, and a half-reified form implies it", () => {
    const random = seededRandom(2);
    for (const { name, reifies } of allPredicates()) {
      if (!reifies) continue;
      const { constraint, domains } = drawInstance(reifies.base, random);
      const base = solve({ constraint, domains }).solutions.map(String);
      const all = solve({ constraint: { predicate: "bool_eq", args: [true, true] }, domains }).solutions.map(String);
      const given = (truth: boolean) =>
        solve({ constraint: { predicate: name, args: [...constraint.args, truth] }, domains }).solutions.map(String);
      const solved = new Set(base);
      expect(new Set(given(true)), name).toEqual(solved);
      expect(given(false).sort(), name).toEqual(all.filter((one) => reifies.mode === "imp" || !solved.has(one)).sort());
    }
  });

  test("a meaning is no larger when the integers have no upper bound", () => {
    const size = (expr: Expr | undefined) => {
      const seen = new Map();
      fold(expr as Expr, () => 0, seen);
      return seen.size;
    };
    for (const predicate of allPredicates().filter(({ name }) => !name.startsWith("int_pow"))) {
      const { constraint, domains } = drawInstance(predicate, seededRandom(3));
      const wide = domains.map((domain) => (domain.type === "int" && isInteger(domain) ? int(0, R.UNBOUNDED) : domain));
      expect(size(meaning(constraint, (v) => wide[v])), predicate.name).toBe(
        size(meaning(constraint, (v) => domains[v])),
      );
    }
  });
});

test("solvers' names become the catalogue's, with the arguments in its order", () => {
  const xs = [x, y];
  expect(canonical({ predicate: "int_gt_reif", args: [x, y, z] })).toEqual({
    predicate: "int_lt_reif",
    args: [y, x, z],
  });
  expect(canonical({ predicate: "fzn_inverse", args: [xs, xs] }).args).toEqual([xs, 1, xs, 1]);
  expect(canonical({ predicate: "fzn_diffn", args: [[1], [2], [3], [4]] }).args).toEqual([[1], [3], [2], [4]]);
  expect(canonical({ predicate: "fzn_value_precede_int", args: [1, 2, xs] }).args).toEqual([xs, 1, 2]);
  expect(spellFor({ predicate: "fzn_table_int", args: [xs, []] }, "fzn-gecode").predicate).toBe("gecode_table_int");
  expect(spellFor({ predicate: "circuit", args: [0, xs] }, "generic").predicate).toBe("circuit");
  expect([2, 3, 4].map((arity) => lookup("bool_xor", arity)?.parameters.length)).toEqual([2, 3, undefined]);
  expect(lookup("constructor")).toBeUndefined();
});

test("powers neither overflow nor grow with the exponent", () => {
  const domains = [int(-1000, 1000), int(-1e9, 1e9), int(-2e9, 2e9)];
  const power = (...values: number[]) => holds("int_pow", [x, y, z], domains, values);
  expect([power(2, 30, 2 ** 30), power(-1, 999_999_999, -1), power(0, 1e9, 0), power(7, -2, 0)]).not.toContain(false);
  expect([power(1000, 9, 2e9), power(2, 1e9, 0), power(0, -1, 0), power(-1000, 20, -2e9)]).not.toContain(true);
  expect(meaning({ predicate: "int_pow", args: [x, y, z] }, () => UNBOUNDED)).toBeUndefined();
});

test("a task of no duration uses no resource", () => {
  expect(holds("cumulatives", [[0, 1], [2, 0], [1, 1], 1], [], [])).toBe(true);
  expect(holds("cumulatives", [[0, 1], [2, 1], [1, 1], 1], [], [])).toBe(false);
});

test("long sequences do not exhaust the stack", () => {
  const length = 8000;
  const domains = refs(2 * length).map(() => int(1, 2));
  const ones = domains.map(() => 1);
  expect(holds("regular", [refs(length), 2, 2, [2, 0, 1, 0], 1, { set: [[1, 1]] }], domains, ones)).toBe(true);
  expect(holds("array_int_lt", [refs(length), refs(length, length)], domains, ones)).toBe(false);
});

test("what cannot be written is unmodelled, and is no input error", () => {
  const huge: Domain = { type: "set", lower: [], upper: [[1, 1e9]] };
  for (const [predicate, args, domain] of [
    ["set_card", [x, 3], huge],
    ["cumulatives", [[1], [x], [1], 1], int(-1, 1)],
    ["float_le", [x, { raw: "1.5" }], { type: "opaque", text: "float" }],
  ] as const) {
    expect(meaning({ predicate, args }, () => domain)).toBeUndefined();
    expect(checkArguments({ predicate, args }, () => domain)).toBeUndefined();
  }
  expect(holds("set_in", [x, { set: [[1, 1e9]] }], [UNBOUNDED], [5])).toBe(true);
});

test.for<[string, Argument[], string]>([
  ["int_le", [x], "int_le takes 2 arguments, not 1"],
  ["int_le", [x, [y]], "argument 2 must be of type var int"],
  ["bool_not", [x, true], "argument 1 must be of type var bool"],
  ["int_lin_eq", [[x], [y], 0], "argument 1 must be of type array [int] of int"],
  ["int_lin_eq_reif", [[1, 2], [y], 0, true], "have 2 and 1 elements"],
  [
    "fzn_table_int",
    [
      [x, y],
      [1, 2, 3],
    ],
    "fzn_table_int: its last row is incomplete",
  ],
  ["array_int_maximum", [x, []], "must not be empty"],
  ["regular", [[x], 1, 1, [2], 1, { set: [[1, 1]] }], "a state that does not exist"],
])("bad arguments of %s are named", ([predicate, args, message]) => {
  expect(checkArguments({ predicate, args }, () => int(0, 5))).toContain(message);
  expect(meaning({ predicate, args }, () => int(0, 5))).toBeUndefined();
});

test("a Boolean and an integer within 0..1 stand for each other", () => {
  expect(holds("int_lin_eq", [[2, 3], [x, true], 5], [BOOLEAN], [1])).toBe(true);
  expect(holds("bool_not", [x, false], [int(0, 1)], [1])).toBe(true);
});

test("a formula is over its own arguments, and must fit their types", () => {
  const domains: Domain[] = [{ type: "set", lower: [], upper: [[1, 2]] }, BOOLEAN];
  const of = (formula: Expr) => meaning({ predicate: FORMULA, args: [[y, x]], formula }, (v) => domains[v]);
  expect(of(eq(variable(0), member(1, 2)))).toEqual(eq(variable(1), member(0, 2)));
  expect(of(member(1, 9))).toBe(0);
  expect([of(variable(1)), of(member(0, 1)), of(variable(2))]).toEqual([undefined, undefined, undefined]);
});
