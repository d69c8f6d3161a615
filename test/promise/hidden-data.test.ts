import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { analyze, load, verify } from "../../src/index.js";
import { save } from "../minizinc/folder.js";
import { COMPILERS, plainRun } from "./plain-runs.js";

/** `apart` follows from the first constraint unless the gap is 0 or less. No proof for all data gets past `round`. */
const gapModel = (head: string, gap: string, apart = "forall(i in 1..round(1.1))(a != b)") => `${head}
var 1..4: a; var 1..4: b;
constraint a + ${gap} <= b;
constraint :: "apart" ${apart};
solve satisfy;
`;

async function prune(files: Record<string, string>, named = Object.keys(files)) {
  const path = save(files);
  const searchDir = Object.keys(files).some((name) => name.startsWith("lib/")) ? [path("lib")] : [];
  const model = await load(named.map(path), { searchDir });
  const analysis = await analyze(model, { only: "apart", timeLimit: 100 });
  const write = async (unguarded = false) =>
    `${Buffer.from(await analysis.pruned({ output: path("p.mzn"), unguarded }))}`;
  return { analysis, item: analysis.constraints[0], write, path, model };
}

test.each([
  ["forall(i in 1..round(1.1))(a != b)", { scope: "given-data" }],
  ["a != b", { scope: "all-data", provided: "1 <= gap" }],
])("an included file of assignments is data, for %s", async (apart, reach) => {
  const files = { "m.mzn": gapModel('include "d.dzn"; int: gap;', "gap", apart), "d.dzn": "gap = 1;" };
  const { item, write } = await prune(files, ["m.mzn"]);
  expect(item).toMatchObject({ verdict: "redundant", ...reach });
  const pruned = await write();
  const run = (data: string) => plainRun(pruned.replace('include "d.dzn";', data), {}, COMPILERS.at(-1));
  expect((await run("gap = 1;")).solutions).toHaveLength(6);
  expect((await run("gap = 0;")).error).toContain("propcert deleted apart");
});

test("so is a switch that an included file sets", async () => {
  const set = (value: boolean) => `mzn_ignore_redundant_constraints = ${value};`;
  const model = `include "d.dzn"; var 1..4: a; var 1..4: b;
    constraint redundant_constraint(a < b); constraint :: "apart" a != b; solve satisfy;`;
  const pruned = await (await prune({ "m.mzn": model, "d.dzn": set(false) }, ["m.mzn"])).write();
  const run = (value: boolean) => plainRun(pruned.replace('include "d.dzn";', set(value)), {}, COMPILERS.at(-1));
  expect((await run(false)).solutions).toHaveLength(6);
  expect((await run(true)).error).toContain("propcert deleted apart");
});

test("the guard holds the named members of an enum in place, beside anonymous ones", async () => {
  const given = "E = anon_enum(1) ++ {Z};";
  const pruned = await (await prune({ "m.mzn": gapModel("enum E;", "(Z - 1)"), "d.dzn": given })).write();
  expect((await plainRun(pruned, { "d.dzn": given })).solutions).toHaveLength(6);
  expect((await plainRun(pruned, { "d.dzn": "E = {Z, Y};" })).error).toContain("propcert deleted apart");
});

test.each([
  ["stays if a constraint reads", 'bool2int(show(how) = "input_order")', false],
  ["goes if no constraint reads", "1", true],
])("an item %s an annotation of the data", async (_, gap, goes) => {
  const { write } = await prune({ "m.mzn": gapModel("ann: how;", gap), "d.dzn": "how = input_order;" });
  expect((await write()).includes("propcert deleted")).toBe(goes);
});

test("a wrapper counts in a file that replaces one of the library", async () => {
  const { item } = await prune(
    {
      "m.mzn": `include "alldifferent.mzn"; var 1..4: a; var 1..4: b;
        constraint tidy(a, b); constraint :: "apart" a != b; solve satisfy;`,
      "lib/alldifferent.mzn": "predicate tidy(var int: p, var int: q) = symmetry_breaking_constraint(p < q);",
    },
    ["m.mzn"],
  );
  expect(item).toMatchObject({ verdict: "needed", witness: { ignoring: ["symmetry_breaking_constraint"] } });
});

test("an item that prints is not judged", async () => {
  const model = gapModel('test greet() = output_to_section("s", "hello");', "1", "a != b /\\ greet()");
  const { analysis, write } = await prune({ "m.mzn": model });
  expect(await write()).toBe(model);
  expect(analysis.notes).toContainEqual(expect.stringContaining("adds to the output: apart"));
});

test("a shipped file is not vouched for on data that breaks a proviso, nor past an assertion on variables", async () => {
  const head = "int: gap; function var int: f(var int: p) :: promise_total = let { constraint p != 3 } in p;";
  const files = { "m.mzn": gapModel(head, "gap", "a != b"), "1.dzn": "gap = 1;", "0.dzn": "gap = 0;" };
  const { analysis, write, path } = await prune(files, ["m.mzn", "1.dzn"]);
  const check = async (text: string, data: string) => {
    writeFileSync(path("p.mzn"), text);
    const [about, pruned] = await Promise.all(["m.mzn", "p.mzn"].map((name) => load([path(name), path(data)])));
    return verify(analysis.certificate(), { about, pruned });
  };
  const [guarded, unguarded] = [await write(), await write(true)];
  expect(await check(unguarded, "1.dzn")).toMatchObject({ accepted: true });
  expect(await check(unguarded, "0.dzn")).toMatchObject({
    accepted: false,
    reason: expect.stringContaining("1 <= gap"),
  });

  // To find the bound of the call, the compiler posts its constraint.
  const prying = `${guarded}constraint assert(if gap = 1 then true else ub(f(b)) > 0 endif, "");`;
  const count = async (text: string) =>
    (await plainRun(text, { "d.dzn": "gap = 2;" }, COMPILERS.at(-1))).solutions.length;
  expect([await count(guarded), await count(prying)]).toEqual([3, 2]);
  const { proved, assumed } = await check(prying, "1.dzn");
  expect(proved.join()).not.toContain("any other data");
  expect(assumed).toContainEqual(expect.stringContaining("reads variables"));
});

test("a model that reads domains is guarded against data that fixes its variables", async () => {
  const head = "var 1..2: c; array[1..1] of var opt 1..1: d; var set of 1..1: e; var 1..2: f; constraint f = 1;";
  const { analysis, item, write, path, model } = await prune({ "m.mzn": gapModel(head, "(ub(c) - 1)") });
  expect(item).toMatchObject({ verdict: "redundant", scope: "given-data" });
  const pruned = await write();
  for (const minizinc of COMPILERS) {
    expect((await plainRun(pruned, {}, minizinc)).solutions).toHaveLength(48);
    expect((await plainRun(pruned, { "d.dzn": "c = 1;" }, minizinc)).error).toContain("propcert deleted apart");
  }
  writeFileSync(path("p.mzn"), pruned);
  const { proved } = await verify(analysis.certificate(), { about: model, pruned: await load([path("p.mzn")]) });
  expect(proved).toContainEqual(expect.stringContaining("stops at a guard"));
});
