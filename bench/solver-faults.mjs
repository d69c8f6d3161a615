// Runs test-solver, then runs each file that it reports with the solver alone, and says whether the fault shows.
// For fzn-gecode it also fails if the gecode profile claims anything of a constraint that gave wrong solutions.
// Usage: node bench/solver-faults.mjs [SOLVER [OPTIONS OF test-solver]]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readFlatZinc } from "../dist/minizinc/flatzinc/read.js";
import { volatile } from "../dist/solvers/index.js";

const [solver = "fzn-gecode", ...options] = process.argv.slice(2);
const main = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "propcert-bench-"));

/** Gives `1..3` and `{1, 2, 3}` one spelling. */
function normal(assignment) {
  const list = (_, low, high) => Array.from({ length: high - low + 1 }, (_, i) => +low + i).join(",");
  const values = assignment.replace(/(-?\d+)\.\.(-?\d+)/g, list).split(/(?=x\d+ =)/);
  return `${values
    .map((value) => value.replace(/[{};\s]/g, "").replace(/,$/, ""))
    .filter(Boolean)
    .sort()}`;
}

function reproduces({ kind, detail, file }) {
  const run = spawnSync(solver, ["-a", file], { encoding: "utf8", timeout: 10_000 });
  if (kind === "hang") return run.error !== undefined;
  if (kind === "crash" || kind === "error") return run.error === undefined && run.status !== 0;
  const assignment = normal(/x1 = .*?(?=, which| more than|$)/.exec(detail)?.[0] ?? "");
  const times = run.stdout
    .split("----------")
    .slice(0, -1)
    .filter((text) => normal(text) === assignment).length;
  return run.status === 0 && (kind === "lost-solution" ? times === 0 : times > (kind === "wrong-solution" ? 0 : 1));
}

try {
  const args = [main, "test-solver", solver, "--time-limit", "240", ...options, "--json", "-o", folder];
  const run = spawnSync(process.execPath, args, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  const { faults, tested, unsupported, untested, runs, seed } = JSON.parse(run.stdout);
  for (const fault of faults) {
    const shows = reproduces(fault);
    const constraint = fault.flatzinc.match(/^constraint .*/gm).at(-1);
    console.log(
      `${shows ? "reproduces" : "DOES NOT REPRODUCE"}\t${fault.kind}\t${fault.needs.join(", ")}\t${constraint}`,
    );
    const misjudged =
      solver === "fzn-gecode" &&
      fault.kind.endsWith("-solution") &&
      volatile(readFlatZinc(fault.flatzinc, fault.file).model, "gecode").size === 0;
    if (misjudged) console.log("THE PROFILE DOES NOT KNOW THAT FAULT");
    if (!shows || misjudged) process.exitCode = 1;
  }
  const cases = tested.reduce((sum, each) => sum + each.cases, 0);
  console.log({
    seed,
    faults: faults.length,
    cases,
    runs,
    tested: tested.length,
    unsupported: unsupported.length,
    untested,
  });
} finally {
  rmSync(folder, { recursive: true });
}
