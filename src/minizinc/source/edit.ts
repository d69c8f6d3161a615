import { groupBy } from "../../model/partition.js";
import type { Edit } from "../../model/source.js";
import { withLineFeeds } from "../syntax/lexer.js";
import { type Span, splice } from "../text.js";
import type { Project } from "./project.js";

/** Each item is labelled with this and its index, which the compiler passes on to its flat constraints. */
export const TAG = "propcert item ";

/** A whole item, by its index, or one of its conjuncts. */
export interface Piece {
  readonly item: number;
  readonly conjunct?: Span;
}

export interface LibraryEdit extends Edit {
  /** Files that replace some of the embedded solver library, or are added to it. */
  readonly libraryFiles?: Readonly<Record<string, string>>;
  /** What the indices of the edit and of the flat constraints stand for, if not the items. Other items are left out. */
  readonly pieces?: readonly Piece[];
  /** Without this, the flat constraints of all the conjuncts of an item carry the index of the first. */
  readonly labelsConjuncts?: boolean;
}

/** The model files as the compiler gets them. Every line keeps its number. */
export function editedFiles({ items, files }: Project, edit: LibraryEdit): Record<string, string> {
  const { pieces = items.map((_, item): Piece => ({ item })), labelsConjuncts } = edit;
  const [gone, strong] = [new Set(edit.without), new Set(edit.strengthen)];
  const changes = new Map(
    files.map((file) => [
      file,
      file.links.map((link): Span & { text: string } => ({ ...link.literal, text: `"${link.target.alias}"` })),
    ]),
  );
  const piecesByItem = groupBy(pieces.keys(), (index) => pieces[index].item);
  for (const [item, { file, syntax }] of items.entries()) {
    const replace = ({ start, end }: Span, text: string): void => {
      const lineEnds = withLineFeeds(file.text.slice(start, end)).replace(/[^\n]+/g, "");
      changes.get(file)?.push({ start, end, text: ` ${text}${lineEnds} ` });
    };
    const annotate = ({ start, end }: Span, annotation: string): void => {
      replace({ start, end: start }, "(");
      replace({ start: end, end }, `) :: ${annotation}`);
    };
    const own = piecesByItem.get(item) ?? [];
    if (own.every((index) => gone.has(index) && !pieces[index].conjunct)) {
      replace(syntax, "");
      continue;
    }
    const labelsOwn = labelsConjuncts && pieces[own[0]].conjunct;
    replace(syntax.label, labelsOwn ? "" : `:: "${TAG}${own[0]}"`);
    for (const index of own) {
      const { conjunct = syntax.expression } = pieces[index];
      const annotations = [
        ...(labelsOwn ? [`mzn_constraint_name("${TAG}${index}")`] : []),
        ...(strong.has(index) ? ["domain_propagation"] : []),
      ];
      if (gone.has(index)) replace(conjunct, "true");
      else if (annotations.length > 0) annotate(conjunct, annotations.join(" :: "));
    }
  }
  return Object.fromEntries([...changes].map(([file, edits]) => [file.alias, withLineFeeds(splice(file.text, edits))]));
}
