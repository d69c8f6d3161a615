/** The one place where an outside program is started: a FlatZinc solver, or an installed MiniZinc. */
import { type ChildProcess, spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import type { Budget } from "../model/budget.js";
import { InputError, Unfinished } from "../model/errors.js";

export interface ProcessJob {
  /** The program and its arguments. No shell sees them. */
  readonly command: readonly string[];
  /** Written to a temporary folder first. Names may have folders. */
  readonly files: Readonly<Record<string, string>>;
  /** One of the files, whose path becomes the last argument. Without it the program runs in the temporary folder. */
  readonly input?: string;
  /** Files to read back from the folder. */
  readonly outputFiles?: readonly string[];
  /** The program is stopped once this many characters of its output are held. */
  readonly outputLimit?: number;
  /** Gets the standard output as it comes. */
  readonly onOutput?: (text: string) => void;
  /** With false, `stdout` stays empty and has no limit. */
  readonly keepOutput?: boolean;
}

/** How a program's run ended, and what it printed. */
export interface Exit {
  /** `time` and `output` are limits at which it was stopped. `crash` is an end by any other signal. */
  readonly ended: "normally" | "error" | "crash" | "time" | "output";
  readonly code: number | null;
  readonly signal: string | null;
  readonly seconds: number;
  readonly stdout: string;
  readonly stderr: string;
  /** Those of the requested files that were written. */
  readonly outputFiles: Record<string, string | undefined>;
}

const STDOUT_LIMIT: number = 256 * 2 ** 20;
const STDERR_LIMIT: number = 2 ** 16;
/** After an interrupt a solver has this long to print its best solution and statistics. */
const GRACE_MS = 300;
/** This process may have been the slow one, so at the time limit the events that are waiting come first. */
const CATCH_UP_MS = 50;
const HAS_GROUPS: boolean = process.platform !== "win32";

function signalGroup({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  if (pid === undefined) return;
  try {
    process.kill(HAS_GROUPS ? -pid : pid, signal);
  } catch {
    // The group has already ended.
  }
}

const cleanups = new Set<() => void>();

function cleanAll(): void {
  for (const clean of cleanups) clean();
}

function inTemporaryFolder<T>(write: () => T): T {
  try {
    return write();
  } catch (error) {
    const cause = (error as Error).message.replace(/^\w+: |, \w+( '.*)?$/gs, "");
    throw new InputError(`cannot write to the temporary folder ${tmpdir()}: ${cause} (TMPDIR chooses another)`);
  }
}

async function atMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([work, new Promise((resume) => (timer = setTimeout(resume, milliseconds)))]);
  clearTimeout(timer);
}

async function watch(child: ChildProcess, job: ProcessJob, budget: Budget): Promise<Omit<Exit, "outputFiles">> {
  const { command, outputLimit = STDOUT_LIMIT, keepOutput = true } = job;
  const started = performance.now();
  let [stdout, stderr] = ["", ""];
  let stopped: Exit["ended"] | undefined;
  const closed = new Promise<void>((done, fail) => {
    child.stdout?.setEncoding("utf8").on("data", (text: string) => {
      if (stdout.length > outputLimit) {
        stopped ??= "output";
        return done();
      }
      if (keepOutput) stdout += text;
      try {
        job.onOutput?.(text);
      } catch (error) {
        fail(error);
      }
    });
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      if (stderr.length < STDERR_LIMIT) stderr += text;
    });
    // A descendant that outlives the program would hold the pipes open.
    child.on("exit", () => signalGroup(child, "SIGKILL"));
    child.on("close", () => done());
    child.on("error", ({ code, message }: NodeJS.ErrnoException) => {
      const cause = code === "ENOENT" ? "it was not found" : code === "EACCES" ? "it is not executable" : message;
      fail(new InputError(`cannot run ${command[0]}: ${cause}`));
    });
  });
  try {
    await budget.race(closed);
  } catch (error) {
    if (!(error instanceof Unfinished)) throw error;
    await atMost(CATCH_UP_MS, closed);
    if (child.exitCode === null && child.signalCode === null) stopped ??= "time";
    signalGroup(child, "SIGINT");
    await atMost(GRACE_MS, closed);
  }
  const { exitCode: code, signalCode: signal } = child;
  const ended = stopped ?? (code === 0 ? "normally" : code === null ? "crash" : "error");
  return { ended, code, signal, seconds: (performance.now() - started) / 1000, stdout, stderr };
}

/**
 * Runs a program in a process group of its own. However it ends, neither a process of that group nor a file is left.
 * The end of the budget is an outcome; the caller's abort is thrown.
 */
export async function runProcess(job: ProcessJob, budget: Budget): Promise<Exit> {
  const folder = inTemporaryFolder(() => mkdtempSync(join(resolve(tmpdir()), "propcert-")));
  let child: ChildProcess | undefined;
  const clean = (): void => {
    if (child) signalGroup(child, "SIGKILL");
    child?.stdout?.destroy();
    child?.stderr?.destroy();
    rmSync(folder, { recursive: true, force: true });
  };
  if (cleanups.size === 0) process.on("exit", cleanAll);
  cleanups.add(clean);
  try {
    inTemporaryFolder(() => {
      for (const [name, text] of Object.entries(job.files)) {
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        writeFileSync(join(folder, name), text);
      }
    });
    const [program, ...args] = job.command;
    if (job.input !== undefined) args.push(join(folder, job.input));
    child = spawn(basename(program) === program ? program : resolve(program), args, {
      cwd: job.input === undefined ? folder : undefined,
      detached: HAS_GROUPS,
      stdio: ["ignore", "pipe", "pipe"],
    });
    const exit = await watch(child, job, budget);
    const written = (job.outputFiles ?? []).filter((name) => existsSync(join(folder, name)));
    const outputFiles = Object.fromEntries(written.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
    return { ...exit, outputFiles };
  } finally {
    clean();
    cleanups.delete(clean);
    if (cleanups.size === 0) process.off("exit", cleanAll);
  }
}
