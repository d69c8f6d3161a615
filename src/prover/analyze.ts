import type { Certificate } from "../kernel/certificate.js";
import type { Budget } from "../model/budget.js";
import type { Model } from "../model/model.js";
import type { Scenario, Source } from "../model/source.js";
import type { Profile } from "../model/strength.js";
import { startZ3 } from "../smt/solver.js";
import { withLibraries } from "../solvers/libraries.js";
import { certifyRemovals } from "./analysis/certificate.js";
import { elaborate } from "./analysis/elaborate.js";
import type { Explanation } from "./analysis/explain.js";
import { pruneFlat } from "./analysis/flat.js";
import { JointPruning } from "./analysis/joint-pruning.js";
import { Judge, type JudgeOptions } from "./analysis/judge.js";
import { notesFor } from "./analysis/notes.js";
import { Pruning } from "./analysis/pruning.js";
import { compareReleases } from "./analysis/releases.js";
import { Scopes } from "./analysis/scope.js";
import { Variants } from "./analysis/variants.js";
import { Prover } from "./steps/prover.js";
import type { ItemRef, Judged, Needed, Report, Unknown, Verdict } from "./verdict.js";
import { failsAtRoot } from "./witness/index.js";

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

/** What only adds to the verdicts may take as long as they took, or this many seconds if that is more. */
const LEAST_ELABORATION = 15;

const ROOT_FAILURE: Unknown = {
  verdict: "unknown",
  cause: "root-failure",
  reason: "the model fails before any search",
};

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

/** The first instance that fails before any search, if one does. Bad data in any of them is an `InputError`. */
async function failingInstance(pruning: JointPruning, budget: Budget): Promise<Scenario | undefined> {
  const prunings = await Promise.all(pruning.instances.map((scenario) => pruning.in(scenario, budget)));
  return prunings.find(({ original, profile }) => failsAtRoot(original, profile))?.variants.scenario;
}

/** Judges the items of a source. Throws `Unfinished` only if a limit is met before there is a flat model. */
export async function analyzeSource(given: Source, options: AnalyzeOptions): Promise<Analysis> {
  const { profile, budget } = options;
  const began = performance.now();
  const source = await withLibraries(given, profile, budget);
  const kept = new Set(options.keep);
  const asked = new Set([...(options.only ?? source.items.keys())].filter((item) => !kept.has(item)));
  const variants = new Variants(source);
  const before = await variants.flatten({}, budget);
  const pruning = new Pruning(variants, profile, new Prover(), before);
  const joint = new JointPruning(pruning, source.scenarios);
  const scopes = new Scopes(joint);
  const refer = (item: number): ItemRef => {
    const { name, file, line, column } = source.items[item];
    return { name, file, line, ...(column && { column }) };
  };

  const failing = await failingInstance(joint, budget);
  const fails = failing !== undefined;
  const staying = new Map<number, Needed | Unknown>(fails ? Array.from(asked, (item) => [item, ROOT_FAILURE]) : []);
  let flat = options.pruneFlat ? before : undefined;
  if (!fails) {
    startZ3();
    const judge = new Judge(joint, [...asked], options);
    const judging = budget.slice(budget.secondsLeft * (flat ? 0.7 : source.takesData ? 0.97 : 1));
    await judge.run(judging, () => scopes.update(judging.slice(judging.secondsLeft / 2)));
    await scopes.update(budget);
    for (const [item, verdict] of judge.staying()) staying.set(item, verdict);
    await compareReleases(joint, staying, budget.slice(budget.secondsLeft * 0.7));
    const isKept = (item: number | undefined): boolean =>
      item === undefined ? options.only !== undefined : !asked.has(item);
    flat &&= await pruneFlat(pruning, isKept, budget.slice(budget.secondsLeft * 0.8));
    const spent = (performance.now() - began) / 1000;
    await elaborate(joint, staying, refer, budget.slice(Math.max(LEAST_ELABORATION, spent)));
  }

  const explanations = resolved(new Map(pruning.removals.map(({ item, explain }) => [item, explain()])));
  const verdictOf = (item: number): Verdict => {
    const explanation = explanations.get(item);
    if (!explanation) return staying.get(item) as Verdict;
    const { by, coveredBy, through, proof } = explanation;
    const covers = { coveredBy: coveredBy.map(refer), through: through.map(refer) };
    return { verdict: "redundant", ...scopes.of(item), by, ...covers, proof };
  };
  const deletions = Array.from(explanations, ([item, { coveredBy, through }]) => ({
    item,
    restsOn: [...coveredBy, ...through],
  }));
  const instances = joint.instances.flatMap(({ instance }) => instance ?? []);
  const total = before.constraints.length;
  const report: Report = {
    profile,
    failsAtRoot: fails,
    ...(instances.length > 0 && { instances }),
    constraints: [...asked]
      .sort((a, b) => a - b)
      .map((index): Judged => ({ ...source.items[index], index, ...verdictOf(index) })),
    notes: [
      ...(failing?.instance ? [`The instance that fails is ${failing.instance}.`] : []),
      ...notesFor(pruning.model, source, profile, deletions),
    ],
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
      certificate ??= certifyRemovals(joint.all, (item) => explanations.get(item)?.by ?? []);
      return certificate;
    },
  };
}
