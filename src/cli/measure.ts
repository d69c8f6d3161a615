import { fork } from "node:child_process";
import type { Budget } from "../model/budget.js";
import { Unfinished } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Measurement, Run } from "../report/measurement.js";
import type { Job, Reply } from "./measured-run.js";

/** What a process may take beyond its solver's time limit, to start and to report. */
const OVERHEAD_SECONDS = 1;

/** A process for each run: neither inherits the other's memory or compiled code. */
async function run(job: Job, budget: Budget): Promise<Run> {
  const child = fork(new URL("./measured-run.js", import.meta.url), {
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  const replied = new Promise<Reply>((resolve) => {
    child.once("message", resolve);
    child.on("error", ({ message }) => resolve({ failed: message }));
    child.once("close", () => resolve({ failed: "the solver's process ended without a result" }));
  });
  try {
    child.send(job);
    const reply = await budget.race(replied);
    if ("failed" in reply) throw new Unfinished(reply.failed);
    return reply;
  } finally {
    child.kill();
  }
}

/** If time stops the original early, the pruned model is run to the same node. */
export async function measure(
  before: Model,
  after: Model,
  setting: Pick<Job, "solver" | "profile" | "all">,
  budget: Budget,
): Promise<Measurement> {
  const share = (runs: number): number => Math.max(0.1, budget.secondsLeft / runs - OVERHEAD_SECONDS);
  const original = await run({ ...setting, model: before, seconds: share(2) }, budget);
  const nodeLimit = original.finished ? undefined : original.nodes;
  const pruned = await run({ ...setting, model: after, seconds: share(1), nodeLimit }, budget);
  return { solver: setting.solver, original, pruned };
}
