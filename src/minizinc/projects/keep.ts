import { Lexer } from "../syntax/lexer.js";
import type { Item } from "../syntax/tree.js";
import { locator, type Span } from "../text.js";

const MARKER = /(?:%|\/\*)[%*]*[ \t]*propcert:[ \t]*keep\b/gi;

/** Where the markers stand, but for those inside a string. */
function markersIn(text: string, file: string): number[] {
  const found = Array.from(text.matchAll(MARKER), ({ index }) => index);
  if (found.length === 0) return found;
  const strings: Span[] = [];
  const lexer = new Lexer(text, file);
  for (let token = lexer.next(); token.kind !== "end"; token = lexer.next()) {
    if (token.kind === "string") strings.push(token);
  }
  return found.filter((at) => !strings.some(({ start, end }) => start <= at && at < end));
}

/**
 * The starts of the items that a comment `% propcert: keep` speaks of: those with a part on its line or, if it has
 * that line to itself, the next item.
 */
export function keptItems(text: string, file: string, items: readonly Item[]): Set<number> {
  const kept = new Set<number>();
  const markers = markersIn(text, file);
  if (markers.length === 0) return kept;
  const locate = locator(text);
  const lines = items.map(({ start, end }) => ({ start, first: locate(start).line, last: locate(end - 1).line }));
  for (const at of markers) {
    const { line, column } = locate(at);
    const isAlone = text.slice(at - column + 1, at).trim() === "";
    const here = lines.filter(({ first, last }) => first <= line && line <= last);
    const next = here.length === 0 && isAlone ? lines.find(({ first }) => first > line) : undefined;
    for (const { start } of next ? [next] : here) kept.add(start);
  }
  return kept;
}
