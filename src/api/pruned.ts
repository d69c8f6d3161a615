import type { Budget } from "../model/budget.js";
import type { Source } from "../model/source.js";
import type { Judged, Redundant, Report } from "../prover/verdict.js";
import { describeProfile, mentionByLine } from "../report/explain.js";
import { mentionConjunct } from "../report/labels.js";
import { list } from "../report/words.js";

export interface PruneOptions {
  /** Where the file will be saved, which decides whether the model's includes are still found. */
  readonly output: string;
  /** Leave out the guards, so that the file also compiles with data for which the deletions are not proved. */
  readonly unguarded?: boolean;
}

export interface PrunedModel {
  readonly content: Uint8Array;
  /** What the user should know about the file. */
  readonly notes: readonly string[];
}

/** An item, or a conjunct `within` the item of that index. */
type Deleted = Judged & Redundant & { readonly within?: number };

function namesOf(deleted: readonly Deleted[]): string {
  return list(deleted.map((one) => (one.within === undefined ? mentionByLine(one) : mentionConjunct(one))));
}

/** A comment that no name can end early. */
function comment(text: string): string {
  return `% ${text.replace(/[\r\n]/g, " ")}`;
}

function stopMessage(items: readonly Deleted[], why: string): string {
  const [names, them] = [namesOf(items), items.length > 1 ? "them" : "it"];
  return `propcert deleted ${names} ${why}. This data may need ${them}: use the original model, or analyse this data.`;
}

/**
 * The user's MiniZinc model without its redundant items and conjuncts. On any data it has the solutions of the original, or else a
 * guard stops it. Inactive items stay, since they cost nothing here and may be real rules elsewhere.
 */
export async function prunedModel(
  source: Source,
  report: Report,
  { output, unguarded = false }: PruneOptions,
  budget: Budget,
): Promise<PrunedModel> {
  const [{ dataConditions, pruneSource }, { guardItem }] = await Promise.all([
    import("../minizinc/load.js"),
    import("../minizinc/guard.js"),
  ]);
  const items = report.constraints.filter((item): item is Deleted => item.verdict === "redundant" && !item.inactive);
  const conjuncts = report.constraints.flatMap(({ index, redundantConjuncts = [] }) =>
    redundantConjuncts.map((conjunct): Deleted => ({ ...conjunct, within: index })),
  );
  const redundant: Deleted[] = [...items, ...conjuncts];
  const forThisData = redundant.filter(({ scope }) => scope === "given-data");
  const instances = forThisData.length > 0 && !unguarded ? await dataConditions(source, budget) : [];
  // The conjuncts were judged in the model without the redundant items, so they stay if one of those does.
  const judged = items.every(({ scope }) => scope === "all-data") ? redundant : items;
  const deleted = instances ? redundant : judged.filter(({ scope }) => scope === "all-data");

  const guards: string[] = [];
  if (instances && instances.length > 0) {
    guards.push(guardItem(instances, stopMessage(forThisData, "for the data that it analysed")));
  }
  for (const item of unguarded ? [] : deleted) {
    if (item.provided) guards.push(guardItem([[item.provided]], stopMessage([item], `provided that ${item.provided}`)));
  }
  const limited = deleted.filter(({ scope, provided }) => scope === "given-data" || provided);
  const ending = [
    comment(`propcert deleted ${namesOf(deleted)}.`),
    comment(
      `It proved that this loses no propagation ${describeProfile(report)} (profile ${report.profile})${source.minizinc ? ", with one installed MiniZinc" : ""}.`,
    ),
    ...(unguarded && limited.length > 0
      ? [comment(`There is no guard, although other data may need ${namesOf(limited)}.`)]
      : []),
    ...guards,
  ];
  const indices = deleted.flatMap(({ index, within }) => (within === undefined ? index : []));
  const places = deleted.flatMap(({ index, within }) => (within === undefined ? [] : [[within, index] as const]));
  const kept = `${output} keeps ${namesOf(redundant.filter((one) => !deleted.includes(one)))}: no guard can compare this data, which has a set of floats, an expression over variables, an annotation that constraints read, or an enum built on an anonymous one. --unguarded deletes without one`;
  return {
    content: pruneSource(source, indices, output, deleted.length > 0 ? ending.join("\n") : "", places),
    notes: instances ? [] : [kept],
  };
}
