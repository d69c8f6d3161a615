import { describe, expect, test } from "vitest";
import { type AnalyzeOptions, analyze, load, verify } from "../../src/index.js";
import { save } from "../minizinc/folder.js";
import { COMPILERS, plainRun } from "./plain-runs.js";

async function prune(files: Record<string, string>, named: string[], { instances, ...options }: AnalyzeOptions = {}) {
  const path = save(files);
  const model = await load(named.map(path), { instances: instances && [instances].flat().map(path) });
  const analysis = await analyze(model, { timeLimit: 100, ...options });
  const write = async (unguarded = false) =>
    Buffer.from(await analysis.pruned({ output: path("p.mzn"), unguarded })).toString();
  const item = (name: string) => analysis.constraints.find((judged) => judged.name === name);
  return { analysis, item, write, path, model };
}

const KNAPSACK = `int: capacity; array[1..3] of int: weight; array[int, 1..2] of int: before;
array[1..3] of var 0..1: take;
constraint :: "order" forall(r in index_set_1of2(before))(take[before[r, 1]] < take[before[r, 2]]);
constraint :: "capacity" sum(i in 1..3)(weight[i] * take[i]) <= capacity;
solve satisfy;
`;
const ROOMY = "capacity = 10; weight = [1, 2, 3]; before = array2d(1..0, 1..2, []);";
const TIGHT = "capacity = 3; weight = [1, 2, 3]; before = [| 3, 1 |];";

/** `apart` follows from `gap` unless the gap is 0 or less. No proof for all data gets past `pow`. */
const gapModel = (declarations: string, gap: string) => `${declarations}
var 1..4: a; var 1..4: b;
constraint :: "gap" a + ${gap} <= b;
constraint :: "apart" forall(i in 1..sum([pow(1, j) | j in 1..1] ++ [round(0.1)]))(a != b);
solve satisfy;
`;
const GAP = gapModel("int: gap;", "gap");

test("what posts nothing for this data is inactive, and stays", async () => {
  const { item, write } = await prune({ "m.mzn": KNAPSACK, "d.dzn": ROOMY }, ["m.mzn", "d.dzn"]);
  for (const name of ["order", "capacity"]) {
    expect(item(name)).toMatchObject({ verdict: "redundant", scope: "given-data", inactive: true });
  }
  expect(await write()).toBe(KNAPSACK);
});

test("a deletion for the given data is guarded, unless that is declined", async () => {
  const { item, write } = await prune({ "m.mzn": GAP, "d.dzn": "gap = 1;" }, ["m.mzn", "d.dzn"]);
  expect(item("apart")).toMatchObject({ verdict: "redundant", scope: "given-data" });
  expect(item("apart")).not.toHaveProperty("inactive");
  const pruned = await write();
  expect(pruned).toContain("on Gecode");
  for (const minizinc of COMPILERS) {
    expect((await plainRun(pruned, { "d.json": '{"gap": 1}' }, minizinc)).solutions).toHaveLength(6);
    expect((await plainRun(pruned, { "d.dzn": "gap = 0;" }, minizinc)).error).toContain(
      "propcert deleted apart (line 4)",
    );
  }
  expect((await plainRun(await write(true), { "d.dzn": "gap = 0;" })).solutions).toHaveLength(10);
});

describe("the guard tells apart data of every type", () => {
  const OLD = {
    declarations: `enum E; enum Unnamed; E: e; array[E, 1..2] of int: t; array[int] of set of E: sets; float: f; set of int: wide;
      string: 'a name'; opt int: unset; array[1..2] of opt bool: flags; array[1..2] of var 1..2: partly; int: gap;`,
    data: {
      E: ["{A, B}", "{B, A}"],
      Unnamed: ["anon_enum(2)", "anon_enum(3)"],
      e: ["B", "A"],
      t: ["[| 1, 2 | 3, 4 |]", "[| 1, 2 | 3, 5 |]"],
      sets: ["array1d(0..1, [{A}, {}])", "[{A}, {}]", "array1d(0..2, [{A}, {}, {}])"],
      wide: ["-3..infinity", "-3..9"],
      f: ["0.1 + 0.2", "0.3"],
      "'a name'": ['"é \\" \\\\(x)"', '"e"'],
      flags: ["[true, <>]", "[<>, true]"],
      partly: ["[2, _]", "[_, 1]"],
      gap: ["1"],
    },
    compilers: COMPILERS,
  };
  const NEW = {
    declarations:
      "type Job = record(int: length, array[int] of int: needs); array[int] of Job: jobs; tuple(int, set of int): pair; int: gap;",
    data: {
      jobs: [
        "[(length: 1, needs: [1]), (length: 2, needs: [2, 3])]",
        "[(length: 1, needs: [1, 2]), (length: 2, needs: [3])]",
      ],
      pair: ["(1, {2})", "(1, {3})"],
      gap: ["1"],
    },
    compilers: [undefined],
  };

  test.each([OLD, NEW])("%#", async ({ declarations, data, compilers }) => {
    const entries = Object.entries(data);
    const text = (changed?: string, value?: string) =>
      entries.map(([name, [own]]) => `${name} = ${name === changed ? value : own};\n`).join("");
    const files = { "m.mzn": gapModel(declarations, "gap"), "d.dzn": text() };
    const pruned = await (await prune(files, ["m.mzn", "d.dzn"], { only: "apart" })).write();
    for (const minizinc of compilers)
      expect((await plainRun(pruned, { "d.dzn": text() }, minizinc)).error).toBeUndefined();
    const others = entries.flatMap(([name, [, ...values]]) => values.map((value) => text(name, value)));
    for (const other of data === OLD.data ? [...others, `${text()} unset = 1;`] : others) {
      expect((await plainRun(pruned, { "d.dzn": other }, compilers.at(-1))).error, other).toContain(
        "propcert deleted apart",
      );
    }
  });
});

