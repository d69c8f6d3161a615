// Everything that needs the compiler is in this one file, so that it is warmed up once.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { inLibrary, runMiniZinc } from "../../src/minizinc/compiler.js";
import { readFlatZinc } from "../../src/minizinc/flatzinc/read.js";
import { writeFlatZinc } from "../../src/minizinc/flatzinc/write.js";
import { loadSource, pruneSource } from "../../src/minizinc/load.js";
import { Budget } from "../../src/model/budget.js";
import { InputError, Unfinished } from "../../src/model/errors.js";
import type { Model } from "../../src/model/model.js";
import { type Files, load, save } from "./folder.js";

const forever = Budget.of();
const names = (model: Model) => model.variables.flatMap((variable) => variable.names).sort();
const named = (model: Model, name: string) => model.variables.find((variable) => variable.names.includes(name));
const shapes = (model: Model) => model.constraints.map((c) => `${c.predicate} ${c.annotation}`).sort();
const text = (bytes: Uint8Array) => Buffer.from(bytes).toString();

function compile(model: string, more: string[] = [], budget = forever) {
  const args = ["-c", "--solver", "gecode", "--fzn", "o.fzn", "m.mzn", ...more];
  return runMiniZinc({ files: { "m.mzn": model }, args, outputFiles: ["o.fzn", "absent"] }, budget);
}

describe("the embedded compiler", () => {
  const ENDLESS = "constraint forall(i, j in 1..1000000)(i + j > 0);";

  test("speaks the protocol of the pinned version", async () => {
    const { code, outputFiles } = await compile("var 1..3: x; constraint x > 1;");
    expect(code).toBe(0);
    expect(Object.keys(outputFiles)).toEqual(["o.fzn"]);
    expect(outputFiles["o.fzn"]).toMatch(/MiniZinc 2\.10\.0.*var 2\.\.3: x/s);
    expect(await compile("x")).toMatchObject({ code: 1, stderr: expect.stringContaining("syntax error") });
    expect(["globals.mzn", "fzn_table_int.mzn", "mine.mzn"].map(inLibrary)).toEqual([true, true, false]);
  });

  test("stops running and waiting calls when their budget ends, and goes on serving", async () => {
    const caller = new AbortController();
    const aborted = compile(ENDLESS, [], Budget.of(100, caller.signal));
    const late = Array.from({ length: 3 }, () => compile(ENDLESS, [], Budget.of(0.2)));
    setTimeout(() => caller.abort(new Error("stop")), 100);
    await Promise.all([
      expect(aborted).rejects.toThrow("stop"),
      ...late.map((run) => expect(run).rejects.toThrow(Unfinished)),
    ]);
    const results = await Promise.all([4, 5, 6].map((n) => compile(`var 1..${n}: x;`)));
    expect(results.map(({ outputFiles }) => outputFiles["o.fzn"]?.match(/\.\.(\d):/)?.[1])).toEqual(["4", "5", "6"]);
  });

  test("replies even when the worker only logs its failure", async () => {
    const { code, stderr } = await runMiniZinc({ files: { "../m.mzn": "" }, args: [] }, forever);
    expect([code, stderr]).toEqual([-1, "Unsupported file path ../m.mzn"]);
  });
});

