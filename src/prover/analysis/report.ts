import type { Source } from "../../model/source.js";
import type { ItemRef, Judged, Needed, Report, Unknown, Verdict } from "../verdict.js";
import type { AllDataProver } from "./all-data.js";
import type { Explanation } from "./explain.js";
import type { JointPruning } from "./joint-pruning.js";
import { notesFor } from "./notes.js";
import type { Scopes } from "./scope.js";

export function referTo({ items }: Source, item: number): ItemRef {
  const { name, file, line, column } = items[item];
  return { name, file, line, ...(column && { column }) };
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

/** Why each item that went could go. One with no proof for the instance is explained by its proof for all data. */
export function explanationsOf({ first, gone }: JointPruning, general: AllDataProver): Map<number, Explanation> {
  const explanations = resolved(new Map(first.removals.map(({ item, explain }) => [item, explain()])));
  for (const item of gone.filter((other) => !explanations.has(other))) {
    const answer = general.answerFor(item);
    if (answer?.proved) explanations.set(item, { by: answer.theorems, ...general.premisesOf(answer), proof: [] });
  }
  return explanations;
}

/** What a report says of the items that were judged: their verdicts in source order, and what limits those. */
export function verdictsAndNotes(
  { first }: JointPruning,
  explanations: ReadonlyMap<number, Explanation>,
  staying: ReadonlyMap<number, Needed | Unknown>,
  scopes: Scopes,
): Pick<Report, "constraints" | "notes"> {
  const { source } = first.variants;
  const refer = (item: number): ItemRef => referTo(source, item);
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
  return {
    constraints: [...explanations.keys(), ...staying.keys()]
      .sort((a, b) => a - b)
      // With very many items, spreading these takes seconds longer.
      .map((index): Judged => Object.assign({}, source.items[index], { index }, verdictOf(index))),
    notes: notesFor(first.model, source, first.profile, deletions),
  };
}
