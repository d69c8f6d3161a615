import { execFile, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { Budget } from "../../src/model/budget.js";
import { Dice } from "../../src/model/dice.js";
import { runPlainly } from "../../src/solvers/plain.js";
import { draw, narrowing, withObjective } from "../../src/testing/solver/draw.js";
import { Faults } from "../../src/testing/solver/faults.js";
import { testSolver } from "../../src/testing/solver/index.js";
import { judge, runBatch } from "../../src/testing/solver/judge.js";
import { miniZincForms } from "../../src/testing/solver/minizinc/forms.js";
import { Sieve } from "../../src/testing/solver/minizinc/sieve.js";
import { MiniZincSolver } from "../../src/testing/solver/minizinc/solver.js";

const LIMIT = 100;
const FORMS = miniZincForms(false);
const named = (name) => FORMS.find((form) => form.name === name);
const embedded = (id, ...args) => new MiniZincSolver(id, args, undefined, Budget.of());

/** Of two satisfiable cases, the one with more solutions. */
function caseOf(form, dice) {
  const drawn = [];
  while (drawn.length < 2) {
    const solved = draw(form, dice, true);
    if (solved?.solutions.length > 0 && solved.instance.domains.length > 0) drawn.push(narrowing(dice, solved));
  }
  return drawn.sort((a, b) => b.solutions.length - a.solutions.length)[0];
}

describe("the embedded solvers", () => {
  it("agree with the meaning of every operator and global, under the standard library's decompositions", async () => {
    // Gecode has no int_pow, and orders sets in another way.
    const forms = FORMS.filter(({ name, isReified }) => !isReified && !/^(int_pow|set_l[et])/.test(name));
    const dice = new Dice(1);
    const cases = [...forms, named("int_div_reif"), named("inverse_imp")].map((form) => caseOf(form, dice));
    const solver = embedded("gecode", "-G", "std");
    for (let from = 0; from < cases.length; from += 36) {
      const { suspects, failure } = await runBatch(solver, cases.slice(from, from + 36), LIMIT);
      expect({ failure, suspects: suspects.map(({ instance }) => instance.form.name) }).toEqual({ suspects: [] });
    }
  });

  it("have a faulty global picked out of a mixed batch, and its report fails in a plain run", async () => {
    const solver = embedded("chuffed");
    const limits = { full: LIMIT, brief: LIMIT };
    const faults = new Faults(solver, limits, true);
    // Chuffed's dtree takes a root that is a variable for another node.
    const args = [[2, 1], [1, 3], [true, true, true], [true, true], { v: 0 }];
    const instance = { form: named("dtree"), args, domains: [{ type: "int", values: [[1, 3]] }] };
    const others = ["table_int", "regular", "cumulative"].map((name) => caseOf(named(name), new Dice(1)));
    const batch = [...others, { instance, solutions: [[2]] }];
    const progress = batch.map(({ instance: { form } }) => [form, { form, state: "untried", cases: 0, refusals: 0 }]);
    await new Sieve({ solver, faults, limits }, new Map(progress)).sift(batch);
    expect(progress.map(([, { cases }]) => cases)).toEqual([1, 1, 1, 1]);
    expect(faults.list()).toMatchObject([{ predicate: "dtree", flatzinc: expect.stringContaining("chuffed_dtree") }]);
    const files = { "fault.mzn": faults.list()[0].minizinc };
    const { solutions } = await runPlainly({ files, args: ["--solver", "chuffed", "-a", "fault.mzn"] }, Budget.of());
    expect(solutions).not.toEqual(["x1 = 2;"]);
  });

  it("are given objectives if they cannot list solutions, and held to the best one", async () => {
    const dice = new Dice(1);
    const batch = ["int_lin_le", "all_different", "set_union"].map((name) =>
      withObjective(dice, caseOf(named(name), dice)),
    );
    expect((await runBatch(embedded("highs"), batch, LIMIT)).passed).toEqual(batch);
    // With a solution too many, a right solver must seem to miss it.
    const domains = [{ type: "int", values: [[1, 3]] }];
    const instance = { form: named("int_le"), args: [{ v: 0 }, 2], domains, weights: [1] };
    const symptoms = await judge(embedded("highs"), { instance, solutions: [[1], [2], [3]] }, LIMIT);
    expect(symptoms).toMatchObject([{ kind: "lost-solution", solution: [3] }]);
  });
});

const isDebians = /version 2\.6\./.test(spawnSync("minizinc", ["--version"], { encoding: "utf8" }).stdout ?? "");

describe.skipIf(!isDebians)("an installed MiniZinc", () => {
  const folder = mkdtempSync(join(tmpdir(), "propcert-test-"));
  afterAll(() => rmSync(folder, { recursive: true }));

  it("has a solver's own library tested from its .msc, and the fault written as a .mzn", async () => {
    const library =
      "predicate fzn_increasing_int(array[int] of var int: x) = forall(i in 2..length(x))(x[i - 1] < x[i]);";
    writeFileSync(join(folder, "fzn_increasing_int.mzn"), library);
    const configuration = join(folder, "strict.msc");
    const solver = { id: "test.strict", name: "Strict", version: "1", executable: "fzn-gecode", mznlib: folder };
    writeFileSync(configuration, JSON.stringify({ ...solver, stdFlags: ["-a"] }));
    const args = ["test-solver", configuration, "--predicate", "increasing_int", "--seed", "1", "--json", "-o", folder];
    const { status, stdout } = await new Promise((resolve) => {
      execFile(process.execPath, ["dist/cli/main.js", ...args], (error, stdout) =>
        resolve({ status: error?.code, stdout }),
      );
    });
    const { faults, ...report } = JSON.parse(stdout);
    expect({ status, ...report }).toMatchObject({ status: 1, language: "minizinc", embedded: false });
    expect(faults).toMatchObject([{ predicate: "increasing_int", kind: "lost-solution", shrunk: true }]);
    expect(faults[0].file).toBe(join(folder, "increasing_int-lost-solution.mzn"));
    const plain = spawnSync("minizinc", ["--solver", configuration, "-a", faults[0].file], { encoding: "utf8" });
    expect(readFileSync(faults[0].file, "utf8")).toContain("should give 1 solution");
    expect(plain.stdout).toContain("UNSATISFIABLE");
  });

  it("runs a solver that is named by its id, and a predicate that its library lacks is no fault", async () => {
    const options = { predicates: ["sort_reif"], seed: 1, budget: Budget.of() };
    expect(await testSolver(["org.gecode.gecode"], options)).toMatchObject({
      command: ["minizinc", "--solver", "org.gecode.gecode"],
      faults: [],
      unsupported: [{ predicate: "sort_reif", message: expect.stringContaining("no reified version") }],
    });
  });
});
