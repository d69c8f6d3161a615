import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { runMiniZinc } from "../../minizinc/compiler.js";
import type { Budget } from "../../model/budget.js";
import { OutOfTime, Unfinished } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { solverOf } from "../../solvers/index.js";
import type { Witness } from "../verdict.js";
import { compare } from "../witness/comparison.js";
import type { WitnessOptions } from "../witness/find.js";
import { findWitness } from "../witness/index.js";
import type { FromThread, ToThread } from "./messages.js";

/** A thread must load and warm its own engine, so one is started only each time that searches have waited this long. */
const PATIENCE_MS = 1200;
/** Each thread holds its own engines. Their models have at most this many constraints together. */
const MOST_HELD = 100_000;

/** A place where one search runs at a time. */
interface Lane {
  readonly isUsable: boolean;
  search(strong: Model, weak: Model, options: WitnessOptions): Promise<Witness | undefined>;
}

class Thread implements Lane {
  private readonly worker: Worker = new Worker(new URL("./thread.js", import.meta.url), { execArgv: [] });
  private strong: WeakRef<Model> | undefined;
  private current: { readonly budget: Budget; settle(reply: FromThread | undefined): void } | undefined;
  isUsable: boolean = true;

  constructor() {
    const lost = (): void => {
      this.isUsable = false;
      this.current?.settle(undefined);
    };
    this.worker.on("error", lost).on("exit", lost);
    this.worker.on("message", (message: FromThread) => this.receive(message)).unref();
  }

  async search(strong: Model, weak: Model, options: WitnessOptions): Promise<Witness | undefined> {
    const { budget, oracle, ...plain } = options;
    const replied = new Promise<FromThread | undefined>((settle) => {
      this.current = { budget, settle };
    });
    this.send({
      kind: "search",
      strong: this.strong?.deref() === strong ? undefined : strong,
      weak: (weak.variables === strong.variables && compare(strong, weak, plain.profile).off) || weak,
      options: plain,
      asksOracle: oracle !== undefined,
      seconds: budget.secondsLeft,
    });
    this.strong = new WeakRef(strong);
    const reply = await budget.race(replied, () => this.stop());
    this.current = undefined;
    if (reply?.kind === "time") throw new OutOfTime();
    if (reply?.kind === "limit") throw new Unfinished(reply.message);
    if (reply?.kind === "fault") throw new Error(reply.message);
    // A thread that died, as for want of memory, must not change the verdict.
    return reply?.kind === "searched" ? reply.witness : findWitness(strong, weak, options);
  }

  private receive(message: FromThread): void {
    if (message.kind === "ready") release(this);
    else if (message.kind !== "run") this.current?.settle(message);
    else if (this.current) {
      const answer = runMiniZinc(message.job, this.current.budget).catch((error: Error) => String(error?.message));
      void answer.then((outcome) => this.send({ kind: "ran", id: message.id, outcome }));
    }
  }

  private send(message: ToThread): void {
    this.worker.postMessage(message);
  }

  private stop(): void {
    this.isUsable = false;
    started--;
    void this.worker.terminate();
  }
}

const MAIN: Lane = { isUsable: true, search: findWitness };
const idle: Lane[] = [MAIN];
const waiting = new Set<(lane: Lane) => void>();
let started = 0;
let waitedMs = 0;

function release(lane: Lane): void {
  if (!lane.isUsable) return;
  const [next] = waiting;
  if (waiting.delete(next)) next(lane);
  else idle.push(lane);
}

async function take(size: number, budget: Budget): Promise<Lane> {
  for (let lane = idle.pop(); lane; lane = idle.pop()) if (lane.isUsable) return lane;
  let grant = (_: Lane): void => {};
  const turn = new Promise<Lane>((resolve) => {
    grant = resolve;
  });
  waiting.add(grant);
  let last = performance.now();
  const watch = setInterval(() => {
    waitedMs += (performance.now() - last) / Math.max(1, waiting.size);
    last = performance.now();
    if (waitedMs < PATIENCE_MS || started >= Math.min(availableParallelism() - 1, Math.floor(MOST_HELD / size))) return;
    [started, waitedMs] = [started + 1, 0];
    new Thread();
  }, 50);
  try {
    return await budget.race(turn);
  } catch (error) {
    if (!waiting.delete(grant)) release(await turn);
    throw error;
  } finally {
    clearInterval(watch);
  }
}

/** As `findWitness`, with the same result. Calls may overlap, and then run on several cores if that pays. */
export async function findWitnessOnAnyCore(
  strong: Model,
  weak: Model,
  options: WitnessOptions,
): Promise<Witness | undefined> {
  const { oracle, profile, budget } = options;
  // A thread can make the profile's own oracle, and no other.
  if (oracle && oracle.name !== (await solverOf(profile).oracle())?.name) return findWitness(strong, weak, options);
  const lane = await take(strong.constraints.length, budget);
  try {
    return await lane.search(strong, weak, options);
  } finally {
    release(lane);
  }
}
