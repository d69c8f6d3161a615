/**
 * The compiler keeps no place for a plain number or a JSON value, so it cannot say which of them has the wrong type.
 * This finds out by bisection: it hides some of the values and asks whether the error is still there.
 */
import { Lexer, type Token } from "../syntax/lexer.js";
import { parse } from "../syntax/parse.js";
import type { Expression } from "../syntax/tree.js";
import { walk } from "../syntax/walk.js";
import { locator, type Span, splice, unquote } from "../text.js";

export interface Suspect {
  /** The virtual file that gives the value. */
  readonly alias: string;
  readonly name: string;
  readonly line: number;
  /** The change that makes the compiler pass over it. */
  readonly hide: Span & { readonly text: string };
}

/** The compiler keeps a place for whatever has a name or brackets in it. */
function isPlain(value: Expression): boolean {
  const plain = ["int", "float", "bool", "string", "absent", "anonymous", "unary", "binary", "range"];
  for (const { kind } of walk(value)) if (!plain.includes(kind)) return false;
  return true;
}

function suspectsIn(alias: string, text: string): Suspect[] {
  const locate = locator(text);
  if (alias.endsWith(".json")) {
    return jsonKeys(text, alias).map(({ start, text: key }) => {
      const hide = { start: start + 1, end: start + 1, text: "_" };
      return { alias, name: unquote(key), line: locate(start).line, hide };
    });
  }
  return parse(text, alias).flatMap((item) => {
    if ((item.kind !== "assignment" && item.kind !== "declaration") || !item.value || !isPlain(item.value)) return [];
    const suspect = { alias, name: item.name, line: locate(item.start).line };
    if (item.kind === "assignment") return [{ ...suspect, hide: { start: item.start, end: item.end, text: "" } }];
    if (item.type.inst === "any") return [];
    // A declaration loses only its value.
    return [{ ...suspect, hide: { start: item.type.end, end: item.value.end, text: `: '${item.name}'` } }];
  });
}

/** The keys of the outermost object. The tokens of JSON are among those of MiniZinc. */
function jsonKeys(text: string, file: string): Token[] {
  const lexer = new Lexer(text, file);
  const keys: Token[] = [];
  for (
    let [before, token] = [lexer.next(), lexer.next()];
    token.kind !== "end";
    [before, token] = [token, lexer.next()]
  ) {
    if (lexer.open.length === 1 && before.kind === "string" && token.text === ":") keys.push(before);
  }
  return keys;
}

/** The first value in `files` that makes `fails` true, if hiding them all makes it false. */
export async function blame(
  files: Readonly<Record<string, string>>,
  fails: (files: Record<string, string>) => Promise<boolean>,
): Promise<Suspect | undefined> {
  const suspects = Object.entries(files).flatMap(([alias, text]) => suspectsIn(alias, text));
  const failsWithFirst = (count: number): Promise<boolean> => {
    const hidden = suspects.slice(count);
    const edits = (alias: string): Suspect["hide"][] => hidden.filter((s) => s.alias === alias).map(({ hide }) => hide);
    return fails(Object.fromEntries(Object.entries(files).map(([alias, text]) => [alias, splice(text, edits(alias))])));
  };
  let [passing, failing] = [0, suspects.length];
  if (!(await failsWithFirst(failing)) || (await failsWithFirst(passing))) return undefined;
  while (failing - passing > 1) {
    const middle = (passing + failing) >> 1;
    if (await failsWithFirst(middle)) failing = middle;
    else passing = middle;
  }
  return suspects[passing];
}
