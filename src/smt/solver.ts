import type { Worker } from "node:worker_threads";
import type { Budget } from "../model/budget.js";
import { OutOfWork, Unfinished } from "../model/errors.js";
import { type Request, startHost } from "./host.js";

export type Answer = "sat" | "unsat" | "unknown";

const BATCH_CHARACTERS = 200_000;
/** What Z3 says when it is asked for a core or a model that its last answer did not give. That leaves nothing behind. */
const UNAVAILABLE = /\(error "[^"]*(unsat core|model) is not available"\)/g;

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

async function evaluate(request: Request, budget: Budget): Promise<string> {
  budget.check();
  const { worker, ready } = startZ3();
  // A start outlives the budget. Otherwise, on a slow machine, each short budget would begin the start again.
  if (!(await budget.race(ready))) throw new Unfinished("Z3 did not start");
  let release = (): void => {};
  const output = new Promise<string>((resolve, reject) => {
    const fail = (): void => reject(new Unfinished("Z3 ran out of memory"));
    worker.once("message", resolve).once("exit", fail).postMessage(request);
    release = () => worker.off("message", resolve).off("exit", fail).unref();
  });
  try {
    const text = await budget.race(output, () => stop(worker));
    // An error may have left assertions behind.
    if (text.replace(UNAVAILABLE, "").includes("error")) stop(worker);
    return text;
  } finally {
    release();
  }
}

async function inTurn(commands: string, budget: Budget, isolated = false): Promise<string> {
  const turn = queue.then(() => evaluate({ commands, isolated }, budget));
  queue = turn.catch(() => {});
  return (await budget.race(turn)).trim();
}

const CHECK = "(check-sat)";
const checkWith = (effort: number, check = CHECK): string =>
  `(set-option :rlimit ${effort})${check}(set-option :rlimit 0)`;

/**
 * Decides a script and then puts a question, `(get-unsat-core)` or `(get-value ...)`. The reply is empty if the answer
 * gives none. It is for searches: no proof rests on it.
 */
export async function inquire(
  script: string,
  question: string,
  budget: Budget,
  effort: number,
): Promise<{ answer: Answer; reply: string }> {
  const text = await inTurn(`(push)\n${script}\n${checkWith(effort)}${question}(pop)\n`, budget);
  const [first, ...rest] = text.replace(UNAVAILABLE, "").split("\n");
  const isSound = (first === "sat" || first === "unsat") && !rest.some((line) => line.startsWith("(error"));
  return isSound ? { answer: first, reply: rest.join(" ") } : { answer: "unknown", reply: "" };
}

/** These suit small linear scripts with many functions. Options are global, so each is set back to its default. */
const LINEAR_OPTIONS = "(set-option :smt.arith.solver 2)(set-option :smt.relevancy 0)";
const DEFAULT_OPTIONS = "(set-option :smt.arith.solver 6)(set-option :smt.relevancy 2)";

export interface Outcome {
  readonly answer: Answer;
  /** If it is unsatisfiable: the names of assertions that are so together with the unnamed ones. */
  readonly core: readonly string[];
  /** The work that it took, in Z3's own units. */
  readonly effort: number;
}

/** Decides a script of linear arithmetic with functions. The outcome does not depend on what Z3 was asked before. */
export async function decideAlone(script: string, budget: Budget, effort: number): Promise<Outcome> {
  const options = `(set-option :produce-unsat-cores true)${LINEAR_OPTIONS}`;
  const commands = `${options}(push)\n${script}\n${checkWith(effort)}(get-info :rlimit)(get-unsat-core)${DEFAULT_OPTIONS}`;
  const text = (await inTurn(commands, budget, true)).replace(UNAVAILABLE, "");
  const [, answer, count, core = ""] =
    /^(sat|unsat|unknown)\s+\(:rlimit (\d+)\)\s*(?:\(([\w\s]*)\))?$/.exec(text) ?? [];
  if (!answer) throw new Unfinished(`Z3 reported: ${text}`);
  return { answer: answer as Answer, core: core.match(/\w+/g) ?? [], effort: Number(count) };
}

async function decideBatch(
  scripts: readonly string[],
  budget: Budget,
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
  budget: Budget,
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

  async decide(scripts: readonly string[], budget: Budget, effort = 0): Promise<Answer[]> {
    const fresh = [...new Set(scripts)].filter((text) => (this.#known.get(text) ?? "unknown") === "unknown");
    for (const [i, answer] of (await decide(fresh, budget, effort)).entries()) this.#known.set(fresh[i], answer);
    return scripts.map((text) => this.#known.get(text) ?? "unknown");
  }

  /** Decides side conditions, up to the first that fails. Throws `OutOfWork` if a larger allowance might settle that. */
  async confirm(scripts: readonly string[], budget: Budget): Promise<Answer[]> {
    if (budget.workLeft === Number.POSITIVE_INFINITY) return this.decide(scripts, budget);
    const effort = Math.min(Math.max(Math.ceil(budget.workLeft) * EFFORT_PER_WORK, LEAST_EFFORT), MOST_EFFORT);
    // Short ones are tried briefly first, in batches. The others go one by one, so that the first hard one ends it.
    await this.decide(
      scripts.filter(({ length }) => length < SHORT_SCRIPT),
      budget,
      BRIEF_EFFORT,
    );
    const answers: Answer[] = [];
    for (const script of scripts) {
      const known = this.#known.get(script) ?? "unknown";
      const answer = known === "unknown" ? (await this.attempt(script, budget, effort)).answer : known;
      if (answer === "unknown" && effort < MOST_EFFORT) throw new OutOfWork();
      if (answers.push(answer) && answer !== "unsat") break;
    }
    return answers;
  }

  /** Decides a script in a context of its own, so that the outcome does not depend on what Z3 was asked before. */
  async attempt(script: string, budget: Budget, effort: number): Promise<Attempt> {
    // A `push` selects Z3's incremental solver, which starts sooner. The other is ten times as fast on long Boolean scripts.
    const push = script.length >= SHORT_SCRIPT && !script.includes(" Int") ? "" : "(push)";
    const text = await inTurn(`${push}\n${script}\n${checkWith(effort)}(get-info :rlimit)`, budget, true);
    const [, answer, count] = /^(sat|unsat|unknown)\s+\(:rlimit (\d+)\)$/.exec(text) ?? [];
    if (!answer) throw new Unfinished(`Z3 reported: ${text}`);
    if (answer === "unsat") this.#known.set(script, answer);
    return { answer: answer as Answer, effort: Number(count) };
  }
}

export type Attempt = Pick<Outcome, "answer" | "effort">;
