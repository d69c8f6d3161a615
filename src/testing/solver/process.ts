import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Budget } from "../../model/budget.js";
import { InputError } from "../../model/errors.js";

export interface Run {
  readonly stdout: string;
  readonly stderr: string;
  readonly code: number | null;
  readonly signal: string | null;
  /** Why it was killed, if it was. */
  readonly stopped?: "time" | "output";
  readonly seconds: number;
}

const MOST_OUTPUT = 32_000_000;
const HAS_GROUPS: boolean = process.platform !== "win32";

/** Runs a solver, without a shell. Each run has a process group of its own, which ends with it. */
export class SolverProcess {
  runs: number = 0;
  private readonly folder: string = mkdtempSync(join(tmpdir(), "propcert-"));
  private readonly running: Set<() => void> = new Set();

  constructor(
    readonly command: readonly string[],
    private readonly budget: Budget,
  ) {
    process.once("exit", this.close);
  }

  readonly close = (): void => {
    process.off("exit", this.close);
    for (const kill of this.running) kill();
    rmSync(this.folder, { recursive: true, force: true });
  };

  /** Throws `Unfinished` if the budget ends first, so that the end of the budget is never taken for a hang. */
  async run(flatzinc: string, flags: readonly string[], limit: number): Promise<Run> {
    this.budget.check();
    const file = join(this.folder, `${++this.runs}.fzn`);
    writeFileSync(file, flatzinc);
    const [program, ...args] = this.command;
    const started = performance.now();
    const child = spawn(program, [...args, ...flags, file], {
      detached: HAS_GROUPS,
      stdio: ["ignore", "pipe", "pipe"],
    });
    const kill = (): void => {
      try {
        if (child.pid !== undefined) process.kill(HAS_GROUPS ? -child.pid : child.pid, "SIGKILL");
      } catch {
        // The group has ended already.
      }
    };
    this.running.add(kill);
    let timer: NodeJS.Timeout | undefined;
    const ended = new Promise<Run>((resolve, reject) => {
      const text = { stdout: "", stderr: "" };
      let stopped: Run["stopped"];
      const stop = (why: Run["stopped"]): void => {
        if (child.exitCode === null && child.signalCode === null) stopped ??= why;
        kill();
        // A descendant that left the group may hold the pipes open.
        child.stdout.destroy();
        child.stderr.destroy();
      };
      // This process may have been the slow one, so events that are waiting come first.
      timer = setTimeout(() => {
        timer = setTimeout(() => stop("time"), 50);
      }, limit * 1000);
      for (const stream of ["stdout", "stderr"] as const) {
        child[stream].setEncoding("utf8").on("data", (chunk: string) => {
          text[stream] += chunk;
          if (text[stream].length > MOST_OUTPUT) stop("output");
        });
      }
      child.on("error", ({ code, message }: NodeJS.ErrnoException) => {
        const cause =
          code === "ENOENT" ? "there is no such program" : code === "EACCES" ? "permission denied" : message;
        reject(new InputError(`cannot start ${program}: ${cause}`));
      });
      child.on("exit", kill);
      child.on("close", (code, signal) => {
        resolve({ ...text, code, signal, stopped, seconds: (performance.now() - started) / 1000 });
      });
    });
    try {
      return await this.budget.race(ended, kill);
    } finally {
      clearTimeout(timer);
      this.running.delete(kill);
      rmSync(file, { force: true });
    }
  }
}
