import type { Certificate } from "../kernel/certificate.js";
import type { Budget } from "../model/budget.js";
import { InputError, Unfinished } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Source } from "../model/source.js";
import type { Profile } from "../model/strength.js";
import { startZ3 } from "../smt/solver.js";
import { adviceFor, weakItems } from "./analysis/advice.js";
import { certifyRemovals } from "./analysis/certificate.js";
import type { Explanation } from "./analysis/explain.js";
import { pruneFlat } from "./analysis/flat.js";
import { Judge, type JudgeOptions } from "./analysis/judge.js";
import { notesOn } from "./analysis/notes.js";
import { Pruning } from "./analysis/pruning.js";
import { Variants } from "./analysis/variants.js";
import { Prover } from "./steps/prover.js";
import type { ItemRef, Judged, Needed, Report, Unknown, Verdict } from "./verdict.js";
import { failsAtRoot, isImplied } from "./witness/index.js";

export interface AnalyzeOptions extends JudgeOptions {
  readonly profile: Profile;
  readonly budget: Budget;
  /** The items to judge, by index. The rest stay. */
  readonly only?: readonly number[];
  readonly keep?: readonly number[];
  /** Whether to go on to the flat constraints of the items that stay. */
  readonly pruneFlat?: boolean;
}

export interface Analysis {
  readonly report: Report;
  /** The redundant items, in the order in which they went. */
  readonly removed: number[];
  readonly before: Model;
  /** The model without the redundant items. */
  readonly after: Model;
  /** With `pruneFlat`: `after` without its redundant flat constraints. */
  readonly flat?: Model;
  readonly certificate: Certificate;
}

/** The most time, in seconds, for asking whether one item is implied, and for all that are not claimed to be. */
const IMPLIED_EACH = 1;
const IMPLIED_ALL = 4;
/** What only adds to the verdicts may take as long as they took, or this many seconds if that is more. */
const LEAST_ELABORATION = 15;

const ROOT_FAILURE: Unknown = {
  verdict: "unknown",
  cause: "root-failure",
  reason: "the model fails before any search",
};

const CHANGES_SOLUTIONS = "deleting it changes the solutions, although no domain was found from which it prunes more";

/** Runs work that only adds to a verdict, and does without it if it meets a limit. */
async function optional<T>(work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Unfinished || error instanceof InputError) return undefined;
    throw error;
  }
}

/** Where an item is covered by one that went later, names what covers that one instead. */
function resolved(explanations: ReadonlyMap<number, Explanation>): Map<number, Explanation> {
  const final = new Map<number, Explanation>();
  for (const [item, own] of [...explanations].reverse()) {
    const channels = own.through.every((other) => explanations.has(other)) ? own.through : [];
    const later = [...own.coveredBy, ...channels].flatMap((other) => final.get(other) ?? []);
    const staying = (field: "coveredBy" | "through"): number[] =>
      [...new Set([own, ...later].flatMap((explanation) => explanation[field]))].filter(
        (other) => !explanations.has(other),
      );
    const through = staying("through");
    final.set(item, { ...own, coveredBy: staying("coveredBy").filter((other) => !through.includes(other)), through });
  }
  return final;
}

