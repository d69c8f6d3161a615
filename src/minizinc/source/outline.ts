import { type Span, unquote } from "../text.js";
import { identifier, split, type Token, tokenize, words } from "./tokens.js";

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
  readonly constraints: ConstraintItem[];
  readonly declarations: DeclarationItem[];
  readonly includes: IncludeItem[];
  /** Its last item has no semicolon. */
  readonly unterminated: boolean;
  /** Functions, predicates, type synonyms and declarations, each with the words in it. A name may recur. */
  readonly definitions: { readonly name: string; readonly isType: boolean; readonly mentions: ReadonlySet<string> }[];
}

export const ASSERTIONS: readonly string[] = ["assert", "assert_dbg", "abort", "trace", "trace_dbg", "trace_stdout"];
const CLAIMS: readonly string[] = ["redundant_constraint", "implied_constraint"];
const UNREAD: readonly string[] = ["solve", "output", "enum", "annotation"];

export function outline(text: string, file: string): Outline {
  const tokens = tokenize(text, file);
  const unterminated = (tokens.at(-1)?.text ?? ";") !== ";";
  const found: Outline = { constraints: [], declarations: [], includes: [], definitions: [], unterminated };
  for (let from = 0, to = 0; from < tokens.length; from = ++to) {
    while (to < tokens.length && tokens[to].text !== ";") to++;
    if (to - from >= 2) readItem(tokens.slice(from, to), (tokens[to] ?? tokens[to - 1]).end, found);
  }
  return found;
}

function readItem(item: readonly Token[], end: number, found: Outline): void {
  const [first, second] = item;
  if (first.text === "constraint") {
    if (second.text !== "::" || item[2]?.kind === "string") found.constraints.push(readConstraint(item, end));
  } else if (first.text === "include") {
    if (second.kind === "string")
      found.includes.push({ path: unquote(second.text), literal: second, start: first.start, end });
  } else if (["predicate", "test", "type"].includes(first.text)) {
    found.definitions.push({ name: identifier(second), isType: first.text === "type", mentions: words(item) });
  } else if (!UNREAD.includes(first.text)) readDeclaration(item, found);
}

function readDeclaration(item: readonly Token[], found: Outline): void {
  const colon = item.findIndex(({ text }) => text === ":");
  if (colon < 1 || item[colon + 1]?.kind !== "word") return;
  const name = identifier(item[colon + 1]);
  found.definitions.push({ name, isType: false, mentions: words(item) });
  if (item[0].text === "function" || item[colon + 2]?.text === "(") return;
  const [annotations, value] = split(item.slice(colon + 2), "=");
  const has = (word: string): boolean => annotations.some(({ text }) => text === word);
  const printed = has("output") || has("add_to_output") || (value === undefined && !has("no_output"));
  const indices = item[0].text === "array" ? split(item[1].inner, ",") : [];
  const dimensions = item[0].text === "list" ? 1 : indices.filter((index) => index.length > 0).length;
  const type = item.slice(0, colon);
  const nested = type.slice(1).some(({ text }) => text === "array" || text === "list");
  found.declarations.push({ name, start: item[0].start, dimensions, nested, typeWords: words(type), printed });
}

function readConstraint(item: readonly Token[], end: number): ConstraintItem {
  const isName = (at: number): boolean => item[at - 1]?.text === "::" && item[at]?.kind === "string";
  const labelled = isName(2);
  const body = item.slice(labelled ? 3 : 1);
  const name = labelled ? item[2] : isName(item.length - 1) ? item[item.length - 1] : undefined;
  const label = { start: labelled ? item[1].start : item[0].end, end: item[labelled ? 2 : 0].end };
  return {
    start: item[0].start,
    end,
    name: name && (name.inner.length > 0 ? name.text.slice(1, -1) : unquote(name.text)),
    label,
    expression: { start: body[0]?.start ?? label.end, end: item[item.length - 1].end },
    claimedImplied: isMadeOf(body, CLAIMS),
    onlyAsserts: isMadeOf(body, ASSERTIONS),
    mentions: words(body),
  };
}

/** Whether an expression is a conjunction, by `/\` and `forall`, of nothing but calls to these predicates. */
function isMadeOf(expression: readonly Token[], callees: readonly string[]): boolean {
  const pending = [expression];
  for (const tokens of pending) {
    for (const conjunct of split(tokens, "/\\", "∧")) {
      const parts = partsOf(conjunct, callees);
      if (!parts) return false;
      pending.push(...parts);
    }
  }
  return true;
}

/** What else must be made of such calls for this conjunct to be. Undefined if it is not. */
function partsOf(conjunct: readonly Token[], callees: readonly string[]): (readonly Token[])[] | undefined {
  const [[head, args, body, extra], ...annotations] = split(conjunct, "::");
  if (!head || extra || annotations.some((term) => term.length > (term[1]?.text === "(" ? 2 : 1))) return undefined;
  if (!args) return head.text === "(" ? [head.inner] : undefined;
  if (args.text !== "(") return undefined;
  if (head.text === "forall") {
    if (body) return body.text === "(" ? [body.inner] : undefined;
    return args.inner.length === 1 && args.inner[0].text === "[" ? [split(args.inner[0].inner, "|")[0]] : undefined;
  }
  if (body || !callees.includes(head.text)) return undefined;
  // `assert(c, message, e)` and `trace(message, e)` stand for `e`.
  const result = split(args.inner, ",")[head.text.startsWith("assert") ? 2 : 1] ?? [];
  return result.every(({ text }) => text === "true") ? [] : [result];
}
