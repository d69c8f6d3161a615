/**
 * Analyses every model of a folder as a user would, and runs each pruned model on fzn-gecode beside its original.
 *
 *   node bench/corpus.mjs FOLDER [--time-limit 60] [--profile gecode] [--only NAME,NAME] [--reports DIR] [--verbose]
 *
 * FOLDER has a subfolder for each model, with its .mzn file and its data. Each pruned model is also tried, in plain
 * runs, on the data files in the model's own subfolder `instances`. --reports keeps each JSON report, as
 * bench/all-data.mjs reads them. The exit status is 1 if an analysis crashes, if a
 * pruned model is wrong on an instance, or if under `gecode` it searches another tree.
 */
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Budget } from "../dist/model/budget.js";
import { groupBy } from "../dist/model/partition.js";
import { standingOf } from "../dist/report/explain.js";
import { runGecode } from "../dist/solvers/gecode/run.js";
import { tryOnInstances } from "./other-instances.mjs";
import { flatten, geometricMean, hasNativeGecode, printHeader, printRow } from "./solving.mjs";
import { coldCompile, median, propcert } from "./yardstick.mjs";

/** A search is cut at a number of nodes that the original visits in about this many seconds at most. */
const SEARCH_SECONDS = 2;
/** A shorter search is too short to time. */
const SHORTEST_SECONDS = 0.02;
const REPEATS = 3;

