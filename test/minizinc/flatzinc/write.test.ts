import { execFileSync, spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { readFlatZinc } from "../../../src/minizinc/flatzinc/read.js";
import { writeFlatZinc } from "../../../src/minizinc/flatzinc/write.js";
import type { Domain } from "../../../src/model/domain.js";
import { evaluatorOfLeaves } from "../../../src/model/evaluate.js";
import {
  and,
  apply,
  type Expr,
  eq,
  ite,
  le,
  member,
  ne,
  not,
  or,
  sum,
  variable,
  within,
} from "../../../src/model/expr.js";
import { FORMULA, type Model } from "../../../src/model/model.js";
import { interval, UNBOUNDED } from "../../../src/model/ranges.js";

const hasGecode = !spawnSync("fzn-gecode", ["-help"]).error;

function modelOf(domains: Record<string, Domain>, constraints: Model["constraints"]): Model {
  const variables = Object.entries(domains).map(([id, domain]) => ({ id, names: [id], domain }));
  const outputs = variables.map(({ id }, v) => ({ name: id, dimensions: [], values: [{ v }] }));
  return { variables, constraints, outputs, goal: { kind: "satisfy", search: [] } };
}

function solutions(model: Model) {
  const input = writeFlatZinc(model, { dialect: "fzn-gecode" });
  const printed = execFileSync("fzn-gecode", ["-a", "-"], { input, encoding: "utf8" }).split("----------\n");
  return printed
    .slice(0, -1)
    .map((solution) => solution.replace(/\w+ = |\n/g, ""))
    .sort();
}

test("what is written reads back the same, item names included", () => {
  const text = `var {1,3}: x :: output_var;
var bool: b :: var_is_introduced :: is_defined_var;
var set of 1..2: s;
array [1..2] of var int: y :: output_array([0..1]) = [x,x];
constraint set_in_reif(x,s,b) :: domain :: defines_var(b) :: mzn_constraint_name("a \\"b\\"\\n;");
solve :: int_search([x,2],first_fail,indomain_min,complete) :: restart_geometric(1.5,10) maximize x;
`;
  const { model, items } = readFlatZinc(text, "m.fzn");
  expect(writeFlatZinc(model, { dialect: "verbatim", items })).toBe(text);
});

test("names that FlatZinc does not allow, or that clash, are replaced", () => {
  const bit: Domain = { type: "int", values: [[0, 1]] };
  const model = modelOf({ "a; solve": bit, a__solve: bit, int: bit }, []);
  const { variables, outputs } = readFlatZinc(writeFlatZinc(model, { dialect: "verbatim" }), "m.fzn").model;
  expect([variables.length, outputs.length]).toEqual([3, 3]);
});

describe.skipIf(!hasGecode)("on fzn-gecode", () => {
  test("domains that no declaration can state keep their meaning", () => {
    const model = modelOf(
      {
        b: { type: "bool", values: [[1, 1]] },
        s: { type: "set", lower: [[1, 1]], upper: [[1, 2]] },
        x: {
          type: "int",
          values: [
            [-1, -1],
            [5, UNBOUNDED],
          ],
        },
      },
      [{ predicate: "int_le", args: [{ v: 2 }, 5] }],
    );
    expect(solutions(model)).toEqual(["true;1..1;-1;", "true;1..1;5;", "true;1..2;-1;", "true;1..2;5;"]);
  });

  const [x, y] = [variable(0), variable(1)];
  const formulas: Record<string, Expr> = {
    div: eq(apply("div", x, y), sum([y, 1], [1, -1])),
    "div by zero": eq(apply("div", x, y), 0),
    mod: le(0, apply("mod", x, y)),
    "times and abs": le(apply("times", x, y), apply("abs", x)),
    "min and max": eq(apply("min", x, y, 1), apply("max", x, 0)),
    ite: eq(ite(le(x, y), x, 2), y),
    element: eq(apply("element", x, y, 2), 0),
    logic: or([and([within(x, [[1, 2]]), ne(x, y)]), not(apply("distinct", x, y, 0))]),
    table: not({
      op: "table",
      args: [x, y, x],
      rows: [
        [1, 2, 1],
        [2, 2, 0],
      ],
    }),
    counting: eq(sum([le(x, 0), eq(y, 1)]), 1),
  };

  // A set in the scope keeps a formula from being tabulated.
  test.each(Object.entries(formulas))("a formula with %s has its solutions", (_, formula) => {
    const int: Domain = { type: "int", values: interval(-3, 3) };
    const values = [-3, -2, -1, 0, 1, 2, 3];
    const holds = evaluatorOfLeaves(formula);
    const pairs = values.flatMap((a) => values.map((b) => [a, b])).filter((pair) => holds(({ v }) => pair[v]));
    const tabulated = modelOf({ x: int, y: int }, [{ predicate: FORMULA, args: [[{ v: 0 }, { v: 1 }]], formula }]);
    const decomposed = modelOf({ x: int, y: int, z: { type: "set", lower: [], upper: [[1, 1]] } }, [
      { predicate: FORMULA, args: [[{ v: 0 }, { v: 1 }, { v: 2 }]], formula: and([formula, member(2, 1)]) },
    ]);
    expect(solutions(tabulated)).toEqual(pairs.map(([a, b]) => `${a};${b};`).sort());
    expect(solutions(decomposed)).toEqual(pairs.map(([a, b]) => `${a};${b};1..1;`).sort());
  });
});
