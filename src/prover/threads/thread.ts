/** The program of a thread that seeks witnesses. */
import { parentPort } from "node:worker_threads";
import { delegateRuns, type Outcome } from "../../minizinc/compiler.js";
import { Budget } from "../../model/budget.js";
import { OutOfTime, Unfinished } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { solverOf } from "../../solvers/index.js";
import { withoutConstraints } from "../witness/components.js";
import { findWitness } from "../witness/index.js";
import type { FromThread, Search, ToThread } from "./messages.js";

const send = (message: FromThread): void => parentPort?.postMessage(message);
const runs = new Map<number, (outcome: Outcome | string) => void>();
let runCount = 0;
let strong: Model;

async function search({ options, asksOracle, seconds, ...models }: Search): Promise<FromThread> {
  strong = models.strong ?? strong;
  const off = new Set("variables" in models.weak ? [] : models.weak);
  const weak = "variables" in models.weak ? models.weak : withoutConstraints(strong, (_, i) => off.has(i));
  try {
    const oracle = asksOracle ? await solverOf(options.profile).oracle() : undefined;
    const witness = await findWitness(strong, weak, { ...options, oracle, budget: Budget.of(seconds) });
    return { kind: "searched", witness };
  } catch (error) {
    if (error instanceof Unfinished)
      return { kind: error instanceof OutOfTime ? "time" : "limit", message: error.message };
    return { kind: "fault", message: error instanceof Error ? (error.stack ?? error.message) : String(error) };
  }
}

delegateRuns(async (job) => {
  const id = runCount++;
  send({ kind: "run", id, job });
  const outcome = await new Promise<Outcome | string>((settle) => runs.set(id, settle));
  runs.delete(id);
  if (typeof outcome === "string") throw new Unfinished(outcome);
  return outcome;
});

parentPort?.on("message", async (message: ToThread) => {
  if (message.kind === "ran") runs.get(message.id)?.(message.outcome);
  else send(await search(message));
});
send({ kind: "ready" });
