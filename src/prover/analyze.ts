import type { Certificate } from "../audit/certificate.js";
import type { ImpliedEntry } from "../audit/implied/schema.js";
import type { Budget } from "../model/budget.js";
import type { Model } from "../model/model.js";
import type { Scenario, Source } from "../model/source.js";
import type { Profile } from "../model/strength.js";
import { startZ3 } from "../smt/solver.js";
import { withLibraries } from "../solvers/libraries.js";
import { AllDataProver } from "./analysis/all-data.js";
import { certifyRemovals } from "./analysis/certificate.js";
import { withCovers } from "./analysis/covers.js";
import { addAdvice, addImplied } from "./analysis/elaborate.js";
import { pruneFlat } from "./analysis/flat.js";
import { instancesAmong, JointPruning } from "./analysis/joint-pruning.js";
import { Judge, type JudgeOptions } from "./analysis/judge.js";
import { Pruning } from "./analysis/pruning.js";
import { compareReleases } from "./analysis/releases.js";
import { explanationsOf, referTo, verdictsAndNotes } from "./analysis/report.js";
import { Scopes } from "./analysis/scope.js";
import { provedWithoutInstance } from "./analysis/shortcut.js";
import { Variants } from "./analysis/variants.js";
import { Prover } from "./steps/prover.js";
import type { Needed, Report, Unknown } from "./verdict.js";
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

/** What only adds to the verdicts may take as long as they took, or this many seconds if that is more. */
const LEAST_ELABORATION = 15;
const COUNTEREXAMPLE_SECONDS = 10;
const COVER_SECONDS = 5;

const ROOT_FAILURE: Unknown = {
  verdict: "unknown",
  cause: "root-failure",
  reason: "the model fails before any search",
};

/** The first instance that fails before any search, if one does. Bad data in any of them is an `InputError`. */
async function failingInstance(source: Source, profile: Profile, budget: Budget): Promise<Scenario | undefined> {
  const instances = instancesAmong(source.scenarios);
  const models = await Promise.all(instances.map((scenario) => source.flatten({ scenario }, budget)));
  return instances.find((_, i) => failsAtRoot(models[i], profile, budget));
}

/** Judges the items of a source. Throws `Unfinished` only if a limit is met before there is a flat model. */
export async function analyzeSource(given: Source, options: AnalyzeOptions): Promise<Analysis> {
  const { profile, budget } = options;
  const elaborates = !options.verdictsOnly && !options.deletionsOnly;
  const began = performance.now();
  const portion = (share: number): Budget => budget.slice(budget.secondsLeft * share);
  const source = await withLibraries(given, profile, budget);
  const kept = new Set(options.keep);
  const asked = new Set([...(options.only ?? source.items.keys())].filter((item) => !kept.has(item)));
  const variants = new Variants(source);
  const before = await variants.flatten({}, budget);
  const failing = await failingInstance(source, profile, budget);
  if (!failing) startZ3();

  const general = new AllDataProver(source, instancesAmong(source.scenarios), profile);
  const early = failing ? [] : await provedWithoutInstance(variants, before, asked, general, profile, portion(0.7));
  const start = early.length > 0 ? await variants.flatten({ without: early }, budget) : before;
  const pruning = new JointPruning(new Pruning(variants, profile, new Prover(), start), source.scenarios);
  const scopes = new Scopes(pruning, general);

  let staying = new Map<number, Needed | Unknown>(Array.from(asked, (item) => [item, ROOT_FAILURE]));
  let implied: readonly ImpliedEntry[] = [];
  let flat = options.pruneFlat ? before : undefined;
  if (!failing) {
    const judge = new Judge(
      pruning,
      [...asked].filter((item) => !early.includes(item)),
      options,
    );
    const judging = portion(flat ? 0.7 : source.takesData ? 0.97 : 1);
    await judge.run(judging, () => scopes.update(judging.slice(judging.secondsLeft * 0.7)));
    await scopes.update(budget);
    staying = judge.staying();
    const isKept = (item: number | undefined): boolean =>
      item === undefined ? options.only !== undefined : !asked.has(item);
    flat &&= await pruneFlat(pruning.first, isKept, portion(0.8));
  }
  if (!failing && elaborates) {
    await compareReleases(pruning, staying, portion(0.7));
    const spent = (performance.now() - began) / 1000;
    await scopes.seekCounterexamples(given, portion(0.3).slice(COUNTEREXAMPLE_SECONDS));
    implied = await addImplied(pruning, staying, portion(0.8));
    await addAdvice(
      pruning,
      staying,
      (item) => referTo(source, item),
      budget.slice(Math.max(LEAST_ELABORATION, spent)),
    );
  }

  const explanations = await withCovers(
    explanationsOf(pruning, general),
    pruning.first,
    budget.slice(elaborates ? COVER_SECONDS : 0),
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
