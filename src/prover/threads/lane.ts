import { Worker } from "node:worker_threads";
import { runMiniZinc } from "../../minizinc/compiler.js";
import type { Budget } from "../../model/budget.js";
import { OutOfTime, Unfinished } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { Witness } from "../verdict.js";
import { compare } from "../witness/comparison.js";
import type { WitnessOptions } from "../witness/find.js";
import { findWitness } from "../witness/index.js";
import type { FromThread, ToThread } from "./messages.js";

/** A place where one search runs at a time. */
export interface Lane {
  readonly isUsable: boolean;
  search(strong: Model, weak: Model, options: WitnessOptions): Promise<Witness | undefined>;
}

/** A worker thread that seeks witnesses. It does not keep the process alive while it is idle. */
export class Thread implements Lane {
  private readonly worker: Worker = new Worker(new URL("./thread.js", import.meta.url), { execArgv: [] });
  private strong: WeakRef<Model> | undefined;
  private current: { readonly budget: Budget; settle(reply: FromThread | undefined): void } | undefined;
  isUsable: boolean = true;

  constructor(private readonly onReady: (thread: Thread) => void) {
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
    if (message.kind === "ready") this.onReady(this);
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
    void this.worker.terminate();
  }
}
