// Tunes models, and then times each original and its tuned form afresh, in plain runs of the embedded MiniZinc.
// Usage: node bench/tuning.mjs [CORPUS] [--only NAME,...] [--solvers gecode,chuffed] [--time-limit SECONDS] [--runs N]
// CORPUS holds a folder for each model, with model.mzn and perhaps data.dzn. Times are processor time.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { load, tune } from "../dist/index.js";
import { Budget } from "../dist/model/budget.js";
import { runPlainly } from "../dist/solvers/plain.js";
import { stopwatch } from "../dist/tuning/race/clock.js";
import { geometricMean, median } from "../dist/tuning/race/comparison.js";

const { values, positionals } = parseArgs({
  options: {
    only: { type: "string" },
    solvers: { type: "string", default: "gecode,chuffed" },
    "time-limit": { type: "string", default: "120" },
    runs: { type: "string", default: "3" },
  },
  allowPositionals: true,
});
const [corpus] = positionals;
const timeLimit = Number(values["time-limit"]);
const own = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const fixture = (name) => own(`test/tuning/fixtures/${name}`);

const NAMED = [
  { name: "jobs-12", files: [fixture("jobs.mzn"), fixture("jobs-12.dzn")] },
  { name: "langford-4x14", files: [own("examples/langford.mzn")], define: "m=4;n=14;view=1;" },
  // No solution comes within minutes, so both models are stopped at one node.
  { name: "roster", files: [fixture("roster.mzn"), fixture("roster-medium.dzn")], limit: ["--node", "30000"] },
].map((row) => ({ ...row, solver: "gecode" }));

const PUBLIC = (corpus ? readdirSync(corpus) : []).flatMap((name) => {
  const files = ["model.mzn", "data.dzn"].map((file) => join(corpus, name, file)).filter(existsSync);
  return files.length > 0 ? values.solvers.split(",").map((solver) => ({ name, files, solver, isPublic: true })) : [];
});

async function plainRun(model, { files, define = "", solver, limit = [] }) {
  const data = [...files.slice(1).map((file) => readFileSync(file, "utf8")), define].join("\n");
  const report = /\b(minimize|maximize)\b/.test(model.replace(/%.*/g, ""))
    ? ["--output-objective", "--output-mode", "dzn"]
    : [];
  const args = ["--solver", solver, "-s", "--time-limit", `${500 * timeLimit}`, ...report, ...limit, "m.mzn", "d.dzn"];
  const read = stopwatch("here");
  const run = await runPlainly({ files: { "m.mzn": model, "d.dzn": data }, args }, Budget.of());
  const objective = /_objective = (\S+);/.exec(run.solutions.at(-1) ?? "")?.[1];
  const answer = [run.code === 0 ? run.status : "error", run.status === "complete" && objective]
    .filter(Boolean)
    .join(" ");
  return { seconds: read().seconds, answer, failures: run.statistics.failures };
}

async function measure(row) {
  const { files, define, solver } = row;
  const result = await tune(await load(files, define ? { define } : {}), { solver, timeLimit });
  for (const { name, worth, evidence, failures } of row.isPublic && !values.only ? [] : result.items) {
    console.log(
      `  ${name}: ${worth}, ${evidence}${failures ? ` (${failures.with} failures, ${failures.without} without)` : ""}`,
    );
  }
  for (const { description, basis } of result.changes) console.log(`  ${description} [${basis}]`);
  for (const note of result.notes) console.log(`  note: ${note}`);
  const models = [readFileSync(files[0], "utf8"), Buffer.from(result.tuned({ output: files[0] })).toString()];
  if (models[0] === models[1]) return { speedup: 1, same: true, line: "unchanged" };
  const runs = [[], []];
  for (let round = 0; round < Number(values.runs); round++) {
    for (const side of [0, 1]) runs[side].push(await plainRun(models[side], row));
  }
  const [before, after] = runs.map((side) => ({ ...side[0], seconds: median(side.map(({ seconds }) => seconds)) }));
  const speedup = before.seconds / after.seconds;
  const show = ({ seconds, answer, failures }) => `${seconds.toFixed(2)} s, ${answer}, ${failures ?? "?"} failures`;
  const line = `claimed ${result.speedup.toFixed(2)}, measured ${speedup.toFixed(2)}: ${show(before)} -> ${show(after)}`;
  return { speedup, same: before.answer === after.answer, line };
}

const outcomes = [];
for (const row of [...NAMED, ...PUBLIC].filter(({ name }) => values.only?.split(",").includes(name) ?? true)) {
  console.log(`${row.name} on ${row.solver}`);
  const outcome = await measure(row).catch((error) => ({ line: `not tuned: ${error.message}` }));
  console.log(`  => ${outcome.line}${outcome.same === false ? "  THE ANSWERS DIFFER" : ""}`);
  if (row.isPublic && outcome.speedup) outcomes.push({ ...row, ...outcome });
}
for (const solver of new Set(outcomes.map((outcome) => outcome.solver))) {
  const speedups = outcomes.filter((outcome) => outcome.solver === solver).map(({ speedup }) => speedup);
  const [mean, worst] = [geometricMean(speedups), Math.min(...speedups)].map((ratio) => ratio.toFixed(2));
  console.log(`${solver}: ${speedups.length} models, geometric mean ${mean}, worst ${worst}`);
}
process.exit(outcomes.every(({ same }) => same) ? 0 : 1);
