import { parse } from "../syntax/parse.js";
import type { ConstraintItem as ConstraintNode, Declaration, Expression, Item } from "../syntax/tree.js";
import { bare, walk, words } from "../syntax/walk.js";
import type { Span } from "../text.js";

/** A `constraint` item, from its keyword to its semicolon. */
export interface ConstraintItem extends Span {
  readonly name: string | undefined;
  /** Where `:: "name"` stands, or would. */
  readonly label: Span;
  readonly expression: Span;
  readonly claimedImplied: boolean;
  /** It is made of calls to `assert` and the like. */
  readonly onlyAsserts: boolean;
  readonly mentions: ReadonlySet<string>;
  readonly node: ConstraintNode;
}

/** A top-level declaration of a variable or a parameter. */
export interface DeclarationItem {
  readonly name: string;
  readonly start: number;
  /** The number of its dimensions, if its type says so outright. */
  readonly dimensions: number;
  /** It is an array of arrays. */
  readonly nested: boolean;
  readonly typeWords: ReadonlySet<string>;
  /** Whether MiniZinc prints it by default. */
  readonly printed: boolean;
}

export interface IncludeItem extends Span {
  readonly path: string;
  /** Where the path stands, with its quotes. */
  readonly literal: Span;
}

/** What propcert needs to know of one MiniZinc file. */
export interface Outline {
  readonly tree: readonly Item[];
  readonly constraints: ConstraintItem[];
  readonly declarations: DeclarationItem[];
  readonly includes: IncludeItem[];
  /** Its last item has no semicolon. */
  readonly unterminated: boolean;
  /** Functions, predicates, type synonyms and declarations, each with the words in it. A name may recur. */
  readonly definitions: { readonly name: string; readonly isType: boolean; readonly mentions: ReadonlySet<string> }[];
}

export const ASSERTIONS: readonly string[] = ["assert", "assert_dbg", "abort", "trace", "trace_dbg", "trace_stdout"];
export const CLAIMS: readonly string[] = ["redundant_constraint", "implied_constraint"];

export function outline(text: string, file: string): Outline {
  const tree = parse(text, file);
  const unterminated = tree.length > 0 && text[tree[tree.length - 1].end - 1] !== ";";
  const found: Outline = { tree, constraints: [], declarations: [], includes: [], definitions: [], unterminated };
  for (const item of tree) {
    if (item.kind === "constraint") found.constraints.push(readConstraint(item, text));
    else if (item.kind === "include") found.includes.push(item);
    else if (item.kind === "declaration") found.declarations.push(readDeclaration(item));
    if (item.kind === "declaration" || item.kind === "function" || item.kind === "synonym") {
      found.definitions.push({ name: item.name, isType: item.kind === "synonym", mentions: words(item) });
    }
  }
  return found;
}

function readDeclaration({ name, start, type, annotations, value }: Declaration): DeclarationItem {
  const has = (word: string): boolean =>
    annotations.map(bare).some((annotation) => annotation.kind === "identifier" && annotation.name === word);
  const printed = has("output") || has("add_to_output") || (value === undefined && !has("no_output"));
  const dimensions = type.kind === "arrayType" ? type.indices.length : 0;
  const nested = type.kind === "arrayType" && type.element.kind === "arrayType";
  return { name, start, dimensions, nested, typeWords: words(type), printed };
}

export function readConstraint(node: ConstraintNode, text: string): ConstraintItem {
  const { start, end, expression } = node;
  const afterKeyword = start + "constraint".length;
  const name = node.label ?? trailingName(expression);
  return {
    start,
    end,
    name:
      name?.kind === "string" && name.interpolated.length === 0
        ? name.texts[0]
        : name && text.slice(name.start + 1, name.end - 1),
    label: { start: afterKeyword, end: node.label?.end ?? afterKeyword },
    expression: { start: expression.start, end: expression.end },
    claimedImplied: isMadeOf(expression, CLAIMS),
    onlyAsserts: isMadeOf(expression, ASSERTIONS),
    mentions: words(expression),
    node,
  };
}

/** The string in `constraint x < y :: "name"`. It annotates only `y`, but is meant for the whole. */
function trailingName(expression: Expression): Expression | undefined {
  for (const node of walk(expression, ({ end }) => end === expression.end)) {
    const last = node.kind === "annotated" ? node.annotations[node.annotations.length - 1] : undefined;
    if (last?.kind === "string" && last.end === expression.end) return last;
  }
  return undefined;
}

/** Whether an expression is a conjunction, by `/\` and `forall`, of nothing but calls to these predicates. */
function isMadeOf(expression: Expression, callees: readonly string[]): boolean {
  const pending = [expression];
  for (const conjunct of pending) {
    const parts = partsOf(bare(conjunct), callees);
    if (!parts) return false;
    pending.push(...parts);
  }
  return true;
}

/** What else must be made of such calls for this conjunct to be. Undefined if it is not. */
function partsOf(conjunct: Expression, callees: readonly string[]): Expression[] | undefined {
  if (conjunct.kind === "binary" && conjunct.operator === "/\\") return [conjunct.left, conjunct.right];
  if (conjunct.kind !== "call" || conjunct.labels) return undefined;
  const { name, args } = conjunct;
  if (name === "forall") return args.length === 1 && args[0].kind === "comprehension" ? [args[0].body] : undefined;
  if (!callees.includes(name)) return undefined;
  // `assert(c, message, e)` and `trace(message, e)` stand for `e`.
  const result = args.at(name.startsWith("assert") ? 2 : 1);
  return !result || (result.kind === "bool" && result.value) ? [] : [result];
}
