// How many of the items that modellers marked as redundant `analyze` settles: implied, redundant, or not implied.
// Usage: node bench/implied.mjs [--time-limit SECONDS] FOLDER-OR-FILES...
// A folder holds one folder for each model, with model.mzn and data.dzn. Files are given as model.mzn,data.dzn.
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { analyze, load } from "../dist/index.js";

const { values, positionals } = parseArgs({
  options: { "time-limit": { type: "string", default: "60" } },
  allowPositionals: true,
});

function modelsIn(argument) {
  if (!existsSync(argument) || !statSync(argument).isDirectory()) return [argument.split(",")];
  return readdirSync(argument)
    .map((name) => ["model.mzn", "data.dzn"].map((file) => join(argument, name, file)).filter(existsSync))
    .filter((files) => files.length > 0);
}

function standing({ verdict, implied, impliedBy, impliedScope }) {
  if (verdict === "redundant") return "redundant";
  if (implied === undefined) return "not settled";
  return implied ? `implied, by ${impliedBy}, for ${impliedScope}` : "not implied";
}

const tally = new Map();
for (const files of positionals.flatMap(modelsIn)) {
  const model = await load(files);
  const { constraints } = await analyze(model, { marked: true, timeLimit: Number(values["time-limit"]) });
  for (const item of constraints) {
    console.log(`${files[0]}\t${item.name}\t${standing(item)}`);
    tally.set(standing(item), (tally.get(standing(item)) ?? 0) + 1);
  }
}
const total = [...tally.values()].reduce((a, b) => a + b, 0);
console.log(Object.fromEntries(tally));
console.log(`Settled: ${total - (tally.get("not settled") ?? 0)} of ${total}`);
process.exit();
