import type { SearchCredit, TunedItem, TuningReport, Worth } from "../../tuning/result.js";
import {
  barLength,
  basisOf,
  conclusion,
  creditCaption,
  creditCells,
  describeInstance,
  failuresWithout,
  STANDINGS,
  timeWithout,
} from "../tuning-words.js";
import { capitalise } from "../words.js";
import { type Content, html, type Markup } from "./markup.js";
import { STYLESHEET } from "./stylesheet.js";

const WORTHS: readonly Worth[] = ["pays", "idle", "costs", "unclear"];
/** The pixels on each side of the chart's axis. */
const HALF_CHART = 80;

const OWN_STYLE: Markup = html`<style>
.pays { --tone: var(--needed) } .costs { --tone: var(--redundant) } .unclear { --tone: var(--unknown) }
.measured { width: 100%; white-space: normal; overflow-wrap: normal } .measured .words { text-align: left } .measured small { display: block; color: var(--faint); font-weight: 400 }
.chart { display: block } .chart rect { fill: var(--tone) } .chart path { stroke: var(--faint) }
</style>`;

/** A bar from "no difference", on a logarithmic scale, with a line for the spread. */
function chartOf(item: TunedItem): Content {
  const { without } = item;
  if (!without) return undefined;
  const x = (speedup: number): number =>
    Math.round(HALF_CHART * (1 + barLength({ ...item, without: { ...without, speedup } })));
  const end = x(without.speedup);
  const spread = without.runs > 1 && html`<path d="M${x(without.high)} 10H${x(without.low)}"/>`;
  return html`<svg class="chart" width="${2 * HALF_CHART + 1}" height="20" role="img" aria-label="${timeWithout(item)} the time without it"><rect x="${Math.min(end, HALF_CHART)}" y="4" width="${Math.abs(end - HALF_CHART)}" height="12" rx="2"/><path d="M${HALF_CHART} 0V20"/>${spread}</svg>`;
}

const CREDIT_HEADINGS: Markup = html`<th>propagations</th><th>share</th><th>nodes</th>`;

function creditOf(credit: SearchCredit | undefined): Content {
  return creditCells(credit).map((cell) => html`<td>${cell}</td>`);
}

function itemsTable({ items }: TuningReport): Markup {
  const rows = items.map(
    (
      item,
    ) => html`<tr class="${item.worth}"><th>${item.name}<small>${STANDINGS[item.standing]}, line ${item.line}</small></th>
<td class="words"><span class="badge">${item.worth}</span><small>${item.evidence}</small></td>
<td>${timeWithout(item)}</td><td>${chartOf(item)}</td><td>${failuresWithout(item)}</td>${creditOf(item.credit)}</tr>\n`,
  );
  return html`<div class="scroll"><table class="measured"><tr><th>item</th><th class="words">worth</th><th>time without</th>
<th style="text-align:center">costs | pays</th><th>failures without</th>${CREDIT_HEADINGS}</tr>${rows}</table></div>`;
}

function rulesTable({ rules }: TuningReport): Markup {
  const rows = rules.map(({ name, credit }) => html`<tr><th>${name}</th>${creditOf(credit)}</tr>\n`);
  return html`<div class="scroll"><table class="measured"><tr><th>item</th>${CREDIT_HEADINGS}</tr>${rows}</table></div>`;
}

/** One page with no script, and nothing to fetch. */
export function formatTuningPage(title: string, report: TuningReport): string {
  const { items, changes, instances, rules, notes, solver } = report;
  const tally = WORTHS.map(
    (worth) => html`<div class="${worth}"><b>${items.filter((item) => item.worth === worth).length}</b> ${worth}</div>`,
  );
  const listed = changes.map(
    (change) =>
      html`<li>${capitalise(change.description)} <span class="where">line ${change.line}, ${basisOf(change)}</span></li>`,
  );
  const sections: [string, Content][] = [
    ["Changes", changes.length > 0 && html`<ul>${listed}</ul>`],
    [
      "What each optional part buys",
      items.length > 0 && html`${itemsTable(report)}<p class="note">${creditCaption(report)}</p>`,
    ],
    ["The other items, in the same search", rules.length > 0 && rulesTable(report)],
  ];
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title} · propcert tune</title>${STYLESHEET}${OWN_STYLE}</head>
<body><header><h1>${title}</h1><p class="subtitle">Tuned on ${solver}. Times are processor time.</p>
${items.length > 0 && html`<div class="tally">${tally}</div>`}<p><b>${conclusion(report)}</b></p>
${instances.map((one) => html`<p class="note">${describeInstance(one)}</p>`)}
${notes.map((note) => html`<p class="note"><b>Note:</b> ${note}</p>`)}</header>
<main>${sections.map(([heading, content]) => content && html`<section><h2>${heading}</h2>${content}</section>\n`)}</main></body></html>
`.text;
}
