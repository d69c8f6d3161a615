/**
 * Solves each model of a corpus on the built-in solver and on fzn-gecode. It fails if both finish and they differ in
 * status or optimum, or if one finds a solution that the other has ruled out. Each folder holds one model and its data.
 *
 *   node bench/solve-corpus.mjs FOLDER [--only REGEX] [--time-limit SECONDS]
 */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { finished, flatten, hasNativeGecode, printHeader, printRow, runNativeGecode, runPropcert } from "./solving.mjs";

const {
  values: options,
  positionals: [corpus],
} = parseArgs({
  allowPositionals: true,
  options: { only: { type: "string", default: "" }, "time-limit": { type: "string", default: "20" } },
});
if (!corpus) throw new Error("give the folder of the corpus");
if (!hasNativeGecode()) throw new Error("fzn-gecode is not installed: it is in Debian's package flatzinc");

function solve(run, model) {
  const result = run(model, { seconds: Number(options["time-limit"]) });
  const objective = /^bench_objective = (-?\d+);/m.exec(result.last ?? "")?.[1];
  return { ...result, objective: objective && Number(objective), done: finished(result, model, false) };
}

/** Whether `other` found what the finished `run` says there is not. */
function contradicts(run, other, { kind }) {
  if (!run.done || other.last === undefined) return false;
  return (
    run.status === "unsatisfiable" ||
    (kind === "maximize" ? other.objective > run.objective : other.objective < run.objective)
  );
}

const counts = { agree: 0, DIFFER: 0, unfinished: 0 };
printHeader(["Model", "Status, ours / Gecode's", "Objective", "Nodes", "Seconds", "Verdict"]);
for (const entry of readdirSync(corpus, { withFileTypes: true })) {
  if (!entry.isDirectory() || !new RegExp(options.only).test(entry.name)) continue;
  const files = readdirSync(join(corpus, entry.name)).filter((name) => /\.[md]zn$/.test(name));
  const flat = await flatten({ files: files.map((name) => join(corpus, entry.name, name)), defines: [] });
  const { goal } = flat;
  const shown = goal.kind === "satisfy" ? [] : [{ name: "bench_objective", dimensions: [], values: [goal.objective] }];
  const runs = [runPropcert, runNativeGecode].map((run) =>
    solve(run, { ...flat, outputs: [...flat.outputs, ...shown] }),
  );
  const [ours, theirs] = runs;
  const differ = contradicts(ours, theirs, goal) || contradicts(theirs, ours, goal);
  const verdict = differ ? "DIFFER" : ours.done && theirs.done ? "agree" : "unfinished";
  counts[verdict]++;
  const both = (read) => runs.map((run) => read(run) ?? "–").join(" / ");
  printRow([
    entry.name,
    both(({ status, error }) => error ?? status),
    both(({ objective }) => objective),
    both(({ nodes }) => nodes),
    both(({ solveTime }) => solveTime?.toFixed(2)),
    verdict,
  ]);
}
console.log(`\n${counts.agree} agree, ${counts.DIFFER} differ, and ${counts.unfinished} were not finished by both.`);
process.exit(counts.DIFFER > 0 ? 1 : 0);