test.each([
  ["set of float: odd;", "odd = 0.5..1.0;"],
  ["var 1..4: odd;", "odd = a;"],
])("an item stays where no guard can compare %s", async (declaration, value) => {
  const model = gapModel(`${declaration} int: gap;`, "gap");
  const { item, write } = await prune({ "m.mzn": model, "d.dzn": `${value} gap = 1;` }, ["m.mzn", "d.dzn"], {
    only: "apart",
  });
  expect([item("apart")?.verdict, await write()]).toEqual(["redundant", model]);
});

test("with instances an item goes only if it can in each, and the guard admits each", async () => {
  const files = { "m.mzn": GAP, "data/1.dzn": "gap = 1;", "data/2.json": '{"gap": 2}', "0.dzn": "gap = 0;" };
  const both = await prune(files, ["m.mzn"], { instances: "data" });
  expect(both.item("apart")?.verdict).toBe("redundant");
  const pruned = await both.write();
  const run = (gap: number) => plainRun(pruned, { "d.dzn": `gap = ${gap};` }, COMPILERS.at(-1));
  expect([(await run(1)).solutions.length, (await run(2)).solutions.length]).toEqual([6, 3]);
  expect((await run(0)).error).toContain("apart");
  expect(await verify(both.analysis.certificate(), { about: both.model })).toMatchObject({ accepted: true });

  const all = await prune(files, ["m.mzn"], { instances: ["data", "0.dzn"], only: "apart" });
  expect(all.item("apart")).toMatchObject({ verdict: "needed", witness: { instance: all.path("0.dzn") } });
});

test("two data files that assign one name point to --instances", async () => {
  const files = { "m.mzn": KNAPSACK, "a.dzn": ROOMY, "b.dzn": TIGHT, "c.json": '{\n"capacity": 1}' };
  await expect(prune(files, ["m.mzn", "a.dzn", "b.dzn"])).rejects.toThrow(/b\.dzn:1: 'capacity'.*--instances/);
  await expect(prune(files, ["m.mzn", "a.dzn", "c.json"])).rejects.toThrow(/c\.json:2: 'capacity'.*--instances/);
});

describe("a cover that can be switched off", () => {
  const model = (rule: string, cover: string) => `var 1..3: a; var 1..3: b;
predicate tidy(var int: p, var int: q) = symmetry_breaking_constraint(p < q);
constraint :: "rule" ${rule};
constraint :: "cover" ${cover};
solve satisfy;
`;

  test.each([
    ["a != b", "implied_constraint(a < b)", "redundant_constraint"],
    ["a != b", "tidy(a, b)", "symmetry_breaking_constraint"],
    ["redundant_constraint(a != b)", "tidy(a, b)", "symmetry_breaking_constraint"],
    ["a != b", "not mzn_check_ignore_redundant_constraints() -> a < b", "redundant_constraint"],
  ])("does not let %s go for %s", async (rule, cover, wrapper) => {
    const { item } = await prune({ "m.mzn": model(rule, cover) }, ["m.mzn"], { only: "rule" });
    expect(item("rule")).toMatchObject({ verdict: "needed", witness: { ignoring: [wrapper] } });
  });

  test("is no better when the data turns the switch", async () => {
    const files = {
      "m.mzn": model("a != b", "redundant_constraint(a < b)"),
      "d.dzn": "mzn_ignore_redundant_constraints = false;",
    };
    expect((await prune(files, ["m.mzn", "d.dzn"], { only: "rule" })).item("rule")?.verdict).toBe("needed");
  });

  test("lets its like go, and the one that stays is not accused", async () => {
    const twins = model("redundant_constraint(a != b)", "redundant_constraint(a < b \\/ a > b)");
    const { analysis } = await prune({ "m.mzn": twins }, ["m.mzn"]);
    expect(analysis.constraints.map(({ verdict }) => verdict).sort()).toEqual(["needed", "redundant"]);
    expect(analysis.constraints.find(({ verdict }) => verdict === "needed")).toMatchObject({ implied: true });
  });
});

test("nothing goes from a model that draws random numbers", async () => {
  const { item } = await prune({ "m.mzn": gapModel("int: gap = uniform(1, 1);", "gap") }, ["m.mzn"], { only: "apart" });
  expect(item("apart")).toMatchObject({ verdict: "unknown", reason: expect.stringContaining("uniform") });
});

test.each(["\r", "\r\n"])("with lines that end in %j, a deletion takes nothing else with it", async (lineEnd) => {
  const lines = ["var 1..3: x; var 1..3: y;", "constraint x !=", "y;", "constraint x > y;", "solve satisfy"];
  const { analysis, write } = await prune({ "m.mzn": lines.join(lineEnd) }, ["m.mzn"]);
  expect(analysis.constraints[0]).toMatchObject({ verdict: "redundant", scope: "all-data" });
  expect((await plainRun(await write(), {})).solutions).toHaveLength(3);
});