describe("names", () => {
  test("every declared variable has its name, whatever the compiler did with it", async () => {
    const { model } = await load(`enum C = {R, G}; array[C, 0..1] of var 1..3: x;
      var 1..3: a; var 1..3: b; var 1..3: c; var 1..3: same = a; var 1..3: k; var int: total = a + c;
      var 1..2: hidden :: no_output; var bool: 'p q'; var set of C: s; var float: f; array[1..0] of var int: none;
      constraint a >= b /\\ b >= c /\\ k = 2 /\\ x[G, 0] = 3 /\\ a * c < 7;
      output [show(a)];`);
    const expected = "a,b,c,f,hidden,k,p q,s,same,total,x[G,0],x[G,1],x[R,0],x[R,1]";
    expect(names(model).join()).toBe(expected);
    expect(named(model, "same")).toBe(named(model, "a"));
    expect(named(model, "k")?.domain).toEqual({ type: "int", values: [[2, 2]] });
    expect(named(model, "x[G,0]")?.domain).toEqual({ type: "int", values: [[3, 3]] });
    expect(model.variables.filter((variable) => variable.names.length === 0)).toHaveLength(1);
    expect(
      model.outputs
        .map(({ name }) => name)
        .sort()
        .join(),
    ).toBe("a,b,c,f,k,none,p q,s,x");
  });

  test("a variable of an enum knows its members, unless it was merged with an integer", async () => {
    const { model } = await load(`enum C = {R, G}; enum Big = B(1..2000); array[1..1] of var C: c; var opt C: o;
      var set of C: s; var Big: big; var C: merged; var 1..2: k; var bool: b; constraint k = enum2int(merged);`);
    const withMembers = model.variables.filter(({ members }) => members);
    expect(withMembers.flatMap((variable) => variable.names).sort()).toEqual(["c[1]", "deopt(o)", "s"]);
    for (const { members } of withMembers) expect(Object.fromEntries(members ?? [])).toEqual({ 1: "R", 2: "G" });
  });

  test("options, tuples, records, synonyms and arrays of arrays are named by their parts", async () => {
    const { model } = await load(`type Digit = var 0..9; Digit: d; any: e = [d]; any: n = 3;
      var opt 1..3: o; var opt int: gone = <>; tuple(var bool, var 1..2): t;
      array[1..1] of record(var bool: on, array[2..2] of var 1..2: at): r; array[1..1] of array[1..1] of var bool: z;`);
    const expected = "d deopt(gone) deopt(o) e[1] occurs(gone) occurs(o) r[1].at[2] r[1].on t.1 t.2 z[1][1]";
    expect(names(model).join(" ")).toBe(expected);
    expect(shapes(model)).toEqual(["int_ne_reif undefined"]);
  });
});

describe("items", () => {
  test("are left out and strengthened, and own their definitions", async () => {
    const { source, model } = await load(`include "inverse.mzn"; array[1..3] of var 1..3: x; array[1..3] of var 1..3: y;
      test sane(int: n) = assert(n > 0, "n");
      constraint assert(lb(x[1]) > 0, "x"); constraint sane(1);
      constraint :: "sums" forall(i in 1..2)(
        x[i] + x[i + 1] = y[i]) % ends here
      ;
      constraint redundant_constraint(inverse(x, y)); constraint x[1] < y[3] \\/ y[2] = 2`);
    expect(
      source.items.map(({ name, line, endLine, claimedImplied }) => [name, line, endLine, claimedImplied]),
    ).toEqual([
      ["sums", 4, 6, undefined],
      ["m.mzn:7:7", 7, 7, true],
      ["m.mzn:7:55", 7, 7, undefined],
    ]);
    expect(model.constraints.map(({ item }) => item).sort()).toEqual([0, 0, 1, 2, 2, 2]);
    const edited = await source.flatten({ without: [2], strengthen: [0, 1, 2] }, forever);
    expect(shapes(edited)).toEqual(["int_lin_eq domain", "int_lin_eq domain", "inverse_offsets domain"]);
    expect(await source.flatten({ without: [2], strengthen: [1, 0] }, forever)).toBe(edited);
  });

  test("compile as they would with no tags and no roll call, and run as they would", async () => {
    const file = "examples/langford-plain.mzn";
    const source = await loadSource([file], { defines: ["m=2;n=4", "view=1"], budget: forever });
    const model = await source.flatten({}, forever);
    const bare = readFileSync(file, "utf8").replace(/:: "[^"]*"/g, "");
    const { outputFiles } = await compile(bare, ["-D", "m=2;n=4;view=1"]);
    expect(shapes(model)).toEqual(shapes(readFlatZinc(outputFiles["o.fzn"] ?? "", "o.fzn").model));
    const files = { "m.fzn": writeFlatZinc(model, { dialect: "embedded" }) };
    const { stdout } = await runMiniZinc({ files, args: ["--solver", "gecode", "-a", "m.fzn"] }, forever);
    expect(stdout.match(/^x = .*/gm)).toEqual([
      "x = array1d(1..8,[2, 4, 5, 8, 3, 7, 1, 6]);",
      "x = array1d(1..8,[5, 7, 1, 4, 2, 6, 3, 8]);",
    ]);
  });

  test("a model may need an item in order to compile, and may be inconsistent with it", async () => {
    const { source, model } = await load(`var 1..3: x; constraint x < 3; constraint x > 5;
      constraint assert(ub(x) < 3, "too wide");`);
    expect(model.constraints).toEqual([{ predicate: "bool_eq", args: [false, true] }]);
    await expect(source.flatten({ without: [0, 1] }, forever)).rejects.toThrow(/m\.mzn:2.*too wide/);
  });

  test("are listed even when there is no time to compile", async () => {
    const path = save({ "m.mzn": 'constraint :: "slow" forall(i, j in 1..1000000)(i + j > 0);' });
    const budget = Budget.of(0.3);
    const source = await loadSource([path("m.mzn")], { budget });
    expect(source.items.map(({ name }) => name)).toEqual(["slow"]);
    await expect(source.flatten({}, budget)).rejects.toThrow(Unfinished);
  });
});

