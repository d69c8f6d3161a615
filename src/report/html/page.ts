import type { Judged, ProofSample, Report } from "../../prover/verdict.js";
import { type Context, splitLines } from "../context.js";
import { conclusions, describeProfile, explain, isNamed, type Remark, standingOf, tally } from "../explain.js";
import { type Measurement, measuredCaption, measuredRows } from "../measurement.js";
import { capitalise, count, list } from "../words.js";
import { coverGraph } from "./graph.js";
import { witnessGrids } from "./grid.js";
import { type Content, html, type Markup } from "./markup.js";
import { STYLESHEET } from "./stylesheet.js";

const MOST_LINES = 5000;
const MOST_CHARACTERS = 2000;

function clip(text: string): string {
  return text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;
}

function annotatedFile(file: string, text: string, items: readonly Judged[]): Markup {
  const all = splitLines(text);
  const lines = all.slice(0, MOST_LINES).map((code) => ({ code, starts: [] as Judged[], verdicts: new Set<string>() }));
  for (const item of items) {
    if (item.file !== file || item.line === undefined) continue;
    lines[item.line - 1]?.starts.push(item);
    for (const line of lines.slice(item.line - 1, item.endLine ?? item.line)) line.verdicts.add(standingOf(item));
  }
  const rows = lines.map(({ code, starts, verdicts }, i) => {
    const badges = starts.map(
      (item) =>
        html`<a class="badge ${standingOf(item)}" id="source-${item.index}" href="#item-${item.index}">${standingOf(item)}</a> `,
    );
    const tone = verdicts.size === 1 && html` class="${[...verdicts]}"`;
    return html`<tr${tone}><td class="number">${i + 1}</td><td>${clip(code)}</td><td class="marks">${badges}</td></tr>\n`;
  });
  const rest =
    all.length > lines.length &&
    html`<tr><td></td><td>… and ${count(all.length - lines.length, "more line")}</td></tr>`;
  return html`<div class="file"><h3>${file}</h3><table class="source">${rows}${rest}</table></div>`;
}

function proofOf({ by, count: steps, goal, premises, rules, sideConditions }: ProofSample): Markup {
  const block = (title: string, lines: readonly string[]): Content =>
    lines.length > 0 && html`<h4>${title}</h4><pre>${lines.join("\n")}</pre>`;
  const conditions =
    sideConditions.length > 0 &&
    html`<details><summary>${count(sideConditions.length, "side condition")} in SMT-LIB</summary>${sideConditions.map(
      (script) => html`<pre>${script}</pre>`,
    )}</details>`;
  return html`<details class="proof"><summary>Proof by ${list(by)}${steps > 1 && `: one of ${count(steps, "step")} of this kind`}</summary>
${block("Removes", [goal])}${block("Given", premises)}${block("Rules", rules)}${conditions}</details>`;
}

function remarkOf({ kind, text }: Remark): Markup {
  if (kind === "reason")
    return html`<p>${/^(given|covered|before|the|it|on|once) /.test(text) ? capitalise(text) : text}.</p>`;
  const parts = text.split("`").map((part, i) => (i % 2 === 1 ? html`<code>${part}</code>` : part));
  return html`<p class="${kind}"><b>${capitalise(kind)}:</b> ${parts}.</p>`;
}

function cardOf(item: Judged, report: Report, context: Context): Markup {
  const place = [item.file, item.line].filter((part) => part !== undefined).join(":");
  const listed = item.file !== undefined && context.files.has(item.file) && (item.line ?? Infinity) <= MOST_LINES;
  const link = listed ? html`<a href="#source-${item.index}">${place}</a>` : place;
  return html`<article id="item-${item.index}" class="${standingOf(item)}">
<h3><span class="badge">${standingOf(item)}</span> ${isNamed(item) ? html`${item.name} <span class="where">${link}</span>` : link}</h3>
${item.text !== undefined && html`<pre>${clip(item.text)}</pre>`}${explain(item, report, context.labels).map(remarkOf)}
${item.verdict === "needed" && witnessGrids(item.witness, context.labels)}${item.verdict === "redundant" && item.proof.map(proofOf)}</article>\n`;
}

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
  const sections = (
    [
      ["source", "Source", files.length > 0 && files.map(([file, text]) => annotatedFile(file, text, items))],
      ["graph", "What covers what", coverGraph(report)],
      ["measured", "Measured", measurement && measuredOf(measurement)],
      ["verdicts", "Verdicts", items.length > 0 && items.map((item) => cardOf(item, report, context))],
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
${items.length > 0 && html`<div class="tally">${counts}</div>`}${conclusions(report).map((sentence) => html`<p>${sentence}</p>`)}
${report.notes.map((note) => html`<p class="note"><b>Note:</b> ${note}</p>`)}
<nav>${sections.map(([id, heading]) => html`<a href="#${id}">${heading}</a>`)}</nav></header>
<main>${sections.map(([id, heading, content]) => html`<section><h2 id="${id}">${heading}</h2>${content}</section>\n`)}</main></body></html>
`.text;
}
