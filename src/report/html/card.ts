import type { Judged, ProofSample, Reach, Report } from "../../prover/verdict.js";
import type { Context, Remark } from "../context.js";
import { explain, isMislabelled, standingOf } from "../explain.js";
import { isNamed, position } from "../labels.js";
import { citeResults } from "../theorems.js";
import { capitalise, count } from "../words.js";
import { witnessGrids } from "./grid.js";
import { clip, MOST_LINES } from "./listing.js";
import { type Content, html, type Markup } from "./markup.js";

const MOST_OPEN_RULES = 4;

export function badgeOf(item: Judged): Markup {
  const alarm = isMislabelled(item) && html` <span class="badge wrong">not implied</span>`;
  return html`<span class="badge ${standingOf(item)}">${standingOf(item)}</span>${alarm}`;
}

function block(title: string, lines: readonly string[]): Content {
  return lines.length > 0 && html`<h4>${title}</h4><pre>${lines.join("\n")}</pre>`;
}

function proofOf({ by, count: steps, goal, premises, rules, sideConditions }: ProofSample, title: string): Markup {
  const conditions =
    sideConditions.length > 0 &&
    html`<details><summary>${count(sideConditions.length, "side condition")} in SMT-LIB</summary>${sideConditions.map(
      (script) => html`<pre>${script}</pre>`,
    )}</details>`;
  return html`<details class="proof"><summary>${title} ${citeResults(by)}${steps > 1 && `: one of ${count(steps, "step")} of this kind`}</summary>
${block("Removes", [goal])}${block("Given", premises)}${block("Rules", rules)}${conditions}</details>`;
}

export function remarkOf({ kind, text }: Remark): Markup {
  const sentence =
    kind === "reason" && /^(given|covered|before|the|its?|on|once|with|no|an?) /.test(text) ? capitalise(text) : text;
  const parts = sentence.split("`").map((part, i) => (i % 2 === 1 ? html`<code>${part}</code>` : part));
  return kind === "reason"
    ? html`<p>${parts}.</p>`
    : html`<p class="${kind}"><b>${capitalise(kind)}:</b> ${parts}.</p>`;
}

/** The proof for all data, or the data that refutes one. */
function beyondThisData({ allData, neededOn }: Reach, context: Context, folded: boolean): Content {
  if (neededOn) {
    return html`<details><summary>Data on which it is needed</summary><pre>${clip(neededOn.data)}</pre>${witnessGrids(neededOn.witness, context.labels)}</details>`;
  }
  if (!allData) return undefined;
  const schemes = allData.rules.map(
    ({ rule, steps }) =>
      html`<li><code>${rule}</code><ol>${steps.map((step) => html`<li><code>${step}</code></li>`)}</ol></li>`,
  );
  const isShort = !folded && allData.rules.length <= MOST_OPEN_RULES;
  return html`<details class="general"${isShort && html` open`}><summary>Proof for all data${allData.by.length > 0 && `, by ${citeResults(allData.by)}`}</summary>
<p class="note">Each rule is an inference that it makes. The steps below a rule make the same inference without it.</p><ul>${schemes}</ul></details>`;
}

function evidenceOf(item: Judged, context: Context, folded: boolean): Content {
  if (item.verdict === "redundant")
    return [
      beyondThisData(item, context, folded),
      item.proof.map((sample) => proofOf(sample, item.allData ? "Proof for this data, by" : "Proof by")),
    ];
  if (item.verdict === "unknown") return undefined;
  const grids = witnessGrids(item.witness, context.labels);
  return folded ? html`<details><summary>The domains with it and without it</summary>${grids}</details>` : grids;
}

function conjunctsOf(item: Judged, report: Report, context: Context): Content {
  return item.redundantConjuncts?.map(
    (conjunct) => html`<article id="item-${item.index}-${conjunct.index}" class="redundant">
<h3><span class="badge redundant">redundant conjunct</span> ${position(conjunct)}</h3>
<pre>${clip(conjunct.text ?? "")}</pre>${explain(conjunct, report, context).map(remarkOf)}
${evidenceOf(conjunct, context, true)}</article>`,
  );
}

/** All that is known of one item. */
export function cardOf(item: Judged, report: Report, context: Context, folded: boolean): Markup {
  const listed = item.file !== undefined && context.files.has(item.file) && (item.line ?? Infinity) <= MOST_LINES;
  const link = listed ? html`<a href="#source-${item.index}">${position(item)}</a>` : position(item);
  return html`<article id="item-${item.index}" class="${standingOf(item)}">
<h3>${badgeOf(item)} ${isNamed(item) ? html`${item.name} <span class="where">${link}</span>` : link}</h3>
${item.text !== undefined && html`<pre>${clip(item.text)}</pre>`}${explain(item, report, context).map(remarkOf)}
${evidenceOf(item, context, folded)}${conjunctsOf(item, report, context)}</article>\n`;
}
