/** Whether an item that stays changes the solutions. */
import type { Judged, Needed, Unknown } from "../prover/verdict.js";
import type { Remark } from "./context.js";
import { plainName } from "./notation.js";
import { list } from "./words.js";

type Staying = Judged & (Needed | Unknown);

const MOST_VALUES = 8;
const AS_WRITTEN = "in the model as written, with its redundant constraints";

/** " (proved for all data)", or nothing if the verdict does not say. */
function basisOf({ impliedBy, impliedScope }: Staying): string {
  if (!impliedBy) return "";
  const how = impliedBy === "query" ? "proved by Z3" : "shown by a complete search";
  return ` (${how}, for ${impliedScope === "all-data" ? "all" : "this"} data)`;
}

function whyImplied(item: Staying, othersGo: boolean): string {
  if (item.verdict === "unknown") {
    return `${othersGo ? `${AS_WRITTEN}, ` : ""}the solutions are the same without it${basisOf(item)}`;
  }
  if (item.witness.ignoring) return "what implies it can be switched off, so it must stay";
  if (item.witness.confirmedBy === "solution") {
    return "the model as written implies it, but once the redundant constraints are deleted it changes the solutions";
  }
  return othersGo
    ? `${AS_WRITTEN}, it only speeds up search${basisOf(item)}`
    : `it only speeds up search: the solutions are the same without it${basisOf(item)}`;
}

function excludedSolution({ excludes }: Staying): Remark[] {
  if (!excludes) return [];
  const { values, involved, instance } = excludes;
  const names = (involved.length > 0 ? involved : Object.keys(values)).filter((name) => Object.hasOwn(values, name));
  const isAbsent = (name: string): boolean =>
    name.startsWith("deopt(") && values[`occurs(${plainName(name)})`] === "false";
  const shown = names.map((name) => `${plainName(name)} = ${isAbsent(name) ? "<>" : values[name]}`);
  const text = `${instance ? `on ${instance}, ` : ""}it excludes a solution with ${list(shown, MOST_VALUES)}`;
  return shown.length > 0 ? [{ kind: "note", text }] : [];
}

/** `othersGo` is true if the report also has items or conjuncts to delete. */
export function onImplication(item: Staying, othersGo: boolean): Remark[] {
  if (item.implied === undefined) return [];
  if (item.implied) return [{ kind: "note", text: whyImplied(item, othersGo) }];
  if (!item.claimedImplied) return [{ kind: "note", text: "deleting it changes the solutions" }];
  const text =
    "it is marked as a redundant constraint, but it is not implied: a solver that ignores it finds other solutions";
  return [{ kind: "warning", text }, ...excludedSolution(item)];
}
