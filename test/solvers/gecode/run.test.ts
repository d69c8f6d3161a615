import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, test, vi } from "vitest";
import { readFlatZinc } from "../../../src/minizinc/flatzinc/read.js";
import { Budget } from "../../../src/model/budget.js";
import { InputError, Unfinished } from "../../../src/model/errors.js";
import { runGecode } from "../../../src/solvers/gecode/run.js";
import { SOLVERS } from "./solvers.js";

const flat = (text: string) => readFlatZinc(text, "test.fzn").model;

/** `birds` in `holes`. With `spare` at 0 there is one more hole, and the goal is to do without it. */
function pigeons(birds: number, holes: number, goal = "satisfy") {
  const x = Array.from({ length: birds }, (_, i) => `x${i}`);
  return flat(`var ${goal === "satisfy" ? 1 : 0}..1: spare :: output_var;
    ${x.map((name) => `var 1..${holes + 1}: ${name} :: output_var;`).join("\n")}
    ${x.map((name) => `constraint int_lin_le([1,1],[spare,${name}],${holes + 1});`).join("\n")}
    ${x.flatMap((a, i) => x.slice(0, i).map((b) => `constraint int_ne(${a},${b});`)).join("\n")}
    solve :: int_search([spare,${x}],input_order,indomain_min,complete) ${goal};`);
}

describe.for(SOLVERS)("$solver", ({ solver, missing }) => {
  const run = (model, options = {}) => runGecode(model, { solver, budget: Budget.of(100), ...options });

  test.skipIf(missing)("finds one solution or all, with statistics", async () => {
    let printed = "";
    const first = await run(pigeons(3, 3), { onOutput: (text) => (printed += text) });
    expect(first).toMatchObject({ status: "satisfied", statistics: { nodes: 3, failures: 0 } });
    expect(printed).toContain("x2 = 3;");
    expect(first.solutions).toEqual(["spare = 1;\nx0 = 1;\nx1 = 2;\nx2 = 3;"]);
    const all = await run(pigeons(3, 3), { all: true });
    expect([all.status, new Set(all.solutions).size, all.statistics.nodes]).toEqual(["complete", 6, 11]);
  });

  test.skipIf(missing)("tells no solution from a limit", async () => {
    expect((await run(pigeons(5, 4))).status).toBe("unsatisfiable");
    expect((await run(pigeons(5, 4), { nodeLimit: 3 })).status).toBe("unknown");
  });

  test.skipIf(missing)("stops at the time limit, and at an abort", async () => {
    const hard = pigeons(16, 15, "maximize spare");
    expect((await run(hard, { budget: Budget.of(0.5) })).status).toMatch(/satisfied|unknown/);
    await expect(run(hard, { budget: Budget.of(100, AbortSignal.timeout(100)) })).rejects.toThrow(/timeout/);
  });

  test.skipIf(missing)("says why it rejects a model", async () => {
    const refused = run(flat("var 1..2: x; constraint my_own(x); solve satisfy;"));
    await expect(refused).rejects.toThrow(InputError);
    await expect(refused).rejects.toThrow(/rejected the model: .*my_own/);
  });
});

describe.skipIf(process.platform === "win32")("a solver given by its path", () => {
  const folder = mkdtempSync(join(tmpdir(), "solver "));
  afterAll(() => rmSync(folder, { recursive: true }));
  const script = (name: string, body: string) => {
    writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
    return join(folder, name);
  };
  const run = (solver: string, budget = Budget.of(100)) => runGecode(pigeons(2, 2), { solver, budget });
  const isRunning = (pid: number) => {
    try {
      process.kill(pid, 0);
      return !existsSync("/proc") || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
    } catch {
      return false;
    }
  };

  test("leaves no process and no file, even if it ignores the interrupt", async () => {
    const solver = script("it's $stuck", `trap '' INT; sleep 60 & echo "% $$ $! $2"; echo ----------; wait`);
    let output = "";
    const onOutput = (text) => (output += text);
    const { status } = await runGecode(pigeons(2, 2), { solver, budget: Budget.of(1.5), onOutput });
    const [, own, child, file] = output.split("\n")[0].split(" ");
    expect([status, file.endsWith(".fzn"), existsSync(dirname(file))]).toEqual(["satisfied", true, false]);
    await vi.waitFor(() => expect([+own, +child].filter(isRunning)).toEqual([]), 10_000);
  });

  test("does not wait for what it left running", async () => {
    expect((await run(script("forks", "sleep 600 & echo =====UNSATISFIABLE====="))).status).toBe("unsatisfiable");
  });

  test("passes each solution on while it still runs", async () => {
    const stop = new AbortController();
    const solver = script("endless", "echo 'x = 1;'; echo ----------; sleep 600");
    const onSolution = (text) => stop.abort(new Error(text));
    await expect(runGecode(pigeons(2, 2), { solver, budget: Budget.of(100, stop.signal), onSolution })).rejects.toThrow(
      "x = 1;",
    );
  });

  test("says so if there is no temporary folder", async () => {
    vi.stubEnv("TMPDIR", join(folder, "absent"));
    const refused = run("fzn-gecode").finally(() => vi.unstubAllEnvs());
    await expect(refused).rejects.toThrow(/cannot write to the temporary folder .*absent: no such file.*TMPDIR/);
  });

  test("is reported if it is missing, crashes or is no solver", async () => {
    await expect(run(join(folder, "absent"))).rejects.toThrow(/it was not found/);
    await expect(run(folder)).rejects.toThrow(/it is not executable/);
    await expect(run(script("crashes", "kill -KILL $$"))).rejects.toThrow(Unfinished);
    await expect(run(script("chats", "echo hello"))).rejects.toThrow(/neither a solution nor a status/);
  });
});
