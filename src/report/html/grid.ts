import type { Ranges } from "../../model/ranges.js";
import type { NamedDomains, Narrowing, Witness } from "../../prover/verdict.js";
import type { Labels } from "../context.js";
import { plainName } from "../notation.js";
import { describeDomain, formatRange, holds, isSetBounds, pieces, size } from "../story.js";
import { html, type Markup } from "./markup.js";

/** What became of a value: `held` is an element that a set must hold, and `none` was never in the domain. */
type Cell = "none" | "given" | "pruned" | "open" | "held";

const MOST_COLUMNS = 48;
const MOST_ROWS = 40;
const MEANING: Readonly<Record<Cell, string>> = {
  open: "possible",
  held: "in the set",
  given: "excluded at the start",
  pruned: "removed by propagation",
  none: "",
};

function rangesOf(domain: Narrowing | undefined): Ranges[] {
  return domain === undefined ? [] : isSetBounds(domain) ? [domain.in, domain.out] : [domain];
}

function own(domains: NamedDomains | "fails", name: string): Narrowing | undefined {
  return domains !== "fails" && Object.hasOwn(domains, name) ? domains[name] : undefined;
}

/** A column for each value if there are few; otherwise for each interval within which nothing differs. */
function columnsOf(witness: Witness, names: readonly string[]): Ranges {
  const of = (domains: NamedDomains | "fails"): Ranges[] => names.flatMap((name) => rangesOf(own(domains, name)));
  const initial = of(witness.initial);
  const used = pieces([...initial, ...of(witness.domain), ...of(witness.with), ...of(witness.without)]).filter(
    ([low]) => initial.some((ranges) => holds(ranges, low)),
  );
  if (size(used) > MOST_COLUMNS) return used;
  return used.flatMap(([low, high]) => Array.from({ length: high - low + 1 }, (_, i) => [low + i, low + i] as const));
}

function cellOf(witness: Witness, fixpoint: NamedDomains | "fails", name: string, value: number): Cell {
  const lacks = (domain: Narrowing | undefined): boolean =>
    domain !== undefined && (isSetBounds(domain) ? holds(domain.out, value) : !holds(domain, value));
  if (!rangesOf(own(witness.initial, name)).some((ranges) => holds(ranges, value))) return "none";
  if (lacks(own(witness.domain, name))) return "given";
  const end = own(fixpoint, name);
  if (fixpoint === "fails" || lacks(end)) return "pruned";
  return end !== undefined && isSetBounds(end) && holds(end.in, value) ? "held" : "open";
}

function gridOf(witness: Witness, side: "with" | "without", names: string[], columns: Ranges, labels: Labels): Markup {
  const fixpoint = witness[side];
  const row = (name: string): Markup => {
    const domain = own(fixpoint, name);
    if (columns.length > MOST_COLUMNS) {
      const text = domain && describeDomain("", domain, undefined, labels.get(name));
      return html`<tr><th scope="row">${plainName(name)}</th><td class="text">${text ?? "empty"}</td></tr>`;
    }
    const cells = columns.map((column) => {
      const [cell, strong, weak] = [fixpoint, witness.with, witness.without].map((of) =>
        cellOf(witness, of, name, column[0]),
      );
      if (cell === "none") return html`<td></td>`;
      const differs = witness.with !== "fails" && strong !== weak;
      const label = formatRange(column, labels.get(name));
      return html`<td class="${cell}${differs && " differs"}" title="${MEANING[cell]}">${label}</td>`;
    });
    return html`<tr><th scope="row">${plainName(name)}</th>${cells}</tr>`;
  };
  const caption = side === "without" ? "Without it" : fixpoint === "fails" ? "With it: fails" : "With it";
  return html`<table class="grid ${side}"><caption>${caption}</caption>${names.map(row)}</table>`;
}

/** The two fixpoints side by side: a row for each variable, a cell for each value. */
export function witnessGrids(witness: Witness, labels: Labels): Markup {
  const all = [...new Set([...Object.keys(witness.domain), ...Object.keys(witness.without)])];
  if (all.length === 0) return html``;
  // The variables on which the fixpoints differ come last, and must survive the cut.
  const names = all.slice(-MOST_ROWS);
  const columns = columnsOf(witness, names);
  const hasSets = Object.values(witness.initial).some(isSetBounds);
  const keys = (["open", "held", "given", "pruned"] as const).filter((cell) => cell !== "held" || hasSets);
  return html`<div class="grids">${gridOf(witness, "with", names, columns, labels)}${gridOf(witness, "without", names, columns, labels)}</div>
<p class="legend">${keys.map((cell) => html`<span><i class="${cell}">n</i>${MEANING[cell]}</span>`)}${
    witness.with !== "fails" && html`<span><i class="differs">n</i>the difference</span>`
  }${all.length > names.length && html`<span>${all.length - names.length} more variables are in the JSON report</span>`}</p>`;
}
