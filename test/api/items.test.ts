import { expect, test } from "vitest";
import { selectItems } from "../../src/api/items.js";

const items = [
  { name: "LX1", file: "a/m.mzn", line: 3 },
  { name: "rows, columns", file: "a/m.mzn", line: 4 },
  { name: "m.mzn:5", file: "a/m.mzn", line: 5 },
  { name: "LX1", file: "a/inc.mzn", line: 5 },
  { name: "3", file: "a/inc.mzn", line: 9 },
];
const select = (...words: string[]) => selectItems(items, words, "--only");

test("items are chosen by name, by line, or by file and line", () => {
  expect(select("LX1")).toEqual([0, 3]);
  expect(select("m.mzn:5, 4,", "4")).toEqual([1, 2]);
  expect(select("inc.mzn:5", "./a/m.mzn:3")).toEqual([0, 3]);
  expect(select("3")).toEqual([4]);
  expect(select("m.mzn:5,rows, columns,3")).toEqual([1, 2, 4]);
});

test("a wrong name gets a suggestion, and an ambiguous or empty one is refused", () => {
  expect(() => select("LX1,lx2")).toThrow('no constraint is called "lx2" (in --only). Did you mean "LX1"?');
  expect(() => select("rows")).toThrow('Did you mean "rows, columns"?');
  expect(() => select("nothing like it")).toThrow(/--only\)\. The constraints are LX1, /);
  expect(() => select("5")).toThrow("may mean a/m.mzn:5 or a/inc.mzn:5");
  expect(() => select(" , ")).toThrow("--only needs the name of a constraint");
});
