/** What the terminal and the page both say of a tuning. */
import type { Comparison } from "../tuning/race/comparison.js";
import type { Figures, InstanceResult, SearchCredit, TunedChange, TunedItem, TuningReport } from "../tuning/result.js";
import { count } from "./words.js";

const MEASURED: Readonly<Record<Comparison["by"], string>> = {
  time: "in whole runs",
  "same-tree": "in solving the same first part of the search tree",
  "same-solutions": "in finding the same first solutions",
  objective: "in reaching the same objective",
};

export const STANDINGS: Readonly<Record<TunedItem["standing"], string>> = {
  redundant: "redundant",
  inactive: "inactive",
  implied: "implied",
  marked: "marked",
  "not-implied": "not implied",
  unrestrictive: "a viewpoint",
};

function times(ratio: number): string {
  return ratio >= 10 ? ratio.toFixed(0) : ratio.toFixed(2);
}

function seconds(value: number): string {
  return `${value >= 10 ? value.toFixed(0) : value.toFixed(2)} s`;
}

/** The time without the item over the time with it, as in "1.85× (1.70-2.01)" or "> 4.00×". */
export function timeWithout({ without }: TunedItem): string {
  if (!without) return "";
  const { speedup, low, high, runs, bound } = without;
  if (bound) return `${bound === "at-most" ? ">" : "<"} ${times(1 / speedup)}×`;
  return `${times(1 / speedup)}×${runs > 1 ? ` (${times(1 / high)}-${times(1 / low)})` : ""}`;
}

/** Where its bar ends, from -1 (a quarter of the time without it) to 1 (four times the time). */
export function barLength({ without }: TunedItem): number {
  return without ? Math.max(-1, Math.min(1, -Math.log2(without.speedup) / 2)) : 0;
}

export function failuresWithout({ failures }: TunedItem): string {
  return failures ? failures.without.toLocaleString("en-US") : "";
}

export function creditCells(credit: SearchCredit | undefined): [propagations: string, share: string, nodes: string] {
  if (!credit) return ["", "", ""];
  const { propagations, timeShare, prunedNodes, failedNodes } = credit;
  const nodes = (prunedNodes + failedNodes).toLocaleString("en-US");
  return [propagations.toLocaleString("en-US"), `${Math.round(100 * timeShare)}%`, nodes];
}

export function creditCaption({ creditedSearch }: TuningReport): string | undefined {
  if (!creditedSearch) return undefined;
  const { nodes, complete } = creditedSearch;
  return (
    `The last three columns are from ${complete ? "the" : "the first"} ${count(nodes, "node")} of the model's own search on the ` +
    "built-in solver: how often the item propagated, its share of that time, and the nodes at which it pruned what the rest would not have."
  );
}

export function basisOf({ basis, provided, provedForGivenData }: TunedChange): string {
  if (basis === "all-data") return provided ? `for all data, provided that ${provided}` : "for all data";
  if (basis === "given-data") return "proved for the given data only";
  return provedForGivenData ? "on your mark; proved for the given data" : "on your mark alone";
}

function describeRuns({ seconds: time, solveSeconds, finished, objective, failures, status }: Figures): string {
  const facts = [
    finished ? `${seconds(time)} (${seconds(solveSeconds)} solving)` : `stopped after ${seconds(time)}`,
    status === "unsatisfiable" && "no solution",
    objective !== undefined && `objective ${objective}`,
    failures !== undefined && count(failures, "failure"),
  ];
  return facts.filter(Boolean).join(", ");
}

export function describeInstance({ instance, role, original, tuned }: InstanceResult): string {
  const where = instance === undefined ? "" : `${instance} (${role === "chose" ? "used to choose" : "held out"}): `;
  return `${where}original ${describeRuns(original)}${tuned ? `; tuned ${describeRuns(tuned)}` : ""}`;
}

export function conclusion({ comparison, candidates, instances }: TuningReport): string {
  const untried =
    candidates.untried > 0 ? ` The time limit left ${count(candidates.untried, "candidate")} untried.` : "";
  if (!comparison) {
    const raced =
      candidates.raced === 0
        ? "No candidate was raced"
        : `Of ${count(candidates.raced, "candidate")}, none beats the original by more than the noise`;
    return `${raced}, so nothing is changed.${untried}`;
  }
  const { speedup, low, high, runs, bound, by } = comparison;
  const spread = bound
    ? ""
    : runs > 1
      ? ` (${times(low)} to ${times(high)} over ${runs} runs of each)`
      : " (one run of each)";
  const heldOut = instances.filter(({ role, comparison: own }) => role === "confirmed" && own).length;
  const where = heldOut > 0 ? `, on ${count(heldOut, "instance")} that did not choose it` : "";
  return `The tuned model is ${bound ? "at least " : ""}${times(speedup)} times as fast${spread}, ${MEASURED[by]}${where}.${untried}`;
}
