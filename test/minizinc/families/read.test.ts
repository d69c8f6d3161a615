import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { familyProofSchema } from "../../../src/kernel/families/index.js";
import { embeddedLibrary, libraryDefinitions } from "../../../src/minizinc/families/library.js";
import { parse } from "../../../src/minizinc/syntax/parse.js";
import { InputError } from "../../../src/model/errors.js";
import { termText } from "../../../src/model/families/print.js";
import { freeIndices } from "../../../src/model/families/substitute.js";
import { loop } from "../../../src/model/families/term.js";
import { familiesOf } from "./harness.js";

const HEAD = "int: n; array[1..n] of int: a; array[1..n] of var 1..n: x; array[1..n] of var 1..n: y; var bool: b;";
const read = (text: string) => familiesOf(`${HEAD} ${text}`);

async function texts(text: string) {
  const model = await read(text);
  return model.families.map(({ generators, body }) =>
    termText(generators.length ? loop("forall", generators, body) : body, model),
  );
}

test("a conjunct outside the fragment leaves the others, and is named with all that it can reach", async () => {
  const model =
    await read(`include "table.mzn"; predicate row(int: i, int: j, int: k) = table([x[i], x[j]], [| 1, k |]);
    array[1..n] of var int: alias = y;
    constraint :: "c" forall(i in 1..n)(x[i] > 1 /\\ sqrt(alias[i]) > 1.5) /\\ table(x, [| 1, 2 |]);`);
  expect(model.families).toMatchObject([{ item: "c", body: { op: "lt" } }]);
  expect(model.outside).toEqual([
    { item: "c", construct: "the call of `sqrt`", mentions: ["y"] },
    { item: "c", construct: "the call of `table`", mentions: ["x"], global: "table", call: expect.anything() },
  ]);
});

test.each([
  ["predicate p(int: i) = i = 0 \\/ (x[i] > 1 /\\ p(i - 1)); constraint b -> p(n);", "the recursive call of `p`"],
  ["predicate p(int: i) = true; predicate p(var int: i) = i > 1; constraint p(x[1]);", "several definitions"],
  [
    "predicate p(var int: i) = i > 1; predicate p_reif(var int: i, var bool: r) = r; constraint b -> p(x[1]);",
    "reified form",
  ],
  ["predicate p(var int: i); constraint p(x[1]);", "has no definition"],
  ["function var int: f(var int: i) :: promise_total = x[i]; constraint b -> f(y[1]) = 1;", "promises to be total"],
  ["function var int: sqrt(var int: i) = i; constraint sqrt(x[1]) = 1;", "both the model and the library"],
  ["function var bool: '<'(var bool: p, var int: q) = true; constraint x[1] = 1;", "the model's own definition of `<`"],
  [
    'include "all_different.mzn"; predicate fzn_all_different_int(array[int] of var int: v) = true; constraint all_different(x);',
    "own definition",
  ],
  ["constraint let { var 1..n: z } in z > x[1];", "the local variable `z`"],
  ["constraint if b then x[1] = 1 else x[1] = 2 endif;", "an `if` on variables"],
  ["constraint not exists(i in 1..a[n + 1])(x[i] = 1);", "a set that may be undefined"],
  ["constraint forall(i in 1..n, j in 1..a[i + 1] where i < n)(x[i] != j);", "a `where` that decides"],
  ["constraint b <-> (2 div (x[1] - 1)) in -2..2;", "variables may leave undefined"],
  ["constraint count(x, 1) + y[1] <= 2;", "a count that is not compared"],
  ["constraint forall(i in 1..n)(count(x, a[i]) = y[i]);", "a count that is not compared"],
  ["constraint count(x, 1) = y[1]; constraint count(x, 1) <= 2;", "a count that is not compared"],
  ["var int: cost = sum(x); constraint cost != 3;", "defined by a sum"],
  ["var opt 1..n: o; constraint o != x[1];", "an optional value"],
  ["var 0.0..1.0: f; constraint f <= x[1];", "a float"],
  ["float: top; var 0..top: f; constraint f <= x[1];", "a float"],
  ["constraint b -> redundant_constraint(x[1] = 1);", "the call of `redundant_constraint`"],
  [`constraint ${"x[1] + ".repeat(5000)} 1 = 2;`, "of this size"],
  [
    `${Array.from({ length: 60 }, (_, i) => `function var int: f${i + 1}(var int: v) = f${i}(v * v);`).join("")} function var int: f0(var int: v) = v; constraint f60(x[1]) = 1;`,
    "of this size",
  ],
])("construct %# is outside the fragment", async (text, construct) => {
  const { outside } = await read(text);
  expect(outside).toContainEqual(
    expect.objectContaining({
      item: expect.stringContaining("m.mzn:1"),
      construct: expect.stringContaining(construct),
    }),
  );
});

test("a predicate of the model is read if the library's of that name is not included", async () => {
  const own =
    "predicate alldifferent(array[int] of var int: v) = forall(i, j in index_set(v) where i < j)(v[i] != v[j]);";
  expect((await read(`${own} constraint alldifferent(x);`)).families).toMatchObject([{ body: { op: "ne" } }]);
  expect((await read(`include "globals.mzn"; ${own} constraint alldifferent(x);`)).families).toEqual([]);
});

