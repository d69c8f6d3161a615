// Runs test-solver, then runs each model that it reports on the solver alone, and says whether the fault shows.
// For Gecode it also fails if the gecode profile claims anything of a constraint that gave wrong solutions.
// Usage: node bench/solver-faults.mjs [SOLVER [OPTIONS OF test-solver]]
//        node bench/solver-faults.mjs REPORT.json     (what test-solver --json printed earlier)
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { runMiniZinc } from "../dist/minizinc/compiler.js";
import { readFlatZinc } from "../dist/minizinc/flatzinc/read.js";
import { runProcess } from "../dist/minizinc/process.js";
import { Budget } from "../dist/model/budget.js";
import { OutOfTime } from "../dist/model/errors.js";
import { knownSolverFaults } from "../dist/solvers/index.js";

const [solver = "fzn-gecode", ...options] = process.argv.slice(2);
const main = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

function readReport() {
  if (solver.endsWith(".json")) return JSON.parse(readFileSync(solver, "utf8"));
  const args = [main, "test-solver", solver, "--time-limit", "240", ...options, "--json"];
  const stdio = ["ignore", "pipe", "inherit"];
  return JSON.parse(spawnSync(process.execPath, args, { encoding: "utf8", stdio, maxBuffer: 2 ** 28 }).stdout);
}

const { command, embedded, faults, tested, unsupported, untested, runs, seed } = readReport();

/** Undefined if it does not end. */
async function runAlone({ minizinc, flatzinc }) {
  const [input, model] = minizinc ? ["model.mzn", minizinc] : ["model.fzn", flatzinc];
  const flags = model.includes("% With -a") ? ["-a"] : [];
  const files = { [input]: model };
  try {
    if (embedded) return await runMiniZinc({ files, args: [...command.slice(1), ...flags, input] }, Budget.of(30));
    const exit = await runProcess({ command: [...command, ...flags], files, input }, Budget.of(10));
    return exit.ended === "time" ? undefined : exit;
  } catch (error) {
    if (error instanceof OutOfTime) return undefined;
    throw error;
  }
}

/** Gives `1..3` and `{1, 2, 3}` one spelling. */
function normal(assignment) {
  const list = (_, low, high) => Array.from({ length: high - low + 1 }, (_, i) => +low + i).join(",");
  const values = assignment.replace(/(-?\d+)\.\.(-?\d+)/g, list).split(/(?=x\d+ =)/);
  return `${values
    .map((value) => value.replace(/[{};\s]/g, "").replace(/,$/, ""))
    .filter(Boolean)
    .sort()}`;
}

function shows({ kind, detail }, run) {
  if (!run || kind === "hang") return !run && kind === "hang";
  if (kind === "crash" || kind === "error") return run.code !== 0;
  const assignment = normal(/x1 = .*?(?=, which| more than|$)/.exec(detail)?.[0] ?? "");
  const printed = run.stdout.replace(/%.*/g, "").split("----------").slice(0, -1);
  const times = printed.filter((text) => normal(text) === assignment).length;
  return run.code === 0 && (kind === "lost-solution" ? times === 0 : times > (kind === "wrong-solution" ? 0 : 1));
}

for (const example of faults.flatMap((fault) => [fault, ...fault.alsoIn])) {
  const { kind, needs, minizinc, flatzinc } = example;
  const reproduces = shows(example, await runAlone(example));
  const constraint = (minizinc ?? flatzinc).match(/^constraint .*/gm).at(-1);
  console.log(`${reproduces ? "reproduces" : "DOES NOT REPRODUCE"}\t${kind}\t${needs.join(", ")}\t${constraint}`);
  const isGecodes = /gecode/.test(`${command}`) && kind.endsWith("-solution") && flatzinc !== undefined;
  const misjudged = isGecodes && knownSolverFaults(readFlatZinc(flatzinc, "model.fzn").model, "gecode").size === 0;
  if (misjudged) console.log("THE PROFILE DOES NOT KNOW THAT FAULT");
  if (!reproduces || misjudged) process.exitCode = 1;
}
const cases = tested.reduce((sum, each) => sum + each.cases, 0);
const counts = { tested: tested.length, unsupported: unsupported.length, untested: untested.length };
console.log({ seed, faults: faults.length, cases, runs, ...counts });
