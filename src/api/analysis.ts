import type { Budget } from "../model/budget.js";
import { OutOfTime, Unfinished } from "../model/errors.js";
import type { Source } from "../model/source.js";
import type { Profile } from "../model/strength.js";
import type { analyzeSource } from "../prover/analyze.js";
import type { Judged, Progress, Report } from "../prover/verdict.js";
import { mentionByLine } from "../report/labels.js";
import { list } from "../report/words.js";
import type { EarlyVerdict } from "./early-verdict.js";
import { oracleFor } from "./oracle.js";

interface Request {
  readonly profile: Profile;
  readonly budget: Budget;
  readonly only?: number[];
  readonly keep?: number[];
  readonly marked?: boolean;
  readonly deletionsOnly?: boolean;
  readonly likelyOnly?: boolean;
  readonly pruneFlat?: boolean;
  readonly provesInstance?: boolean;
  /** Whether to go on to the conjuncts of the items that stay. */
  readonly conjuncts?: boolean;
  /** Whether to use the cache on disk, or its folder. */
  readonly cache?: boolean | string;
  readonly onProgress?: (progress: Progress) => void;
  readonly onVerdict?: (verdict: EarlyVerdict) => void;
}

/** `stopped` stands in for the models and the certificate if a limit was met before there was a flat model. */
export type Finding =
  Awaited<ReturnType<typeof analyzeSource>> | { readonly report: Report; readonly stopped: Unfinished };

/** An analysis always has a report: what a limit leaves undecided is `unknown`. */
export async function judge(source: Source, request: Request): Promise<Finding> {
  const { profile, onProgress, provesInstance } = request;
  const commented = [...source.items.keys()].filter((index) => source.items[index].kept);
  const keep = [...new Set([...(request.keep ?? []), ...commented])];
  const [names, printing] = [undefined, true].map((prints) =>
    list(source.items.filter((item) => item.kept && item.prints === prints).map(mentionByLine), 8),
  );
  const notes = [
    ...(source.notes ?? []),
    ...(names ? [`Not judged, since \`% propcert: keep\` keeps it: ${names}.`] : []),
    ...(printing ? [`Not judged, since it adds to the output: ${printing}.`] : []),
  ];
  const isMarked = (index: number): boolean => source.items[index].claimedImplied === true;
  const only = request.marked ? (request.only ?? [...source.items.keys()]).filter(isMarked) : request.only;
  const [{ analyzeSource }, oracle] = await Promise.all([import("../prover/analyze.js"), oracleFor(profile)]);
  const onDecided = (index: number, verdict: EarlyVerdict["verdict"]): void => {
    const { name, file, line, column } = source.items[index];
    request.onVerdict?.({ index, name, file, line, column, verdict });
  };
  const memory = request.cache ? (await import("../prover/cache/disk.js")).openMemory(request.cache) : undefined;
  const budget = request.budget.withMemory(memory);
  try {
    let found = await analyzeSource(source, { ...request, budget, only, keep, oracle, onDecided });
    if (request.conjuncts) {
      const { withConjuncts } = await import("../prover/conjuncts/index.js");
      found = await withConjuncts(source, found, { profile, budget, onProgress, provesInstance });
    }
    // A copy would write the certificate, which few callers want.
    return Object.assign(found, { report: { ...found.report, notes: [...found.report.notes, ...notes] } });
  } catch (error) {
    if (!(error instanceof Unfinished)) throw error;
    const cause = error instanceof OutOfTime ? "time" : "size";
    const constraints = (only ?? [...source.items.keys()])
      .filter((index) => !keep.includes(index))
      .map((index): Judged => ({ ...source.items[index], index, verdict: "unknown", reason: error.message, cause }));
    return { report: { profile, failsAtRoot: false, constraints, notes }, stopped: error };
  }
}

/** Loads what `judge` will need. */
export async function warmUp(): Promise<void> {
  (await import("../smt/solver.js")).startZ3();
  await import("../prover/analyze.js");
}
