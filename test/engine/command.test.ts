import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "propcert-solve-"));
afterAll(() => rmSync(folder, { recursive: true }));

function argumentsFor(text, ...options) {
  writeFileSync(join(folder, "model.fzn"), text);
  return ["dist/cli/main.js", "solve", join(folder, "model.fzn"), ...options];
}

const solve = (...args) => spawnSync(process.execPath, argumentsFor(...args), { encoding: "utf8" });

const BEST = `var 1..3: x; var bool: b :: output_var; var set of 1..3: s :: output_var;
  array [1..2] of var int: a :: output_array([1..1, 0..1]) = [x, 7];
  constraint set_card(s, x); constraint int_le_reif(3, x, b); constraint set_in_reif(2, s, b);
  solve :: int_search([x], input_order, indomain_min, complete) maximize x;`;
const LAST = "b = true;\ns = 1..3;\na = array2d(1..1, 0..1, [3, 7]);";

it("prints the optimum, or with -a every improvement, and statistics", () => {
  expect(solve(BEST)).toMatchObject({ status: 0, stdout: `${LAST}\n----------\n==========\n` });
  const { stdout } = solve(BEST, "-a", "-s");
  expect(stdout).toContain("b = false;\ns = {1, 3};\n");
  expect(stdout).toMatch(
    /==========\n%%%mzn-stat: solutions=3\n.*failures=\d+\n.*solveTime=[\d.]+\n.*objective=3\n%%%mzn-stat-end\n$/s,
  );
});

it.each(["builtin", "gecode"])("gives JSON of one shape with --solver %s", (solver) => {
  const { status, solutions, statistics } = JSON.parse(solve(BEST, "--json", "--solver", solver).stdout);
  expect([status, solutions.length, statistics.nodes > 0]).toEqual(["complete", 1, true]);
  expect(solutions[0]).toContain("b = true;");
});

it("tells no solution from no answer, and refuses what it cannot solve", () => {
  expect(solve("var 1..2: x; constraint int_lt(x, 1); solve satisfy;").stdout).toBe("=====UNSATISFIABLE=====\n");
  expect(solve(BEST, "--time-limit", "0.000001")).toMatchObject({ status: 0, stdout: "=====UNKNOWN=====\n" });
  expect(solve(BEST, "--node-limit", "1").stdout).toBe("=====UNKNOWN=====\n");
  expect(solve("var 1..2: x; constraint mystery(x); solve satisfy;")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("mystery"),
  });
});

it("stops an endless search on Ctrl-C", async () => {
  const child = spawn(process.execPath, argumentsFor("var int: x :: output_var; solve satisfy;", "-a"));
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
});
