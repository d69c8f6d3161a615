/**
 * Whole-process time and peak memory of `analyze` on the instances of the paper's tables, beside one plain compile of
 * the same model, and of `verify` on the certificate.
 *
 *   node bench/analysis.mjs [--quick] [--profile ideal|gecode] [PART OF A NAME…]
 */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { INSTANCES } from "./instances.mjs";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { quick: { type: "boolean" }, profile: { type: "string", default: "ideal" }, compile: { type: "string" } },
});

/** The embedded compiler, started cold, writes FlatZinc for Gecode. Nothing reads it. */
async function compileOnce({ files, defines }) {
  const { runMiniZinc } = await import("../dist/minizinc/compiler.js");
  const { Budget } = await import("../dist/model/budget.js");
  const texts = Object.fromEntries(files.map((file) => [basename(file), readFileSync(file, "utf8")]));
  const args = [
    "-c",
    "--solver",
    "gecode",
    "--fzn",
    "out.fzn",
    "--no-output-ozn",
    ...defines.flatMap((data) => ["-D", data]),
  ];
  const { code, stderr } = await runMiniZinc(
    { files: texts, args: [...args, ...Object.keys(texts)], outputFiles: ["out.fzn"] },
    Budget.of(),
  );
  if (code !== 0) throw new Error(stderr);
}

const REPORT_PEAK = `data:text/javascript,import { isMainThread } from "node:worker_threads";
import { peakMegabytes } from "${new URL("../dist/engine/memory.js", import.meta.url)}";
if (isMainThread) process.on("exit", () => console.error("peak", peakMegabytes()));`;

function measure(script, ...args) {
  const start = performance.now();
  const path = fileURLToPath(new URL(script, import.meta.url));
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--import", REPORT_PEAK, path, ...args], {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`${args.join(" ")}\n${stdout}${stderr}`);
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(/peak ([\d.]+)/.exec(stderr)[1]), stdout };
}

function row(instance, certificate) {
  const { name, files, defines } = instance;
  const compile = measure("analysis.mjs", "--compile", name);
  const input = [...files, ...defines.flatMap((data) => ["-D", data])];
  const flags = ["--profile", options.profile, "--time-limit", "600", "--certificate", certificate, "--json"];
  const analysis = measure("../dist/cli/main.js", "analyze", ...input, ...flags);
  const verification = measure("../dist/cli/main.js", "verify", certificate);
  const verdicts = JSON.parse(analysis.stdout).constraints.map(({ verdict }) => verdict);
  return [
    name,
    ["redundant", "needed", "unknown"].map((kind) => verdicts.filter((verdict) => verdict === kind).length).join(" / "),
    compile.seconds.toFixed(1),
    analysis.seconds.toFixed(1),
    (analysis.seconds / compile.seconds).toFixed(1),
    Math.round(analysis.megabytes),
    verification.seconds.toFixed(1),
    (statSync(certificate).size / 1e6).toFixed(2),
  ];
}

if (options.compile) await compileOnce(INSTANCES.find(({ name }) => name === options.compile));
else {
  const folder = mkdtempSync(join(tmpdir(), "propcert-"));
  const chosen = INSTANCES.filter(
    ({ name, large }) => !(options.quick && large) && positionals.every((part) => name.includes(part)),
  );
  const print = (cells) => console.log(`| ${cells.join(" | ")} |`);
  print([
    "Instance",
    "Redundant / needed / unknown",
    "Compile, s",
    "Analyse, s",
    "Ratio",
    "Peak, MB",
    "Verify, s",
    "Certificate, MB",
  ]);
  console.log(`|---|---|${"--:|".repeat(6)}`);
  try {
    for (const instance of chosen) print(row(instance, join(folder, "certificate.json")));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
