/**
 * CPU time of the built-in solver beside fzn-gecode's, on each instance of a corpus that takes Gecode half a second or
 * more. A search that Gecode does not finish in about `--seconds` is cut off, for both, at the nodes that it reached.
 * Each folder holds `model.mzn`, and its instances as `data.dzn` and in `instances/`.
 *
 *   node bench/solve-speed.mjs FOLDER [--only REGEX] [--seconds N] [--keep DIR] [--gecode-only]
 *
 * `--keep` saves the FlatZinc and Gecode's runs in a folder, and uses them again.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { writeFlatZinc } from "../dist/minizinc/flatzinc/write.js";
import { flatten, geometricMean, hasNativeGecode, printHeader, printRow, runTimed, SCRATCH } from "./solving.mjs";

const {
  values: options,
  positionals: [corpus],
} = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string", default: "" },
    seconds: { type: "string", default: "2" },
    keep: { type: "string", default: SCRATCH },
    "gecode-only": { type: "boolean" },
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
    yield { name, files: [model, data].filter(existsSync) };
    for (const file of existsSync(more) ? readdirSync(more).sort() : [])
      yield { name: `${name}.${basename(file, ".dzn")}`, files: [model, join(more, file)] };
  }
}

/** Raises the limit on nodes until Gecode finishes or has worked long enough. */
function runGecode(file) {
  const run = (nodes) => runTimed("fzn-gecode", ["-s", "-node", `${nodes}`, file]);
  const setup = run(1);
  if (setup.status === "error") return setup;
  for (let limit = 1000; ; ) {
    const result = run(limit);
    const search = Math.max(0.01, result.cpu - setup.cpu);
    const cut = result.nodes >= limit;
    if (!cut || search > 0.6 * options.seconds) return { ...result, search, limit: cut ? result.nodes : undefined };
    limit = Math.ceil(limit * Math.min(100, options.seconds / search));
  }
}

async function prepare({ name, files }) {
  const [ours, theirs, record] = ["fzn", "gecode.fzn", "json"].map((end) => join(options.keep, `${name}.${end}`));
  if (!existsSync(record)) {
    const flat = await flatten({ files, defines: [] });
    const { kind, objective } = flat.goal;
    const shown = kind === "satisfy" ? [] : [{ name: "bench_objective", dimensions: [], values: [objective] }];
    const model = { ...flat, outputs: [...flat.outputs, ...shown] };
    writeFileSync(ours, writeFlatZinc(model, { dialect: "verbatim" }));
    writeFileSync(theirs, writeFlatZinc(model, { dialect: "fzn-gecode" }));
    writeFileSync(record, JSON.stringify(runGecode(theirs)));
  }
  return { file: ours, gecode: JSON.parse(readFileSync(record, "utf8")) };
}

mkdirSync(options.keep, { recursive: true });
const rows = [];
printHeader(["Instance", "Nodes, ours / Gecode's", "Objective", "Search, CPU s", "Ratio", "Whole process"]);
for (const instance of instances()) {
  if (!new RegExp(options.only).test(instance.name)) continue;
  const { file, gecode } = await prepare(instance).catch((error) => ({ gecode: { error: error.message } }));
  if (gecode.error) console.error(`${instance.name} is left out: ${gecode.error}`);
  if (gecode.error || gecode.search < SHORTEST || options["gecode-only"]) continue;
  const ours = runTimed(process.execPath, [RUNNER, file, `${gecode.limit ?? Infinity}`, `${5 * gecode.search}`]);
  if (ours.error) throw new Error(`${instance.name}: ${ours.error}`);
  gecode.objective = /^bench_objective = (-?\d+);/m.exec(gecode.last ?? "")?.[1];
  const row = { cut: gecode.limit !== undefined, search: ours.search / gecode.search, whole: ours.cpu / gecode.cpu };
  rows.push({ ...row, stopped: ours.stopped });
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
