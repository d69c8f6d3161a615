import { and, type Expr, eq, or, sum, within } from "../model/expr.js";
import * as R from "../model/ranges.js";
import { type Definition, define, emptyArray } from "./definition.js";
import { between, element, everyElement, shift } from "./terms.js";

function cell(index: Expr, first: number, cells: readonly Expr[], result: Expr): Expr {
  return and([eq(result, element(shift(index, 1 - first), cells)), between(index, first, first + cells.length - 1)]);
}

function scalarElements(type: "int" | "bool"): Definition[] {
  const result = `var ${type}` as const;
  const cells = `${result}[]` as const;
  return [
    define(`array_${type}_element`, ["var int", `${type}[]`, result], (i, xs, y) => cell(i, 1, xs, y), {
      element: true,
    }),
    define(`array_var_${type}_element`, ["var int", cells, result], (i, xs, y) => cell(i, 1, xs, y), { element: true }),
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
        table: true,
        problem: (xs, flat) => emptyArray(xs) ?? (flat.length % xs.length ? "its last row is incomplete" : undefined),
      },
    ),
  ];
}

function setElement(name: string): Definition {
  return define(name, ["var int", "var set[]", "var set"], (index, sets, result) =>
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
}

export const ELEMENTS: readonly Definition[] = [
  ...scalarElements("int"),
  ...scalarElements("bool"),
  setElement("array_set_element"),
  setElement("array_var_set_element"),
];
