import { relative } from "node:path";
import { expect, test } from "vitest";
import { loadSource, pruneSource } from "../../../src/minizinc/load.js";
import { type Arguments, readInvocation } from "../../../src/minizinc/projects/invocation.js";
import { readProject } from "../../../src/minizinc/source/project.js";
import { readTextFile } from "../../../src/minizinc/text.js";
import { Budget } from "../../../src/model/budget.js";
import { type Files, load, save } from "../folder.js";

const MODEL = "int: n; var 1..n: x; constraint x > 1;";

async function read(files: Files, named: string[], options: Arguments = {}) {
  const path = save(files);
  const found = await readInvocation(named.map(path), options);
  const short = (paths: string[]) => paths.map((file) => relative(path(""), file));
  return { ...found, paths: short(found.paths), instances: short(found.instances), includes: short(found.includes) };
}

test("a parameter file gives files, data and folders, relative to itself", async () => {
  const mpc = `{ // MiniZinc allows a comment and a last comma
    "model": "../m.mzn", "data": ["d.dzn"], "-D": "k=1;", "cmdline-json-data": { "j": 2 }, "search-dir": "lib",
    "time-limit": 1000, "two-pass": false, "-O": 1, "solver": "org.gecode.gecode@6.3.0", }`;
  const found = await read({ "m.mzn": MODEL, "run/c.mpc": mpc }, ["run/c.mpc"]);
  expect(found).toMatchObject({ paths: ["m.mzn", "run/d.dzn"], includes: ["run/lib"], notes: [] });
  expect(found.inline.map(({ text, format }) => `${format} ${text}`)).toEqual(["dzn k=1;", 'json {"j":2}']);
});

test("a parameter file that runs the model otherwise than the verdicts assume gets notes", async () => {
  const mpc = '{ "solver": "chuffed", "-O": 3, "free-search": true, "param-file": "c.mpc" }';
  const { notes } = await read({ "m.mzn": MODEL, "c.mpc": mpc }, ["m.mzn", "c.mpc"]);
  expect(notes.join("\n")).toMatch(/solver chuffed.*\n.*free search.*\n.*sets -O, which changes how MiniZinc flattens/);
});

test("a project gives its main model, its selected configuration, and its data files as instances", async () => {
  const files = {
    "p.mzp": JSON.stringify({
      projectFiles: [
        "m.mzn",
        "part.mzn",
        "m.mzc.mzn",
        "a.dzn",
        "b.json",
        "shared.dzn",
        "one.mpc",
        "two.mpc",
        "notes.txt",
      ],
      selectedSolverConfigFile: "two.mpc",
    }),
    "m.mzn": `include "part.mzn"; ${MODEL}`,
    "part.mzn": "int: k; constraint x < k;",
    "a.dzn": "n = 3;",
    "b.json": '{ "n": 4 }',
    "shared.dzn": "k = 9;",
    "one.mpc": '{ "-D": "one=1" }',
    "two.mpc": '{ "-D": "two=2" }',
  };
  const whole = await read(files, ["p.mzp"]);
  expect(whole).toMatchObject({
    paths: ["m.mzn", "shared.dzn"],
    instances: ["a.dzn", "b.json"],
    inline: [{ text: "two=2" }],
  });
  const chosen = await read(files, ["p.mzp", "a.dzn", "one.mpc"]);
  expect(chosen).toMatchObject({ paths: ["a.dzn", "m.mzn"], instances: [], inline: [{ text: "one=1" }] });
});

test("as in MiniZinc, a key may be repeated, a list nested, and a value joined to its option", async () => {
  const mpc = '{ "-D": "a=1", "-D": ["b=2", ["c=[3, 4]"]], "-Dd=\\"}\\"": true, "-Ilib": true, "-Glinear": true }';
  const found = await read({ "m.mzn": MODEL, "c.mpc": mpc }, ["m.mzn", "c.mpc"]);
  expect(found.inline.map(({ text }) => text)).toEqual(["a=1", "b=2", "c=[3, 4]", 'd="}"']);
  expect(found).toMatchObject({ includes: ["lib"], notes: [expect.stringContaining("sets -G")] });
});

test("a project opens with a file missing, and gives a model only the data that can go with it", async () => {
  const files = {
    "p.mzp": JSON.stringify({
      projectFiles: ["m.mzn", "other.mzn", "gone.dzn", "m.dzn", "other.dzn", "fixed.dzn", "c.mpc"],
      openFiles: ["m.mzn"],
      selectedBuiltinConfigId: "org.chuffed.chuffed",
    }),
    "m.mzn": `int: k; include "fixed.dzn"; ${MODEL}`,
    "other.mzn": "int: size; solve satisfy;",
    "m.dzn": "n = 3;",
    "other.dzn": "size = 3;",
    "fixed.dzn": "k = 3;",
    "c.mpc": '{ "-D": "n=4" }',
  };
  expect(await read(files, ["p.mzp"])).toMatchObject({
    paths: ["m.mzn", "m.dzn"],
    inline: [],
    notes: [/gone.dzn, which does not exist/, /solver org.chuffed/, /other.dzn is not used: it assigns size/].map(
      (note) => expect.stringMatching(note),
    ),
  });
  expect((await read(files, ["p.mzp", "c.mpc"])).paths).toEqual(["m.mzn"]);
});

