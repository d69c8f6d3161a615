/**
 * How many of the redundant items of some models are proved for all data, and what stopped the rest.
 *
 *   node bench/all-data.mjs FOLDER… [--time-limit 60] [--profile gecode] [--only NAME,NAME] [--reports DIR]
 *
 * A FOLDER holds models, each with data files whose names start with its own, or it has a subfolder for each model
 * with its .mzn file and its data. The smallest data file is used. With --reports, each model's JSON report is kept in
 * DIR as NAME.json, and one that is there already is read in place of a new analysis.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { analyze, load } from "../dist/index.js";
import { groupBy } from "../dist/model/partition.js";
import { printHeader, printRow } from "./solving.mjs";

const { values: options, positionals: folders } = parseArgs({
  allowPositionals: true,
  options: {
    "time-limit": { type: "string", default: "60" },
    profile: { type: "string", default: "gecode" },
    only: { type: "string" },
    reports: { type: "string" },
  },
});
if (folders.length === 0) {
  console.error(
    "usage: node bench/all-data.mjs FOLDER… [--time-limit S] [--profile P] [--only NAME,NAME] [--reports DIR]",
  );
  process.exit(2);
}

function modelsIn(folder, nested = true) {
  const paths = readdirSync(folder).map((name) => join(folder, name));
  const models = paths.filter((path) => path.endsWith(".mzn"));
  const data = paths.filter((path) => /\.(dzn|json)$/.test(path)).sort((a, b) => statSync(a).size - statSync(b).size);
  const own = models.map((model) => {
    const name = basename(model, ".mzn");
    const fitting = models.length === 1 ? data : data.filter((path) => basename(path).startsWith(name));
    return { name: nested ? name : basename(folder), files: [model, ...fitting.slice(0, 1)] };
  });
  const inner = nested ? paths.filter((path) => statSync(path).isDirectory()) : [];
  return [...own, ...inner.flatMap((path) => modelsIn(path, false))];
}

async function itemsOf({ name, files }) {
  const kept = options.reports && join(options.reports, `${name}.json`);
  if (kept && existsSync(kept)) return JSON.parse(readFileSync(kept, "utf8")).constraints;
  const timeLimit = Number(options["time-limit"]);
  const report = await analyze(await load(files, { timeLimit }), { profile: options.profile, timeLimit });
  if (kept) {
    mkdirSync(options.reports, { recursive: true });
    writeFileSync(kept, JSON.stringify(report));
  }
  return report.constraints;
}

/** The first sentence of an obstacle, without the rules and conditions that it quotes. A called name is kept. */
function kindOf({ obstacle, inactive, neededOn }) {
  if (neededOn) return "It is needed on other data, which was found.";
  if (inactive) return "The given data and the declared domains alone make it hold.";
  if (!obstacle) return "The time ran out.";
  return obstacle.replace(/(?<!call of )`[^`]*`(?![\w`])/g, "…").split(/(?<=\.) /)[0];
}

const wanted = options.only?.split(",");
const models = folders.flatMap((folder) => modelsIn(folder)).filter(({ name }) => !wanted || wanted.includes(name));
const redundant = [];
const row = (name, items) => {
  const general = items.filter(({ scope }) => scope === "all-data");
  const conditional = general.filter(({ provided }) => provided !== undefined);
  printRow([name, items.length, general.length, conditional.length, items.length - general.length]);
};

printHeader(["Model", "Redundant", "For all data", "Of those, with a condition", "For the given data"]);
for (const model of models) {
  try {
    const items = (await itemsOf(model)).filter(({ verdict }) => verdict === "redundant");
    redundant.push(...items.map((item) => ({ ...item, model: model.name })));
    row(model.name, items);
  } catch (error) {
    printRow([model.name, `failed: ${error.message}`, "", "", ""]);
    process.exitCode = 1;
  }
}
row("All", redundant);

console.log();
printHeader(["What stopped a proof for all data", "Items", "In"]);
const stopped = groupBy(
  redundant.filter(({ scope }) => scope !== "all-data"),
  kindOf,
);
for (const [kind, items] of [...stopped].sort((a, b) => b[1].length - a[1].length)) {
  printRow([kind, items.length, [...new Set(items.map(({ model }) => model))].join(", ")]);
}
