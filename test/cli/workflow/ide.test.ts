import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, MAIN, propcert, start } from "../run.js";

/** Registers with a home folder of its own, and returns a way to run MiniZinc as that user. */
async function registered(files: Record<string, string>) {
  const folder = folderWith(files);
  const env = { HOME: folder, APPDATA: folder };
  expect((await start(process.execPath, [MAIN, "register"], folder, env).ended).status).toBe(0);
  return { folder, minizinc: (...args: string[]) => start("minizinc", args, folder, env).ended };
}
const solutionsIn = (stdout: string) => stdout.split("----------\n").slice(0, -1);

test("register removes what it wrote, and touches nothing else", async () => {
  const folder = folderWith({ "s/other.msc": "{}", "t/propcert-solver.msc": '{ "id": "mine" }' });
  await propcert(folder, "register", "s");
  expect(readdirSync(join(folder, "s")).sort()).toEqual([
    "other.msc",
    "propcert-analyze.msc",
    "propcert-library",
    "propcert-solver.msc",
  ]);
  writeFileSync(join(folder, "s/propcert-library/mine.mzn"), "");
  await propcert(folder, "register", "s", "--remove");
  expect(readdirSync(join(folder, "s"), { recursive: true }).sort()).toEqual([
    "other.msc",
    "propcert-library",
    "propcert-library/mine.mzn",
  ]);
  expect(await propcert(folder, "register", "t")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("did not write this file"),
  });
  expect([
    readFileSync(join(folder, "t/propcert-solver.msc"), "utf8"),
    existsSync(join(folder, "t/propcert-library")),
  ]).toEqual(['{ "id": "mine" }', false]);
});

describe.skipIf(spawnSync("minizinc", ["--version"]).error)("through an installed MiniZinc", () => {
  test("the solver finds the solutions of the standard decompositions", async () => {
    const { minizinc } = await registered({
      "m.mzn": `include "globals.mzn";
      array[0..3] of var 0..3: s; array[2..5] of var 0..3: p; array[0..3] of var 2..5: q; array[1..3] of var 0..4: t;
      constraint circuit(s) /\\ inverse(p, q) /\\ lex_less(s, p) /\\ value_precede(2, 1, p) /\\ count(t, 4) <= 1;
      constraint cumulative(t, [2, 2, 1], [1, 2, 1], 2) /\\ global_cardinality(t, [0, 1], [1, 0]);
      constraint table([s[0], t[1]], [| 1, 0 | 2, 2 | 3, 4 | 1, 3 |]) /\\ (all_different(t) \\/ lex_lesseq(p, s));
      constraint regular([t[1] + 1, t[2] + 1], 2, 5, [| 1, 2, 1, 2, 1 | 1, 1, 0, 2, 2 |], 1, 1..2);`,
    });
    const ours = solutionsIn((await minizinc("--solver", "propcert-solver", "-a", "m.mzn")).stdout);
    const theirs = solutionsIn((await minizinc("--solver", "gecode", "-G", "std", "-a", "m.mzn")).stdout);
    expect(ours).toHaveLength(150);
    expect(ours.sort()).toEqual(theirs.sort());
  });

  test("the solver takes the standard flags", async () => {
    const { minizinc } = await registered({
      "max.mzn": "var 1..4: x; solve :: int_search([x], input_order, indomain_min) maximize x;",
      "down.mzn": "var 1..4: x; solve :: int_search([x], input_order, indomain_max) satisfy;",
      "any.mzn": "var 1..100000: x; solve :: int_search([x], input_order, indomain_random) satisfy;",
      "hard.mzn": "array[1..16] of var 1..15: x; constraint forall(i, j in 1..16 where i < j)(x[i] != x[j]);",
    });
    const run = async (...args: string[]) => (await minizinc("--solver", "propcert-solver", ...args)).stdout;
    const values = async (...args: string[]) =>
      solutionsIn(await run(...args)).map((text) => Number(/x = (\d+)/.exec(text)?.[1]));
    expect(await values("max.mzn", "-i")).toEqual([1, 2, 3, 4]);
    expect(await values("down.mzn", "-n", "2")).toEqual([4, 3]);
    expect(await values("down.mzn", "-f")).toEqual([1]);
    expect(await values("any.mzn", "-r", "1")).not.toEqual(await values("any.mzn", "-r", "2"));
    expect(await run("max.mzn", "-s")).toMatch(/x = 4;\n-+\n=+\n.*mzn-stat: nodes=/s);
    expect(await run("hard.mzn", "-t", "1000")).toContain("=====UNKNOWN=====");
  });

  test("the analysis answers the IDE with links to the source", async () => {
    const { folder, minizinc } = await registered({
      "a&b.mzn": 'int: top; var 1..top: p; var 1..top: q;\nconstraint :: "<tight>" p < q;\nconstraint p != q;',
    });
    const flags = ["--solver", "propcert-analyze", "--json-stream", "--output-html", "--seconds", "600"];
    const { html } = JSON.parse(
      (await minizinc(...flags, "a&b.mzn", "-D", "top=3", "--profile", "ideal")).stdout,
    ).output;
    expect(html).toContain(
      `redundant</b> <a href="highlight://?${realpathSync(folder)}/a%26b.mzn|3|1|3|18">line 3</a>`,
    );
    expect(html).toContain("covered by &#60;tight&#62; (line 2)");
    const [error] = (await minizinc(...flags, "gone.mzn")).stdout.split("\n");
    expect(JSON.parse(error)).toMatchObject({ type: "error", message: "there is no such file" });
  });
});

test("solve prints by the model's output item, with its enums and its checker", async () => {
  const folder = folderWith({
    "m.mzn": `enum Colour = {Red, Green, Blue}; array[1..2] of var Colour: c; var 1..2: unseen; constraint c[1] < c[2];
      solve :: int_search(c, input_order, indomain_min) satisfy;
      output ["é \\(c[1]) then \\( "\\(c[2])" )"];`,
    "n.mzn": "var 1..2: n;",
    "n.mzc.mzn": 'int: n; output [if n = 1 then "odd" else "even" endif];',
  });
  const printed = async (...files: string[]) =>
    solutionsIn((await propcert(folder, "solve", ...files, "--output-item", "-a")).stdout);
  expect(await printed("m.mzn")).toEqual(['é Red then "Green"\n', 'é Red then "Blue"\n', 'é Green then "Blue"\n']);
  expect(await printed("n.mzn", "n.mzc.mzn")).toEqual([
    "% Solution checker report:\n% odd\nn = 1;\n",
    "% Solution checker report:\n% even\nn = 2;\n",
  ]);
});

test("a predicate that Gecode lacks is solved on it too", async () => {
  const variables = ["a", "b", "c"].map((name) => `var 1..3: ${name} :: output_var;\n`).join("");
  const folder = folderWith({ "m.fzn": `${variables}constraint fzn_subcircuit([a, b, c]);\nsolve satisfy;\n` });
  const [ours, gecode] = await Promise.all(
    ["builtin", "gecode"].map((solver) => propcert(folder, "solve", "m.fzn", "-a", "--solver", solver)),
  );
  expect(solutionsIn(ours.stdout)).toHaveLength(6);
  expect(solutionsIn(gecode.stdout).sort()).toEqual(solutionsIn(ours.stdout).sort());
});