test("the names that the library defines are those that the parser finds", () => {
  const names = libraryDefinitions(["globals.mzn"]);
  const files = [...embeddedLibrary()].filter(([path]) =>
    /^std\/(stdlib\/.*|all_different|inverse|count.*)\.mzn$/.test(path),
  );
  const defined = files.flatMap(([path, text]) =>
    parse(text, path).flatMap((item) => (item.kind === "function" ? item.name : [])),
  );
  expect(defined.filter((name) => /^\w+$/.test(name) && !names.has(name))).toEqual([]);
  expect(libraryDefinitions([]).has("inverse")).toBe(false);
});

test("an index is not captured by one of the same name in a predicate or a `let`", async () => {
  const text = `predicate other(int: k) = exists(i in 1..n)(x[i] = k);
    constraint forall(i in 1..n)(let { int: n = i } in b -> other(n));`;
  expect(await texts(text)).toEqual(["forall(i in 1..n)(b -> exists(i2 in 1..n)(x[i2] = i))"]);
});

test.each([
  ["(x[1] + x[2] = y[1]) :: domain", ["domain"]],
  ["forall(i in 1..n)(p(i) /\\ x[i] < n) :: domain_propagation", ["domain", "domain"]],
  ["redundant_constraint(p(1)) :: bounds /\\ p(2)", ["bounds", undefined]],
  ["(p(1) :: bounds) :: domain", ["other"]],
  ["x[1] + x[2] = y[1] :: domain", [undefined]],
  ["b -> (p(1) :: domain)", ["other"]],
  ['p(1) :: "name"', [undefined]],
  ["count(x, 1) = y[1]", ["count"]],
])("%s is annotated %j", async (constraint, expected) => {
  const { families } = await read(`predicate p(int: i) = x[i] + 1 = y[i]; constraint ${constraint};`);
  expect(families.filter(({ body }) => body.op !== "in").map(({ annotation }) => annotation)).toEqual(expected);
});

test("only an assertion that is always evaluated is an assumption", async () => {
  const model = await read(`constraint assert(forall(i in 1..n)(a[i] > 0), "a");
    constraint redundant_constraint(assert(n > 5, "n")); constraint :: "c" assert(n > 7, "n", x[1] < x[2]);`);
  expect(model.assumptions.map((term) => termText(term, model))).toEqual(["forall(i in 1..n)(0 < a[i])"]);
  expect(model.families.map(({ item }) => item)).toContain("c");
});

test("marks are found through calls, and items with one name are told apart", async () => {
  const { items } = await read(`predicate p() = symmetry_breaking_constraint(b);
    constraint :: "c" p(); constraint :: "c" implied_constraint(b) /\\ x[1] = 1;`);
  expect(items).toEqual([
    { name: "c", marks: ["symmetry"] },
    { name: "c (2)", marks: ["redundant"] },
  ]);
});

test.each([
  ["function int: top(var int: v) = ub(v); constraint x[1] < top(y[1]);", true],
  ["var 0..ub_array(x): z;", true],
  ["solve :: int_search([v | v in x where not is_fixed(v)], input_order, indomain_min) satisfy;", true],
  ["function int: top(var int: v) = fix(v); int: shown :: output_only = top(x[1]); output [show(fix(y))];", false],
])("%s reads domains: %s", async (text, expected) => expect("reflection" in (await read(text))).toBe(expected));

test.each([
  ["forall(i in 1..n)(b \\/ x[a[i]] = 1)", undefined],
  ["x[a[n + 1]] = 1", undefined],
  ["forall(i in 1..n)(b \\/ x[a[i + 1]] = 1)", "forall(i in 1..n)(i + 1 in 1..n)"],
])("%s requires %s of the data", async (constraint, expected) => {
  const model = await read(`constraint ${constraint};`);
  const [{ requires }] = model.families;
  expect(requires && termText(requires, model)).toBe(expected);
});

test("a damaged model is read without a crash, as closed terms that the kernel can take", async () => {
  const folder = new URL("../../../examples/", import.meta.url);
  const models = readdirSync(folder)
    .filter((name) => name.endsWith(".mzn"))
    .map((name) => readFileSync(new URL(name, folder), "utf8"));
  const tokens = models.map((text) => text.replace(/%.*/g, "").match(/"[^"]*"|\w+|[^\w\s()[\],;]+|\S/g));
  const property = fc.asyncProperty(
    fc.constantFrom(...tokens),
    fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 3 }),
    async (own, swaps) => {
      const damaged = [...own];
      for (const [to, from] of swaps.map((pair) => pair.map((place) => place % own.length))) {
        if (/^\w/.test(own[to]) === /^\w/.test(own[from]) && !/[()[\],;]/.test(own[to] + own[from]))
          damaged[to] = own[from];
      }
      const model = await familiesOf(damaged.join(" ")).catch((error) =>
        error instanceof InputError ? undefined : Promise.reject(error),
      );
      if (!model) return;
      familyProofSchema.parse({ model, item: "", floors: [], requires: [], lemmas: [], cases: [] });
      expect(
        model.families.flatMap(({ generators, body }) => [...freeIndices(loop("forall", generators, body))]),
      ).toEqual([]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150 * Number(process.env.PROPCERT_TEST_EFFORT ?? 1) });
});