/** Adds to the items that stay whether they are implied, and what annotation would let them go. */
async function elaborate(
  pruning: Pruning,
  verdicts: Map<number, Needed | Unknown>,
  refer: (item: number) => ItemRef,
  budget: Budget,
): Promise<void> {
  const { items } = pruning.variants.source;
  const quick = budget.slice(Math.min(IMPLIED_ALL, budget.secondsLeft / 2));
  const order = [...verdicts].sort(
    ([a], [b]) => Number(items[b].claimedImplied ?? 0) - Number(items[a].claimedImplied ?? 0),
  );
  // No annotation lets an item go that changes the solutions.
  const essential = new Set<number>();
  for (const [i, [item, verdict]] of order.entries()) {
    if (verdict.verdict === "unknown" && verdict.cause !== "size" && verdict.cause !== "strength") continue;
    const share = items[item].claimedImplied
      ? budget.slice(IMPLIED_EACH)
      : quick.slice(Math.min(IMPLIED_EACH, (2 * quick.secondsLeft) / (order.length - i)));
    const ask = async (): Promise<boolean | undefined> =>
      isImplied(pruning.model, await pruning.without([item], share), share);
    const known = verdict.verdict === "needed" && verdict.witness.confirmedBy === "solution";
    const implied = known ? false : share.expired ? undefined : await optional(ask);
    if (implied === undefined) continue;
    if (!implied) essential.add(item);
    if (verdict.verdict === "needed") verdicts.set(item, { ...verdict, implied });
    else if (!implied) verdicts.set(item, { ...verdict, reason: CHANGES_SOLUTIONS });
  }
  const weak = weakItems(pruning);
  const hopeful = [...verdicts].filter(([item]) => weak.size > +weak.has(item) && !essential.has(item));
  for (const [i, [item, verdict]] of hopeful.entries()) {
    if (budget.expired) return;
    const share = budget.slice((2 * budget.secondsLeft) / (hopeful.length - i + 1));
    const annotate = await optional(() => adviceFor(pruning, item, weak, share));
    if (annotate) verdicts.set(item, { ...verdict, advice: { annotate: annotate.map(refer) } });
  }
}

/** Judges the items of a source. Throws `Unfinished` only if a limit is met before there is a flat model. */
export async function analyzeSource(source: Source, options: AnalyzeOptions): Promise<Analysis> {
  const { profile, budget } = options;
  const began = performance.now();
  const kept = new Set(options.keep);
  const asked = new Set([...(options.only ?? source.items.keys())].filter((item) => !kept.has(item)));
  const variants = new Variants(source);
  const before = await variants.flatten({}, budget);
  const pruning = new Pruning(variants, profile, new Prover(), before);
  const refer = (item: number): ItemRef => {
    const { name, file, line } = source.items[item];
    return { name, file, line };
  };

  const fails = failsAtRoot(before, profile);
  const staying = new Map<number, Needed | Unknown>(fails ? Array.from(asked, (item) => [item, ROOT_FAILURE]) : []);
  let flat = options.pruneFlat ? before : undefined;
  if (!fails) {
    startZ3();
    const judge = new Judge(pruning, [...asked], options);
    await judge.run(flat ? budget.slice(budget.secondsLeft * 0.7) : budget);
    for (const [item, entry] of judge.cases) {
      staying.set(item, entry.witness ? { verdict: "needed", witness: entry.witness.found } : judge.doubt(entry));
    }
    const isKept = (item: number | undefined): boolean =>
      item === undefined ? options.only !== undefined : !asked.has(item);
    flat &&= await pruneFlat(pruning, isKept, budget.slice(budget.secondsLeft * 0.8));
    const spent = (performance.now() - began) / 1000;
    await elaborate(pruning, staying, refer, budget.slice(Math.max(LEAST_ELABORATION, spent)));
  }

  const explanations = resolved(new Map(pruning.removals.map(({ item, explain }) => [item, explain()])));
  const verdictOf = (item: number): Verdict => {
    const explanation = explanations.get(item);
    if (!explanation) return staying.get(item) as Verdict;
    const { by, coveredBy, through, proof } = explanation;
    return { verdict: "redundant", by, coveredBy: coveredBy.map(refer), through: through.map(refer), proof };
  };
  const total = before.constraints.length;
  const report: Report = {
    profile,
    failsAtRoot: fails,
    constraints: [...asked]
      .sort((a, b) => a - b)
      .map((index): Judged => ({ ...source.items[index], index, ...verdictOf(index) })),
    notes: pruning.removals.length === 0 ? [] : notesOn(pruning.model, source.items, profile),
    ...(flat && { flat: { removed: Math.max(0, total - flat.constraints.length), total } }),
  };
  let certificate: Certificate | undefined;
  return {
    report,
    removed: pruning.removed,
    before,
    after: pruning.model,
    flat,
    get certificate(): Certificate {
      certificate ??= certifyRemovals([pruning], (item) => explanations.get(item)?.by ?? []);
      return certificate;
    },
  };
}
