import type { Judged, Report } from "../prover/verdict.js";
import { redundantConjuncts } from "./conjuncts.js";
import { type Context, type Remark, splitLines } from "./context.js";
import {
  conclusions,
  describeProfile,
  explain,
  explainConjunct,
  isMislabelled,
  profileThatDeletes,
  type Standing,
  standingOf,
  tally,
} from "./explain.js";
import { isNamed, position } from "./labels.js";
import { type Measurement, measuredCaption, measuredRows } from "./measurement.js";
import { plainWords } from "./notation.js";
import { firstRules } from "./reach.js";
import { type Ink, labelled, paint, printable, type Style, wrap } from "./style.js";
import { count, shellWord } from "./words.js";

/** What the command did besides judging, so that the summary can say what is left to do. */
export interface Outcome {
  /** The user's FILES and -D options, as words of a command line. */
  readonly inputs: readonly string[];
  /** What `-o` could write for these inputs. */
  readonly prunable?: "mzn" | "fzn";
  readonly pruned?: string;
  readonly certificate?: string;
  readonly html?: string;
  readonly sarif?: string;
  /** Whether a measurement was asked for. */
  readonly measured: boolean;
  readonly measurement?: Measurement;
  readonly timeLimit: number;
}

const VERDICT_INK: Readonly<Record<Standing, Ink>> = {
  redundant: "green",
  inactive: "dim",
  needed: "blue",
  unknown: "yellow",
};
const REMARK_INK: Readonly<Record<Remark["kind"], Ink>> = {
  reason: "bold",
  scope: "bold",
  rule: "dim",
  note: "dim",
  help: "green",
  try: "yellow",
  warning: "red",
};
const MOST_LINES = 4;
const MOST_COLUMNS = 160;

/** The first lines of an item, each with its label for the gutter. */
function excerpt(item: Judged, lines: readonly string[] | undefined): [string, string][] {
  const first = item.line;
  const inFile = first === undefined ? undefined : lines?.slice(first - 1, item.endLine ?? first);
  // A generated file may hold everything on one line.
  const usable = inFile?.length && (item.text === undefined || inFile[0].length <= item.text.length + MOST_COLUMNS);
  const text = usable ? inFile : splitLines(item.text ?? "");
  const rows = text.map((line, i): [string, string] => [first === undefined ? "" : String(first + i), line]);
  return rows.length > MOST_LINES ? [...rows.slice(0, MOST_LINES - 1), ["", "..."]] : rows;
}

function formatItem(
  item: Judged,
  lines: string[] | undefined,
  explained: readonly Remark[],
  gutter: number,
  style: Style,
  heading: string = standingOf(item),
): string {
  const where = position(item);
  const verdict = paint(style, "bold", paint(style, VERDICT_INK[standingOf(item)], heading));
  const name = isNamed(item) || !where ? paint(style, "bold", printable(item.name)) : "";
  const room = Math.max(20, Math.min(style.width - gutter - 3, MOST_COLUMNS));
  const source = excerpt(item, lines).map(([label, line]) => {
    const text = printable(line.slice(0, room + 1))
      .replaceAll("\t", "  ")
      .trimEnd();
    return `${paint(style, "dim", `${label.padStart(gutter)} |`)} ${text.length > room ? `${text.slice(0, room - 3)}...` : text}`;
  });
  const remarks = explained.map(({ kind, text }) => {
    const label = kind === "reason" ? "" : `${kind}: `;
    const [first, ...below] = printable(text).split("\n");
    const indented = below.map((line) => `\n${" ".repeat(gutter + 5)}${wrap(line, gutter + 7, style)}`);
    const body = wrap(label + first, gutter + 3, style).slice(label.length) + indented.join("");
    return `${" ".repeat(gutter)} ${paint(style, "dim", "=")} ${label && paint(style, REMARK_INK[kind], label)}${body}`;
  });
  return [[printable(where), verdict, name].filter(Boolean).join(": "), ...source, ...remarks].join("\n");
}

function formatMeasurement(measurement: Measurement, style: Style): string {
  const rows = [{ label: "", original: "original", pruned: "pruned", change: "change" }, ...measuredRows(measurement)];
  const table = rows.map(
    (row) => `  ${row.label.padEnd(13)}${row.original.padStart(15)}${row.pruned.padStart(15)}${row.change.padStart(9)}`,
  );
  return [paint(style, "bold", `${printable(measuredCaption(measurement))}:`), ...table].join("\n");
}

