import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import type { Budget } from "../model/budget.js";
import { Unfinished } from "../model/errors.js";
import { locate, packageScript, startHost } from "./embedded/host.js";

export interface Job {
  /** The virtual working directory. Names must be URL-safe, and may have folders. */
  readonly files: Record<string, string>;
  readonly args: readonly string[];
  readonly outputFiles?: readonly string[];
  readonly stdin?: string;
}

export interface Outcome {
  /** The exit status, or `CRASHED`, and then `stderr` has the cause. */
  readonly code: number;
  readonly stdout: string;
  readonly stderr: string;
  /** Those of the requested files that were written. */
  readonly outputFiles: Record<string, string | undefined>;
}

export const CRASHED = -1;

/** Folders of the embedded compiler's own file system. */
export const WORKING_FOLDER = "/minizinc";
export const STANDARD_LIBRARY = "/usr/share/minizinc/std";
export const SOLVER_LIBRARY = "/usr/share/minizinc/gecode_presolver";

/** A message in the private protocol of the package `minizinc`. `module` and `heap` are added by our host. */
interface Reply {
  readonly type: "ready" | "exit" | "readStdlibFiles";
  readonly module?: unknown;
  readonly code: number;
  readonly stdout?: string;
  readonly stderr?: string;
  readonly message?: string;
  readonly outputFiles?: Record<string, string | null>;
  readonly files?: Record<string, string>;
  readonly heap: number;
}

/** A run leaves its arguments on the compiler's stack, and a WebAssembly heap never shrinks. */
const RUNS_PER_WORKER = 200;
const HEAP_PER_WORKER: number = 96 * 2 ** 20;

/** The compiled WebAssembly. Holding it here lets every later worker start with the machine code made so far. */
let machineCode: unknown;

/** One thread with the compiler loaded. It keeps the process alive only while it works. */
class Compiler {
  private readonly worker: Worker;
  private readonly ready: Promise<unknown>;
  private reply: { resolve(message: Reply): void; reject(error: unknown): void } | undefined;
  private runs = 0;
  reusable = true;

  constructor() {
    this.worker = startHost(machineCode);
    const lost = (error: unknown): void => {
      this.reusable = false;
      this.reply?.reject(new Unfinished(`the MiniZinc compiler stopped: ${error}`));
    };
    this.worker.on("error", lost).on("exit", lost);
    this.worker.on("message", (message: Reply) => this.reply?.resolve(message));
    this.ready = this.send({
      // The worker insists on reading a file here, and any will do once the module is known.
      wasmURL: locate(machineCode ? "minizinc/minizinc-worker.js" : "minizinc/minizinc.wasm"),
      dataURL: locate("minizinc/minizinc.data"),
    }).then((message) => {
      if (message.type === "exit") throw new Unfinished(`the MiniZinc compiler did not start: ${message.message}`);
      machineCode ??= message.module;
    });
    // A failure to start is reported by the first run.
    this.ready.catch(() => {});
    this.worker.unref();
  }

  async run(job: Job): Promise<Outcome> {
    const exit = await this.ask(job);
    if (exit.code === CRASHED || ++this.runs >= RUNS_PER_WORKER || exit.heap > HEAP_PER_WORKER) this.reusable = false;
    const written = Object.entries(exit.outputFiles ?? {}).filter(([, text]) => text !== null);
    return {
      code: exit.code,
      stdout: exit.stdout ?? "",
      stderr: exit.stderr ?? exit.message ?? "",
      outputFiles: Object.fromEntries(written) as Record<string, string>,
    };
  }

  /** The texts of files, by their paths below /usr/share/minizinc. */
  async read(paths: readonly string[]): Promise<Record<string, string>> {
    const { files, message } = await this.ask({ readStdlibFiles: paths });
    if (!files) throw new Unfinished(`the MiniZinc compiler did not give its library: ${message}`);
    return files;
  }

  stop(): void {
    this.reusable = false;
    void this.worker.terminate();
  }

  private async ask(message: object): Promise<Reply> {
    this.worker.ref();
    await this.ready;
    const reply = await this.send(message);
    this.worker.unref();
    return reply;
  }

  private send(message: object): Promise<Reply> {
    return new Promise((resolve, reject) => {
      this.reply = { resolve, reject };
      this.worker.postMessage(message);
    });
  }
}

const idle: Compiler[] = [];
const waiting = new Set<() => void>();
let freeCores: number = availableParallelism();

async function takeCore(budget: Budget): Promise<void> {
  if (freeCores > 0) {
    freeCores--;
    return;
  }
  let grant = (): void => {};
  const turn = new Promise<void>((resolve) => {
    grant = resolve;
  });
  waiting.add(grant);
  try {
    await budget.race(turn);
  } catch (error) {
    if (!waiting.delete(grant)) releaseCore();
    throw error;
  }
}

function releaseCore(): void {
  const [next] = waiting;
  if (next) {
    waiting.delete(next);
    next();
  } else freeCores++;
}

/** Starts a compiler if none is waiting. Calling this early hides its start behind other work. */
export function startCompiler(): void {
  if (idle.length === 0) idle.push(new Compiler());
}

let delegate: ((job: Job) => Promise<Outcome>) | undefined;

/** In a worker thread: hands every run to `run`, so that one pool of compilers serves the whole process. */
export function delegateRuns(run: (job: Job) => Promise<Outcome>): void {
  delegate = run;
}

/** Runs the embedded `minizinc` command. Calls may overlap: one runs on each core, and the rest wait their turn. */
export async function runMiniZinc(job: Job, budget: Budget): Promise<Outcome> {
  budget.check();
  return delegate ? budget.race(delegate(job)) : withCompiler((compiler) => compiler.run(job), budget);
}

async function withCompiler<T>(use: (compiler: Compiler) => Promise<T>, budget: Budget): Promise<T> {
  await takeCore(budget);
  let compiler: Compiler | undefined;
  try {
    budget.check();
    do compiler = idle.pop() ?? new Compiler();
    while (!compiler.reusable);
    const outcome = await budget.race(use(compiler));
    if (compiler.reusable) idle.push(compiler);
    else compiler.stop();
    return outcome;
  } catch (error) {
    compiler?.stop();
    throw error;
  } finally {
    releaseCore();
  }
}

let libraryPaths: ReadonlyMap<string, string> | undefined;

/** The path of each file that a model for Gecode can include, by its name. The worker's source lists them all. */
function listLibrary(): ReadonlyMap<string, string> {
  libraryPaths ??= new Map(
    // A file of the solver's takes the place of the standard one.
    ["std", "gecode_presolver"].flatMap((folder) => {
      const listed = packageScript().matchAll(new RegExp(`filename:"/usr/share/minizinc/(${folder}/([^"]+))"`, "g"));
      return Array.from(listed, ([, path, name]) => [name, path] as const);
    }),
  );
  return libraryPaths;
}

/** Whether the compiler's own library has a file to include by this name. */
export function inLibrary(name: string): boolean {
  return listLibrary().has(name);
}

/** The texts of those files, by name. */
export async function readLibrary(budget: Budget): Promise<Map<string, string>> {
  const texts = await withCompiler((compiler) => compiler.read([...listLibrary().values()]), budget);
  return new Map(Array.from(listLibrary(), ([name, path]) => [name, texts[path]]));
}
