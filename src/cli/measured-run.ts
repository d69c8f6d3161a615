// The entry point of a process that solves one model for `analyze --measure`.
import { peakMegabytes } from "../engine/memory.js";
import { Budget } from "../model/budget.js";
import type { Model } from "../model/model.js";
import type { Profile } from "../model/strength.js";
import type { Run } from "../report/measurement.js";
import { cleanUpOnSignals } from "./signals.js";

export interface Job {
  readonly model: Model;
  readonly solver: string;
  readonly profile: Profile;
  readonly all: boolean;
  readonly seconds: number;
  readonly nodeLimit?: number;
}

export type Reply = Run | { readonly failed: string };

async function solve({ model, solver, profile, all, seconds, nodeLimit }: Job): Promise<Run> {
  const budget = Budget.of(seconds);
  const isFinished = (status: string): boolean =>
    status === "satisfied" ? !all && model.goal.kind === "satisfy" : status !== "unknown";
  if (solver === "builtin") {
    const { solveModel } = await import("../engine/solve.js");
    const propagation = profile === "ideal" ? "domain" : "native";
    const { status, statistics } = await solveModel(model, { all, propagation, nodeLimit, budget });
    const { solutions, nodes, failures, propagations, initTime, solveTime } = statistics;
    return {
      finished: isFinished(status),
      solutions,
      nodes,
      failures,
      propagations,
      seconds: initTime + solveTime,
      megabytes: peakMegabytes(),
    };
  }
  const { runGecode } = await import("../solvers/gecode/run.js");
  const began = performance.now();
  const options = { solver, all, nodeLimit, budget, onSolution: () => {} };
  const { status, solutionCount, statistics } = await runGecode(model, options);
  const { nodes, failures, propagations, initTime = 0, solveTime } = statistics;
  return {
    finished: isFinished(status),
    solutions: solutionCount,
    nodes,
    failures,
    propagations,
    seconds: solveTime === undefined ? (performance.now() - began) / 1000 : initTime + solveTime,
    // Only the embedded Gecode runs within this process.
    megabytes: solver === "gecode" ? peakMegabytes() : undefined,
  };
}

cleanUpOnSignals();
process.on("disconnect", () => process.exit());
process.on("message", async (job: Job) => {
  const reply: Reply = await solve(job).catch(({ message }: Error) => ({ failed: message }));
  process.send?.(reply);
});
