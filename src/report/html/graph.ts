import type { ItemRef, Judged, Redundant, Report } from "../../prover/verdict.js";
import { standingOf } from "../explain.js";
import { isNamed, place } from "../labels.js";
import { html, type Markup } from "./markup.js";

const [WIDTH, HEIGHT, PITCH, GAP, TOP] = [210, 30, 42, 260, 28];
const MOST_ITEMS = 60;

function keyOf({ name, file, line }: ItemRef): string {
  return JSON.stringify([name, file, line]);
}

function node(item: ItemRef, judged: Judged | undefined, x: number, y: number): Markup {
  const name = (!isNamed(item) && place(item, item)) || item.name;
  const box = html`<g class="node ${judged && standingOf(judged)}"><title>${item.name}</title>
<rect x="${x}" y="${y}" width="${WIDTH}" height="${HEIGHT}" rx="6"/>
<text x="${x + WIDTH / 2}" y="${y + HEIGHT / 2 + 5}">${name.length > 24 ? `${name.slice(0, 23)}…` : name}</text></g>`;
  return judged ? html`<a href="#item-${judged.index}">${box}</a>` : box;
}

/** The items that do the work on the left, with an arrow to each redundant item that they cover. */
export function coverGraph(report: Report): Markup | undefined {
  const redundant = report.constraints.filter(
    (item): item is Judged & Redundant =>
      item.verdict === "redundant" && item.coveredBy.length + item.through.length > 0,
  );
  const covered = redundant.slice(0, MOST_ITEMS);
  const edges = covered.flatMap((item, to) => [
    ...item.coveredBy.slice(0, MOST_ITEMS).map((from) => ({ from, to, kind: "covers" })),
    ...item.through.slice(0, MOST_ITEMS).map((from) => ({ from, to, kind: "channel" })),
  ]);
  if (edges.length === 0) return undefined;
  const judged = new Map(report.constraints.map((item) => [keyOf(item), item]));
  // In order of first use, which keeps crossings few.
  const sources = [...new Map(edges.map(({ from }) => [keyOf(from), from])).values()];
  const rowOf = new Map(sources.map((item, row) => [keyOf(item), row]));
  const rows = Math.max(sources.length, covered.length);
  const top = (row: number, of: number): number => TOP + (row + (rows - of) / 2) * PITCH;
  const right = WIDTH + GAP;
  const arrows = edges.map(({ from, to, kind }) => {
    const y1 = top(rowOf.get(keyOf(from)) ?? 0, sources.length) + HEIGHT / 2;
    const y2 = top(to, covered.length) + HEIGHT / 2;
    const bend = WIDTH + GAP / 2;
    return html`<path class="edge ${kind}" d="M${WIDTH + 1} ${y1}C${bend} ${y1} ${bend} ${y2} ${right - 2} ${y2}" marker-end="url(#arrow)"/>`;
  });
  const [width, height] = [right + WIDTH + 1, TOP + rows * PITCH];
  return html`<svg class="graph" role="group" aria-label="What covers what" width="${width}" viewBox="0 0 ${width} ${height}">
<marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>
<text class="column" x="${WIDTH / 2}" y="14">does the work of</text><text class="column" x="${right + WIDTH / 2}" y="14">redundant</text>
${arrows}${sources.map((item, row) => node(item, judged.get(keyOf(item)), 1, top(row, sources.length)))}
${covered.map((item, row) => node(item, item, right, top(row, covered.length)))}</svg>
<p class="legend"><span>A solid arrow: covers it.</span><span>A dashed arrow: is a channel in its proof.</span>${
    redundant.length > covered.length &&
    html`<span>The first ${covered.length} of ${redundant.length} are drawn.</span>`
  }</p>`;
}
