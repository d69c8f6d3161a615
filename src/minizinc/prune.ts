import { type Span, splice } from "./text.js";

/**
 * Comments out stretches of text with `%`. What shares its last line with live code gets a block comment instead,
 * or with `wholeLines` (FlatZinc has no block comments) the live code moves to a new line.
 */
export function commentOut(text: string, spans: readonly Span[], wholeLines: boolean): string {
  const sorted = spans.toSorted((a, b) => a.start - b.start);
  const restOfLine = /[ \t]*(?:%|[\r\n]|$)/y;
  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  const edits: (Span & { text: string })[] = [];
  for (let i = 0; i < sorted.length; i++) {
    const { start } = sorted[i];
    while (i + 1 < sorted.length && /^[ \t]*$/.test(text.slice(sorted[i].end, sorted[i + 1].start))) i++;
    const { end } = sorted[i];
    const body = text.slice(start, end);
    restOfLine.lastIndex = end;
    const lastLine = Math.max(body.lastIndexOf("\n"), body.lastIndexOf("\r")) + 1;
    const head = body.slice(0, lastLine).replace(/[^\r\n]+/g, "% $&");
    const tail = body.slice(lastLine);
    if (restOfLine.test(text)) edits.push({ start, end, text: `${head}% ${tail}` });
    else if (wholeLines) edits.push({ start, end, text: `${head}% ${tail}${lineEnd}` });
    else edits.push({ start, end, text: `${head}/* ${tail.replaceAll("*/", "* /")} */` });
  }
  return splice(text, edits);
}

/** JSON has no comments, so elements of an array are cut out. `spans` are those of all its elements, in order. */
export function cutOut(text: string, spans: readonly Span[], isCut: (index: number) => boolean): string {
  const lastKept = spans.findLastIndex((_, i) => !isCut(i));
  const edits = spans.flatMap(({ start, end }, i) => {
    if (!isCut(i)) return [];
    return [
      i < lastKept
        ? { start, end: spans[i + 1].start, text: "" }
        : { start: spans[i - 1]?.end ?? start, end, text: "" },
    ];
  });
  return splice(text, edits);
}
