import { realpathSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import type { Statement } from "./flatzinc/assembly.js";
import { isJson } from "./flatzinc/read.js";
import { conjunctsOfItems } from "./source/conjuncts.js";
import type { ModelFile, Project } from "./source/project.js";
import { encode, type Span, splice, type TextFile } from "./text.js";

export type TextEdit = Span & { readonly text: string };
export type FileEdit = TextEdit & { readonly file: ModelFile };

/** MiniZinc ends a `%` comment only at a line feed, so a lone carriage return never ends a line that we add. */
const lineEndOf = (text: string): string => /\r?\n/.exec(text)?.[0] ?? "\n";

export function pruneFlat(file: TextFile, statements: readonly Statement[], removed: ReadonlySet<number>): Uint8Array {
  const { text } = file;
  const isGone = ({ constraint }: Statement): boolean => removed.has(constraint.item as number);
  if (!isJson(text)) return encode(file, splice(text, commentingOut(text, statements.filter(isGone), true)));
  return encode(file, cutOut(text, statements, isGone));
}

/** A conjunct, by the index of its item and its place among that item's conjuncts. */
export type ConjunctPlace = readonly [item: number, place: number];

/** The user's model with the items commented out, as `rewriteProject` writes it. A conjunct leaves `true` behind. */
export function pruneProject(
  project: Project,
  removed: ReadonlySet<number>,
  output: string,
  ending: string,
  dropped: readonly ConjunctPlace[],
): Uint8Array {
  const gone = project.items.filter((_, i) => removed.has(i));
  const edits = project.files.flatMap((file) => {
    const spans = gone.filter((item) => item.file === file).map(({ syntax }) => syntax);
    return commentingOut(file.text, spans, false).map((edit) => ({ ...edit, file }));
  });
  const conjuncts = dropped.length > 0 ? conjunctsOfItems(project) : [];
  for (const [item, place] of dropped) {
    const { file } = project.items[item];
    const [edit] = commentingOut(file.text, [conjuncts[item][place].node], false);
    const gap = /\w/.test(file.text[edit.start - 1]) ? " " : "";
    edits.push({ ...edit, file, text: `${gap}true ${edit.text}` });
  }
  const { like, text } = rewriteProject(project, edits, output, ending);
  return encode(like, text);
}

/**
 * The main model with the edits made and all else untouched, if that makes a whole model at `output`. Otherwise, and
 * always with no `output`, the user's other files follow it in the same text, in the order in which the compiler reads
 * them. `ending` comes last, so that every line keeps its number. The text is to be saved as `like` was.
 */
export function rewriteProject(
  { files, roots }: Project,
  edits: readonly FileEdit[],
  output: string | undefined,
  ending: string,
): { like: TextFile; text: string } {
  const [main] = files;
  const editsIn = (file: ModelFile): TextEdit[] => edits.filter((edit) => edit.file === file);
  const standsAlone =
    roots.length === 1 &&
    edits.every(({ file }) => file === main) &&
    files.every(({ links }) => links.every(({ target }) => target !== main)) &&
    main.links.every(
      ({ path, target }) => output !== undefined && realPathOf(resolve(dirname(output), path)) === target.realPath,
    );
  const order = new Set<ModelFile>();
  const visit = (file: ModelFile): void => {
    if (order.size < order.add(file).size) for (const { target } of file.links) visit(target);
  };
  roots.forEach(visit);
  if (standsAlone && ending === "") return { like: main, text: splice(main.text, editsIn(main)) };

  const lineEnd = lineEndOf(main.text);
  const parts = (standsAlone ? [main] : [...order]).flatMap((file) => {
    const own = [...editsIn(file), ...commentingOut(file.text, standsAlone ? [] : file.links, false)];
    const { unterminated, tree } = file.outline;
    const isGone = ({ start, end }: Span): boolean => own.some((edit) => edit.start <= start && end <= edit.end);
    const open = unterminated && !isGone(tree[tree.length - 1]);
    const heading = file === main ? [] : [`% From ${basename(file.path).replace(/[^ -~]/g, "?")}`];
    return [...heading, splice(file.text, own), ...(open ? [";"] : [])];
  });
  if (ending !== "") parts.push(ending.replaceAll("\n", lineEnd));
  const fits = main.encoding !== "windows-1252" || /^[\0-\x7f]*$/.test(ending);
  const alike = fits && (standsAlone || files.every(({ encoding }) => encoding === main.encoding));
  return { like: alike ? main : { ...main, encoding: "utf-8", marked: false }, text: parts.join(lineEnd) + lineEnd };
}

function realPathOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

/**
 * Edits that comment out stretches of text with `%`, which reaches to the next line feed. What has live code before that gets a
 * block comment instead, or with `wholeLines` (FlatZinc has no block comments) the live code moves to a new line.
 */
export function commentingOut(text: string, spans: readonly Span[], wholeLines: boolean): TextEdit[] {
  const sorted = spans.toSorted((a, b) => a.start - b.start);
  const restOfLine = /[ \t]*(?:%[^\r\n]*)?(?:\r?\n|\r?$)/y;
  const lineEnd = lineEndOf(text);
  const commented = (lines: string): string => lines.replace(/[^\r\n]+/g, "% $&");
  const edits: TextEdit[] = [];
  for (let i = 0; i < sorted.length; i++) {
    const { start } = sorted[i];
    while (i + 1 < sorted.length && /^[ \t]*$/.test(text.slice(sorted[i].end, sorted[i + 1].start))) i++;
    const { end } = sorted[i];
    const body = text.slice(start, end);
    restOfLine.lastIndex = end;
    const lastLine = body.lastIndexOf("\n") + 1;
    const head = commented(body.slice(0, lastLine));
    const tail = body.slice(lastLine);
    if (restOfLine.test(text)) edits.push({ start, end, text: head + commented(tail) });
    else if (wholeLines) edits.push({ start, end, text: head + commented(tail) + lineEnd });
    else edits.push({ start, end, text: `${head}/* ${tail.replaceAll("*/", "* /")} */` });
  }
  return edits;
}

/** JSON has no comments, so elements of an array are cut out. `spans` are those of all its elements, in order. */
function cutOut<S extends Span>(text: string, spans: readonly S[], isCut: (span: S) => boolean): string {
  const lastKept = spans.findLastIndex((span) => !isCut(span));
  const edits = spans.flatMap(({ start, end }, i) => {
    if (!isCut(spans[i])) return [];
    return [
      i < lastKept
        ? { start, end: spans[i + 1].start, text: "" }
        : { start: spans[i - 1]?.end ?? start, end, text: "" },
    ];
  });
  return splice(text, edits);
}
