/** The verdicts as a SARIF 2.1.0 log, which code-scanning services show beside the source. */
import type { ItemRef, Judged, Report } from "../prover/verdict.js";
import { redundantConjuncts } from "./conjuncts.js";
import { type Context, type Remark, splitLines } from "./context.js";
import { explain, explainConjunct, isMislabelled, ROOT_FAILURE, standingOf } from "./explain.js";
import { type Extent, extentOf, isNamed } from "./labels.js";
import { plainWords } from "./notation.js";
import { capitalise } from "./words.js";

/** What became of one model. */
export type Checked = { readonly model: string } & (
  | { readonly kind: "judged"; readonly report: Report; readonly context: Context }
  | { readonly kind: "skipped"; readonly reason: string }
  | {
      readonly kind: "invalid";
      readonly reason: string;
      readonly location?: { readonly file: string; readonly line?: number; readonly column?: number };
    }
);

/** How the log refers to a file: by a URI that is absolute, or relative to the base that is named. */
export type Artifact = (file: string) => { readonly uri: string; readonly uriBaseId?: string };

const RULES = {
  "not-implied": {
    level: "error",
    summary: "A constraint that is marked as redundant is not implied",
    help: "A solver that ignores redundant constraints finds other solutions. Correct the constraint, or take it out of redundant_constraint.",
  },
  redundant: {
    level: "warning",
    summary: "A constraint adds no propagation",
    help: "The other constraints prune all that it does, for the data that the message names. Delete it, or put the comment `% propcert: keep` above it.",
  },
  unknown: {
    level: "note",
    summary: "A constraint got no verdict",
    help: "It was neither proved redundant nor shown to prune. The message says what to try.",
  },
  "invalid-model": {
    level: "error",
    summary: "A model or its data cannot be read",
    help: "The message has the cause, mostly in the words of the MiniZinc compiler.",
  },
  "redundant-conjunct": {
    level: "warning",
    summary: "One conjunct of a constraint adds no propagation",
    help: "The rest of the model prunes all that it does, for the data that the message names. Delete the conjunct, and keep the rest of the constraint.",
  },
} as const;
type RuleId = keyof typeof RULES;
const RULE_IDS = Object.keys(RULES) as RuleId[];

/** In a message, square brackets would start a link and braces a placeholder. */
function message(text: string): { text: string } {
  return { text: text.replace(/\[([^[\]]*)\]\(/g, "\\[$1\\](").replace(/\{(\d+)\}/g, "{{$1}}") };
}

function ruleFor(item: Judged): RuleId | undefined {
  const standing = standingOf(item);
  if (isMislabelled(item)) return "not-implied";
  return standing === "redundant" || standing === "unknown" ? standing : undefined;
}

function result(ruleId: RuleId, text: string, location: object): object {
  const { level } = RULES[ruleId];
  return { ruleId, ruleIndex: RULE_IDS.indexOf(ruleId), level, message: message(text), locations: [location] };
}

export function formatSarif(checked: readonly Checked[], version: string, artifact: Artifact, bases: object): string {
  const at = (file: string, region?: Partial<Extent>): object => ({
    physicalLocation: { artifactLocation: artifact(file), region },
  });
  const results: object[] = [];
  const notifications: object[] = [];
  const notify = (level: string, text: string, model: string): unknown =>
    notifications.push({ level, message: message(text), locations: [at(model)] });

  const addVerdicts = (model: string, report: Report, context: Context): void => {
    const lines = new Map([...context.files].map(([file, text]) => [file, splitLines(text)]));
    const locate = (item: ItemRef): object => at(item.file ?? model, extentOf(item, lines.get(item.file ?? model)));
    for (const note of report.notes) notify("note", plainWords(note, context), model);
    if (report.failsAtRoot) notify("warning", ROOT_FAILURE, model);
    const add = (ruleId: RuleId, item: Judged, opening: string, explained: readonly Remark[]): void => {
      const remarks = explained.map(({ kind, text }) => `${capitalise(kind)}: ${text}.`);
      const covers = item.verdict === "redundant" ? [...item.coveredBy, ...item.through] : [];
      const related = covers.map((cover, id) => ({ id, ...locate(cover), message: message(cover.name) }));
      const reach = item.verdict === "redundant" && { scope: item.scope, provided: item.provided };
      results.push({
        ...result(ruleId, [opening, ...remarks].join(" "), locate(item)),
        ...(related.length > 0 && { relatedLocations: related }),
        properties: { name: item.name, verdict: item.verdict, ...reach, profile: report.profile, model },
      });
    };
    for (const item of report.constraints) {
      const ruleId = ruleFor(item);
      if (!ruleId) continue;
      const subject = isNamed(item) ? item.name : "This constraint";
      const claim = { redundant: "is redundant", unknown: "has no verdict", needed: "is needed" }[item.verdict];
      const opening = `${subject} ${ruleId === "not-implied" ? "is not implied" : claim}.`;
      add(ruleId, item, opening, explain(item, report, context));
    }
    for (const conjunct of redundantConjuncts(report)) {
      add("redundant-conjunct", conjunct, "This conjunct is redundant.", explainConjunct(conjunct, report, context));
    }
  };
  for (const each of checked) {
    if (each.kind === "judged") addVerdicts(each.model, each.report, each.context);
    else if (each.kind === "skipped") notify("warning", `The model was not checked: ${each.reason}.`, each.model);
    else {
      const { file = each.model, line, column } = each.location?.file === "-D" ? {} : (each.location ?? {});
      const region = { startLine: line ?? 1, startColumn: column };
      results.push(result("invalid-model", capitalise(each.reason), at(file, region)));
    }
  }

  const rules = RULE_IDS.map((id) => ({
    id,
    shortDescription: { text: RULES[id].summary },
    fullDescription: { text: `${RULES[id].summary}. ${RULES[id].help}` },
    help: { text: RULES[id].help },
    defaultConfiguration: { level: RULES[id].level },
  }));
  const executionSuccessful = checked.every(({ kind }) => kind !== "invalid");
  const run = {
    tool: { driver: { name: "propcert", version, rules } },
    invocations: [{ executionSuccessful, toolExecutionNotifications: notifications }],
    originalUriBaseIds: bases,
    columnKind: "utf16CodeUnits",
    results,
  };
  const log = { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] };
  return `${JSON.stringify(log, undefined, 2)}\n`;
}
