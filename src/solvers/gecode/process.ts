import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Budget } from "../../model/budget.js";
import { InputError, Unfinished } from "../../model/errors.js";

/** How a solver's run ended, and what it printed. */
export interface Exit {
  /** `time` and `output` are limits at which it was stopped. */
  readonly ended: "normally" | "error" | "crash" | "time" | "output";
  readonly stdout: string;
  readonly stderr: string;
}

const STDOUT_LIMIT: number = 256 * 2 ** 20;
const STDERR_LIMIT: number = 2 ** 16;
/** After an interrupt a solver has this long to print its best solution and statistics. */
const GRACE_MS = 300;

function signalGroup({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  if (pid === undefined) return;
  try {
    process.kill(process.platform === "win32" ? pid : -pid, signal);
  } catch {
    // The group has already ended.
  }
}

const cleanups = new Set<() => void>();

function cleanAll(): void {
  for (const clean of cleanups) clean();
}

/**
 * Runs `command ARGS FILE` on a FlatZinc text, without a shell. However it ends, neither a process of its group nor
 * the file is left. The end of the budget is an outcome; the caller's abort is thrown.
 */
export async function runProcess(
  command: string,
  args: readonly string[],
  flatZinc: string,
  budget: Budget,
  onOutput?: (text: string) => void,
): Promise<Exit> {
  const folder = mkdtempSync(join(tmpdir(), "propcert-"));
  let started: ChildProcess | undefined;
  const clean = (): void => {
    if (started) signalGroup(started, "SIGKILL");
    rmSync(folder, { recursive: true, force: true });
  };
  if (cleanups.size === 0) process.on("exit", cleanAll);
  cleanups.add(clean);
  try {
    const file = join(folder, "model.fzn");
    writeFileSync(file, flatZinc);
    const child = spawn(command, [...args, file], {
      detached: process.platform !== "win32",
      stdio: ["ignore", "pipe", "pipe"],
    });
    started = child;
    let [stdout, stderr] = ["", ""];
    let stopped: Exit["ended"] | undefined;
    child.stdout.setEncoding("utf8").on("data", (text: string) => {
      if (stdout.length > STDOUT_LIMIT) {
        stopped ??= "output";
        return signalGroup(child, "SIGKILL");
      }
      stdout += text;
      onOutput?.(text);
    });
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      stderr = (stderr + text).slice(0, STDERR_LIMIT);
    });
    // A descendant that outlives the solver would hold the pipes open.
    child.on("exit", () => signalGroup(child, "SIGKILL"));
    const closed = new Promise<Exit["ended"]>((resolve, reject) => {
      child.on("close", (code) => resolve(code === 0 ? "normally" : code === null ? "crash" : "error"));
      child.on("error", ({ code, message }: NodeJS.ErrnoException) => {
        const cause = code === "ENOENT" ? "it was not found" : code === "EACCES" ? "it is not executable" : message;
        reject(new InputError(`cannot run the solver ${command}: ${cause}`));
      });
    });
    try {
      const ended = await budget.race(closed);
      return { ended: stopped ?? ended, stdout, stderr };
    } catch (error) {
      if (!(error instanceof Unfinished)) throw error;
      signalGroup(child, "SIGINT");
      await Promise.race([closed, new Promise((resume) => setTimeout(resume, GRACE_MS).unref())]);
      return { ended: "time", stdout, stderr };
    } finally {
      child.stdout.destroy();
      child.stderr.destroy();
    }
  } finally {
    clean();
    cleanups.delete(clean);
    if (cleanups.size === 0) process.off("exit", cleanAll);
  }
}
