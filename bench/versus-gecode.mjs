/**
 * Solve time on the optimised models beside fzn-gecode's. Each solver gives its own `solveTime`, in a fresh process,
 * so ours includes the warming up of the JIT. Gecode gets the faster of the model as written and the model with
 * global constraints. Each time is the least of several runs, taken in turns. The targets are about those times. For
 * short searches the ratio of a warm process is given too, to show what share the JIT has.
 *
 *   node bench/versus-gecode.mjs [--quick] [--only REGEX] [--runs N] [--time-limit SECONDS]
 */
import { parseArgs } from "node:util";
import { TABLES } from "./instances.mjs";
import {
  finished,
  flatten,
  geometricMean,
  hasNativeGecode,
  printHeader,
  printRow,
  runNativeGecode,
  runPropcert,
  searching,
  warmSolveTime,
} from "./solving.mjs";

const { values: options } = parseArgs({
  options: {
    quick: { type: "boolean" },
    only: { type: "string", default: "" },
    runs: { type: "string", default: "3" },
    "time-limit": { type: "string", default: "60" },
  },
});
if (!hasNativeGecode()) throw new Error("fzn-gecode is not installed: it is in Debian's package flatzinc");

/** A run longer than this many seconds is not repeated. */
const STEADY = 2;

function race(ours, theirs, all) {
  const fastest = {};
  let rivals = theirs;
  const attempt = (side, model, run, seconds) => {
    const result = run(model, { all, seconds });
    if (result.status === "error") throw new Error(result.error);
    if (finished(result, model, all) && !(fastest[side]?.solveTime <= result.solveTime))
      fastest[side] = { ...result, model };
  };
  for (let round = 0; round < Number(options.runs); round++) {
    const limit = Number(options["time-limit"]);
    attempt("ours", ours, runPropcert, limit);
    for (const model of rivals)
      attempt("theirs", model, runNativeGecode, Math.min(limit, Math.ceil(fastest.theirs?.solveTime ?? limit) + 1));
    if (!fastest.ours || !fastest.theirs || fastest.theirs.solveTime > STEADY) break;
    rivals = [fastest.theirs.model];
  }
  return fastest;
}

const ratios = [];
let memory = 0;
printHeader(["Instance", "Search", "Failures, ours / Gecode's", "Seconds, ours / Gecode's", "Ratio", "Warm", "Our MB"]);
for (const { all, rows } of TABLES) {
  for (const { instance, combined, quick } of rows) {
    if ((options.quick && !quick) || !new RegExp(options.only).test(instance.name)) continue;
    const written = await flatten(instance, instance.redundant);
    const globals = [];
    for (const { replaces, text } of instance.globals)
      globals.push(await flatten(instance, [...instance.redundant, ...replaces], text));
    for (const search of options.quick ? quick : Object.keys(combined)) {
      // Gecode cannot choose among integers and sets together.
      if (search === "X+S") continue;
      const strategy = instance.searches[search];
      const { ours, theirs } = race(
        searching(written, strategy),
        [...globals, written].map((model) => searching(model, strategy)),
        all,
      );
      const both = (read) => [ours, theirs].map((run) => (run ? read(run) : "–")).join(" / ");
      const ratio = ours && theirs && ours.solveTime / theirs.solveTime;
      const warm = ratio && ours.solveTime < STEADY ? warmSolveTime(ours.model, { all }) / theirs.solveTime : undefined;
      if (ratio) ratios.push({ ratio, warm, long: theirs.solveTime >= 0.1 });
      memory = Math.max(memory, ours?.peakMem ?? 0);
      printRow([
        `${instance.name}${all ? ", all" : ""}`,
        search,
        both(({ failures }) => failures),
        both(({ solveTime }) => solveTime.toFixed(3)),
        ratio?.toFixed(2) ?? "–",
        warm?.toFixed(2) ?? "–",
        Math.round(ours?.peakMem ?? 0) || "–",
      ]);
    }
  }
}
const mean = (some) => `${geometricMean(some.map(({ ratio }) => ratio)).toFixed(2)} over ${some.length} rows`;
console.log(
  `\nGeometric mean of the ratios: ${mean(ratios)}; where Gecode takes 0.1 s or more, ${mean(ratios.filter(({ long }) => long))}.`,
);
console.log(
  `With the warm ratios where there are any: ${geometricMean(ratios.map(({ ratio, warm }) => warm ?? ratio)).toFixed(2)}.`,
);
console.log(`Our peak memory: ${Math.round(memory)} MB.`);
process.exit();
