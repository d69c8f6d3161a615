import type { Judged } from "../../prover/verdict.js";
import { splitLines } from "../context.js";
import { standingOf } from "../explain.js";
import { count } from "../words.js";
import { html, type Markup } from "./markup.js";

export const MOST_LINES = 5000;
const MOST_CHARACTERS = 2000;
/** A longer stretch without an item is folded, all but its ends. */
const LONGEST_GAP = 24;
const MARGIN = 3;

interface Line {
  readonly number: number;
  readonly code: string;
  readonly badges: Markup[];
  readonly standings: Set<string>;
}

export function clip(text: string): string {
  return text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;
}

function tableOf(lines: readonly Line[]): Markup {
  const rows = lines.map(({ number, code, badges, standings }) => {
    const tone = standings.size === 1 && html` class="${[...standings]}"`;
    return html`<tr${tone}><td class="number">${number}</td><td>${clip(code)}</td><td class="marks">${badges}</td></tr>\n`;
  });
  return html`<table class="source">${rows}</table>`;
}

function withGapsFolded(lines: readonly Line[]): Markup[] {
  const parts: Markup[] = [];
  let [shown, gap] = [0, 0];
  for (let i = 0; i <= lines.length; i++) {
    if (lines[i]?.standings.size === 0) continue;
    if (i - gap > LONGEST_GAP) {
      const [from, to] = [gap + MARGIN, i - MARGIN];
      parts.push(
        tableOf(lines.slice(shown, from)),
        html`<details class="gap"><summary>Lines ${from + 1} to ${to}</summary>${tableOf(lines.slice(from, to))}</details>`,
      );
      shown = to;
    }
    gap = i + 1;
  }
  return [...parts, tableOf(lines.slice(shown))];
}

/** A model file with each item's verdict beside it. */
export function annotatedFile(file: string, text: string, items: readonly Judged[]): Markup {
  const all = splitLines(text);
  const lines = all
    .slice(0, MOST_LINES)
    .map((code, i): Line => ({ number: i + 1, code, badges: [], standings: new Set() }));
  for (const item of items) {
    if (item.file !== file || item.line === undefined) continue;
    const standing = standingOf(item);
    lines[item.line - 1]?.badges.push(
      html`<a class="badge ${standing}" id="source-${item.index}" href="#item-${item.index}">${standing}</a> `,
    );
    for (const { index, line = item.line } of item.redundantConjuncts ?? []) {
      const link = html`<a class="badge redundant" href="#item-${item.index}-${index}" title="a redundant conjunct">conjunct</a> `;
      lines[line - 1]?.badges.push(link);
    }
    for (const line of lines.slice(item.line - 1, item.endLine ?? item.line)) line.standings.add(standing);
  }
  const rest =
    all.length > lines.length && html`<p class="note">… and ${count(all.length - lines.length, "more line")}</p>`;
  return html`<div class="file"><h3>${file}</h3>${withGapsFolded(lines)}${rest}</div>`;
}
