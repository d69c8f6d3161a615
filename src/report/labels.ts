/** How a report calls an item and says where it is. */
import type { ItemRef, Judged } from "../prover/verdict.js";
import { splitLines } from "./context.js";

/** An item that shares its line with another has a column. */
type Placed = ItemRef & { readonly column?: number };

/** False if the item is known only by its place. */
export function isNamed({ name, line }: ItemRef): boolean {
  return line === undefined || !(name.endsWith(`:${line}`) || name.replace(/:\d+$/, "").endsWith(`:${line}`));
}

export function columnOf(item: Placed): number | undefined {
  if (item.column !== undefined) return item.column;
  const [, line, column] = /:(\d+):(\d+)$/.exec(item.name) ?? [];
  return line === `${item.line}` ? Number(column) : undefined;
}

/** "model.mzn:14", with the column if the line has several items. */
export function position(item: Placed): string {
  return [item.file, item.line, columnOf(item)].filter((part) => part !== undefined).join(":");
}

/** "line 14", with the file if that is not the one being read. */
export function place(item: Placed, from: ItemRef): string | undefined {
  if (item.line === undefined) return undefined;
  const column = columnOf(item);
  const within = `line ${item.line}${column === undefined ? "" : `, column ${column}`}`;
  return item.file === undefined || item.file === from.file ? within : `${within} of ${item.file}`;
}

export function mention(item: Placed, from: ItemRef): string {
  const where = place(item, from);
  if (where === undefined) return item.name;
  return isNamed(item) ? `${item.name} (${where})` : where;
}

/** An item as its own file refers to it. */
export function mentionByLine(item: ItemRef): string {
  return mention(item, item);
}

/** "the conjunct on line 8". */
export function mentionConjunct(conjunct: ItemRef): string {
  return `the conjunct on ${place(conjunct, conjunct)}`;
}

/** An item's name, with its place if one of the others has that name too. */
export function labelAmong(others: readonly ItemRef[]): (item: ItemRef) => string {
  const taken = new Set(others.map(({ name }) => name));
  return (item) => (taken.has(item.name) ? mentionByLine(item) : item.name);
}

/** Where an item stands in its file. Lines and columns count from 1, and `endColumn` is just past its last character. */
export interface Extent {
  readonly startLine: number;
  readonly startColumn?: number;
  readonly endLine: number;
  readonly endColumn?: number;
}

/** `lines` are those of the item's file. Without them, or without the item's text, there are no columns. */
export function extentOf(
  item: Placed & Pick<Judged, "endLine" | "text">,
  lines?: readonly string[],
): Extent | undefined {
  if (item.line === undefined) return undefined;
  const [startLine, endLine] = [item.line, item.endLine ?? item.line];
  const own = splitLines(item.text ?? "");
  const fits = own.length === endLine - startLine + 1;
  const at = fits ? (lines?.[startLine - 1]?.indexOf(own[0], (columnOf(item) ?? 1) - 1) ?? -1) : -1;
  if (at < 0) return { startLine, endLine };
  return {
    startLine,
    startColumn: at + 1,
    endLine,
    endColumn: (own.length === 1 ? at : 0) + own[own.length - 1].length + 1,
  };
}
