import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";
import { reportFailure } from "../../src/cli/failure.js";
import { runCommand } from "../../src/cli/program.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const MAIN = join(ROOT, "dist/cli/main.js");

/** A folder with these files, which goes when the test ends. */
export function folderWith(files: Record<string, string> = {}) {
  const folder = mkdtempSync(join(tmpdir(), "propcert-cli-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export function start(command: string, args: string[], cwd: string, env: Record<string, string> = {}) {
  const { FORCE_COLOR: _forced, NO_COLOR: _refused, ...inherited } = process.env;
  const child = spawn(command, args, { cwd, env: { ...inherited, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  let [stdout, stderr] = ["", ""];
  child.stdout.setEncoding("utf8").on("data", (text) => {
    stdout += text;
  });
  child.stderr.setEncoding("utf8").on("data", (text) => {
    stderr += text;
  });
  const ended = new Promise<{ status: number | null; signal: string | null; stdout: string; stderr: string }>(
    (resolve) => child.on("close", (status, signal) => resolve({ status, signal, stdout, stderr })),
  );
  return { child, ended };
}

/** Runs the built command as a process of its own. */
export function spawnPropcert(cwd: string, ...args: string[]) {
  return start(process.execPath, [MAIN, ...args], cwd).ended;
}

async function runHere(cwd: string, args: string[]) {
  const printed = { stdout: "", stderr: "" };
  const spies = (["stdout", "stderr"] as const).map((stream) =>
    vi.spyOn(process[stream], "write").mockImplementation((text) => {
      printed[stream] += text;
      return true;
    }),
  );
  const before = process.cwd();
  process.chdir(cwd);
  vi.stubEnv("NO_COLOR", "1");
  try {
    await runCommand(args);
    return { status: process.exitCode ?? 0, ...printed };
  } catch (error) {
    return { status: reportFailure(error, args.includes("--json")), ...printed };
  } finally {
    process.exitCode = undefined;
    process.chdir(before);
    vi.unstubAllEnvs();
    for (const spy of spies) spy.mockRestore();
  }
}

let running: Promise<unknown> = Promise.resolve();

/**
 * Runs the command in this process, where the compiler and Z3 have started already. Commands take turns, since they
 * share the working folder and the streams.
 */
export function propcert(cwd: string, ...args: string[]) {
  const result = running.then(() => runHere(cwd, args));
  running = result.catch(() => {});
  return result;
}

/** x < y < z, and x != y, which x < y covers. */
export const CHAIN = `var 1..4: x :: output_var;
var 1..4: y :: output_var;
var 1..4: z :: output_var;
constraint int_lt(x, y) :: mzn_constraint_name("less");
constraint int_ne(x, y) :: mzn_constraint_name("different");
constraint int_lt(y, z);
solve :: int_search([x, y, z], input_order, indomain_min, complete) satisfy;
`;
