/**
 * Whole-process time of `analyze` with an empty cache and with a full one, beside one cold plain compile. The third run
 * is of the model with a comment added. The cache is a temporary folder.
 *
 *   node bench/cache.mjs [--profile ideal|gecode] [PART OF A NAME…]
 */
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { INSTANCES } from "./instances.mjs";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { profile: { type: "string", default: "gecode" } },
});

function timed(folder, script, ...args) {
  const env = { ...process.env, PROPCERT_NO_CACHE: "", PROPCERT_CACHE_DIR: join(folder, "cache") };
  const path = fileURLToPath(new URL(script, import.meta.url));
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, [path, ...args], {
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`${args.join(" ")}\n${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout };
}

function row({ name, files, defines }, folder) {
  const copies = files.map((file) => join(folder, basename(file)));
  for (const [i, file] of files.entries()) copyFileSync(file, copies[i]);
  const input = [...copies, ...defines.flatMap((data) => ["-D", data]), "--profile", options.profile];
  const analyse = () => timed(folder, "../dist/cli/main.js", "analyze", ...input, "--time-limit", "600", "--json");
  const compile = timed(folder, "analysis.mjs", "--compile", name);
  const [first, second] = [analyse(), analyse()];
  writeFileSync(copies[0], `% A new first line.\n${readFileSync(copies[0], "utf8")}`);
  const edited = analyse();
  const times = [compile, first, second, edited].map(({ seconds }) => seconds.toFixed(1));
  return [name, ...times, (second.seconds / compile.seconds).toFixed(2), first.stdout === second.stdout ? "yes" : "NO"];
}

const print = (cells) => console.log(`| ${cells.join(" | ")} |`);
print(["Instance", "Compile, s", "First, s", "Second, s", "With a comment, s", "Second / compile", "Same report"]);
console.log(`|---|${"--:|".repeat(5)}---|`);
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
