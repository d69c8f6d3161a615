import { heapGuard, LIMITS } from "../limits.js";
import { errorAt, type Span } from "../text.js";

/** A `group` is a pair of brackets: its `text` is the opening one, and `inner` is what lies between them. */
export interface Token extends Span {
  readonly kind: "word" | "string" | "symbol" | "group";
  readonly text: string;
  /** For a string: the groups that it interpolates. */
  readonly inner: readonly Token[];
}

const NONE: readonly Token[] = [];
const BLANK = /\s+|%[^\r\n]*/y;
const WORD = /[A-Za-z_]\w*|'[^'\r\n]*'/y;
const SYMBOL = /\d\w*|::|\/\\|\\\/|./sy;
const STRING_PART = /[^"\\\r\n]*/y;

/**
 * Splits MiniZinc source into a tree of tokens, without the comments. It accepts any text that is not nested too
 * deeply: it is exact on valid source, and the compiler is left to say what is wrong with the rest.
 */
export function tokenize(text: string, file: string): Token[] {
  const checkHeap = heapGuard(file);
  let at = 0;
  let steps = 0;

  function match(pattern: RegExp): boolean {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return false;
    at = pattern.lastIndex;
    return true;
  }

  function sequence(depth: number): Token[] {
    const tokens: Token[] = [];
    while (at < text.length) {
      if (++steps % 100_000 === 0) checkHeap();
      const start = at;
      const char = text[at];
      if (match(BLANK)) continue;
      if (text.startsWith("/*", at)) {
        const close = text.indexOf("*/", at + 2);
        at = close < 0 ? text.length : close + 2;
      } else if (depth > 0 && ")]}".includes(char)) break;
      else if ("([{".includes(char)) tokens.push(group(depth + 1));
      else if (char === '"') tokens.push(string(depth));
      else {
        const kind = match(WORD) ? "word" : "symbol";
        if (kind === "symbol") match(SYMBOL);
        // A table may hold millions of numbers, and nothing here reads them.
        if (depth > 0 && isFiller(text[start], tokens)) continue;
        tokens.push({ kind, text: text.slice(start, at), inner: NONE, start, end: at });
      }
    }
    return tokens;
  }

  function group(depth: number): Token {
    if (depth > LIMITS.sourceNesting) {
      throw errorAt(`brackets are nested deeper than the limit of ${LIMITS.sourceNesting}`, file, text, at);
    }
    const start = at++;
    const inner = sequence(depth);
    at = Math.min(at + 1, text.length);
    return { kind: "group", text: text[start], inner, start, end: at };
  }

  function string(depth: number): Token {
    const start = at++;
    const inner: Token[] = [];
    while (match(STRING_PART) && text[at] === "\\") {
      if (text[++at] === "(") inner.push(group(depth + 1));
      else if (at < text.length) at++;
    }
    const closed = text[at] === '"';
    if (closed) at++;
    return { kind: closed ? "string" : "symbol", text: text.slice(start, at), inner, start, end: at };
  }

  return sequence(0);
}

/** Whether a token that starts with `char` only lengthens a run of numbers and commas that is long already. */
function isFiller(char: string, before: readonly Token[]): boolean {
  const numeric = (first: string): boolean => (first >= "0" && first <= "9") || ",-.|".includes(first);
  if (before.length < 64 || !numeric(char)) return false;
  for (let back = 1; back <= 8; back++) if (!numeric(before[before.length - back].text[0])) return false;
  return true;
}

export function split(tokens: readonly Token[], ...separators: string[]): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (separators.includes(token.text)) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return parts;
}

/** An identifier is the same with and without single quotes. */
export function identifier(token: Token): string {
  return token.text.startsWith("'") ? token.text.slice(1, -1) : token.text;
}

/** Every identifier and keyword, at any depth. */
export function words(tokens: readonly Token[], found: Set<string> = new Set()): Set<string> {
  for (const token of tokens) {
    if (token.kind === "word") found.add(identifier(token));
    else words(token.inner, found);
  }
  return found;
}
