import type { Judged, Report } from "../../prover/verdict.js";
import { actionOn, headline, scopeOf } from "../findings.js";
import { isNamed, position } from "../labels.js";
import { count } from "../words.js";
import { badgeOf } from "./card.js";
import { html, type Markup } from "./markup.js";

const MOST_CHARACTERS = 160;

/** An item's expression on one line. */
function gist({ text = "" }: Judged): string {
  const body = text.slice(0, 10 * MOST_CHARACTERS).replace(/^constraint\s*(::\s*"(?:[^"\\]|\\.)*")?/, "");
  return body.replace(/\s+/g, " ").trim().slice(0, MOST_CHARACTERS);
}

function tableOf(items: readonly Judged[], report: Report): Markup {
  const rows = items.map((item) => {
    const where =
      isNamed(item) &&
      html` <span class="where">${position({ ...item, file: item.file?.replace(/^.*[\\/]/, "") })}</span>`;
    return html`<tr><td>${badgeOf(item)}</td><td><a href="#item-${item.index}">${item.name}</a>${where}<code>${gist(item)}</code></td>
<td>${scopeOf(item, report)}</td><td>${headline(item)}</td></tr>\n`;
  });
  return html`<table class="verdicts"><thead><tr><th>Verdict</th><th>Constraint</th><th>Scope</th><th>What to do</th></tr></thead>
<tbody>${rows}</tbody></table>`;
}

/** A row for each item, in the order given. If `folded`, those that simply stay wait behind one line. */
export function verdictTable(items: readonly Judged[], report: Report, folded: boolean): Markup {
  const stays = (item: Judged): boolean => actionOn(item) === "keep";
  const [open, rest] = [items.filter((item) => !stays(item)), items.filter(stays)];
  if (!folded || open.length === 0 || rest.length === 0) return tableOf(items, report);
  return html`${tableOf(open, report)}<details><summary>${count(rest.length, "needed constraint")}</summary>${tableOf(rest, report)}</details>`;
}
