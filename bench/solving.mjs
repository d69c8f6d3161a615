/** What the solver's benchmarks share: making FlatZinc, and running a solver on it in a process of its own. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeFlatZinc } from "../dist/minizinc/flatzinc/write.js";
import { loadSource } from "../dist/minizinc/load.js";
import { Budget } from "../dist/model/budget.js";

const PROPCERT = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const WARM = fileURLToPath(new URL("solve-warm.mjs", import.meta.url));
export const SCRATCH = mkdtempSync(join(tmpdir(), "propcert-bench-"));
process.on("exit", () => rmSync(SCRATCH, { recursive: true, force: true }));
process.on("SIGINT", () => process.exit(130));

function scratch(name, text) {
  writeFileSync(join(SCRATCH, name), text);
  return join(SCRATCH, name);
}

/** The flat model of an instance without the named items, and with the MiniZinc in `extra`. */
export async function flatten({ files, defines }, without = [], extra = undefined) {
  const budget = Budget.of();
  const more = extra ? [scratch("extra.mzn", `include "globals.mzn";\n${extra}\n`)] : [];
  const source = await loadSource([...files, ...more], { defines, budget });
  return source.flatten(
    { without: [...source.items.keys()].filter((i) => without.includes(source.items[i].name)) },
    budget,
  );
}

/**
 * The model with this search in place of its own, and with only the searched arrays to tell solutions apart.
 * An array of sets is taken column by column, if it has columns.
 */
export function searching(model, { arrays, order, values = "indomain_min" }) {
  const call = (name, ...args) => ({ name, args });
  const isSet = ({ v }) => model.variables[v]?.domain.type === "set";
  const outputs = arrays.map((name) => model.outputs.find((output) => output.name === name));
  const variables = outputs.flatMap(({ dimensions, values: cells }) => {
    const columns = cells.some(isSet) ? (dimensions[1]?.[1] ?? 1) : 1;
    const rows = cells.length / columns;
    return cells.map((_, i) => cells[(i % rows) * columns + Math.floor(i / rows)]);
  });
  const search = call(
    variables.some(isSet) ? "set_search" : "int_search",
    variables,
    call(order),
    call(values),
    call("complete"),
  );
  return { ...model, outputs, goal: { ...model.goal, search: [search] } };
}

function run(command, args) {
  const { stdout, stderr, status, error } = spawnSync(command, args, { encoding: "utf8", maxBuffer: 2 ** 30 });
  if (error || status !== 0) return { status: "error", error: error?.message ?? stderr.trim().split("\n")[0] };
  const statistics = [...stdout.matchAll(/^%%%mzn-stat: (\w+)=([\d.e+-]+)$/gm)].map(([, name, value]) => [
    name,
    Number(value),
  ]);
  const solutions = stdout.split("----------\n").slice(0, -1);
  const complete = stdout.includes("==========");
  const found = solutions.length > 0 ? "satisfied" : "unknown";
  const outcome = stdout.includes("=====UNSATISFIABLE=====") ? "unsatisfiable" : complete ? "complete" : found;
  return { ...Object.fromEntries(statistics), status: outcome, last: solutions.at(-1), stderr };
}

/** As `run`, with the seconds of CPU that the process took, which the shell's `times` reports. */
export function runTimed(command, args) {
  const { stderr = "", ...result } = run("sh", ["-c", '"$@" && times >&2', "sh", command, ...args]);
  const times = [...stderr.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  return { ...result, cpu: times.reduce((sum, [, minutes, seconds]) => sum + 60 * minutes + Number(seconds), 0) };
}

export function runPropcert(model, { all, seconds, profile = "gecode" }) {
  const file = scratch("model.fzn", writeFlatZinc(model, { dialect: "verbatim" }));
  const options = ["-s", "--time-limit", `${seconds}`, "--profile", profile, ...(all ? ["-a"] : [])];
  return run(process.execPath, [PROPCERT, "solve", file, ...options]);
}

export function warmSolveTime(model, { all }) {
  const file = scratch("model.fzn", writeFlatZinc(model, { dialect: "verbatim" }));
  return run(process.execPath, [WARM, file, ...(all ? ["-a"] : [])]).solveTime;
}

export function runNativeGecode(model, { all, seconds }) {
  const file = scratch("model.fzn", writeFlatZinc(model, { dialect: "fzn-gecode" }));
  return run("fzn-gecode", ["-s", "-time", `${seconds * 1000}`, ...(all ? ["-a"] : []), file]);
}

export function hasNativeGecode() {
  return !spawnSync("fzn-gecode", ["-help"]).error;
}

/** Whether a run answered the question that it was given, within its time. */
export function finished({ status }, { goal }, all) {
  return (
    status === "complete" || status === "unsatisfiable" || (status === "satisfied" && !all && goal.kind === "satisfy")
  );
}

export function geometricMean(ratios) {
  return Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
}

export function printRow(cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeader(cells) {
  printRow(cells);
  printRow(cells.map(() => "---"));
}
