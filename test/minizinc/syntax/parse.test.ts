import fc from "fast-check";
import { expect, test } from "vitest";
import { runMiniZinc } from "../../../src/minizinc/compiler.js";
import { embeddedLibrary } from "../../../src/minizinc/families/library.js";
import { withLineFeeds } from "../../../src/minizinc/syntax/lexer.js";
import { parse } from "../../../src/minizinc/syntax/parse.js";
import type { Expression, SyntaxNode } from "../../../src/minizinc/syntax/tree.js";
import { children, walk } from "../../../src/minizinc/syntax/walk.js";
import { Budget } from "../../../src/model/budget.js";

const kinds = (text: string) => parse(text, "m.mzn").map(({ kind }) => kind);
const readable = (text: string) => !kinds(text).includes("unreadable");

function expression(text: string): Expression {
  const [item] = parse(`x = ${text};`, "m.mzn");
  if (item.kind !== "assignment") throw new Error(`${text} is ${item.kind}`);
  return item.value;
}

const compile = (text: string, ...args: string[]) =>
  runMiniZinc({ files: { "m.mzn": text }, args: ["--solver", "gecode", ...args, "m.mzn"] }, Budget.of());

function misplaced(root: SyntaxNode) {
  const outside = (node: SyntaxNode) => children(node).filter(({ start, end }) => start < node.start || end > node.end);
  return [...walk(root)].flatMap((node) => (node.start < node.end ? outside(node) : [node]));
}

test("every file of the embedded library is read, with each node inside its parent", () => {
  const library = embeddedLibrary();
  expect(library.size).toBeGreaterThan(800);
  const faults = [...library].flatMap(([path, text]) =>
    parse(text, path).flatMap((item) => {
      const at = item.kind === "unreadable" ? item.at : misplaced(item)[0]?.start;
      return at === undefined ? [] : [`${path}: ${text.slice(Math.max(0, at - 40), at)}»${text.slice(at, at + 20)}`];
    }),
  );
  expect(faults).toEqual([]);
});

test("operators group as they do in the compiler", async () => {
  // Each operator is overloaded to write down its operands, so that the compiler prints its own tree.
  const binary =
    String.raw`<-> -> <- \/ xor /\ < >= != ~= in subset union diff symdiff intersect .. ..< + - ~+ * div / ~* ^ ++`.split(
      " ",
    );
  const prefixes = ["-", "+", "not"];
  const definitions = [
    "annotation a; annotation b(string: s, ann: x, ann: y); annotation u(string: s, ann: x);",
    ...[...binary, "f"].map((op, i) => `function ann: '${op}'(ann: x, ann: y) = b("${i}", x, y);`),
    ...prefixes.map((op, i) => `function ann: '${op}'(ann: x) = u("${i}", x);`),
  ];
  const written = (node: Expression): string => {
    if (node.kind === "identifier") return node.name;
    const operands = (children(node) as Expression[]).map(written);
    if (node.kind === "unary") return `u("${prefixes.indexOf(node.operator)}",${operands})`;
    return `b("${"operator" in node ? binary.indexOf(node.operator) : binary.length}",${operands})`;
  };
  const infixes = [...binary, "`f`"];
  const chains = infixes
    .flatMap((first) => [
      ...infixes.map((second) => `a ${first} a ${second} a`),
      ...prefixes.flatMap((prefix) => [
        `${prefix} a ${first} a`,
        `a ${first} ${prefix} a * a`,
        `a ^ ${prefix} a ${first} a`,
      ]),
    ])
    .filter((chain) => readable(`x = ${chain}`));
  expect(chains.length).toBeGreaterThan(900);
  const traces = chains.map((chain) => `constraint trace(show(${chain}) ++ "\\n");`);
  const { stderr } = await compile([...definitions, ...traces].join("\n"), "-c", "--disable-warnings");
  const printed = stderr.replaceAll(" ", "").split("\n");
  expect(
    chains.filter((chain, i) => written(expression(chain)) !== printed[i]),
    stderr.slice(0, 500),
  ).toEqual([]);
});

