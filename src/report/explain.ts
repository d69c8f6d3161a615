import type { ItemRef, Judged, Needed, Reach, Redundant, Report, Verdict } from "../prover/verdict.js";
import { type ConjunctOf, redundantConjuncts, whereItStands } from "./conjuncts.js";
import type { Context, Labels, Remark } from "./context.js";
import { onImplication } from "./implied.js";
import { isNamed, labelAmong, mention, mentionConjunct, place } from "./labels.js";
import { plainWords } from "./notation.js";
import { onOtherData } from "./reach.js";
import { remedy } from "./remedies.js";
import { tellWitness } from "./story.js";
import { citeResults } from "./theorems.js";
import { capitalise, count, list } from "./words.js";

export { isNamed, labelAmong, mentionByLine } from "./labels.js";

const MOST_COVERS = 5;
const MOST_PARAMETERS = 4;
const LIBRARIES: Readonly<Record<string, string>> = {
  "gecode-own": "with Gecode's own library",
  "gecode-debian": "on Debian's MiniZinc",
};

/** What a report calls an item: its verdict, but for a redundant one that merely posts nothing for this data. */
export type Standing = Verdict["verdict"] | "inactive";

export function standingOf(item: Judged): Standing {
  return item.verdict === "redundant" && item.inactive ? "inactive" : item.verdict;
}

/** The items of each standing. `inactive` is left out if there are none. */
export function tally(report: Report): [Standing, Judged[]][] {
  const standings: Standing[] = ["redundant", "inactive", "needed", "unknown"];
  return standings
    .map((standing): [Standing, Judged[]] => [standing, withStanding(report, standing)])
    .filter(([standing, items]) => standing !== "inactive" || items.length > 0);
}

/** Marked `redundant_constraint`, yet it changes the solutions. */
export function isMislabelled(item: Judged): boolean {
  return item.verdict !== "redundant" && item.claimedImplied === true && item.implied === false;
}

/** "for all data", "for every m and n, provided that m >= 1" or "for this data only". */
export function describeReach(
  { scope, provided, parameters = [] }: Reach,
  { instances }: Pick<Report, "instances">,
): string {
  if (scope === "given-data") {
    return instances && instances.length > 1 ? `for these ${instances.length} instances only` : "for this data only";
  }
  const range =
    parameters.length > 0 && parameters.length <= MOST_PARAMETERS ? `for every ${list(parameters)}` : "for all data";
  return provided ? `${range}, provided that ${provided}` : range;
}

function onRedundant(item: ItemRef & Redundant, report: Report, labels: Labels): Remark[] {
  if (item.inactive) {
    return [
      { kind: "reason", text: "it posts nothing for this data: the declared domains alone make it hold" },
      { kind: "scope", text: `${describeReach(item, report)}; other data may need it, so a pruned model keeps it` },
      ...(item.neededOn ? onOtherData(item, labels) : []),
    ];
  }
  return [
    { kind: "reason", text: tellCover(item) },
    { kind: "scope", text: describeReach(item, report) },
    ...onOtherData(item, labels),
  ];
}

