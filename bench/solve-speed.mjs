/**
 * CPU time of the built-in solver beside fzn-gecode's, on each instance of a corpus that takes Gecode half a second or
 * more. A search that Gecode does not finish in `--seconds` is cut off, for both, at the nodes that it reached.
 * Each folder holds `model.mzn`, and its instances as `data.dzn` and in `instances/`.
 * All solutions of Langford 4x15 follow, three times for each search, with means of their own.
 *
 *   node bench/solve-speed.mjs FOLDER [--only REGEX] [--seconds N] [--keep DIR]
 *
 * `--keep` saves the FlatZinc and the limits on nodes in a folder, and uses them again.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { writeFlatZinc } from "../dist/minizinc/flatzinc/write.js";
import { TABLES } from "./instances.mjs";
import {
  flatten,
  geometricMean,
  hasNativeGecode,
  printHeader,
  printRow,
  runTimed,
  SCRATCH,
  searching,
} from "./solving.mjs";

const {
  values: options,
  positionals: [corpus],
} = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string", default: "" },
    seconds: { type: "string", default: "2" },
    keep: { type: "string", default: SCRATCH },
  },
});
if (!corpus) throw new Error("give the folder of the corpus");
if (!hasNativeGecode()) throw new Error("fzn-gecode is not installed: it is in Debian's package flatzinc");
const RUNNER = fileURLToPath(new URL("solve-once.mjs", import.meta.url));
const SHORTEST = 0.5;

function* instances() {
  for (const name of readdirSync(corpus).sort()) {
    const [model, data, more] = ["model.mzn", "data.dzn", "instances"].map((file) => join(corpus, name, file));
    if (!existsSync(model)) continue;
    yield { name, models: () => publicModels([model, data].filter(existsSync)) };
    for (const file of existsSync(more) ? readdirSync(more).sort() : [])
      yield { name: `${name}.${basename(file, ".dzn")}`, models: () => publicModels([model, join(more, file)]) };
  }
  for (const search of ["Y", "X+Y", "Y", "X+Y", "Y", "X+Y"])
    yield { name: `Langford-4x15.${search}`, models: () => langfordModels(search), all: true };
}

/** With `search`, the CPU time beyond that of a run of one node, and `limit`, its nodes if a limit stopped it. */
function runGecode(file, flags) {
  const setup = runTimed("fzn-gecode", ["-s", "-node", "1", file]);
  const run = setup.error ? setup : runTimed("fzn-gecode", ["-s", ...flags, file]);
  const isCut = flags[0] === "-node" || (flags[0] === "-time" && 1000 * run.solveTime >= 0.99 * flags[1]);
  return { ...run, search: run.cpu - setup.cpu, limit: isCut ? run.nodes : undefined };
}

/** The model for us and the model for Gecode. */
async function publicModels(files) {
  const flat = await flatten({ files, defines: [] });
  const { kind, objective } = flat.goal;
  const shown = kind === "satisfy" ? [] : [{ name: "bench_objective", dimensions: [], values: [objective] }];
  const model = { ...flat, outputs: [...flat.outputs, ...shown] };
  return [model, model];
}

/** The paper's optimised model. Gecode gets its channel as a global constraint, which is quicker there. */
async function langfordModels(search) {
  const { instance } = TABLES.flatMap(({ rows }) => rows).find((row) => row.instance.name === "Langford 4x15");
  const [{ replaces, text }] = instance.globals;
  const written = await flatten(instance, instance.redundant);
  const global = await flatten(instance, [...instance.redundant, ...replaces], text);
  return [written, global].map((model) => searching(model, instance.searches[search]));
}

/** Writes the FlatZinc and runs Gecode on it, for `--seconds` the first time and after that for as many nodes. */
async function prepare({ name, models, all }) {
  const [file, gecodeFile, record] = ["fzn", "gecode.fzn", "json"].map((end) => join(options.keep, `${name}.${end}`));
  if (existsSync(record)) {
    const { search, limit, error } = JSON.parse(readFileSync(record, "utf8"));
    if (error || (search < SHORTEST && !limit && !all)) return { gecode: { search, error } };
    return { file, gecode: { ...runGecode(gecodeFile, all ? ["-a"] : limit ? ["-node", `${limit}`] : []), limit } };
  }
  const [ours, theirs] = await models();
  writeFileSync(file, writeFlatZinc(ours, { dialect: "verbatim" }));
  writeFileSync(gecodeFile, writeFlatZinc(theirs, { dialect: "fzn-gecode" }));
  const gecode = runGecode(gecodeFile, all ? ["-a"] : ["-time", `${1000 * options.seconds}`]);
  writeFileSync(record, JSON.stringify({ search: gecode.search, limit: gecode.limit, error: gecode.error }));
  return { file, gecode };
}

mkdirSync(options.keep, { recursive: true });
const rows = [];
const langford = {};
printHeader(["Instance", "Nodes, ours / Gecode's", "Objective", "Search, CPU s", "Ratio", "Whole process"]);
for (const instance of instances()) {
  if (!new RegExp(options.only).test(instance.name)) continue;
  const { file, gecode } = await prepare(instance).catch(({ message }) => ({ gecode: { error: message } }));
  const { limit, error } = gecode;
  if (error) console.error(`${instance.name} is left out: ${error}`);
  if (error || (gecode.search < SHORTEST && limit === undefined && !instance.all)) continue;
  const flags = instance.all ? ["-a"] : [];
  const ours = runTimed(process.execPath, [RUNNER, file, `${limit ?? Infinity}`, `${5 * gecode.search}`, ...flags]);
  if (ours.error) throw new Error(`${instance.name}: ${ours.error}`);
  gecode.objective = /^bench_objective = (-?\d+);/m.exec(gecode.last ?? "")?.[1];
  const row = { cut: limit !== undefined, search: ours.search / gecode.search, whole: ours.cpu / gecode.cpu };
  if (instance.all) langford[instance.name] ??= [];
  (instance.all ? langford[instance.name] : rows).push({ ...row, stopped: ours.stopped });
  const both = (read) => [ours, gecode].map((run) => read(run) ?? "–").join(" / ");
  printRow([
    `${instance.name}${row.cut ? " (cut off)" : ""}`,
    both(({ nodes }) => nodes),
    both(({ objective }) => objective),
    both(({ search }) => search.toFixed(2)),
    `${ours.stopped ? "over " : ""}${row.search.toFixed(2)}`,
    row.whole.toFixed(2),
  ]);
}
console.log();
const groups = {
  all: rows,
  "the finished": rows.filter(({ cut }) => !cut),
  "the cut-off": rows.filter(({ cut }) => cut),
};
for (const [label, some] of Object.entries({ ...groups, ...langford })) {
  if (some.length === 0) continue;
  const mean = (key) => geometricMean(some.map((row) => row[key])).toFixed(2);
  const stopped = some.filter((row) => row.stopped).length;
  console.log(
    `Geometric mean over ${label} (${some.length}): ${mean("search")} for the search, ${mean("whole")} for the whole process. Ours was stopped on ${stopped}.`,
  );
}
process.exit();
