import type { Worker } from "node:worker_threads";
import { type Limits, OutOfWork, Unfinished } from "../model/limits.js";
import { type Request, startHost } from "./host.js";

export type Answer = "sat" | "unsat" | "unknown";

/** An answer, with the work that it took in Z3's own units. */
export type Attempt = Readonly<{ answer: Answer; effort: number }>;

const BATCH_CHARACTERS = 200_000;
/** What Z3 says when it is asked for a core or a model that its last answer did not give. That leaves nothing behind. */
export const UNAVAILABLE: RegExp = /\(error "[^"]*(unsat core|model) is not available"\)/g;

interface Thread {
  readonly worker: Worker;
  /** Whether it has loaded Z3 and answered a first query, which takes far longer than the later ones. */
  readonly ready: Promise<boolean>;
}

let thread: Thread | undefined;
let queue: Promise<unknown> = Promise.resolve();

function stop(worker: Worker): void {
  if (thread?.worker === worker) thread = undefined;
  void worker.terminate();
}

/** Starts Z3 if it is not running. Calling this early hides the start behind other work. */
export function startZ3(): Thread {
  if (thread) return thread;
  const worker = startHost();
  const ready = new Promise<boolean>((settle) => {
    worker.once("message", () => settle(true)).once("exit", () => settle(false));
  });
  worker.on("error", () => stop(worker)).unref();
  thread = { worker, ready };
  return thread;
}

async function evaluate(request: Request, budget: Limits): Promise<string> {
  budget.check();
  const { worker, ready } = startZ3();
  // A start outlives the budget. Otherwise, on a slow machine, each short budget would begin the start again.
  await budget.race(ready);
  if (!(await ready)) throw new Unfinished("Z3 did not start");
  let release = (): void => {};
  const output = new Promise<string>((resolve, reject) => {
    const fail = (): void => reject(new Unfinished("Z3 ran out of memory"));
    worker.once("message", resolve).once("exit", fail).postMessage(request);
    release = () => worker.off("message", resolve).off("exit", fail).unref();
  });
  try {
    await budget.race(output, () => stop(worker));
    // An error may have left assertions behind.
    if ((await output).replace(UNAVAILABLE, "").includes("error")) stop(worker);
    return output;
  } finally {
    release();
  }
}

export async function inTurn(commands: string, budget: Limits, isolated = false): Promise<string> {
  const turn = queue.then(() => evaluate({ commands, isolated }, budget));
  queue = turn.catch(() => {});
  await budget.race(turn);
  return (await turn).trim();
}

const CHECK = "(check-sat)";
export const checkWith = (effort: number, check: string = CHECK): string =>
  `(set-option :rlimit ${effort})${check}(set-option :rlimit 0)`;

async function decideBatch(
  scripts: readonly string[],
  budget: Limits,
  effort: number,
  check: string,
): Promise<Answer[]> {
  const commands = scripts.map((text) => `(push)\n${text}\n${checkWith(effort, check)}(pop)\n`).join("");
  const answers = (await inTurn(commands, budget)).split("\n");
  const isAnswer = (line: string): line is Answer => line === "sat" || line === "unsat" || line === "unknown";
  if (answers.length === scripts.length && answers.every(isAnswer)) return answers;
  // After an error Z3 goes on without the command, so no answer of the batch can be believed.
  throw new Unfinished(`Z3 reported: ${answers.find((line) => !isAnswer(line)) ?? "too few answers"}`);
}

/**
 * Decides each script. `effort` limits the work on one, in Z3's own deterministic units; 0 is no limit.
 * `check` is the command that asks, which may name a tactic.
 */
export async function decide(
  scripts: readonly string[],
  budget: Limits,
  effort = 0,
  check: string = CHECK,
): Promise<Answer[]> {
  const answers: Answer[] = [];
  while (answers.length < scripts.length) {
    let end = answers.length;
    for (let size = 0; end < scripts.length && size < BATCH_CHARACTERS; end++) size += scripts[end].length + 50;
    for (const answer of await decideBatch(scripts.slice(answers.length, end), budget, effort, check))
      answers.push(answer);
  }
  return answers;
}

/** Z3's units of effort in one unit of a budget's work. */
export const EFFORT_PER_WORK = 1500;
/** Where work is counted, a side condition gets the effort that the allowance leaves, but within these limits. */
const [LEAST_EFFORT, MOST_EFFORT] = [5_000_000, 80_000_000];
const [BRIEF_EFFORT, SHORT_SCRIPT] = [100_000, 20_000];

/** Z3 with a memory, so that no script is decided twice. */
export class Decider {
  readonly #known: Map<string, Answer> = new Map();

  async decide(scripts: readonly string[], budget: Limits, effort = 0): Promise<Answer[]> {
    const fresh = [...new Set(scripts)].filter((text) => (this.#known.get(text) ?? "unknown") === "unknown");
    for (const [i, answer] of (await decide(fresh, budget, effort)).entries()) this.#known.set(fresh[i], answer);
    return scripts.map((text) => this.#known.get(text) ?? "unknown");
  }

  /** Decides side conditions, up to the first that fails. Throws `OutOfWork` if a larger allowance might settle that. */
  async confirm(scripts: readonly string[], budget: Limits): Promise<Answer[]> {
    if (budget.workLeft === Number.POSITIVE_INFINITY) return this.decide(scripts, budget);
    const effort = Math.min(Math.max(Math.ceil(budget.workLeft) * EFFORT_PER_WORK, LEAST_EFFORT), MOST_EFFORT);
    // Short ones are tried briefly first, in batches. The others go one by one, so that the first hard one ends it.
    const short = scripts.filter(({ length }) => length < SHORT_SCRIPT);
    await this.decide(short, budget, BRIEF_EFFORT);
    const answers: Answer[] = [];
    for (const script of scripts) {
      const known = this.#known.get(script) ?? "unknown";
      const answer = known === "unknown" ? (await this.attempt(script, budget, effort)).answer : known;
      if (answer === "unknown") budget.spend(effort / EFFORT_PER_WORK);
      if (answer === "unknown" && effort < MOST_EFFORT) throw new OutOfWork();
      if (answers.push(answer) && answer !== "unsat") break;
    }
    return answers;
  }

  /** Decides a script in a context of its own, so that the outcome does not depend on what Z3 was asked before. */
  async attempt(script: string, budget: Limits, effort: number): Promise<Attempt> {
    // A `push` selects Z3's incremental solver, which starts sooner. The other is ten times as fast on long Boolean scripts.
    const push = script.length >= SHORT_SCRIPT && !script.includes(" Int") ? "" : "(push)";
    const text = await inTurn(`${push}\n${script}\n${checkWith(effort)}(get-info :rlimit)`, budget, true);
    const [, answer, count] = /^(sat|unsat|unknown)\s+\(:rlimit (\d+)\)$/.exec(text) ?? [];
    if (!answer) throw new Unfinished(`Z3 reported: ${text}`);
    if (answer === "unsat") this.#known.set(script, answer);
    return { answer: answer as Answer, effort: Number(count) };
  }
}
