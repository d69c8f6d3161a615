/** The verdicts for the output pane of the MiniZinc IDE, which shows a small subset of HTML and no stylesheet. */
import type { ItemRef, Judged, Report } from "../../prover/verdict.js";
import { redundantConjuncts } from "../conjuncts.js";
import { type Context, splitLines } from "../context.js";
import {
  conclusions,
  describeProfile,
  explain,
  explainConjunct,
  type Standing,
  standingOf,
  tally,
} from "../explain.js";
import { byUrgency } from "../findings.js";
import { extentOf, mentionByLine } from "../labels.js";
import { plainWords } from "../notation.js";
import { count } from "../words.js";
import { html, type Markup } from "./markup.js";

/** Each can be read on the IDE's light theme and on its dark one. */
const COLOURS: Readonly<Record<Standing, string>> = {
  redundant: "#2e9e57",
  inactive: "#808891",
  needed: "#3d85e0",
  unknown: "#b98200",
};

/** `fullPath` gives the absolute path of a file, with forward slashes. */
export function formatForIde(report: Report, context: Context, fullPath: (file: string) => string): string {
  const lines = new Map([...context.files].map(([file, text]) => [file as string | undefined, splitLines(text)]));
  /** The IDE takes `file|line|column|last line|last column`, and gives each of those between `&` its own colour. */
  const stretch = (ref: ItemRef): string[] => {
    const isIt = ({ name, file, line }: Judged): boolean => name === ref.name && file === ref.file && line === ref.line;
    const item = "index" in ref ? ref : (report.constraints.find(isIt) ?? ref);
    const extent = extentOf(item, lines.get(item.file));
    if (!extent || item.file === undefined) return [];
    const { startLine, startColumn = 1, endLine } = extent;
    const lastColumn = extent.endColumn ? extent.endColumn - 1 : (lines.get(item.file)?.[endLine - 1]?.length ?? 1);
    const path = fullPath(item.file).replace(/[%#&|;]/g, encodeURIComponent);
    return [[path, startLine, startColumn, endLine, lastColumn].join("|")];
  };
  const link = (items: readonly ItemRef[], text: string): Markup =>
    html`<a href="highlight://?${items.flatMap(stretch).join("&")}">${text}</a>`;
  const entry = (item: Judged, explained = explain(item, report, context), what = ""): Markup => {
    const covers = item.verdict === "redundant" ? [...item.coveredBy, ...item.through] : [];
    const remarks = explained.map(({ kind, text }) => html`<br>&nbsp;&nbsp;${kind !== "reason" && `${kind}: `}${text}`);
    return html`<p><b style="color:${COLOURS[standingOf(item)]}">${standingOf(item)}${what}</b> ${link([item], mentionByLine(item))}${
      covers.length > 0 && html` [${link([item, ...covers], "show with what covers it")}]`
    }${remarks}</p>\n`;
  };
  const items = report.failsAtRoot ? [] : byUrgency(report.constraints);
  const conjuncts = redundantConjuncts(report).map((conjunct) =>
    entry(conjunct, explainConjunct(conjunct, report, context), " conjunct"),
  );
  const counts = tally(report).map(([standing, { length }]) => `${length} ${standing}`);
  const heading = `${count(items.length, "constraint")} judged ${describeProfile(report)}: ${counts.join(", ")}`;
  const sentences = [...conclusions(report), ...report.notes.map((note) => `Note: ${plainWords(note, context)}`)];
  // The pane scrolls to the end of the output, so the summary comes last, as on a terminal.
  return html`${items.map((item) => entry(item))}${conjuncts}${items.length > 0 && html`<h3>${heading}</h3>\n`}${sentences.map((text) => html`<p>${text}</p>\n`)}`
    .text;
}
