/** A source in which the conjuncts of some items are items themselves, so that they are judged as items are. */
import type { Budget } from "../../model/budget.js";
import type { FamilyModel } from "../../model/families/model.js";
import { hashOf } from "../../model/memory.js";
import { groupBy } from "../../model/partition.js";
import type { Item, Source } from "../../model/source.js";
import { readFamilies } from "../families/read.js";
import { words } from "../syntax/walk.js";
import { readTextFile } from "../text.js";
import { cached } from "./cache.js";
import type { Compilations } from "./compilations.js";
import { conjunctsOfItems } from "./conjuncts.js";
import type { Piece } from "./edit.js";
import { ASSERTIONS, readConstraint } from "./outline.js";
import {
  dependents,
  itemsAt,
  type ModelFile,
  overlap,
  type Project,
  type ProjectItem,
  readProject,
} from "./project.js";

/** Which items, by index, are left out of a split source, and which are split into their conjuncts. */
export interface Splitting {
  readonly without: readonly number[];
  readonly split: readonly number[];
}

/** An item of a split source. `place` is that of a conjunct among those of its item. */
export interface SplitPiece extends Piece {
  readonly place?: number;
  /** The piece as if it were written as an item. */
  readonly written: ProjectItem;
}

export interface SplitSource extends Source {
  /** What each of its items is in the source that was split. */
  readonly pieces: readonly SplitPiece[];
}

function piecesOf(project: Project, splitting: Splitting): SplitPiece[] {
  const [without, split] = [new Set(splitting.without), new Set(splitting.split)];
  const conjuncts = conjunctsOfItems(project);
  const asserting = dependents(
    project.files.flatMap(({ outline }) => outline.definitions),
    ASSERTIONS,
  );
  return project.items.flatMap((whole, item): SplitPiece[] => {
    if (without.has(item)) return [];
    if (!split.has(item) || conjuncts[item].length === 1) return [{ item, written: whole }];
    const { file, syntax } = whole;
    const nodes = conjuncts[item].map(({ node }) => node);
    const places = itemsAt(nodes, file, project.files[0]);
    return conjuncts[item].map(({ node, alone }, place): SplitPiece => {
      const own = readConstraint({ ...syntax.node, label: undefined, expression: alone }, file.text);
      const described: Item = {
        ...places[place],
        ...(own.claimedImplied && { claimedImplied: true }),
        // An assertion may post nothing, and is there to stop the compiler on other data.
        ...(overlap(words(node), asserting) && { kept: true }),
      };
      return { item, place, conjunct: node, written: { item: described, file, syntax: own } };
    });
  });
}

/** The families of a project in which each piece is written as an item. */
function familiesOfPieces(project: Project, pieces: readonly SplitPiece[]): FamilyModel {
  const byItem = groupBy(pieces, ({ item }) => item);
  const replacements = new Map<unknown, ProjectItem["syntax"]["node"][]>(
    project.items.map(({ syntax }, item) => [
      syntax.node,
      (byItem.get(item) ?? []).map(({ written }) => written.syntax.node),
    ]),
  );
  const files = project.files.map((file): ModelFile => {
    const tree = file.outline.tree.flatMap((node) => replacements.get(node) ?? node);
    return { ...file, outline: { ...file.outline, tree } };
  });
  const roots = project.roots.map((root) => files[project.files.indexOf(root)]);
  return readFamilies({ ...project, files, roots, items: pieces.map(({ written }) => written) });
}

/** The families of a split model whose data is not at hand. */
export async function splitFamiliesOfFiles(
  paths: readonly string[],
  folders: readonly string[],
  splitting: Splitting,
  budget: Budget,
): Promise<FamilyModel> {
  const project = await readProject(await Promise.all(paths.map(readTextFile)), budget, folders);
  return familiesOfPieces(project, piecesOf(project, splitting));
}

/**
 * Leaving out a conjunct replaces it by `true`, as a pruned file does. With `labelsConjuncts` the flat constraints tell
 * which conjunct they come from. That takes annotations which the user's files do not have.
 */
export function splitSource(
  source: Source,
  compilations: Compilations,
  splitting: Splitting,
  labelsConjuncts: boolean,
): SplitSource {
  const { project } = compilations;
  const pieces = piecesOf(project, splitting);
  const { contentKey } = source;
  let families: FamilyModel | undefined;
  const model = (): FamilyModel => {
    families ??= familiesOfPieces(project, pieces);
    return families;
  };
  return {
    ...source,
    pieces,
    items: pieces.map(({ written }) => written.item),
    families: source.families && { ...source.families, model },
    contentKey: contentKey && (() => hashOf([contentKey(), splitting.without, splitting.split, labelsConjuncts])),
    flatten: cached(
      (edit, budget) => compilations.flatten({ ...edit, pieces, labelsConjuncts }, budget),
      source.scenarios[0],
    ),
  };
}
