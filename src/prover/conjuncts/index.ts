/** Looks for redundant conjuncts in the items that stay, by analysing a source in which they are items. */

import { modelFingerprint } from "../../audit/flat.js";
import type { Certificate } from "../../audit/schema.js";
import { compilationsOf } from "../../minizinc/load.js";
import { conjunctsOfItems } from "../../minizinc/source/conjuncts.js";
import { type SplitSource, type Splitting, splitSource } from "../../minizinc/source/split.js";
import type { Budget } from "../../model/budget.js";
import { InputError, Unfinished } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { groupBy } from "../../model/partition.js";
import type { Source } from "../../model/source.js";
import type { Profile } from "../../model/strength.js";
import { withLibraries } from "../../solvers/libraries.js";
import { type Analysis, type AnalyzeOptions, analyzeSource } from "../analyze.js";
import { unlessFruitless } from "../cache/failures.js";
import type { Judged, Redundant, RedundantConjunct } from "../verdict.js";

type Options = Pick<AnalyzeOptions, "profile" | "budget" | "onProgress" | "provesInstance">;

/** The screen cannot see a conjunct that the compiler folds into the domains, so each of those costs a compile. */
const MOST_UNSEEN = 16;

/** What became of the conjuncts. There is no analysis if there is none to try. */
interface Outcome {
  readonly source: SplitSource;
  readonly analysis?: Analysis;
  readonly untried: number;
}

async function candidates(source: SplitSource, budget: Budget): Promise<{ only: number[]; untried: number }> {
  const model = await source.flatten({}, budget);
  // `true` is what a pruned file has in place of a conjunct.
  const all = source.items.flatMap(({ kept, text }, i) =>
    source.pieces[i].conjunct && !kept && text !== "true" ? i : [],
  );
  const owners = new Set(model.constraints.map(({ item }) => item));
  const untried = new Set(all.filter((i) => !owners.has(i)).slice(MOST_UNSEEN));
  return { only: all.filter((i) => !untried.has(i)), untried: untried.size };
}

/** Whether two sources compile alike in every scenario, without each of these lists of items. */
async function compileAlike(
  sources: readonly Source[],
  lists: readonly (readonly number[])[],
  profile: Profile,
  budget: Budget,
): Promise<boolean> {
  const both = await Promise.all(sources.map((source) => withLibraries(source, profile, budget)));
  const edits = both[0].scenarios.flatMap((scenario) => lists.map((without) => ({ scenario, without })));
  const [first, second] = await Promise.all(
    both.map((source) => Promise.all(edits.map((edit) => source.flatten(edit, budget).then(modelFingerprint)))),
  );
  return both[0].scenarios.length === both[1].scenarios.length && first.every((own, i) => own === second[i]);
}

/** The conjuncts that a pruned file lacks. */
function dropped({ report }: Analysis): (Judged & Redundant)[] {
  return report.constraints.flatMap((entry) => (entry.verdict === "redundant" && !entry.inactive ? entry : []));
}

async function judgeConjuncts(labelled: SplitSource, plain: SplitSource, options: Options): Promise<Outcome> {
  const { profile, budget } = options;
  const { only, untried } = await candidates(labelled, budget);
  if (only.length === 0) return { source: labelled, untried };
  const analysis = await analyzeSource(labelled, { ...options, only, deletionsOnly: true, likelyOnly: true });
  const { removed } = analysis;
  // The theorem must be about the text that the user has and gets, which has no labels.
  const lists = [[], removed, dropped(analysis).map(({ index }) => index)];
  if (removed.length === 0 || (await compileAlike([labelled, plain], lists, profile, budget))) {
    return { source: labelled, analysis, untried };
  }
  const again = await analyzeSource(plain, { ...options, only: removed, deletionsOnly: true });
  return { source: plain, analysis: again, untried };
}

const NOT_ALL = "Not every conjunct of the constraints that stay was judged";

function notesOn({ analysis, untried }: Outcome): string[] {
  if (analysis?.isCutShort) return [`${NOT_ALL}: the time limit was reached.`];
  return untried > 0 ? [`${NOT_ALL}: only the first ${MOST_UNSEEN} that post no flat constraint are tried.`] : [];
}

function withNotes(whole: Analysis, notes: readonly string[]): Analysis {
  // A copy would write the certificate, which few callers want.
  return Object.assign(whole, {
    report: { ...whole.report, notes: [...new Set([...whole.report.notes, ...notes])] },
  });
}

function combined(whole: Analysis, splitting: Splitting, { pieces }: SplitSource, own: Analysis): Analysis {
  const gone = dropped(own);
  if (gone.length === 0) return whole;
  const byItem = groupBy(gone, ({ index }) => pieces[index].item);
  const constraints = whole.report.constraints.map((entry): Judged => {
    const redundantConjuncts = byItem
      .get(entry.index)
      ?.map((conjunct): RedundantConjunct => ({ ...conjunct, index: pieces[conjunct.index].place as number }));
    return redundantConjuncts ? { ...entry, redundantConjuncts } : entry;
  });
  const after: Model = {
    ...own.after,
    constraints: own.after.constraints.map((constraint) =>
      constraint.item === undefined ? constraint : { ...constraint, item: pieces[constraint.item].item },
    ),
  };
  const { removed, before, flat } = whole;
  return {
    report: { ...whole.report, constraints, notes: [...new Set([...whole.report.notes, ...own.report.notes])] },
    ...{ removed, before, after, flat },
    get certificate(): Certificate {
      return { ...whole.certificate, conjuncts: { ...splitting, proof: own.certificate } };
    },
  };
}

/**
 * The analysis of a source's whole items, with the redundant conjuncts of those that were judged and stay. The
 * conjuncts go from the model that a pruned file holds, which keeps the inactive items.
 */
export async function withConjuncts(source: Source, whole: Analysis, options: Options): Promise<Analysis> {
  const compilations = compilationsOf(source);
  if (!compilations || source.unrepeatable || whole.report.failsAtRoot) return whole;
  const conjuncts = conjunctsOfItems(compilations.project);
  const indices = (such: (entry: Judged) => boolean): number[] =>
    whole.report.constraints.filter(such).map(({ index }) => index);
  const splitting: Splitting = {
    without: indices((entry) => entry.verdict === "redundant" && !entry.inactive),
    split: indices(({ verdict, index }) => verdict !== "redundant" && conjuncts[index].length > 1),
  };
  if (splitting.split.length === 0) return whole;
  const [labelled, plain] = [true, false].map((labels) => splitSource(source, compilations, splitting, labels));
  try {
    const search = async (budget: Budget): Promise<Outcome | undefined> => {
      const found = await judgeConjuncts(labelled, plain, { ...options, budget });
      return found.analysis?.removed.length || notesOn(found).length > 0 ? found : undefined;
    };
    // The work that a proof is allowed grows with the time limit.
    const question = ["conjuncts", options.profile, options.budget.timeLimit] as const;
    const outcome = await unlessFruitless(labelled, question, search, undefined, options.budget);
    if (!outcome) return whole;
    const found = outcome.analysis ? combined(whole, splitting, outcome.source, outcome.analysis) : whole;
    return withNotes(found, notesOn(outcome));
  } catch (error) {
    if (!(error instanceof Unfinished || error instanceof InputError)) throw error;
    return withNotes(whole, [`${NOT_ALL}: ${error.message}.`]);
  }
}
