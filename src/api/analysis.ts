import type { Budget } from "../model/budget.js";
import { OutOfTime, Unfinished } from "../model/errors.js";
import type { Source } from "../model/source.js";
import type { Profile } from "../model/strength.js";
import type { analyzeSource } from "../prover/analyze.js";
import type { Judged, Progress, Report } from "../prover/verdict.js";
import { oracleFor } from "./oracle.js";

interface Request {
  readonly profile: Profile;
  readonly budget: Budget;
  readonly only?: number[];
  readonly keep?: number[];
  readonly marked?: boolean;
  readonly pruneFlat?: boolean;
  readonly onProgress?: (progress: Progress) => void;
}

/** `stopped` stands in for the models and the certificate if a limit was met before there was a flat model. */
export type Finding =
  Awaited<ReturnType<typeof analyzeSource>> | { readonly report: Report; readonly stopped: Unfinished };

/** An analysis always has a report: what a limit leaves undecided is `unknown`. */
export async function judge(source: Source, request: Request): Promise<Finding> {
  const { profile, keep = [] } = request;
  const isMarked = (index: number): boolean => source.items[index].claimedImplied === true;
  const only = request.marked ? (request.only ?? [...source.items.keys()]).filter(isMarked) : request.only;
  const [{ analyzeSource }, oracle] = await Promise.all([import("../prover/analyze.js"), oracleFor(profile)]);
  try {
    return await analyzeSource(source, { ...request, only, oracle });
  } catch (error) {
    if (!(error instanceof Unfinished)) throw error;
    const cause = error instanceof OutOfTime ? "time" : "size";
    const constraints = (only ?? [...source.items.keys()])
      .filter((index) => !keep.includes(index))
      .map((index): Judged => ({ ...source.items[index], index, verdict: "unknown", reason: error.message, cause }));
    return { report: { profile, failsAtRoot: false, constraints, notes: [] }, stopped: error };
  }
}

/** Loads what `judge` will need. */
export async function warmUp(): Promise<void> {
  (await import("../smt/solver.js")).startZ3();
  await import("../prover/analyze.js");
}