function nextSteps(report: Report, outcome: Outcome): string[] {
  if (report.failsAtRoot) return ["check the data, or analyse an instance that has solutions"];
  if (report.constraints.length === 0)
    return ["check that the model has constraints, and what `--only` and `--keep` leave"];
  const steps: string[] = [];
  const some = (test: (item: Judged) => boolean): boolean => report.constraints.some(test);
  const going = [
    ...report.constraints.filter((item) => standingOf(item) === "redundant"),
    ...redundantConjuncts(report),
  ];
  const someGo = going.length > 0;
  if (someGo || report.flat?.removed) {
    if (report.flat?.removed === 0)
      steps.push("delete what is redundant for clarity: the solver gets no fewer constraints");
    else if (outcome.pruned !== undefined) steps.push(`use ${outcome.pruned} in place of the original`);
    else if (outcome.prunable)
      steps.push(`add \`-o pruned.${outcome.prunable}\` to write the model without what is redundant`);
    else steps.push("delete what is redundant from the model");
    if (
      outcome.prunable === "mzn" &&
      !report.instances &&
      going.some((item) => item.verdict === "redundant" && item.scope === "given-data")
    ) {
      steps.push("a pruned model stops on other data: add `--instances` with all the data that you solve");
    }
    if (!outcome.measured) steps.push("add `--measure` to see what that saves");
    if (someGo && outcome.certificate !== undefined) {
      steps.push(
        `check the proof with \`propcert verify ${[outcome.certificate, ...outcome.inputs].map(shellWord).join(" ")}\``,
      );
    }
  }
  if (some(isMislabelled)) steps.push("correct or unmark the constraints that are wrongly marked as redundant");
  if (some((item) => item.verdict !== "redundant" && item.advice !== undefined)) {
    steps.push("add the annotations advised above, and analyse again");
  }
  for (const profile of new Set(report.constraints.flatMap((item) => profileThatDeletes(item) ?? []))) {
    steps.push(`if you run only that release, add \`--profile ${profile}\`, under which more can be deleted`);
  }
  if (some((item) => item.verdict === "unknown" && item.cause === "time")) {
    steps.push(
      `allow more time, as with \`--time-limit ${Math.max(60, Math.ceil(outcome.timeLimit * 5))}\`, use smaller data, or pick constraints with \`--only\``,
    );
  }
  if (report.profile !== "ideal" && some((item) => item.verdict === "unknown" && item.cause === "strength")) {
    steps.push("try `--profile ideal` for the verdicts with domain-consistent propagators");
  }
  if (steps.length > 0) return steps;
  return outcome.prunable === "mzn" && !report.flat
    ? ["keep these constraints; `-o pruned.fzn` would also look for redundant parts inside them"]
    : ["nothing can be deleted: keep the model as it is"];
}

function formatSummary(report: Report, context: Context, outcome: Outcome, style: Style): string {
  const counts = tally(report).map(([standing, { length }]) =>
    paint(style, length > 0 ? VERDICT_INK[standing] : "dim", `${length} ${standing}`),
  );
  const heading = `${count(report.constraints.length, "constraint")} judged ${describeProfile(report)}:`;
  const written = [outcome.pruned, outcome.certificate, outcome.html, outcome.sarif].filter(
    (file) => file !== undefined,
  );
  return [
    ...(report.failsAtRoot || report.constraints.length === 0
      ? []
      : [`${paint(style, "bold", heading)} ${counts.join(", ")}`]),
    ...conclusions(report).map((sentence) => wrap(printable(sentence), 0, style)),
    ...report.notes.map((note) => labelled(style, "yellow", "note", plainWords(note, context))),
    ...written.map((file) => labelled(style, "dim", "wrote", file)),
    ...nextSteps(report, outcome).map((step) => labelled(style, "bold", "next", step)),
  ].join("\n");
}

function linesOf({ files }: Context): Map<string | undefined, string[]> {
  return new Map([...files].map(([file, text]) => [file, splitLines(text)]));
}

function gutterFor(items: readonly Judged[]): number {
  return 1 + items.reduce((most, item) => Math.max(most, `${item.endLine ?? item.line ?? ""}`.length), 1);
}

/** Each of these items as a compiler would report it. */
export function formatItems(items: readonly Judged[], report: Report, context: Context, style: Style): string[] {
  const [lines, gutter] = [linesOf(context), gutterFor(items)];
  return items.map((item) => {
    const remarks = [...explain(item, report, context), ...(item.verdict === "redundant" ? firstRules(item) : [])];
    return formatItem(item, lines.get(item.file), remarks, gutter, style);
  });
}

/** Each redundant conjunct, in the form of an item. */
export function formatConjuncts(report: Report, context: Context, style: Style): string[] {
  const conjuncts = redundantConjuncts(report);
  const [lines, gutter] = [linesOf(context), gutterFor(conjuncts)];
  return conjuncts.map((conjunct) => {
    const remarks = [...explainConjunct(conjunct, report, context), ...firstRules(conjunct)];
    return formatItem(conjunct, lines.get(conjunct.file), remarks, gutter, style, "redundant conjunct");
  });
}

/** The items, then a summary that ends with what to do next. */
export function formatReport(report: Report, context: Context, outcome: Outcome, style: Style): string {
  return [
    ...formatItems(report.failsAtRoot ? [] : report.constraints, report, context, style),
    ...formatConjuncts(report, context, style),
    ...(outcome.measurement ? [formatMeasurement(outcome.measurement, style)] : []),
    formatSummary(report, context, outcome, style),
  ].join("\n\n");
}
