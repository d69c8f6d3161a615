import { ModelIndex } from "../../minizinc/families/model-index.js";
import { reflectionIn } from "../../minizinc/families/whole-model.js";
import type { ModelFile, Project } from "../../minizinc/source/project.js";
import type { Declaration, Expression, Item, Type } from "../../minizinc/syntax/tree.js";
import { bare, words } from "../../minizinc/syntax/walk.js";
import type { Span } from "../../minizinc/text.js";
import type { Place } from "../change.js";

export const MARKS: readonly string[] = ["redundant_constraint", "implied_constraint"];
const LONGEST_QUOTE = 60;

export type Located<T> = { readonly file: ModelFile; readonly node: T };

export function at(file: ModelFile, { start, end }: Span): Place {
  return { file, start, end };
}

/** The text of a node on one line. It is safe to write elsewhere in the model only if `hasComment` is false of it. */
export function textOf(file: ModelFile, { start, end }: Span): string {
  return file.text.slice(start, end).replace(/\s+/g, " ");
}

/** Errs towards true. A string counts too, as putting its text on one line could change it. */
export function hasComment(file: ModelFile, { start, end }: Span): boolean {
  return /%|\/\*|["']/.test(file.text.slice(start, end));
}

export function quoted(file: ModelFile, span: Span): string {
  const text = textOf(file, span);
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
}

/** The top-level items of a project, and what its declarations say. */
export class ModelText {
  readonly items: readonly Located<Item>[];
  private readonly declarations: ReadonlyMap<string, Located<Declaration>>;

  constructor(readonly project: Project) {
    this.items = project.files.flatMap((file) => file.outline.tree.map((node) => ({ file, node })));
    this.declarations = new Map(
      this.items.flatMap(({ file, node }) =>
        node.kind === "declaration" ? [[node.name, { file, node }] as const] : [],
      ),
    );
  }

  declaration(name: string): Located<Declaration> | undefined {
    return this.declarations.get(name);
  }

  /** The type of a declared variable's cells, or of the variable itself if it is no array. */
  cellType(name: string): Type | undefined {
    const type = this.declaration(name)?.node.type;
    const cell = type?.kind === "arrayType" ? type.element : type;
    return cell?.inst === "var" && !cell.optional ? cell : undefined;
  }

  indexTypes(name: string): readonly Type[] {
    const type = this.declaration(name)?.node.type;
    return type?.kind === "arrayType" ? type.indices : [];
  }

  /** Whether the model gives this name a meaning of its own. */
  defines(name: string): boolean {
    return this.items.some(({ node }) => node.kind !== "assignment" && "name" in node && node.name === name);
  }

  /**
   * Whether an item of this kind asks what the compiler knows of a variable, as `lb` does. Any change to the constraints
   * may then change what it says. Declarations are compiled before them all, and the output after the search.
   */
  readsDomains(...kinds: readonly ("constraint" | "solve")[]): boolean {
    const nodes = this.items.map(({ node }) => node).filter(({ kind }) => [...kinds, "function"].includes(kind));
    // The search annotation chooses among solutions, and so may read what it likes.
    const compiled = nodes.map((node) => (node.kind === "solve" ? { ...node, annotations: [] } : node));
    return reflectionIn(new ModelIndex(compiled)) !== undefined;
  }

  /** The items that use a name, or assign it. */
  mentioning(name: string): Located<Item>[] {
    return this.items.filter(({ node }) => words(node).has(name) || (node.kind === "assignment" && node.name === name));
  }

  /** Equal for two expressions at the top level only if they are one set on any data. */
  setKey(file: ModelFile, expression: Expression, depth = 0): string {
    const set = bare(expression);
    const named = set.kind === "identifier" ? this.declaration(set.name) : undefined;
    if (named?.node.value && depth < 10) return this.setKey(named.file, named.node.value, depth + 1);
    const array =
      set.kind === "call" && set.name === "index_set" && !this.defines(set.name) && bare(set.args[0] ?? set);
    const own =
      array &&
      array.kind === "identifier" &&
      depth < 10 &&
      this.typeKey(array.name, this.indexTypes(array.name)[0], depth + 1);
    if (own) return own;
    return hasComment(file, set)
      ? file.text.slice(set.start, set.end)
      : textOf(file, set).replace(/ ?(\.\.|[()[\],*+]) ?/g, "$1");
  }

  /** As `setKey`, for a part of the type of the variable `name`. Undefined if that is not a set of values. */
  typeKey(name: string, type: Type | undefined, depth = 0): string | undefined {
    const file = this.declaration(name)?.file;
    return file && type?.kind === "domainType" ? this.setKey(file, type.domain, depth) : undefined;
  }
}
