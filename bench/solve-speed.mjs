/**
 * CPU time of the built-in solver beside fzn-gecode's, on each instance of a corpus that takes Gecode half a second or
 * more. A search that Gecode does not finish in about `--seconds` is cut off, for both, at the nodes that it reached.
 * Each folder holds `model.mzn`, and its instances as `data.dzn` and in `instances/`.
 * All solutions of Langford 4x15 follow, outside the means.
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
  for (const search of ["Y", "X+Y"])
    yield { name: `Langford-4x15.${search}`, models: () => langfordModels(search), all: true };
}

function runGecode(file, nodes, flags = []) {
  return runTimed("fzn-gecode", ["-s", ...flags, ...(nodes ? ["-node", `${nodes}`] : []), file]);
}

/** Raises the limit on nodes until Gecode finishes or has worked long enough. */
function sizeUp(file) {
  const setup = runGecode(file, 1);
  if (setup.error) return setup;
  for (let limit = 1000; ; ) {
    const { cpu, nodes } = runGecode(file, limit);
    const search = Math.max(0.01, cpu - setup.cpu);
    const cut = nodes >= limit;
    if (!cut || search > 0.6 * options.seconds) return { search, limit: cut ? nodes : undefined };
    limit = Math.ceil(limit * Math.min(100, options.seconds / search));
  }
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

async function prepare({ name, models, all }) {
  const [file, gecodeFile, record] = ["fzn", "gecode.fzn", "json"].map((end) => join(options.keep, `${name}.${end}`));
  if (!existsSync(record)) {
    const [ours, theirs] = await models();
    writeFileSync(file, writeFlatZinc(ours, { dialect: "verbatim" }));
    writeFileSync(gecodeFile, writeFlatZinc(theirs, { dialect: "fzn-gecode" }));
    writeFileSync(record, JSON.stringify(all ? {} : sizeUp(gecodeFile)));
  }
  return { file, gecodeFile, ...JSON.parse(readFileSync(record, "utf8")) };
}

mkdirSync(options.keep, { recursive: true });
const rows = [];
printHeader(["Instance", "Nodes, ours / Gecode's", "Objective", "Search, CPU s", "Ratio", "Whole process"]);
for (const instance of instances()) {
  if (!new RegExp(options.only).test(instance.name)) continue;
  const { file, gecodeFile, search, limit, error } = await prepare(instance).catch(({ message }) => ({
    error: message,
  }));
  if (error) console.error(`${instance.name} is left out: ${error}`);
  if (error || search < SHORTEST) continue;
  const flags = instance.all ? ["-a"] : [];
  const gecode = runGecode(gecodeFile, limit, flags);
  gecode.search = gecode.cpu - runGecode(gecodeFile, 1).cpu;
  const ours = runTimed(process.execPath, [RUNNER, file, `${limit ?? Infinity}`, `${5 * gecode.search}`, ...flags]);
  if (ours.error) throw new Error(`${instance.name}: ${ours.error}`);
  gecode.objective = /^bench_objective = (-?\d+);/m.exec(gecode.last ?? "")?.[1];
  const row = { cut: limit !== undefined, search: ours.search / gecode.search, whole: ours.cpu / gecode.cpu };
  if (!instance.all) rows.push({ ...row, stopped: ours.stopped });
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
for (const [label, some] of Object.entries({ all: rows, finished: rows.filter(({ cut }) => !cut) })) {
  if (some.length === 0) continue;
  const mean = (key) => geometricMean(some.map((row) => row[key])).toFixed(2);
  const stopped = some.filter((row) => row.stopped).length;
  console.log(
    `Geometric mean over ${label} ${some.length}: ${mean("search")} for the search, ${mean("whole")} for the whole process. Ours was stopped on ${stopped}.`,
  );
}
process.exit();
