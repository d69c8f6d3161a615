/**
 * How many items `analyze` decides on the further instances of public models, each alone.
 *
 *   node bench/large-instances.mjs FOLDER [--time-limit 60] [--only NAME,NAME] [--verbose]
 *
 * FOLDER has a subfolder for each model, with its .mzn file and a subfolder `instances` of data files.
 */
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { printHeader, printRow } from "./solving.mjs";
import { propcert } from "./yardstick.mjs";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { "time-limit": { type: "string", default: "60" }, only: { type: "string" }, verbose: { type: "boolean" } },
});
if (positionals.length !== 1) {
  console.error("usage: node bench/large-instances.mjs FOLDER [--time-limit S] [--only NAME,NAME] [--verbose]");
  process.exit(2);
}

const [root] = positionals;
const names = readdirSync(root).filter(
  (name) => existsSync(join(root, name, "instances")) && (options.only?.split(",").includes(name) ?? true),
);
printHeader(["Model", "Instance", "Items", "Unknown", "Analysis (s)", "Peak (MB)"]);
let [total, open] = [0, 0];
for (const name of names) {
  const model = readdirSync(join(root, name)).find((file) => file.endsWith(".mzn"));
  for (const instance of readdirSync(join(root, name, "instances"))) {
    const files = [join(root, name, model), join(root, name, "instances", instance)];
    const run = propcert(["analyze", ...files, "--json", "--time-limit", options["time-limit"]]);
    const items = JSON.parse(run.stdout).constraints;
    const unknown = items.filter(({ verdict }) => verdict === "unknown");
    printRow([name, instance, items.length, unknown.length, run.seconds.toFixed(1), Math.round(run.megabytes)]);
    for (const { line, cause, reason } of options.verbose ? unknown : []) console.log(`  ${line} ${cause}: ${reason}`);
    total += items.length;
    open += unknown.length;
  }
}
console.log(`\nDecided: ${total - open} of ${total} items (${((100 * (total - open)) / total).toFixed(1)}%)`);
