import { expect, test } from "vitest";
import { givenData } from "../../../src/minizinc/families/data.js";
import { literalData } from "../../../src/minizinc/families/literals.js";
import { compilationsOf } from "../../../src/minizinc/load.js";
import { Budget } from "../../../src/model/budget.js";
import { familiesOf, sourceOf } from "./harness.js";

const read = async (model: string, text: string) =>
  literalData(await familiesOf(model), [{ path: "d.dzn", text, format: "dzn" }]);

test("literal data is read as the compiler reads it", async () => {
  const text = `int: n; int: low; bool: flag; set of int: S; set of int: R; set of int: E; int: k = 2 * n - low;
    array[int] of int: a; array[int, int] of int: m; array[0..n] of set of int: sets; array[1..2, 0..1] of bool: b;
    array[1..2, 1..1, 1..2] of int: cube; array[int] of int: long;
    array[low..n, 1..2] of var 0..k: x; var S: y;
    constraint y <= sum(a) + sum(m) + sum(cube) + sum(long) + card(R) + card(E) + card(sets[0]) + b[1, 0] + flag;`;
  const data = `n = 2; low = -1; flag = true; S = {5, -3, 5, 1}; R = -2 .. 1; E = 3..2; a = [4, -0, % 7,
    -5,]; m = [| 1, 2, 3 | 4, 5, 6 |]; sets = array1d(0..n, [{}, 1..2, {9}]);
    b = array2d(1..2, 0..1, [true, false, false, true]); cube = [| |1, 2|, |3, 4| |];
    long = [${Array.from({ length: 3000 }, (_, i) => i % 7)}];`;
  const source = await sourceOf(text, data);
  const compiled = await givenData(source.families.model(), compilationsOf(source).of({}), Budget.of());
  expect(compiled.data.m).toEqual([1, 2, 3, 4, 5, 6]);
  expect(await read(text, data)).toEqual(compiled);
});

test.each([
  ["int: n;", "n = 3 -1;"],
  ["int: n;", "n = 0x10;"],
  ["int: n;", "n = [1, 2][2];"],
  ["int: n;", "n = 12345678901;"],
  ["int: n;", "m = 1;"],
  ["int: m; int: n = m div 2;", "m = 5;"],
  ["set of int: S; int: n = 1; constraint card(S) > 0;", "S = {1 -2};"],
  ["array[int] of int: a; int: n = a[0];", "a = [0: 4, 5];"],
  ["array[int] of int: a; int: n = a[0];", "a = array1d(0..1, [4, 5]);"],
  ["array[1..2] of int: a; int: n = a[1];", "a = [4, 5, 6];"],
  ["enum E = {p, q}; array[E] of var bool: b; int: n;", "n = 1;"],
])("%s with %s is left to the compiler", async (declarations, data) => {
  expect(await read(`${declarations} var 1..n: x; constraint x > 0;`, data)).toBeUndefined();
});
