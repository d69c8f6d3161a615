import type { Certificate } from "../audit/certificate.js";
import type { ImpliedEntry } from "../audit/implied/schema.js";
import type { Budget } from "../model/budget.js";
import type { Model } from "../model/model.js";
import { instancesAmong, type Scenario, type Source } from "../model/source.js";
import type { Profile } from "../model/strength.js";
import { startZ3 } from "../smt/solver.js";
import { withLibraries } from "../solvers/libraries.js";
import { addAdvice } from "./analysis/advice.js";
import { AllDataProver } from "./analysis/all-data.js";
import { certifyRemovals } from "./analysis/certificate.js";
import { withCovers } from "./analysis/covers.js";
import { addImplied } from "./analysis/elaborate.js";
import { pruneFlat } from "./analysis/flat.js";
import { ofFailingModel, type Request, recalled, searched } from "./analysis/judgement.js";
import { compareReleases } from "./analysis/releases.js";
import { explanationsOf, referTo, verdictsAndNotes } from "./analysis/report.js";
import type { JudgeOptions } from "./analysis/schedule/judge.js";
import { Variants } from "./analysis/variants.js";
import { recordForNextEdit } from "./cache/before-edit.js";
import { recordRun } from "./cache/earlier-run.js";
import type { Report } from "./verdict.js";
import { failsAtRoot } from "./witness/index.js";

export interface AnalyzeOptions extends JudgeOptions {
  readonly profile: Profile;
  readonly budget: Budget;
  /** The items to judge, by index. The rest stay. */
  readonly only?: readonly number[];
  readonly keep?: readonly number[];
  /** Whether to go on to the flat constraints of the items that stay. */
  readonly pruneFlat?: boolean;
  /** Leaves out what only adds to a verdict: the other releases, data that needs an item, implication and advice. */
  readonly verdictsOnly?: boolean;
  /** The certificate is wanted, so a proof for all data is not to replace the proof for the instance. */
  readonly provesInstance?: boolean;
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
  /** The clock ended the judging. That happens a little before the time is up, to leave some for the report. */
  readonly isCutShort?: boolean;
}

/** The work that is allowed for each thing that only adds to the verdicts. */
const WORK = { counterexamples: 6000, advice: 15_000, covers: 4000 } as const;
/** The shares of the time that judging may take, if flat constraints are to be pruned afterwards and if not. */
const JUDGING_SHARE = { beforeFlat: 0.7, alone: 0.99 } as const;

/**
 * The report cannot be cut short, and the work takes a moment to stop. So it stops earlier by this share of the time,
 * and by this much for each item that the report lists.
 */
export const RESERVE = { share: 0.015, secondsPerItem: 50e-6 } as const;

/** The first instance that fails before any search, if one does. Bad data in any of them is an `InputError`. */
async function failingInstance(source: Source, profile: Profile, budget: Budget): Promise<Scenario | undefined> {
  const instances = instancesAmong(source.scenarios);
  const models = await Promise.all(instances.map((scenario) => source.flatten({ scenario }, budget)));
  return instances.find((_, i) => failsAtRoot(models[i], profile, budget));
}

/** Judges the items of a source. Throws `Unfinished` only if a limit is met before there is a flat model. */
export async function analyzeSource(given: Source, whole: AnalyzeOptions): Promise<Analysis> {
  const budget = whole.budget.slice(
    Math.max(0, whole.budget.secondsLeft * (1 - RESERVE.share) - RESERVE.secondsPerItem * given.items.length),
  );
  const options = { ...whole, budget };
  const { profile } = options;
  const elaborates = !options.verdictsOnly && !options.deletionsOnly && !given.unrepeatable;
  const source = await withLibraries(given, profile, budget);
  const kept = new Set(options.keep);
  const asked = new Set([...(options.only ?? source.items.keys())].filter((item) => !kept.has(item)));
  const variants = new Variants(source);
  const before = await variants.flatten({}, budget);
  const failing = await failingInstance(source, profile, budget);
  if (!failing) startZ3();

  const general = new AllDataProver(source, instancesAmong(source.scenarios), profile);
  const mayShortcut = !options.pruneFlat && !options.provesInstance;
  const request: Request = { ...options, variants, asked, before, general, elaborates, mayShortcut };
  const share = options.pruneFlat ? JUDGING_SHARE.beforeFlat : JUDGING_SHARE.alone;
  const judgement = failing
    ? ofFailingModel(request)
    : ((await recalled(request, budget)) ?? (await searched(request, share, budget)));
  const { pruning, scopes, marked, isCutShort, goneAtFirst } = judgement;
  const isKept = (item: number | undefined): boolean =>
    item === undefined ? options.only !== undefined : !asked.has(item);
  let flat = options.pruneFlat ? before : undefined;
  if (!failing) flat &&= await pruneFlat(pruning.first, isKept, budget);

  const staying = new Map(judgement.staying);
  let implied: readonly ImpliedEntry[] = [];
  if (!failing && elaborates) {
    const open = [...staying.keys()].filter((item) => staying.get(item)?.verdict === "unknown");
    await compareReleases(pruning, staying, budget);
    for (const item of open) if (staying.get(item)?.verdict === "needed") options.onDecided?.(item, "needed");
    implied = await addImplied(pruning, staying, budget, marked);
    if (!budget.expired) await scopes.seekCounterexamples(given, budget.allowing(WORK.counterexamples));
    if (!budget.expired)
      await addAdvice(pruning, staying, (item) => referTo(source, item), budget.allowing(WORK.advice));
  }

  const explained = judgement.explanations ?? explanationsOf(pruning, general);
  const forAllData = pruning.gone.filter((item) => scopes.of(item).allData);
  if (goneAtFirst && !flat) {
    const outcome = { pruning, staying: judgement.staying, explanations: explained, goneAtFirst };
    await recordRun(request, outcome, forAllData, budget);
  }
  if (elaborates && !failing) {
    const unconditional = forAllData.filter((item) => !scopes.of(item).provided);
    recordForNextEdit(source, profile, unconditional, budget);
  }
  const explanations = await withCovers(
    explained,
    pruning.first,
    elaborates ? budget.allowing(WORK.covers) : budget.slice(0),
  );
  const { constraints, notes } = verdictsAndNotes(pruning, explanations, staying, scopes);
  const instances = pruning.instances.flatMap(({ instance }) => instance ?? []);
  const total = before.constraints.length;
  const report: Report = {
    profile,
    failsAtRoot: failing !== undefined,
    ...(instances.length > 0 && { instances }),
    constraints,
    notes: [...(failing?.instance ? [`The instance that fails is ${failing.instance}.`] : []), ...notes],
    ...(flat && { flat: { removed: Math.max(0, total - flat.constraints.length), total } }),
  };
  let certificate: Certificate | undefined;
  return {
    report,
    removed: pruning.gone,
    before,
    after: pruning.first.model,
    flat,
    isCutShort,
    get certificate(): Certificate {
      certificate ??= {
        ...certifyRemovals(pruning.all, (item) => explanations.get(item)?.by ?? [], {
          allData: scopes.proofs.map(({ theorem }) => theorem),
        }),
        ...(implied.length > 0 && { implied }),
      };
      return certificate;
    },
  };
}