const RARE = String.raw`/*** file */ /** doc */ enum A :: doc_comment("a") = {a, 'b c',} ++ F(1..2) ++ _(1..2);
enum B = anon_enum(0x3); type R = record(int: p, var 0o7..9: q) ++ record(opt bool: r); type T = tuple(int, set of A);
T: t = (1, {F(2)}); any: one = (1,); any: rec = (p: 1, 'q r': (2, 3)); int: deep = rec.'q r'.2 + t . 1;
array[i in 1..2] of var 1..i: steps; array[1..2] of array[1..2] of var bool: rows; var set(2) of 1..3: pair;
list of float: fs = [1.5e-1, 2E3, 0x1.8p1, 2.0^-1]; any: from0 = [0: 1, 2]; any: keyed = [(i, j): i | i, j, in 1..2];
any: m2 = [| 1: 2: | 3: 5, 6, | 4: 7, 8 |]; any: m3 = [| |1, 2|3, 4|, |5, 6|7, 8| |]; array[int, int] of int: m0 = [| |];
function int: f(int: x, int: y = 3) :: promise_total = x + y; int: g(int: x) = f(y: x, x: 1) ${"`max`"} '+'(1, 2);
predicate p(var int: x) ann: given = x > 0; test q = true; annotation mine(int); var opt 1..3: o :: output;
constraint :: "n\(1 + F^-1(F(1)))" ∀(i ∈ 1..<3, k = i + 1 where k ≥ 2)(¬(steps[i] ≠ 1) ∨ i ∈ {1} ∪ {2} ∩ {3} → true);
constraint let { var 1..2: y, constraint y > 1; any: z = m2[3, ..]; } in (o default 1) ~+ y >= z[1] :: domain;
constraint if deep > 0 then o in 1<.. elseif false then o in ..2 endif; constraint rows[1][2] == (o != <>);
solve :: seq_search([]) minimize sum([1 | _ in 1..2]); output :: "s" ["a\"\x41\(show("\(o)"))"]; output ["b"]`;

test("the rarer forms are MiniZinc, and are read", async () => {
  expect(await compile(RARE, "--model-check-only")).toMatchObject({ code: 0 });
  const items = parse(RARE, "m.mzn");
  expect(items.flatMap((item) => (item.kind === "unreadable" ? [RARE.slice(item.at, item.end)] : []))).toEqual([]);
  expect(items.flatMap(misplaced)).toEqual([]);
});

test.each([
  ["0x1.8p1", { kind: "float", value: 3 }],
  ["0o17", { kind: "int", value: 15 }],
  ['"a\\n\\xc3\\xa9\\(1)\\""', { texts: ["a\né", '"'], interpolated: [{ value: 1 }] }],
  ["x = y :: domain", { operator: "=", right: { kind: "annotated", inner: { name: "y" } } }],
  ["sum(i, j in S where p, k = i)(k)", { args: [{ generators: [{ names: ["i", "j"] }, { binding: "=" }] }] }],
  ["[| 1: 2: | 3: 5, 6 |]", { sizes: [1, 2], rowIndices: [{ value: 3 }], elements: [{ value: 5 }, { value: 6 }] }],
  ["x[.., 2..]", { indices: [{ low: undefined }, { low: { value: 2 }, high: undefined }] }],
  ["'/\\'(a, b)", { kind: "binary", operator: "/\\" }],
])("%s", (text, shape) => expect(expression(text)).toMatchObject(shape));

test.each([
  ["/**/ constraint a; /* */ int: n;", ["declaration"]],
  ["/***/ constraint a; /* */ int: n;", ["declaration"]],
  ["/****/ constraint a; /* */ int: n;", ["constraint", "declaration"]],
  ["int: n; % a\rconstraint a;\rconstraint b;\r\nsolve satisfy", ["declaration", "solve"]],
  ["int: n;\rconstraint a;", ["declaration", "constraint"]],
  ["constraint a < b < c; int: n = f(;); solve satisfy;", ["unreadable", "unreadable", "solve"]],
])("%j has the items %j, with line feeds too", (text, expected) => {
  expect(kinds(text)).toEqual(expected);
  expect(kinds(withLineFeeds(text))).toEqual(expected);
  expect(withLineFeeds(text).split("\n")).toHaveLength(text.split(/\r\n?|\n/).length);
});

test("a damaged model gives items that are in order and within the text", () => {
  const damage = fc.tuple(fc.nat(RARE.length), fc.nat(8), fc.nat(RARE.length), fc.nat(8), fc.string({ maxLength: 1 }));
  const property = fc.property(fc.array(damage, { minLength: 1, maxLength: 6 }), (changes) => {
    let text = RARE;
    for (const [at, cut, from, length, extra] of changes) {
      text = text.slice(0, at) + RARE.slice(from, from + length) + extra + text.slice(at + cut);
    }
    const items = parse(text, "m.mzn");
    const edges = [0, ...items.flatMap(({ start, end }) => [start, end]), text.length];
    return edges.every((edge, i) => i === 0 || edges[i - 1] <= edge) && items.flatMap(misplaced).length === 0;
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a table of a million numbers is one node", () => {
  expect(expression(`[| ${"1, -2.5 | % row\n".repeat(500_000)} |]`).kind).toBe("table");
  expect(expression(`[${"{1, 2}, ".repeat(1000)}]`).kind).toBe("table");
  expect(expression(`[${"1, ".repeat(2000)} y]`).kind).toBe("array");
});

test.each([
  ["not ".repeat(20_000), ""],
  ["if a then b else ".repeat(10_000), " endif".repeat(10_000)],
  ["a + ".repeat(20_000), ""],
  ["f([".repeat(999), "])".repeat(999)],
])("deep nesting does not overflow the stack (%#)", (before, after) => {
  expect([...walk(expression(`${before}z${after}`))].length).toBeGreaterThan(1998);
});
