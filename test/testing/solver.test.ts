import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it, vi } from "vitest";
import { Budget } from "../../src/model/budget.js";
import { OutOfTime } from "../../src/model/errors.js";
import { describeSolverTest } from "../../src/report/solver-test.js";
import { endingOf, readSolution } from "../../src/testing/solver/ending.js";
import { Faults } from "../../src/testing/solver/faults.js";
import { testFlatZincSolver } from "../../src/testing/solver/flatzinc/campaign.js";
import { FormTester } from "../../src/testing/solver/flatzinc/form-tester.js";
import { FlatZincSolver } from "../../src/testing/solver/flatzinc/solver.js";
import { flatZincForms } from "../../src/testing/solver/form.js";
import { testSolver } from "../../src/testing/solver/index.js";
import { solve } from "./fake-solver.mjs";

const FAKE = [process.execPath, "test/testing/fake-solver.mjs"];
/** Spares the runs that find out what the fake lacks. */
const PLAIN = { readable: false, batches: { passed: 0, unusable: 2 } };
const hasGecode = spawnSync("fzn-gecode", ["--help"]).error === undefined;
const folder = mkdtempSync(join(tmpdir(), "propcert-test-"));
afterAll(() => rmSync(folder, { recursive: true }));

const cli = (...args) =>
  new Promise((resolve) => {
    execFile(process.execPath, ["dist/cli/main.js", "test-solver", ...args], (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });

const program = (...command) => new FlatZincSolver(command, Budget.of());

/** The fake solver, without the cost of a process for each run. */
class Planted extends FlatZincSolver {
  constructor(private fault) {
    super(["fake"], Budget.of());
  }
  async launch(model) {
    const { strikes, ...run } = solve(model, this.fault);
    const crash = strikes && this.fault === "crashes" ? { code: null, signal: "SIGSEGV", stdout: "" } : {};
    return { ended: "normally", signal: null, seconds: 0, ...run, ...crash };
  }
}

/** Runs rounds on one name, without a clock, until they are spent or a fault is found. */
async function examine(solver, name, rounds, { limits = { full: 30, brief: 30 }, ...known } = {}) {
  const faults = new Faults(solver, limits);
  const batches = { passed: 0, unusable: 0 };
  const setup = { solver, faults, limits, seed: 1, annotations: ["domain", "bounds"], listsAll: true, readable: true };
  const form = flatZincForms().find((each) => each.name === name);
  const tester = new FormTester(form, { ...setup, batches, ...known });
  while (tester.rounds < rounds && faults.count === 0) await tester.round();
  return { tester, faults: faults.list() };
}

/** A whole campaign, whose time ends after so many runs. */
async function campaign(fault, predicates, runs) {
  const solver = new Planted(fault);
  const run = solver.run.bind(solver);
  solver.run = (...args) => (solver.runs < runs ? run(...args) : Promise.reject(new OutOfTime()));
  return testFlatZincSolver(solver, { predicates, seed: 1, budget: Budget.of() });
}

const isAlive = (pid) => /^[^Z]/.test(spawnSync("ps", ["-o", "stat=", "-p", pid], { encoding: "utf8" }).stdout.trim());
const loggedIn = (log) => readFileSync(log, "utf8").trim().split("\n");
const body = (flatzinc) =>
  flatzinc
    .replace(/^%.*\n/gm, "")
    .trim()
    .split("\n");

describe("a faulty solver", () => {
  it.each([
    ["accepts", "wrong-solution"],
    ["loses", "lost-solution"],
    ["repeats", "duplicate-solution"],
    ["crashes", "crash"],
  ])("that %s has one %s, shrunk to one value of one variable", async (fault, kind) => {
    const { faults } = await examine(new Planted(fault), "int_lt", 20, PLAIN);
    expect(faults).toMatchObject([{ predicate: "int_lt", kind, needs: [], shrunk: true }]);
    expect(body(faults[0].flatzinc)).toEqual([
      expect.stringMatching(/^var (-?\d)\.\.\1: x1 :: output_var;$/),
      expect.stringMatching(/^constraint int_lt\((x1,-?\d|-?\d,x1)\);$/),
      "solve satisfy;",
    ]);
  });

  it("whose sums misread a zero coefficient has one fault, whichever sums show it", async () => {
    const report = await campaign("takes 0 for 1", ["int_lin_le", "int_lin_ne", "int_times", "int_div"], 400);
    expect(report.faults).toMatchObject([{ needs: ["zero coefficient"], alsoIn: [{ needs: ["zero coefficient"] }] }]);
    const lines = describeSolverTest(report, false, { colour: false, width: 100 }).split("\n");
    expect(lines[0]).toMatch(/^\w+-solution in int_lin_(le|ne) \(with zero coefficient\)/);
    expect(lines[1]).toMatch(/The same cause seems to be at work in int_lin_(le|ne)\./);
    expect(lines).toContain("2 predicates unsupported. --list-unsupported names them.");
    expect(describeSolverTest(report, true, { colour: false, width: 100 })).toContain("Unsupported: int_div (Error");
  });

  it("whose sums overflow is caught near the limit that it was found to have", async () => {
    const report = await campaign("overflows", ["int_lin_le"], 300);
    expect(report).toMatchObject({ integerLimit: 2 ** 31 - 1, faults: [{ needs: ["large values"] }] });
  });

  it("that hangs is stopped with its children", async () => {
    const log = join(folder, "hang.log");
    const { faults } = await examine(program(...FAKE, "hangs", log), "int_lt", 1, {
      ...PLAIN,
      limits: { full: 2, brief: 0.2 },
    });
    expect(faults).toMatchObject([{ predicate: "int_lt", kind: "hang" }]);
    await vi.waitFor(() => expect(loggedIn(log).filter(isAlive)).toEqual([]), 10_000);
  });

  it("is stopped when the command is interrupted", async () => {
    const log = join(folder, "interrupt.log");
    const args = ["dist/cli/main.js", "test-solver", "--predicate", "int_lt", ...FAKE, "hangs", log];
    const child = spawn(process.execPath, args);
    await vi.waitFor(() => expect(existsSync(log)).toBe(true), 60_000);
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
    await vi.waitFor(() => expect(loggedIn(log).filter(isAlive)).toEqual([]), 10_000);
  });

  it("that always crashes has one fault, which is written to a file", async () => {
    const out = join(folder, "faults");
    const { status, stdout } = await cli(`"${FAKE[0]}" ${FAKE[1]} 'always crashes'`, "--json", "-o", out);
    const { faults } = JSON.parse(stdout);
    expect(status).toBe(1);
    expect(faults).toMatchObject([{ kind: "crash", detail: "it was killed by SIGSEGV" }]);
    expect(readFileSync(faults[0].file, "utf8")).toBe(faults[0].flatzinc);
  });
});

describe("a right solver", () => {
  it("is tested a case at a time if it cannot run a batch", async () => {
    const { tester, faults } = await examine(new Planted("none"), "int_le", 3);
    expect(faults).toEqual([]);
    expect(tester.cases).toBeGreaterThan(4);
    expect(tester.meter.list("int_le")).toEqual([]);
  });

  it("has no fault near its limit", async () => {
    const report = await campaign("none", ["int_lt", "int_lin_le"], 300);
    expect(report).toMatchObject({ integerLimit: 2 ** 31 - 1, faults: [] });
  });

  it("may lack a predicate, which is no fault", async () => {
    const { status, stdout } = await cli(...FAKE, "none", "--predicate", "int_times", "--seed", "3");
    expect(status).toBe(0);
    expect(stdout).toContain("Unsupported: int_times (Error: unknown predicate int_times)");
    expect(stdout).toMatch(/No fault .* --seed 3/);
  });
});

it.each([
  [["./no-such-solver; true"], {}, /cannot run .*not found/],
  [["no-such-solver"], {}, /cannot start no-such-solver: there is no such program.*gecode, chuffed/],
  [["no-such.msc"], {}, /no-such.msc: there is no such file/],
  [["gecode"], { minizinc: "./no-such-minizinc" }, /cannot run .*no-such-minizinc/],
  [["true"], {}, /did not solve a FlatZinc model/],
  [["true"], { predicates: ["table"] }, /no predicate table; there are table_int/],
  [["chuffed"], { predicates: ["steine"] }, /no predicate steine; there are steiner, dsteiner/],
])("bad usage is refused: %j %j", async (command, options, message) => {
  const refusal = { name: "InputError", message: expect.stringMatching(message) };
  await expect(testSolver(command, { seed: 1, budget: Budget.of(), ...options })).rejects.toMatchObject(refusal);
});

it.each([
  [{ stdout: "% note\nx1 = 1;\n----------\n==========\n" }, "answer"],
  [{ stdout: "=====UNSATISFIABLE=====\n" }, "answer"],
  [{ stdout: "=====UNKNOWN=====\n" }, "error"],
  [{ code: 1, stderr: "Error: Number out of limits" }, "error"],
  [{ code: 1, stderr: "Error: Registry: Constraint foo not found" }, "unsupported"],
  [{ code: null, signal: "SIGABRT", stderr: "what(): foo is not implemented" }, "unsupported"],
  [{ code: null, signal: "SIGABRT", stderr: "Assertion failed" }, "crash"],
  [{ code: 1, stderr: "Error: assertion failed: the index sets must match" }, "unsupported"],
  [{ code: 1, stderr: "  UNKNOWN EXCEPTION." }, "crash"],
  [{ code: 139, stderr: "oops" }, "crash"],
  [{ code: 1 }, "crash"],
  [{ code: 1, stdout: "x1 = 1;\n----------\n", stderr: "oops" }, "crash"],
  [{ code: null, signal: "SIGKILL", ended: "output" }, "hang"],
])("the run %j ends in: %s", (run, kind) => {
  expect(endingOf({ stdout: "", stderr: "", code: 0, signal: null, ended: "error", seconds: 1, ...run }).kind).toBe(
    kind,
  );
});

it("reads values however a solver spells them", () => {
  const text = "x2=true;\nx1 = -3;\nx3 = {1, 3,4};\nx4 = 1..0;\nx5 = 1..2 union {5};\n";
  expect(readSolution(text, "x", 5)).toEqual([
    -3,
    1,
    [
      [1, 1],
      [3, 4],
    ],
    [],
    [
      [1, 2],
      [5, 5],
    ],
  ]);
  expect(readSolution(text, "x", 6)).toBeUndefined();
});

const isOldGecode = hasGecode && /Version: 6\.2\.0/.test(spawnSync("fzn-gecode", ["--help"]).stderr);

describe.skipIf(!isOldGecode)("fzn-gecode 6.2.0", () => {
  it.each([
    ["bool_clause_imp", "lost-solution", []],
    ["gecode_link_set_to_booleans", "wrong-solution", []],
    ["gecode_table_int", "wrong-solution", ["repeated variable"]],
    ["global_cardinality_low_up", "lost-solution", [":: domain"]],
  ])("has a fault in %s, whose file shows it when run by hand", async (predicate, kind, needs) => {
    const { faults } = await examine(program("fzn-gecode"), predicate, 40, { readable: false });
    expect(faults).toMatchObject([{ predicate, kind, needs, shrunk: true }]);
    const { flatzinc } = faults[0];
    const right = Number(/should give (\d*)/.exec(flatzinc)[1]);
    const { stdout } = spawnSync("fzn-gecode", ["-a", "-"], { input: flatzinc, encoding: "utf8" });
    expect(stdout).toMatch(/=====/);
    expect(Math.sign(stdout.split("----------").length - 1 - right)).toBe(kind === "lost-solution" ? -1 : 1);
  });

  it.each([
    ["int_abs", [["boundsZ", "forward"], ["boundsZ", "forward"], ["domain"]]],
    ["set_union", [["domain"], ["domain"], ["domain"]]],
    ["inverse_offsets", [["forward"], ["forward"], ["domain"]]],
  ])("has its consistency read for %s", async (predicate, levels) => {
    const { tester } = await examine(program("fzn-gecode"), predicate, 2);
    expect(tester.meter.list(predicate).map((each) => each.levels)).toEqual(levels);
  });
});