describe("files as people save them", () => {
  const main = 'include "circuit.mzn"; include "../lib é/a #1.mzn";\r\nint: n; int: k;\r\nconstraint x[1] != k;';
  const files = {
    "my data/D.JSON": '\ufeff{"n": 3}',
    "my data/k.dzn": Buffer.from("% caf\xe9\n\rk = 2;", "latin1"),
    "my model/circuit.MZN": Buffer.from(`\ufeff${main}`, "utf16le"),
    "lib é/a #1.mzn": 'include "b.mzn";\nconstraint circuit(x)',
    "lib é/b.mzn": "array[1..n] of var 1..n: x % no semicolon",
  };

  test("are read, and are pruned into one file that stands alone", async () => {
    const { source, model, path } = await load(files, ["my data/D.JSON", "my data/k.dzn", "my model/circuit.MZN"]);
    expect(source.items.map(({ name }) => name)).toEqual(["circuit.MZN:3", "../lib é/a #1.mzn:2"]);
    expect(source.files.get(source.items[0].file ?? "")).toBe(main);
    expect(names(model)).toEqual(["x[1]", "x[2]", "x[3]"]);

    const beside = pruneSource(source, [0], path("my model/pruned.mzn"));
    expect(beside).toEqual(Buffer.from(`\ufeff${main.replace("constraint", "% constraint")}`, "utf16le"));
    const merged = await load({ "p.mzn": pruneSource(source, [0], path("p.mzn")) }, undefined, ["n=3;k=2"]);
    expect(merged.source.items.map((item) => item.text)).toEqual(["constraint circuit(x)\r\n;"]);
    expect(text(pruneSource(source, [1], path("my model/pruned.mzn")))).toContain("\n% constraint circuit(x)");
  });

  const N = "int: k; int: n;\narray[1..n] of var 1..3: x;";
  test.each<[string, Files | string, RegExp]>([
    ["a syntax error", 'var 1..3: x;\nconstraint :: "a" x > ;', /m\.mzn:2:23: syntax error, unexpected ';'/],
    ["an open string", 'var 1..3: x;\nconstraint :: "a x > 1;\nx < 3;', /m\.mzn:[23].*syntax error/],
    [
      "a type error",
      { "m.mzn": 'include "a b.mzn";', "a b.mzn": "\nconstraint y;" },
      /a b\.mzn:2:12: .*identifier `y'/,
    ],
    ["a no-break space", "var 1..3: x;\nconstraint /* é */ x\u00a0> 1;", /m\.mzn:2:21: .*U\+00A0/],
    ["missing data", "\nint: n;", /m\.mzn:2:1: type error: variable `n' must be defined/],
    ["a missing include", '\ninclude "no.mzn";', /m\.mzn:2:9: the included file 'no.mzn' is neither/],
    ["a missing global", "var 1..2: x;\nconstraint circuit([x]);", /m\.mzn:2:12: .*include "globals.mzn"/],
    [
      "an error in the library",
      'include "table.mzn"; var int: x;\nconstraint table([x], [| 1, 2 |]);',
      /m\.mzn:2:12: assertion/,
    ],
    ["a mistyped number", { "m.mzn": N, "d.dzn": "k = 1;\nn = 2.5;" }, /d\.dzn:2: .*float.*value of 'n'/],
    ["mistyped JSON", { "m.mzn": N, "d.json": '{\n"k": "a",\n"n": 2}' }, /d\.json:2: .*string.*value of 'k'/],
    ["broken JSON", { "m.mzn": N, "d.json": '{\n"k": 1,,}' }, /d\.json:2: JSON parsing error/],
    ["endless recursion", "function int: f(int: a) = f(a + 1); var 1..f(1): x;", /m\.mzn: .*recurse too deeply/],
    ["data alone", { "d.dzn": "n = 1;" }, /d\.dzn: this is data, and no model/],
    ["data for FlatZinc", { "m.fzn": "solve satisfy;", "d.dzn": "" }, /m\.fzn: FlatZinc is complete/],
    ["an unknown extension", { "m.txt": "" }, /m\.txt: .*must end in \.mzn/],
  ])("%s is reported at its place", async (_, input, message) => {
    const error = await load(input).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

describe("pruning", () => {
  test("comments items out and leaves the rest of each line", async () => {
    const { source, path } = await load(`var 1..9: x; constraint x > 1; constraint x > 2; % both
constraint x /* a */ > 3; constraint x < 9;
constraint x /* two
  lines */ != 5 % why

  ; constraint x < 8;
  constraint x < 7`);
    const pruned = pruneSource(source, [0, 1, 2, 4, 6], path("p.mzn"));
    expect(text(pruned)).toBe(`var 1..9: x; % constraint x > 1; constraint x > 2; % both
/* constraint x /* a * / > 3; */ constraint x < 9;
% constraint x /* two
%   lines */ != 5 % why

/*   ; */ constraint x < 8;
  % constraint x < 7`);
    expect(named((await load(text(pruned))).model, "x")?.domain).toEqual({ type: "int", values: [[1, 7]] });
  });

  test("FlatZinc gets line comments only", async () => {
    const a = 'constraint int_le(x,1) :: mzn_constraint_name("A");';
    const { source } = await load({ "m.FZN": `var int: x;\r\n${a} constraint int_le(0,x);\r\n${a}\r\nsolve satisfy;` });
    expect(text(pruneSource(source, [0], "p.fzn"))).toBe(
      `var int: x;\r\n% ${a}\r\n constraint int_le(0,x);\r\n% ${a}\r\nsolve satisfy;`,
    );
  });

  test("FlatZinc JSON stays JSON, whichever constraints go", async () => {
    const constraints = [0, 1, 2].map((n) => ({ id: "int_ne", args: ["x", n] }));
    const whole = { variables: { x: { type: "int" } }, constraints, solve: { method: "satisfy" } };
    const { source } = await load({ "m.json": JSON.stringify(whole, null, 1) });
    for (let bits = 0; bits < 8; bits++) {
      const removed = [0, 1, 2].filter((i) => bits & (1 << i));
      const left = constraints.filter((_, i) => !removed.includes(i));
      expect(JSON.parse(text(pruneSource(source, removed, "p.json")))).toEqual({ ...whole, constraints: left });
    }
  });
});
