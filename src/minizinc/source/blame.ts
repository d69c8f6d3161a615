/**
 * The compiler keeps no place for a plain number or a JSON value, so it cannot say which of them has the wrong type.
 * This finds out by bisection: it hides some of the values and asks whether the error is still there.
 */
import { locator, type Span, splice, unquote } from "../text.js";
import { identifier, split, type Token, tokenize } from "./tokens.js";

export interface Suspect {
  /** The virtual file that gives the value. */
  readonly alias: string;
  readonly name: string;
  readonly line: number;
  /** The change that makes the compiler pass over it. */
  readonly hide: Span & { readonly text: string };
}

const isLiteral = ({ kind, text }: Token): boolean =>
  kind === "symbol" || kind === "string" || /^(true|false)$/.test(text);

function suspectsIn(alias: string, text: string): Suspect[] {
  const locate = locator(text);
  const tokens = tokenize(text, alias);
  if (alias.endsWith(".json")) {
    return split(tokens[0]?.inner ?? [], ",").flatMap(([key]) => {
      if (key?.kind !== "string") return [];
      const hide = { start: key.start + 1, end: key.start + 1, text: "_" };
      return [{ alias, name: unquote(key.text), line: locate(key.start).line, hide }];
    });
  }
  const after = new Map(tokens.slice(1).map((token, i) => [tokens[i].end, token.end]));
  return split(tokens, ";").flatMap((item) => {
    const equals = item.findIndex((token) => token.text === "=");
    const name = equals === 1 ? item[0] : item[item.findIndex((token) => token.text === ":") + 1];
    if (equals < 1 || !item.slice(equals + 1).every(isLiteral) || ["constraint", "any"].includes(item[0].text))
      return [];
    const { end } = item[item.length - 1];
    // An assignment goes whole, with its semicolon. A declaration loses only its value.
    const hide =
      equals === 1
        ? { start: name.start, end: after.get(end) ?? end, text: "" }
        : { start: item[equals].start, end, text: "" };
    return [{ alias, name: identifier(name), line: locate(name.start).line, hide }];
  });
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
