import type { FileEdit } from "../minizinc/prune.js";
import type { ModelFile } from "../minizinc/source/project.js";
import type { Span } from "../minizinc/text.js";

export type Place = Span & { readonly file: ModelFile };

/** Something that the model may be able to do without: an item, a conjunct of one, or a marked call within one. */
export interface Part {
  readonly name: string;
  /** The expression that stands for it. */
  readonly place: Place;
  /** The index of the item that it is, or is in. A marked call in a predicate has none. */
  readonly item?: number;
  readonly extent: "item" | "conjunct" | "call";
  /** It is within `redundant_constraint` or `implied_constraint`. */
  readonly marked: boolean;
}

/** One edit of the user's model. All but `drop` keep the solutions on any data, by their form alone. */
export interface Change {
  readonly kind: "drop" | "viewpoint" | "annotation" | "global" | "search";
  /** An order, as in "drop R_cumul". */
  readonly description: string;
  /** Each replaces its stretch of text. One with no text comments out an item. */
  readonly edits: readonly (Place & { readonly text?: FileEdit["text"] })[];
  /** No other change may touch these stretches. */
  readonly claims: readonly Place[];
  /** For `drop`: what goes. */
  readonly part?: Part;
  /** The changes that must be made with it. */
  readonly needs?: readonly Change[];
  /** Gecode gets the new text wrong if two of its cells are one variable, which other data may bring about. */
  readonly needsDistinctCells?: boolean;
  /** Files of MiniZinc's library that the new text calls for. */
  readonly includes?: readonly string[];
}

/** The model with some changes that do not touch each other. With none, it is the original. */
export type Variant = readonly Change[];

function clash(a: Change, b: Change): boolean {
  return a.claims.some((x) => b.claims.some((y) => x.file === y.file && x.start < y.end && y.start < x.end));
}

/** The variant with these changes too, in place of any that they touch. Undefined if that is nothing new, or cannot be. */
export function withChanges(variant: Variant, changes: readonly Change[]): Variant | undefined {
  const added = [...new Set(changes.flatMap((change) => [...(change.needs ?? []), change]))].filter(
    (change) => !variant.includes(change),
  );
  const undoesADrop = added.some((change) => variant.some((old) => old.part?.extent === "item" && clash(old, change)));
  if (added.length === 0 || undoesADrop || added.some((a, i) => added.slice(i + 1).some((b) => clash(a, b)))) {
    return undefined;
  }
  const result = [...variant.filter((old) => !added.some((change) => clash(old, change))), ...added];
  return result.every(({ needs = [] }) => needs.every((change) => result.includes(change))) ? result : undefined;
}

/** The changes that just one of the variants makes. */
export function differences(a: Variant, b: Variant): Change[] {
  return [...a.filter((change) => !b.includes(change)), ...b.filter((change) => !a.includes(change))];
}
