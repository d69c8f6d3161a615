/**
 * Reproduces Tables II to VI of the paper on the built-in solver. It fails if a full and an optimised model differ in
 * their failures.
 *
 *   npm run bench -- [--quick] [--only REGEX] [--time-limit SECONDS] [--profile gecode|ideal] [--chart FILE.svg]
 */
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { chart } from "./chart.mjs";
import { TABLES } from "./instances.mjs";
import { finished, flatten, printHeader, printRow, runPropcert, searching } from "./solving.mjs";

const { values: options } = parseArgs({
  options: {
    quick: { type: "boolean" },
    only: { type: "string", default: "" },
    "time-limit": { type: "string", default: "120" },
    profile: { type: "string", default: "gecode" },
    chart: { type: "string" },
  },
});

function measure(flat, strategy, all) {
  const model = searching(flat, strategy);
  const result = runPropcert(model, { all, seconds: Number(options["time-limit"]), profile: options.profile });
  if (result.status === "error") throw new Error(result.error);
  return finished(result, model, all) ? result : undefined;
}

const columns = (paper, runs) => [
  paper,
  ...[({ failures }) => failures, ({ solveTime }) => solveTime.toFixed(2), ({ peakMem }) => Math.round(peakMem)].map(
    (read) => runs.map((run) => (run ? read(run) : "–")).join(" / "),
  ),
];

const points = [];
for (const { title, all, rows } of TABLES) {
  const chosen = rows.filter(
    ({ instance, quick }) => (quick || !options.quick) && new RegExp(options.only).test(instance.name),
  );
  if (chosen.length === 0) continue;
  console.log(`\n### ${title}\n`);
  printHeader(["Instance", "Model", "Search", "Paper's failures", "Failures", "Seconds", "MB"]);
  for (const { instance, combined, single, quick } of chosen) {
    const models = [await flatten(instance), await flatten(instance, instance.redundant)];
    for (const search of options.quick ? quick : Object.keys(combined)) {
      const strategy = instance.searches[search];
      if (search in single) {
        const run = measure(await flatten(instance, instance.singles[search]), strategy, all);
        printRow([instance.name, `M_${search}`, search, ...columns(single[search], [run])]);
      }
      const [full, optimised] = models.map((model) => measure(model, strategy, all));
      printRow([instance.name, "full / optimised", search, ...columns(combined[search], [full, optimised])]);
      if (full && optimised && full.failures !== optimised.failures) process.exitCode = 1;
      const label = `${instance.name}, ${search}${all ? ", all" : ""}`;
      if (full || optimised) points.push({ label, full: full?.solveTime, optimised: optimised?.solveTime });
    }
  }
}
console.log(
  `\nFull and optimised ${process.exitCode ? "DIFFER in some row" : "fail equally often wherever both finished"}.`,
);
if (options.chart) writeFileSync(options.chart, chart(points));
process.exit();
