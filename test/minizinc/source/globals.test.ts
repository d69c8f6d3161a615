import { expect, test } from "vitest";
import { readLibrary, runMiniZinc } from "../../../src/minizinc/compiler.js";
import { GLOBALS, globalsFor, ShortGlobals, skim } from "../../../src/minizinc/source/globals.js";
import { outline } from "../../../src/minizinc/source/outline.js";
import { readProject } from "../../../src/minizinc/source/project.js";
import { unfitForProofs } from "../../../src/minizinc/source/recall.js";
import { Budget } from "../../../src/model/budget.js";
import { load } from "../folder.js";

test("skimming the files of globals.mzn finds what the parser does", async () => {
  const library = await readLibrary(Budget.of());
  const names = new Set([GLOBALS]);
  for (const name of names) {
    const text = library.get(name);
    const { tree, includes } = outline(text, name);
    const functions = tree.filter(({ kind }) => kind === "function");
    expect(skim(text), name).toMatchObject({
      includes: includes.map(({ path }) => path),
      defines: functions.map((item) => item.name),
      declares: tree.length > functions.length + includes.length,
    });
    for (const { path } of includes) names.add(path);
  }
  expect(names.size).toBeGreaterThan(400);
});

test("a model compiles to the same text with its shorter globals.mzn, from far fewer files", async () => {
  const model = `include "globals.mzn";
    array[1..4] of var 1..4: x; array[1..4] of var opt 1..4: y; var bool: b; array[1..2] of var set of 1..4: s;
    constraint b <-> alldifferent(x);
    constraint b \\/ increasing(x) \\/ among(1, x, {2});
    constraint alldifferent(y) /\\ disjunctive(y, [1, 2, 1, 1]);
    constraint cumulative(x, [1, 2, 1, 2], [1, 1, 2, 1], 2) /\\ subcircuit(x);
    constraint regular(x, "1* (2|3|4)*") /\\ sum(v in x)(v = 2) <= 1 /\\ partition_set(s, 1..4);
    constraint nvalue(x) > global_cardinality(x, [1, 2])[2];`;
  const compile = async (globals) => {
    const { code, stderr, outputFiles } = await runMiniZinc(
      {
        files: { "m.mzn": model, ...(globals && { [`short/${GLOBALS}`]: globals }) },
        args: ["-c", "--solver", "gecode", "m.mzn", "--fzn", "m.fzn", "-v", ...(globals ? ["-I", "short"] : [])],
        outputFiles: ["m.fzn"],
      },
      Budget.of(),
    );
    expect(code, stderr).toBe(0);
    return { text: outputFiles["m.fzn"].replace(/^%.*/gm, ""), files: stderr.match(/processing file/g).length };
  };
  const [whole, short] = [await compile(), await compile(await globalsFor([model], [GLOBALS], Budget.of()))];
  expect(short.text).toBe(whole.text);
  expect(short.files).toBeLessThan(whole.files * 0.6);
});

test("a model from the shorter file serves witnesses, and a proof gets a compile of its own", async () => {
  const items = [1, 2, 3, 4].map((i) => `constraint x[${i}] < x[${i + 1}] + 2;`).join("\n");
  const { source } = await load(
    `include "globals.mzn"; array[1..5] of var 1..5: x; constraint alldifferent(x); ${items}`,
  );
  const quick = await source.flatten({ without: [1], mayRecall: true, forWitness: true }, Budget.of());
  const exact = await source.flatten({ without: [1] }, Budget.of());
  expect([quick, exact].map((model) => unfitForProofs.has(model))).toEqual([true, false]);
  expect(quick).toEqual(exact);
});

test("the shorter file is not used for a model that compiles otherwise with it", async () => {
  const project = await readProject(
    [{ path: "m.mzn", text: `include "globals.mzn"; ${"constraint true;".repeat(5)}` }],
    Budget.of(),
  );
  const textIf = (again) => ShortGlobals.of(project, [], "% a\nsolve satisfy;\n", async () => again).text(Budget.of());
  expect(await textIf("% b\nsolve satisfy;\n")).toMatch(/^include /);
  expect(await textIf("var bool: b;\nsolve satisfy;\n")).toBeUndefined();
});
