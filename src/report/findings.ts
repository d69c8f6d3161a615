/** The verdicts in the order in which a modeller would act on them. */
import type { Judged, Report, Unknown } from "../prover/verdict.js";
import { describeReach, describeReleases, isMislabelled, profileThatDeletes, standingOf } from "./explain.js";
import { mentionConjunct } from "./labels.js";
import { list } from "./words.js";

/** What there is to do about an item, the most pressing first. */
const ACTIONS = [
  "correct",
  "delete",
  "delete-for-this-data",
  "delete-conjuncts",
  "delete-on-one-release",
  "annotate",
  "look-again",
  "leave",
  "keep",
] as const;
export type Action = (typeof ACTIONS)[number];

const NEXT: Readonly<Record<Unknown["cause"], string>> = {
  time: ", and allow more time",
  size: ", and try smaller data",
  strength: ", and measure what it buys",
  unsupported: ": a part of it is not modelled",
  compile: ": the model needs it to compile",
  "root-failure": ", and try other data",
  rejected: ", and report a fault in propcert",
};

export function actionOn(item: Judged): Action {
  if (isMislabelled(item)) return "correct";
  if (standingOf(item) === "inactive") return "leave";
  if (item.verdict === "redundant") return item.scope === "all-data" ? "delete" : "delete-for-this-data";
  if (item.redundantConjuncts) return "delete-conjuncts";
  if (profileThatDeletes(item)) return "delete-on-one-release";
  if (item.advice) return "annotate";
  return item.verdict === "unknown" ? "look-again" : "keep";
}

/** Items with the same action stay in source order. */
export function byUrgency(items: readonly Judged[]): Judged[] {
  return items.toSorted((a, b) => ACTIONS.indexOf(actionOn(a)) - ACTIONS.indexOf(actionOn(b)));
}

/** For which data the verdict holds. A witness is about one instance. */
export function scopeOf(item: Judged, report: Report): string {
  if (item.verdict === "redundant") return describeReach(item, report);
  return item.verdict === "needed" ? `on ${item.witness.instance ?? "this data"}` : "";
}

/** What to do, in a few words. */
export function headline(item: Judged): string {
  switch (actionOn(item)) {
    case "correct":
      return "Correct or unmark it: it is not implied";
    case "delete":
      return item.verdict === "redundant" && item.provided ? "Delete it, and assert the condition" : "Delete it";
    case "delete-for-this-data":
      return item.verdict === "redundant" && item.neededOn
        ? "Keep it, unless this is all your data: other data needs it"
        : "Delete it only for the data analysed";
    case "delete-conjuncts":
      return `Keep it, but delete ${list(item.redundantConjuncts?.map(mentionConjunct) ?? [], 3)}`;
    case "delete-on-one-release":
      return `Keep it, unless you run one release: ${describeReleases(item)}`;
    case "annotate":
      return "Ask for domain propagation, then delete it";
    case "look-again":
      return `Keep it for now${item.verdict === "unknown" ? NEXT[item.cause] : ""}`;
    case "leave":
      return "Keep it for other data";
    case "keep":
      if (item.verdict === "redundant" || item.implied === undefined) return "Keep it: it prunes";
      return item.implied ? "Keep it: implied, but it prunes" : "Keep it: it changes the solutions";
  }
}