function tellCover(item: ItemRef & Redundant): string {
  if (item.proof.length + item.coveredBy.length + item.through.length === 0 && !item.allData) {
    return `the compiler gives the same constraints and domains without it: ${citeResults(item.by)}`;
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
  // Where the channel does all the work, it is the cover, and so is called by its name.
  const alone =
    item.through.some(isNamed) &&
    `the channel ${list(
      item.through.map((other) => mention(isNamed(other) ? { ...other, name: `"${other.name}"` } : other, item)),
      3,
    )}`;
  const how =
    covers && channel
      ? `covered by ${covers} through ${channel}`
      : `covered by ${covers || alone || channel || "the domains that the variables have before any search"}`;
  return item.by.length > 0 ? `${how}: ${citeResults(item.by)}` : how;
}

function onNeeded(item: Judged & Needed, labels: Labels): Remark[] {
  const story = tellWitness(item.witness, labels, { stronger: "it", weaker: "the rest of the model" });
  const { instance, ignoring, library, profile } = item.witness;
  const where = [
    instance && `on ${instance}`,
    profile && describeProfile({ profile }),
    library && (LIBRARIES[library] ?? `with the library ${library}`),
    ignoring && `once MiniZinc is told to ignore ${list(ignoring)}`,
  ];
  const remarks: Remark[] = [{ kind: "reason", text: [...where.filter(Boolean), story].join(", ") }];
  if (item.witness.confirmedBy.toLowerCase().includes("gecode")) {
    remarks.push({ kind: "note", text: `seen by running ${item.witness.confirmedBy}` });
  }
  return remarks;
}

/** "redundant on 6.4, needed on 6.2", if the releases of the solver differ. */
export function describeReleases(item: Judged): string | undefined {
  const releases = item.verdict === "redundant" ? [] : (item.releases ?? []);
  const parts = (["redundant", "needed", "unknown"] as const).flatMap((verdict) => {
    const alike = releases.filter((release) => release.verdict === verdict).map(({ release }) => release);
    return alike.length > 0 ? `${verdict} on ${list(alike)}` : [];
  });
  return parts.join(", ") || undefined;
}

/** The profile of a single release under which the item can be deleted. */
export function profileThatDeletes(item: Judged): string | undefined {
  if (item.verdict === "redundant") return undefined;
  return item.releases?.find(({ verdict }) => verdict === "redundant")?.profile;
}

export function explain(item: Judged, report: Report, context: Context): Remark[] {
  if (item.verdict === "redundant") return onRedundant(item, report, context.labels);
  const remarks: Remark[] =
    item.verdict === "needed"
      ? onNeeded(item, context.labels)
      : [{ kind: "reason", text: plainWords(item.reason, context) }];
  const othersGo = (): boolean => withStanding(report, "redundant").length + redundantConjuncts(report).length > 0;
  remarks.push(...onImplication(item, item.implied === true && othersGo()));
  const [releases, profile] = [describeReleases(item), profileThatDeletes(item)];
  if (releases) remarks.push({ kind: "note", text: releases });
  if (profile)
    remarks.push({
      kind: "help",
      text: `if that release is the only one that you run, \`--profile ${profile}\` deletes it`,
    });
  const annotate = item.advice?.annotate.map((other) => mention(other, item)) ?? [];
  if (annotate.length > 0) {
    const text = `redundant if ${list(annotate)} ${annotate.length > 1 ? "are" : "is"} annotated \`:: domain_propagation\``;
    remarks.push({ kind: "help", text: `${text}, as in \`constraint (...) :: domain_propagation;\`` });
  }
  if (item.verdict === "unknown" && !profile) remarks.push({ kind: "try", text: remedy(item, report) });
  return remarks;
}

export function explainConjunct(conjunct: ConjunctOf, report: Report, context: Context): Remark[] {
  return [whereItStands(conjunct), ...onRedundant(conjunct, report, context.labels)];
}

export function withStanding(report: Report, standing: Standing): Judged[] {
  return report.constraints.filter((item) => standingOf(item) === standing);
}

export function describeProfile({ profile }: Pick<Report, "profile">): string {
  if (profile === "ideal") return "with ideal propagators";
  const [solver, ...release] = profile.split("-");
  return ["on", capitalise(solver), ...release].join(" ");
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
  const gone = withStanding(report, "redundant") as (Judged & Redundant)[];
  const inactive = withStanding(report, "inactive");
  const mislabelled = report.constraints.filter(isMislabelled);
  const sentences: string[] = [];
  if (gone.length > 0) {
    const together = gone.length > 1 ? " together" : "";
    sentences.push(`${names(gone)} can be deleted${together} with no loss of propagation.`);
    for (const reach of new Set(gone.map((item) => describeReach(item, report)))) {
      const alike = gone.filter((item) => describeReach(item, report) === reach);
      const subject = alike.length < gone.length ? names(alike) : gone.length > 1 ? "They" : "It";
      sentences.push(`${subject} can be deleted ${reach}.`);
    }
  } else if (withStanding(report, "unknown").length === 0) {
    sentences.push(`Every ${inactive.length > 0 ? "other " : ""}constraint that was judged adds propagation.`);
  }
  const conjuncts = redundantConjuncts(report);
  for (const [i, reach] of [...new Set(conjuncts.map((conjunct) => describeReach(conjunct, report)))].entries()) {
    const alike = conjuncts.filter((conjunct) => describeReach(conjunct, report) === reach);
    const too = gone.length + i > 0 ? " too" : "";
    sentences.push(`${capitalise(list(alike.map(mentionConjunct), 8))} can be deleted${too}, ${reach}.`);
  }
  if (inactive.length > 0) {
    const [post, stay] = inactive.length > 1 ? ["post", "stay"] : ["posts", "stays"];
    sentences.unshift(`${names(inactive)} ${post} nothing for this data, and ${stay} for other data.`);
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
