import fc from "fast-check";
import { expect, test } from "vitest";
import { LIMITS } from "../../../src/minizinc/limits.js";
import { outline } from "../../../src/minizinc/source/outline.js";

const items = (text: string) => outline(text, "m.mzn").constraints;
const only = (expression: string) => items(`constraint ${expression};`)[0];

const CONSTRAINTS = [
  "constraint x < y;",
  'constraint :: "a;\\"b" let { var int: z; constraint z > 0; } in x = z;',
  'constraint assert(true, "a \\(f(")", ";") ++ "\\(1)"); constraint", x = 1);',
  "constraint/* ; */x % constraint y;\n= 'constraint;';",
  `constraint x in {${Array.from({ length: 200 }, (_, i) => i - 3)}};`,
  "constraint table(x, [| 1, 2 | 3, 4 |]);",
];
const OTHERS = [
  '% constraint x = 1; "\n',
  "/* constraint x = 1; % */",
  "/** constraint ' ( */",
  'string: s = "constraint x = 1; % /*";',
  "predicate p(var int: x) = let { constraint x > 0; } in true;",
  "var int: constraints;",
  "var int: 'constraint';",
  'output ["\\(if a then "constraint b;" else ")" endif)"];',
  "\r\n",
];

test("exactly the constraint items are found, whatever stands around them", () => {
  const property = fc.property(fc.array(fc.constantFrom(...CONSTRAINTS, ...OTHERS)), (pieces) => {
    const text = pieces.join("");
    const found = items(text).map(({ start, end }) => text.slice(start, end));
    expect(found).toEqual(pieces.filter((piece) => CONSTRAINTS.includes(piece)));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("any text gives items that are in order and within it", () => {
  const scraps = [
    ..."()[]{}\"'\\%;:=,\n\r ",
    "\\(",
    "/*",
    "*/",
    "::",
    "/\\",
    "constraint ",
    "include ",
    "array",
    "var ",
  ];
  const scrap = fc.oneof(fc.constantFrom(...scraps, "forall", "assert", "x", "type "), fc.string({ unit: "binary" }));
  const property = fc.property(fc.array(scrap, { size: "medium" }), (pieces) => {
    const text = pieces.join("");
    const edges = items(text).flatMap(({ start, label, expression, end }) => [
      ...[start, label.start, label.end],
      ...[expression.start, expression.end, end],
    ]);
    expect([0, ...edges, text.length]).toEqual([0, ...edges, text.length].sort((a, b) => a - b));
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test("an item's name stands before or after it", () => {
  expect(only(':: "a \\"b\\"" x < y').name).toBe('a "b"');
  expect(only('(x < y) :: "after"').name).toBe("after");
  expect(only("(x < y) :: domain").name).toBeUndefined();
  expect(items("constraint x < y")).toHaveLength(1);
});

test.each([
  ['assert(n > 0, "n")', true],
  ['assert(n > 0, "n", true) /\\ (trace("a"))', true],
  ['forall(i in S)(assert(lb(x[i]) > 0, "x"))', true],
  ['forall([assert(a[i] > 0, "a") | i in S])', true],
  ['assert(n > 0, "n", x < y)', false],
  ['assert(n > 0, "n") /\\ x < y', false],
  ['assert(n > 0, "n") :: a -> x < y', false],
  ['trace("a", x < y)', false],
])("%s only asserts: %s", (expression, expected) => {
  expect(only(expression).onlyAsserts).toBe(expected);
});

test.each([
  ["redundant_constraint(x < y)", true],
  [':: "a" (implied_constraint(x < y)) :: domain', true],
  ["forall(i in S)(redundant_constraint(x[i] < y))", true],
  ["redundant_constraint(x < y) /\\ y < z", false],
  ["symmetry_breaking_constraint(x < y)", false],
])("%s is claimed to be implied: %s", (expression, expected) => {
  expect(only(expression).claimedImplied).toBe(expected);
});

test("declarations are told from functions and assignments", () => {
  const { declarations } = outline(
    `array[1..f(1, 2), S] of var 1..3: x; var bool: b :: add_to_output = true; var int: f(int: a, int: b) = a;
     function var int: g = 1; n = (a: 1).a; list of var int: 'l l' :: no_output; solve :: a satisfy;`,
    "m.mzn",
  );
  expect(declarations.map(({ name, dimensions, printed }) => [name, dimensions, printed])).toEqual([
    ["x", 2, true],
    ["b", 0, true],
    ["l l", 1, false],
  ]);
});

test("nesting is read up to the limit and refused past it", () => {
  const nested = (depth: number) => `${"(".repeat(depth)}redundant_constraint(x)${")".repeat(depth)}`;
  expect(only(nested(LIMITS.sourceNesting - 1)).claimedImplied).toBe(true);
  expect(() => only(nested(100_000))).toThrow(/^m\.mzn:1:\d+: brackets are nested deeper than the limit/);
});
