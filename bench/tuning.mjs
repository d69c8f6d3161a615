// Tunes models, and then times each original and its tuned form afresh, in plain runs of the embedded MiniZinc.
// Usage: node bench/tuning.mjs [CORPUS] [--only NAME,...] [--solvers gecode,chuffed] [--time-limit SECONDS] [--runs N]
//   [--results FILE] [--stop-after SECONDS]
// CORPUS holds a folder for each model, with model.mzn and perhaps data.dzn. Times are processor time.
// With --results each row is added to that file, and is not run again. No row begins after --stop-after.
import { appendFileSync, existsSync, readdirSync, readFileSync } from "node:fs";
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
    results: { type: "string" },
    "stop-after": { type: "string", default: "Infinity" },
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
  const isFinished = ["complete", "unsatisfiable"].includes(run.status) || (run.status === "satisfied" && !objective);
  const answer = [run.code === 0 ? run.status : "error", run.status === "complete" && objective]
    .filter(Boolean)
    .join(" ");
  return { seconds: read().seconds, answer, objective, isFinished, failures: run.statistics.failures };
}

/** The solvers share a model, so that they share its compiles. */
let loaded = {};
async function modelOf({ name, files, define }) {
  if (loaded.name !== name) loaded = { name, model: await load(files, define ? { define } : {}) };
  return loaded.model;
}

async function measure(row) {
  const result = await tune(await modelOf(row), { solver: row.solver, timeLimit });
  const models = [readFileSync(row.files[0], "utf8"), Buffer.from(result.tuned({ output: row.files[0] })).toString()];
  if (models[0] === models[1]) return { result, speedup: 1, same: true };
  const runs = [[], []];
  for (let round = 0; round < Number(values.runs); round++) {
    for (const side of [0, 1]) runs[side].push(await plainRun(models[side], row));
  }
  const [before, after] = runs.map((side) => ({ ...side[0], seconds: median(side.map(({ seconds }) => seconds)) }));
  // Against an original that was stopped, the speed-up is a lower bound and there is no answer to compare.
  const same = before.answer === after.answer || (!before.isFinished && after.answer !== "error");
  return { result, before, after, speedup: before.seconds / after.seconds, same, text: models[1] };
}

function show({ name, solver, error, result, before, after, speedup, same }) {
  if (error) return `${name} on ${solver}: not tuned: ${error}`;
  const figures = ({ seconds, answer, objective, isFinished, failures }) =>
    `${seconds.toFixed(2)} s, ${answer}${!isFinished && objective ? ` ${objective}` : ""}, ${failures ?? "?"} failures`;
  const { raced, untried } = result.candidates;
  const outcome = before
    ? `claimed ${result.speedup.toFixed(2)}, measured ${speedup.toFixed(2)}: ${figures(before)} -> ${figures(after)}`
    : "unchanged";
  return [
    `${name} on ${solver}: ${outcome} (${raced} raced, ${untried} untried)${same ? "" : "  THE ANSWERS DIFFER"}`,
    ...result.items.map(({ name, standing, worth, evidence, failures }) => {
      const counts = failures
        ? ` (${failures.with} failures, ${failures.stopped ? "over " : ""}${failures.without} without)`
        : "";
      return `  ${name}: ${standing}, ${worth}, ${evidence}${counts}`;
    }),
    ...result.changes.map(({ description, basis }) => `  ${description} [${basis}]`),
    ...result.notes.map((note) => `  note: ${note}`),
  ].join("\n");
}

const saved = values.results && existsSync(values.results) ? readFileSync(values.results, "utf8") : "";
const outcomes = saved.split("\n").flatMap((line) => (line ? [JSON.parse(line)] : []));
for (const row of [...NAMED, ...PUBLIC].filter(({ name }) => values.only?.split(",").includes(name) ?? true)) {
  const { name, solver, isPublic } = row;
  if (outcomes.some((known) => known.name === name && known.solver === solver)) continue;
  if (process.uptime() > Number(values["stop-after"])) break;
  const measured = await measure(row).catch((error) => ({ error: error.message }));
  outcomes.push({ name, solver, isPublic, timeLimit, ...measured });
  if (values.results) appendFileSync(values.results, `${JSON.stringify(outcomes.at(-1))}\n`);
  console.log(show(outcomes.at(-1)));
}
const tuned = outcomes.filter(({ isPublic, error }) => isPublic && !error);
for (const solver of new Set(tuned.map((outcome) => outcome.solver))) {
  const speedups = tuned.filter((outcome) => outcome.solver === solver).map(({ speedup }) => speedup);
  const [mean, worst] = [geometricMean(speedups), Math.min(...speedups)].map((ratio) => ratio.toFixed(2));
  console.log(`${solver}: ${speedups.length} models, geometric mean ${mean}, worst ${worst}`);
}
process.exit(outcomes.every(({ same }) => same) ? 0 : 1);
