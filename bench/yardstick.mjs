/** Whole processes, measured: a command of propcert, and one cold plain compile to compare it with. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";

const SELF = fileURLToPath(import.meta.url);
const PROPCERT = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

const REPORT_USE = `data:text/javascript,import { isMainThread } from "node:worker_threads";
import { peakMegabytes } from "${new URL("../dist/engine/memory.js", import.meta.url)}";
if (isMainThread) process.on("exit", () => console.error("used", peakMegabytes(), process.cpuUsage().user / 1e6));`;

function measure(script, args, env) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--import", REPORT_USE, script, ...args], {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    env: { ...process.env, ...env },
  });
  if (status !== 0) throw new Error(`${stderr.trim().split("\n")[0]} (status ${status}): ${args.join(" ")}`);
  const [megabytes, cpuSeconds] = /used (\S+) (\S+)\s*$/.exec(stderr).slice(1).map(Number);
  return { seconds: (performance.now() - start) / 1000, cpuSeconds, megabytes, stdout };
}

/** Runs a command of propcert, with the cache off unless `env` says otherwise. Throws unless its status is 0. */
export function propcert(args, env = { PROPCERT_NO_CACHE: "1" }) {
  return measure(PROPCERT, args, env);
}

/** The embedded compiler, started cold, writes FlatZinc for Gecode. Nothing reads it. */
export function coldCompile({ files, defines = [] }) {
  return measure(SELF, [JSON.stringify({ files, defines })]);
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

if (process.argv[1] === SELF) {
  const { files, defines } = JSON.parse(process.argv[2]);
  const { runMiniZinc } = await import("../dist/minizinc/compiler.js");
  const { Budget } = await import("../dist/model/budget.js");
  const texts = Object.fromEntries(files.map((file) => [basename(file), readFileSync(file, "utf8")]));
  const flags = ["-c", "--solver", "gecode", "--fzn", "out.fzn", "--no-output-ozn"];
  const args = [...flags, ...defines.flatMap((data) => ["-D", data]), ...Object.keys(texts)];
  const { code, stderr } = await runMiniZinc({ files: texts, args, outputFiles: ["out.fzn"] }, Budget.of());
  if (code !== 0) throw new Error(stderr);
}
