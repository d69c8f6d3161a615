import { and, type Expr, eq, or, sum, within } from "../model/expr.js";
import type { Argument } from "../model/model.js";
import * as R from "../model/ranges.js";
import { type Definition, define, emptyArray, type Parameter } from "./definition.js";
import type { Dice } from "./dice.js";
import { between, element, everyElement, shift } from "./terms.js";

function cell(index: Expr, first: number, cells: readonly Expr[], result: Expr): Expr {
  return and([eq(result, element(shift(index, 1 - first), cells)), between(index, first, first + cells.length - 1)]);
}

function withIndex(cells: Parameter, result: Parameter): { draw: (dice: Dice) => Argument[] } {
  return { draw: (dice) => [dice.intVar(0, dice.length + 1), dice.any(cells), dice.any(result)] };
}

function scalarElements(type: "int" | "bool"): Definition[] {
  const result = `var ${type}` as const;
  const cells = `${result}[]` as const;
  return [
    define(`array_${type}_element`, ["var int", `${type}[]`, result], (i, xs, y) => cell(i, 1, xs, y), {
      ...withIndex(`${type}[]`, result),
    }),
    define(`array_var_${type}_element`, ["var int", cells, result], (i, xs, y) => cell(i, 1, xs, y), {
      ...withIndex(cells, result),
    }),
    define(`array_var_${type}_element_offset`, ["var int", "int", cells, result], cell),
    define(
      `array_var_${type}_element2d`,
      ["var int", "var int", cells, "set", "set", result],
      (i, j, xs, rows, columns, y) => {
        const width = R.size(columns);
        const place = sum([shift(i, -R.min(rows)), shift(j, 1 - R.min(columns))], [width, 1]);
        return and([eq(y, element(place, xs)), within(i, rows), within(j, columns)]);
      },
      {
        problem: (_i, _j, xs, rows, columns) =>
          rows.length === 1 && columns.length === 1 && R.size(rows) * R.size(columns) === xs.length
            ? undefined
            : "its index sets must be intervals whose sizes multiply to the length of its array",
        draw: (dice) => {
          const [row, column] = [dice.int(0, 1), dice.int(0, 1)];
          const xs = dice.many((k) => (k % 3 === 0 ? dice.any(result) : dice.any(type)), 4) as Argument;
          const sets = [row, column].map((first) => ({ set: R.interval(first, first + 1) }));
          return [dice.intVar(0, 2), dice.intVar(0, 2), xs, ...sets, dice.any(result)];
        },
      },
    ),
    define(`member_${type}`, [cells, result], (xs, y) => or(xs.map((x) => eq(x, y)))),
    define(
      `table_${type}`,
      [cells, `${type}[]`],
      (xs, flat) => {
        const row = (_: unknown, r: number): number[] => flat.slice(r * xs.length, (r + 1) * xs.length);
        return { op: "table", args: xs, rows: Array.from({ length: flat.length / xs.length }, row) };
      },
      {
        problem: (xs, flat) => emptyArray(xs) ?? (flat.length % xs.length ? "its last row is incomplete" : undefined),
        draw: (dice) => {
          const xs = type === "int" ? dice.intVars(-1, 2) : dice.any(cells);
          return [xs, dice.many(() => (type === "int" ? dice.int(-1, 2) : dice.bool()), dice.length * dice.int(1, 8))];
        },
      },
    ),
  ];
}

function setElement(name: string, drawn: Parameter): Definition {
  const general = define(name, ["var int", "var set[]", "var set"], (index, sets, result) =>
    and([
      everyElement([...sets, result], (e) =>
        eq(
          result.has(e),
          element(
            index,
            sets.map((set) => set.has(e)),
          ),
        ),
      ),
      between(index, 1, sets.length),
    ]),
  );
  return { ...general, ...withIndex(drawn, "var set") };
}

export const ELEMENTS: readonly Definition[] = [
  ...scalarElements("int"),
  ...scalarElements("bool"),
  setElement("array_set_element", "set[]"),
  setElement("array_var_set_element", "var set[]"),
];