test("of several models a project gives the one whose tab is in front", async () => {
  const files = (open: object) => ({
    "p.mzp": JSON.stringify({ projectFiles: ["a.mzn", "b.mzn"], ...open }),
    "a.mzn": MODEL,
    "b.mzn": MODEL,
  });
  expect((await read(files({ openFiles: ["a.mzn", "b.mzn"], openTab: 1 }), ["p.mzp"])).paths).toEqual(["b.mzn"]);
  await expect(read(files({}), ["p.mzp"])).rejects.toThrow("several models (a.mzn, b.mzn)");
});

test.each([
  ["c.mpc", '{\n  "data" 3 }', /c.mpc:2:10: this is not valid JSON/],
  ["c.mpc", "[]", /one JSON object/],
  ["c.mpc", '{ "data": 3 }', /"data" must be a string/],
  ["c.mpc", "{}", /a parameter file, and no model/],
  ["m.mzc.mzn", "int: x;", /a solution checker, and no model/],
  ["p.mzp", "{}", /no "projectFiles"/],
  ["p.mzp", '{ "projectFiles": ["gone.mzn"] }', /gone.mzn: there is no such file/],
])("%s with %s is refused", async (name, text, message) => {
  await expect(read({ [name]: text }, [name])).rejects.toThrow(message);
});

test("a checker adds nothing to the model, and every file that was read is known", async () => {
  const files = {
    "m.mzn": MODEL,
    "m.mzc.mzn": "int: x; constraint x = 7;",
    "c.mpc": '{ "data": "d.dzn" }',
    "d.dzn": "n=3;",
  };
  const { source, path } = await load(files, ["m.mzc.mzn", "m.mzn", "c.mpc"]);
  expect(source.items.map(({ name }) => name)).toEqual(["m.mzn:1"]);
  expect(source.otherFiles).toEqual(expect.arrayContaining(["m.mzc.mzn", "c.mpc", "d.dzn"].map(path)));
});

test("-I comes before the model's folder and the standard library, and a pruned model needs no -I for its own files", async () => {
  const path = save({
    "m.mzn": 'include "rules.mzn"; include "subcircuit.mzn"; array[1..2] of var 1..2: x; constraint subcircuit(x);',
    "rules.mzn": 'constraint :: "beside" x[1] = 1;',
    "lib/rules.mzn": 'constraint :: "searched" x[1] <= 2;',
    "lib/fzn_subcircuit.mzn": "predicate fzn_subcircuit(array[int] of var int: x);",
  });
  const source = await loadSource([path("m.mzn")], { includes: [path("lib")], budget: Budget.of() });
  expect(source.items.map(({ name }) => name)).toEqual(["m.mzn:1", "searched"]);
  expect((await source.flatten({}, Budget.of())).constraints.map(({ predicate }) => predicate)).toEqual([
    "fzn_subcircuit",
  ]);
  expect(Buffer.from(pruneSource(source, [0], path("pruned.mzn"))).toString()).toContain('"searched"');
  await expect(loadSource([path("m.mzn")], { includes: [path("nowhere")], budget: Budget.of() })).rejects.toThrow(
    "no such folder",
  );
});

test("a file in a -I folder cannot bring data into the library unseen", async () => {
  const path = save({
    "m.mzn": 'include "subcircuit.mzn"; array[1..2] of var 1..2: x; constraint subcircuit(x);',
    "lib/fzn_subcircuit.mzn": "int: k; predicate fzn_subcircuit(array[int] of var int: x) = x[1] = k;",
  });
  const loading = loadSource([path("m.mzn")], { includes: [path("lib")], defines: ["k=1"], budget: Budget.of() });
  await expect(loading).rejects.toThrow("takes the place of a library file");
});

test("the search annotations of Chuffed and Gecode compile, and leave the modeller's own names alone", async () => {
  const { source, model } = await load(`include "chuffed.mzn"; include "gecode.mzn";
    array[1..2] of var 1..3: x; var 1..2: action_min; var 1..2: random_order; constraint x[1] < x[2];
    solve :: seq_search([int_search(x, action_size_max, indomain_min),
      priority_search(x, [int_search([v], input_order, indomain_min) | v in x], largest_smallest, complete)]) satisfy;`);
  expect(JSON.stringify(model.goal.search)).toMatch(/action_size_max.*priority_search/);
  expect(source.notes?.join()).toContain("not about Chuffed");
});

async function itemsIn(text: string) {
  const { items } = await readProject([await readTextFile(save({ "m.mzn": text })("m.mzn"))], Budget.of());
  return items.map(({ item }) => item);
}

test("a comment keeps the item on its line, or the next one", async () => {
  const items = await itemsIn(`
    % propcert: keep, for the next release
    % A second line of comment.
    constraint :: "above" x > 1;
    constraint :: "free" x > 2;
    constraint :: "beside" x > 3; % propcert: keep
    constraint :: "after" x > 4;
    constraint :: "inside" forall(i in 1..2)( /* propcert: keep */
      x > i);
    constraint :: "% propcert: keep" x > 5;
    % constraint x > 6; % propcert: keep
    constraint :: "below a dead one" x > 7;
    % propcert: keep
    var 1..9: x;
    constraint :: "last" x > 8;`);
  expect(items.filter(({ kept }) => kept).map(({ name }) => name)).toEqual(["above", "beside", "inside"]);
});

test("two items on one line have different names", async () => {
  const items = await itemsIn("var 1..9: x;\nconstraint x > 1; constraint x > 2;\nconstraint x > 3;");
  expect(items.map(({ name }) => name)).toEqual(["m.mzn:2:1", "m.mzn:2:19", "m.mzn:3"]);
});
