import type { ItemRef, Judged, Needed, Redundant, Report, Verdict } from "../prover/verdict.js";
import type { Labels } from "./context.js";
import { tellWitness } from "./story.js";
import { count, list } from "./words.js";

/** A sentence about an item. The first gives the reason for its verdict. */
export interface Remark {
  readonly kind: "reason" | "note" | "help" | "warning";
  readonly text: string;
}

const MOST_COVERS = 5;

export const VERDICTS: readonly Verdict["verdict"][] = ["redundant", "needed", "unknown"];

/** False if the item is known only by its place. */
export function isNamed({ name, line }: ItemRef): boolean {
  return line === undefined || !name.endsWith(`:${line}`);
}

/** An item's name, with its place if one of the others has that name too. */
export function labelAmong(others: readonly ItemRef[]): (item: ItemRef) => string {
  const taken = new Set(others.map(({ name }) => name));
  return (item) => (taken.has(item.name) ? mention(item, item) : item.name);
}

/** Marked `redundant_constraint`, yet it changes the solutions. */
export function isMislabelled(item: Judged): boolean {
  return item.verdict === "needed" && item.claimedImplied === true && item.implied === false;
}

/** "line 14", with the file if that is not the one being read. */
function place(item: ItemRef, from: ItemRef): string | undefined {
  if (item.line === undefined) return undefined;
  return item.file === undefined || item.file === from.file ? `line ${item.line}` : `line ${item.line} of ${item.file}`;
}

function mention(item: ItemRef, from: ItemRef): string {
  const where = place(item, from);
  if (where === undefined) return item.name;
  return isNamed(item) ? `${item.name} (${where})` : where;
}

function tellCover(item: ItemRef & Redundant): string {
  if (item.proof.length + item.coveredBy.length === 0) {
    return `the compiler writes the same constraints and domains without it: ${list(item.by)}`;
  }
  // Where some must be left out, the order is kept, which puts those that do the most first.
  const shown =
    item.coveredBy.length > MOST_COVERS
      ? item.coveredBy
      : item.coveredBy.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0));
  const covers = list(
    shown.map((other) => mention(other, item)),
    MOST_COVERS,
  );
  const places = item.through.map((other) => place(other, item));
  const where = places.includes(undefined)
    ? list(
        item.through.map(({ name }) => JSON.stringify(name)),
        3,
      )
    : `on ${list([...new Set(places)] as string[], 3)}`;
  const channel = item.through.length > 0 && `the channel ${where}`;
  const how =
    covers && channel
      ? `covered by ${covers} through ${channel}`
      : `covered by ${covers || channel || "the variables' domains and the rest of the model"}`;
  return item.by.length > 0 ? `${how}: ${list(item.by)}` : how;
}

function onNeeded(item: Judged & Needed, labels: Labels): Remark[] {
  const story = tellWitness(item.witness, labels, { stronger: "it", weaker: "the rest of the model" });
  const remarks: Remark[] = [{ kind: "reason", text: story }];
  if (item.witness.confirmedBy.toLowerCase().includes("gecode")) {
    remarks.push({ kind: "note", text: `seen by running ${item.witness.confirmedBy}` });
  }
  if (item.implied === true) {
    remarks.push({ kind: "note", text: "it only speeds up search: the solutions are the same without it" });
  } else if (isMislabelled(item)) {
    const text =
      "it is marked as a redundant constraint, but it is not implied: a solver that ignores it finds other solutions";
    remarks.push({ kind: "warning", text });
  } else if (item.implied === false) {
    remarks.push({ kind: "note", text: "deleting it changes the solutions" });
  }
  return remarks;
}

export function explain(item: Judged, labels: Labels): Remark[] {
  if (item.verdict === "redundant") return [{ kind: "reason", text: tellCover(item) }];
  const remarks: Remark[] =
    item.verdict === "needed" ? onNeeded(item, labels) : [{ kind: "reason", text: item.reason }];
  const annotate = item.advice?.annotate.map((other) => mention(other, item)) ?? [];
  if (annotate.length > 0) {
    const text = `redundant if ${list(annotate)} ${annotate.length > 1 ? "are" : "is"} annotated \`:: domain_propagation\``;
    remarks.push({ kind: "help", text: `${text}, as in \`constraint (...) :: domain_propagation;\`` });
  }
  return remarks;
}

export function withVerdict(report: Report, verdict: Verdict["verdict"]): Judged[] {
  return report.constraints.filter((item) => item.verdict === verdict);
}

export function describeProfile({ profile }: Pick<Report, "profile">): string {
  return profile === "gecode" ? "on Gecode" : "with ideal propagators";
}

export const ROOT_FAILURE: string =
  "The model fails before any search: it has no solution with this data. " +
  "Every constraint would then be vacuously redundant, so none is judged.";

/** What the verdicts amount to, in whole sentences. */
export function conclusions(report: Report): string[] {
  if (report.failsAtRoot) return [ROOT_FAILURE];
  if (report.constraints.length === 0) return ["There is no constraint to judge."];
  const names = (items: readonly Judged[]): string => {
    const listed = new Set(items);
    return list(items.map(labelAmong(report.constraints.filter((item) => !listed.has(item)))), 8);
  };
  const gone = withVerdict(report, "redundant");
  const mislabelled = report.constraints.filter(isMislabelled);
  const sentences: string[] = [];
  if (gone.length > 0) {
    const together = gone.length > 1 ? " together" : "";
    sentences.push(`${names(gone)} can be deleted${together} with no loss of propagation.`);
  } else if (withVerdict(report, "unknown").length === 0) {
    sentences.push("Every constraint that was judged adds propagation.");
  }
  if (report.flat) {
    const total = count(report.flat.total, "flat constraint");
    sentences.push(`${report.flat.removed.toLocaleString("en-US")} of ${total} can go.`);
  }
  if (mislabelled.length > 0) {
    sentences.push(`Marked as redundant but not implied: ${names(mislabelled)}.`);
  }
  return sentences;
}
