// How many of the items that modellers marked as redundant `propcert analyze --marked` settles: as redundant, as
// implied, or as not implied. With --verify, `propcert verify` then checks each certificate against its model.
// Usage: node bench/implied.mjs [--time-limit SECONDS] [--verify] FOLDER-OR-FILES...
// A folder holds one folder for each model, with model.mzn and data.dzn. Files are given as model.mzn,data.dzn.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { stopwatch } from "../dist/tuning/race/clock.js";

const MAIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const { values, positionals } = parseArgs({
  options: { "time-limit": { type: "string", default: "60" }, verify: { type: "boolean" } },
  allowPositionals: true,
});

function modelsIn(argument) {
  if (!existsSync(argument) || !statSync(argument).isDirectory()) return [argument.split(",")];
  return readdirSync(argument)
    .map((name) => ["model.mzn", "data.dzn"].map((file) => join(argument, name, file)).filter(existsSync))
    .filter(([model]) => model && /(redundant|implied)_constraint/.test(readFileSync(model, "utf8")));
}

function propcert(...args) {
  const read = stopwatch("child");
  const run = spawnSync(process.execPath, [MAIN, ...args], { encoding: "utf8", maxBuffer: 2 ** 30 });
  return { ...run, seconds: read().seconds.toFixed(1) };
}

function standing({ verdict, implied, impliedBy, impliedScope, excludes }) {
  if (verdict === "redundant") return "redundant";
  if (implied === undefined) return "not settled";
  if (implied) return `implied, by ${impliedBy}, for ${impliedScope}`;
  return excludes ? "not implied, with the solution" : "not implied";
}

const folder = mkdtempSync(join(tmpdir(), "propcert-implied-"));
const certificate = join(folder, "proof.json");
const tally = new Map();
for (const files of positionals.flatMap(modelsIn)) {
  const options = [
    "--marked",
    "--no-cache",
    "--json",
    "--time-limit",
    values["time-limit"],
    "--certificate",
    certificate,
  ];
  const analysis = propcert("analyze", ...files, ...options);
  if (analysis.stdout === "") throw new Error(analysis.stderr);
  console.log(`${files[0]}: ${analysis.seconds} s of processor time`);
  for (const item of JSON.parse(analysis.stdout).constraints) {
    console.log(`  ${item.name}\t${standing(item)}`);
    tally.set(standing(item), (tally.get(standing(item)) ?? 0) + 1);
  }
  if (!values.verify) continue;
  const { status, stdout, stderr, seconds } = propcert("verify", certificate, ...files);
  const implications = stdout.match(/as\s+written\s+implies/g)?.length ?? 0;
  console.log(status === 0 ? `  verified in ${seconds} s, with ${implications} implied` : `${stdout}${stderr}`);
  if (status !== 0) process.exitCode = 1;
}
rmSync(folder, { recursive: true });
const total = [...tally.values()].reduce((a, b) => a + b, 0);
console.log(Object.fromEntries(tally));
console.log(`Settled: ${total - (tally.get("not settled") ?? 0)} of ${total}`);
