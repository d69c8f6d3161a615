import type { Report } from "../../prover/verdict.js";
import type { Context } from "../context.js";
import { conclusions, describeProfile, tally } from "../explain.js";
import { byUrgency } from "../findings.js";
import { type Measurement, measuredCaption, measuredRows } from "../measurement.js";
import { plainWords } from "../notation.js";
import { cardOf } from "./card.js";
import { coverGraph } from "./graph.js";
import { annotatedFile } from "./listing.js";
import { html, type Markup } from "./markup.js";
import { STYLESHEET } from "./stylesheet.js";
import { verdictTable } from "./table.js";

/** With more items than this, what calls for no action starts folded. */
const MOST_UNFOLDED = 20;

function measuredOf(measurement: Measurement): Markup {
  const bar = (share: number, tone: string): Markup =>
    html`<div class="bar ${tone}" style="width:${Math.round(share * 200)}px"></div>`;
  const rows = measuredRows(measurement).map(
    ({ label, original, pruned, change, shares }) =>
      html`<tr><th>${label}</th><td>${original}</td><td>${pruned}</td><td>${change}</td><td>${bar(shares[0], "")}${bar(shares[1], "redundant")}</td></tr>`,
  );
  return html`<p class="note">${measuredCaption(measurement)}.</p><div class="scroll"><table class="measured">
<tr><th></th><th>original</th><th>pruned</th><th>change</th><th></th></tr>${rows}</table></div>`;
}

/** One page with no script, and nothing to fetch. */
export function formatPage(title: string, report: Report, context: Context, measurement?: Measurement): string {
  const items = report.failsAtRoot ? [] : report.constraints;
  const files = [...context.files].filter(([file], i) => i === 0 || items.some((item) => item.file === file));
  const ordered = byUrgency(items);
  const folded = items.length > MOST_UNFOLDED;
  const sections = (
    [
      ["measured", "Measured", measurement && measuredOf(measurement)],
      ["details", "Reasons", items.length > 0 && ordered.map((item) => cardOf(item, report, context, folded))],
      ["graph", "What covers what", coverGraph(report)],
      ["source", "Source", files.length > 0 && files.map(([file, text]) => annotatedFile(file, text, items))],
    ] as const
  ).filter(([, , content]) => content);
  const counts = tally(report).map(
    ([standing, { length }]) => html`<div class="${standing}"><b>${length}</b> ${standing}</div>`,
  );
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title} · propcert</title>${STYLESHEET}</head>
<body><header><h1>${title}</h1>
<p class="subtitle">Which constraints add no propagation ${describeProfile(report)}</p>
${items.length > 0 && html`<div class="tally">${counts}</div>`}</header>
<nav><a href="#verdicts">Verdicts</a>${sections.map(([id, heading]) => html`<a href="#${id}">${heading}</a>`)}</nav>
<main><section id="verdicts">${items.length > 0 && verdictTable(ordered, report, folded)}
${conclusions(report).map((sentence) => html`<p>${sentence}</p>`)}
${report.notes.map((note) => html`<p class="note"><b>Note:</b> ${plainWords(note, context)}</p>`)}</section>
${sections.map(([id, heading, content]) => html`<section><h2 id="${id}">${heading}</h2>${content}</section>\n`)}</main></body></html>
`.text;
}
