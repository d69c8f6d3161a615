/**
 * Whole-process time of `analyze` with an empty cache and with a full one, beside one cold plain compile. The third run
 * is of the model with a comment added, and the fourth with a constraint added too. The cache is a temporary folder.
 *
 *   node bench/cache.mjs [--profile ideal|gecode] [PART OF A NAME…]
 */
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { INSTANCES } from "./instances.mjs";
import { coldCompile, propcert } from "./yardstick.mjs";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { profile: { type: "string", default: "gecode" } },
});

/** Orders the first and the last variable of the first array that the model declares. */
function edit(model) {
  const cells = `array1d(${/of var [^:]+: (\w+)/.exec(model)[1]})`;
  return `${model}\nconstraint ${cells}[1] <= ${cells}[length(${cells})];\n`;
}

function row({ name, files, defines }, folder) {
  const copies = files.map((file) => join(folder, basename(file)));
  for (const [i, file] of files.entries()) copyFileSync(file, copies[i]);
  const input = [...copies, ...defines.flatMap((data) => ["-D", data]), "--profile", options.profile];
  const env = { PROPCERT_NO_CACHE: "", PROPCERT_CACHE_DIR: join(folder, "cache") };
  const analyse = () => propcert(["analyze", ...input, "--time-limit", "600", "--json"], env);
  const compile = coldCompile({ files, defines });
  const [first, second] = [analyse(), analyse()];
  writeFileSync(copies[0], `% A new first line.\n${readFileSync(copies[0], "utf8")}`);
  const commented = analyse();
  writeFileSync(copies[0], edit(readFileSync(copies[0], "utf8")));
  const times = [compile, first, second, commented, analyse()].map(({ seconds }) => seconds.toFixed(1));
  return [
    name,
    ...times,
    ...["seconds", "cpuSeconds"].map((time) => (second[time] / compile[time]).toFixed(2)),
    first.stdout === second.stdout ? "yes" : "NO",
  ];
}

const print = (cells) => console.log(`| ${cells.join(" | ")} |`);
print([
  "Instance",
  "Compile, s",
  "First, s",
  "Second, s",
  "With a comment, s",
  "With a constraint, s",
  "Second / compile",
  "The same in CPU time",
  "Same report",
]);
console.log(`|---|${"--:|".repeat(7)}---|`);
for (const instance of INSTANCES) {
  const isChosen = positionals.length > 0 ? positionals.some((part) => instance.name.includes(part)) : !instance.large;
  if (!isChosen) continue;
  const folder = mkdtempSync(join(tmpdir(), "propcert-"));
  try {
    print(row(instance, folder));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