/** Heuristics that look at more than the domains, and those that replace them here. */
const DOMAINS_ONLY = new Map([
  ...["dom_w_deg", "occurrence", "most_constrained", "random", "impact"].map((name) => [name, "first_fail"]),
  ["indomain_random", "indomain_min"],
]);

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    "time-limit": { type: "string", default: "60" },
    profile: { type: "string", default: "gecode" },
    only: { type: "string" },
    reports: { type: "string" },
    verbose: { type: "boolean" },
  },
});
if (positionals.length !== 1) {
  console.error("usage: node bench/corpus.mjs FOLDER [--time-limit S] [--profile P] [--only NAME,NAME] [--verbose]");
  process.exit(2);
}
const scratch = mkdtempSync(join(tmpdir(), "propcert-corpus-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

function analyse(files, pruned) {
  const flags = ["--json", "--profile", options.profile, "--time-limit", options["time-limit"], "-o", pruned];
  try {
    const { seconds, stdout } = propcert(["analyze", ...files, ...flags]);
    return { seconds, compiles: seconds / coldCompile({ files }).seconds, items: JSON.parse(stdout).constraints };
  } catch (error) {
    return { items: [], crash: error.message };
  }
}

/** The model's own search, looking at domains only, and then every declared variable in the order of its name. */
function withFixedSearch(model) {
  const call = (name, ...args) => ({ name, args });
  const plain = (term) => {
    if (Array.isArray(term)) return term.map(plain);
    return term?.args ? call(DOMAINS_ONLY.get(term.name) ?? term.name, ...term.args.map(plain)) : term;
  };
  const declared = model.variables.flatMap(({ names, domain }, v) =>
    names.map((name) => ({ name, type: domain.type, v })),
  );
  declared.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  const rest = ["int", "bool", "set"].map((type) => {
    const variables = declared.filter((variable) => variable.type === type).map(({ v }) => ({ v }));
    return call(`${type}_search`, variables, call("input_order"), call("indomain_min"), call("complete"));
  });
  const own = model.goal.search.filter(({ name }) => name?.endsWith("_search")).map(plain);
  return { ...model, outputs: [], goal: { ...model.goal, search: [call("seq_search", [...own, ...rest])] } };
}

/** Both models search for all solutions, or the best, in turn. The time of each is its least. */
async function race(models) {
  const solve = async (model, seconds, nodeLimit) =>
    (await runGecode(model, { solver: "fzn-gecode", all: true, nodeLimit, budget: Budget.of(seconds) })).statistics;
  let nodeLimit = 1000;
  for (;;) {
    const { nodes, solveTime } = await solve(models[0], 60, nodeLimit);
    if (!(nodes >= nodeLimit && solveTime < SEARCH_SECONDS / 4)) break;
    nodeLimit *= 4;
  }
  const runs = [[], []];
  for (let i = 0; i < REPEATS; i++)
    for (const side of [0, 1]) runs[side].push(await solve(models[side], 60, nodeLimit));
  return runs.map((all) => ({ ...all[0], solveTime: Math.min(...all.map(({ solveTime }) => solveTime)) }));
}

async function measure(files, pruned) {
  const data = files.filter((file) => !file.endsWith(".mzn"));
  const models = await Promise.all([files, [pruned, ...data]].map((some) => flatten({ files: some })));
  const [before, after] = await race(models.map(withFixedSearch));
  const same = ["nodes", "failures", "solutions"].every((name) => before[name] === after[name]);
  const ratio = before.solveTime >= SHORTEST_SECONDS ? after.solveTime / before.solveTime : undefined;
  const cells = [
    models.map(({ constraints }) => constraints.length).join(" → "),
    `${before.failures} → ${after.failures}${same ? "" : " DIFFERENT"}`,
    ratio?.toFixed(2) ?? "too short",
  ];
  return { same, ratio, cells };
}

function tally(words) {
  return [...groupBy(words, (word) => word)].map(([word, same]) => `${word} ${same.length}`).join(", ") || "none";
}

const names = readdirSync(positionals[0], { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && (options.only?.split(",").includes(entry.name) ?? true))
  .map(({ name }) => name);
const canSolve = hasNativeGecode();
if (!canSolve) console.log("fzn-gecode is not installed, so the pruned models are not run.\n");
printHeader([
  "Model",
  "Items",
  "Redundant",
  "Inactive",
  "Needed",
  "Unknown",
  "Analysis (s)",
  "In cold compiles",
  "Other instances",
  "Flat constraints",
  "Failures",
  "Solve time, pruned / original",
]);
const all = [];
const ratios = [];
const costs = [];
const instances = [];
let crashes = 0;
let changed = 0;
for (const name of names) {
  const folder = join(positionals[0], name);
  const files = readdirSync(folder)
    .filter((file) => /\.(mzn|dzn|json)$/.test(file))
    .map((file) => join(folder, file));
  const pruned = join(scratch, `${name}.mzn`);
  const { seconds, compiles, items, crash } = analyse(files, pruned);
  if (options.reports && !crash)
    writeFileSync(join(options.reports, `${name}.json`), JSON.stringify({ constraints: items }));
  const counts = ["redundant", "inactive", "needed", "unknown"].map(
    (kind) => items.filter((item) => standingOf(item) === kind).length,
  );
  const outcomes = crash
    ? []
    : await tryOnInstances(
        folder,
        files.find((file) => file.endsWith(".mzn")),
        pruned,
      );
  instances.push(...outcomes);
  const run =
    counts[0] > 0 && canSolve
      ? await measure(files, pruned).catch((error) => ({ same: true, cells: ["", "", `not run: ${error.message}`] }))
      : undefined;
  printRow([
    name,
    items.length,
    ...counts,
    seconds?.toFixed(1) ?? "",
    compiles?.toFixed(1) ?? "",
    tally(outcomes),
    ...(run?.cells ?? ["", "", crash ? `CRASH: ${crash}` : ""]),
  ]);
  all.push(...items.map((item) => ({ ...item, model: name })));
  if (run?.ratio) ratios.push(run.ratio);
  if (run && !run.same) changed++;
  if (crash) crashes++;
  else costs.push({ seconds, compiles });
}

const unknown = all.filter(({ verdict }) => verdict === "unknown");
const decided = all.length - unknown.length;
console.log(
  `\nDecided: ${decided} of ${all.length} items (${((100 * decided) / all.length).toFixed(1)}%) in ${names.length} models`,
);
const [seconds, compiles] = ["seconds", "compiles"].map((unit) => median(costs.map((cost) => cost[unit])).toFixed(1));
console.log(`Median analysis: ${seconds} s, or ${compiles} cold compiles`);
console.log(`Verdicts: ${tally(all.map(standingOf))}`);
const deleted = all.filter((item) => standingOf(item) === "redundant");
console.log(`Redundant, by scope: ${tally(deleted.map(({ scope, provided }) => (provided ? "provided" : scope)))}`);
const marked = all.filter(({ claimedImplied }) => claimedImplied);
console.log(
  `Marked items, implied: ${tally(marked.map(({ verdict, implied }) => verdict === "redundant" || (implied ?? "unsettled")))}`,
);
console.log(`Pruned models on the other instances: ${tally(instances)}`);
console.log(`Unknown, by cause: ${tally(unknown.map(({ cause }) => cause))}`);
console.log(`Witnesses, by what confirmed them: ${tally(all.flatMap(({ witness }) => witness?.confirmedBy ?? []))}`);
console.log(`Crashes: ${crashes}. Pruned models that search another tree: ${changed}`);
if (ratios.length > 0) {
  console.log(
    `Solve time, pruned / original: ${geometricMean(ratios).toFixed(2)} in the geometric mean of ${ratios.length} models`,
  );
}
for (const item of options.verbose ? [...unknown, ...deleted] : []) {
  console.log(
    `${item.model}:${item.line} ${item.cause ?? item.scope}: ${item.reason ?? item.provided ?? item.obstacle ?? ""}`,
  );
}
process.exitCode = crashes > 0 || instances.includes("WRONG") || (changed > 0 && options.profile === "gecode") ? 1 : 0;
