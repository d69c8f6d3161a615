import { append, cached } from "../../model/partition.js";
import { parse } from "../syntax/parse.js";
import type { Declaration, Expression, FunctionItem, Item, SyntaxNode, Type } from "../syntax/tree.js";
import { words } from "../syntax/walk.js";
import { libraryDefinitions } from "./library.js";

/** The items of a model's files, by the names that they define. */
export class ModelIndex {
  readonly declarations = new Map<string, Declaration>();
  readonly enums = new Set<string>();
  /** The enum of each member that the model lists. */
  readonly members = new Map<string, string>();
  readonly synonyms = new Map<string, Type>();
  readonly functions = new Map<string, FunctionItem[]>();
  /** What the model assigns to a declaration or an enum, there or in an item of its own. */
  readonly values = new Map<string, Expression>();
  private readonly mentions = new Map<string, string[]>();
  private readonly reached = new WeakMap<SyntaxNode, Set<string>>();
  private readonly libraryFunctions = new Map<string, FunctionItem[]>();
  private library: ReadonlyMap<string, readonly string[]> | undefined;

  constructor(readonly items: readonly Item[]) {
    for (const item of items) {
      if (item.kind === "declaration") this.declarations.set(item.name, item);
      else if (item.kind === "enum") this.enums.add(item.name);
      else if (item.kind === "synonym") this.synonyms.set(item.name, item.type);
      else if (item.kind === "function") append(this.functions, item.name, item);
      if ("value" in item && item.value) this.values.set(item.name, item.value);
      if ("name" in item) for (const word of words(item)) append(this.mentions, item.name, word);
    }
    for (const name of this.enums) {
      for (const part of enumParts(this.values.get(name))) {
        if (part.kind !== "set") continue;
        for (const member of part.elements) if (member.kind === "identifier") this.members.set(member.name, name);
      }
    }
  }

  /** The words of a node, and those of every definition that it leads to. A local name counts as a global one would. */
  reach(node: SyntaxNode): ReadonlySet<string> {
    return cached(this.reached, node, () => {
      const found = words(node);
      for (const word of found) for (const next of this.mentions.get(word) ?? []) found.add(next);
      return found;
    });
  }

  isLibraryName(name: string): boolean {
    this.library ??= libraryDefinitions(this.items.flatMap((item) => (item.kind === "include" ? [item.path] : [])));
    return this.library.has(name);
  }

  /** Whether the library has a function of this name that can be called with so many arguments. */
  libraryTakes(name: string, count: number): boolean {
    const overloads = cached(this.libraryFunctions, name, () => {
      const items = (this.isLibraryName(name) ? (this.library?.get(name) ?? []) : []).flatMap((text) =>
        parse(text, name),
      );
      return items.filter((item): item is FunctionItem => item.kind === "function" && item.name === name);
    });
    return overloads.some((overload) => takes(overload, count));
  }
}

export function takes({ parameters }: FunctionItem, count: number): boolean {
  return count <= parameters.length && count >= parameters.filter(({ value }) => value === undefined).length;
}

/** The operands of `++` in the definition of an enum. */
export function enumParts(definition: Expression | undefined): Expression[] {
  const parts: Expression[] = [];
  let rest = definition;
  for (; rest?.kind === "binary" && rest.operator === "++"; rest = rest.left) parts.unshift(rest.right);
  return rest ? [rest, ...parts] : [];
}
