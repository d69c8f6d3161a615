import { commentingOut, type FileEdit, rewriteProject } from "../minizinc/prune.js";
import type { Project } from "../minizinc/source/project.js";
import { quote, type TextFile } from "../minizinc/text.js";
import type { Change, Variant } from "./change.js";

export interface WriteOptions {
  /** Where the file will be saved. Without it, the text holds all of the user's files. */
  readonly output?: string;
  /** What the comment at a change says after its description. */
  readonly remark?: (change: Change) => string;
  /** Comments and guards for the end of the file. */
  readonly ending?: readonly string[];
}

/** A block comment that no text within can end early. */
function comment(text: string): string {
  return `/* ${text.replaceAll("*/", "* /")} */`;
}

/** What is replaced stays as a comment, so nothing is lost and every line keeps its number. */
function editsOf(change: Change, remark: string): FileEdit[] {
  const heading = `propcert: ${`${change.description}${remark}`.replace(/\s+/g, " ")}`;
  return change.edits.flatMap(({ file, start, end, text }, i): FileEdit[] => {
    const old = file.text.slice(start, end);
    if (text === undefined) {
      const edits = commentingOut(file.text, [{ start, end }], false);
      return edits.map((edit) => ({ ...edit, file, text: `${comment(heading)} ${edit.text}` }));
    }
    const note = old === "" ? (i === change.edits.length - 1 ? heading : "") : `${heading}. It was: ${old}`;
    return [{ file, start, end, text: note === "" ? text : `${text} ${comment(note)}` }];
  });
}

/** The text of the changed model, with a comment at each change. It is to be saved as `like` was. */
export function writeVariant(
  project: Project,
  variant: Variant,
  { output, remark = () => "", ending = [] }: WriteOptions = {},
): { like: TextFile; text: string } {
  const includes = [...new Set(variant.flatMap((change) => change.includes ?? []))];
  const edits = variant.flatMap((change) => editsOf(change, remark(change)));
  return rewriteProject(
    project,
    edits,
    output,
    [...includes.map((name) => `include ${quote(name)};`), ...ending].join("\n"),
  );
}
