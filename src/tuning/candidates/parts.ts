import { basename } from "node:path";
import { conjunctsOfItems } from "../../minizinc/source/conjuncts.js";
import type { ModelFile } from "../../minizinc/source/project.js";
import type { Expression, SyntaxNode } from "../../minizinc/syntax/tree.js";
import { walk } from "../../minizinc/syntax/walk.js";
import { locator } from "../../minizinc/text.js";
import type { Change, Part } from "../change.js";
import { at, MARKS, type ModelText, quoted } from "./syntax.js";

/** An item with more conjuncts than this is dropped whole or not at all. */
const MOST_CONJUNCTS = 8;

export type Drop = Change & { readonly part: Part };

function isMark(node: SyntaxNode): node is Expression & { kind: "call" } {
  return node.kind === "call" && MARKS.includes(node.name) && node.args.length === 1;
}

function replacedByTrue(part: Part): Drop {
  const { name, place } = part;
  return { kind: "drop", description: `drop ${name}`, edits: [{ ...place, text: "true" }], claims: [place], part };
}

/** The outermost marked calls within a node. */
function markedCalls(file: ModelFile, root: SyntaxNode, item: number | undefined): Drop[] {
  const nodes = [...walk(root, (node) => !isMark(node) && node.kind !== "string")];
  return nodes.filter(isMark).map((node) => {
    const name = `${basename(file.path)}:${locator(file.text)(node.start).line}`;
    return replacedByTrue({ name, place: at(file, node), item, extent: "call", marked: true });
  });
}

/** A change that drops each item, each conjunct and each marked call. Whether it may go is not asked here. */
export function dropsOf(text: ModelText): Drop[] {
  const usesOwnMarks = MARKS.some((name) => text.defines(name));
  const allConjuncts = conjunctsOfItems(text.project);
  const inItems = text.project.items.flatMap(({ item, file, syntax }, index): Drop[] => {
    if (item.kept) return [];
    const marked = item.claimedImplied === true && !usesOwnMarks;
    const { expression } = syntax.node;
    const part: Part = { name: item.name, place: at(file, expression), item: index, extent: "item", marked };
    const place = at(file, syntax);
    const whole: Drop = { kind: "drop", description: `drop ${item.name}`, edits: [place], claims: [place], part };
    const calls = marked || usesOwnMarks ? [] : markedCalls(file, expression, index);
    const conjuncts = allConjuncts[index];
    const pieces = conjuncts.length > 1 && conjuncts.length <= MOST_CONJUNCTS ? conjuncts : [];
    const ownPieces = pieces
      .filter((piece) => marked || !piece.marked)
      .map(({ node }) =>
        replacedByTrue({
          ...part,
          name: `${item.name} [${quoted(file, node)}]`,
          place: at(file, node),
          extent: "conjunct",
        }),
      );
    return [whole, ...calls, ...ownPieces];
  });
  const inPredicates = text.items.flatMap(({ file, node }) =>
    node.kind === "function" && !usesOwnMarks ? markedCalls(file, node, undefined) : [],
  );
  return [...inItems, ...inPredicates];
}
