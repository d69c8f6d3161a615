/** Holds the text of a pruned MiniZinc model against the original's, since equal flat models speak of one instance only. */
import { dependents, overlap, type Project, type ProjectItem } from "../minizinc/source/project.js";
import { Lexer } from "../minizinc/syntax/lexer.js";
import { parse } from "../minizinc/syntax/parse.js";
import type { Item } from "../minizinc/syntax/tree.js";
import { words as namesIn } from "../minizinc/syntax/walk.js";
import { locator, type Span } from "../minizinc/text.js";
import type { Location } from "../model/errors.js";
import { groupBy } from "../model/partition.js";

export type TextDifference =
  /** The original has an item, which the pruned model lacks or has changed, or the pruned model has one more. */
  | { readonly kind: "lacks" | "adds"; readonly at: Location }
  /** It differs only in lacking these removed items, and in having guards with these conditions. */
  | {
      readonly kind: "deletes";
      readonly deleted: readonly number[];
      /** The conjuncts that it has replaced by `true`. */
      readonly dropped: readonly Droppable[];
      readonly guards: ReadonlySet<string>;
      /** Those of the guards that may read a decision variable, and where each stands. */
      readonly onVariables: ReadonlyMap<string, Location>;
    };

/** A conjunct that the pruned model may replace by `true`. */
export interface Droppable {
  readonly item: number;
  readonly conjunct: Span;
}

/** Equal for texts that differ only in their layout and comments. */
function wordsOf(text: string, span: Span): string {
  return JSON.stringify(tokensOf(text, span));
}

function tokensOf(text: string, { start, end }: Span): string[] {
  const part = text.slice(start, end);
  const lexer = new Lexer(part, "");
  const words: string[] = [];
  for (let token = lexer.next(); token.kind !== "end"; token = lexer.next()) {
    words.push(token.kind === "table" ? part.slice(token.start, token.end) : token.text);
  }
  return words.at(-1) === ";" ? words.slice(0, -1) : words;
}

/** Which of an item's conjuncts must be replaced by `true` to give these words. Undefined if no choice does. */
function droppedFor(words: string, { file, syntax }: ProjectItem, own: readonly Droppable[]): Droppable[] | undefined {
  const target: string[] = JSON.parse(words);
  // Lexing from the start of the item, and not of each stretch, keeps track of the brackets that are open.
  const lengthTo = (end: number): number => tokensOf(file.text, { start: syntax.start, end }).length;
  const all = tokensOf(file.text, syntax);
  const dropped: Droppable[] = [];
  let [read, matched] = [0, 0];
  const take = (tokens: readonly string[]): boolean => {
    const fits = tokens.every((token, i) => token === target[matched + i]);
    if (fits) matched += tokens.length;
    return fits;
  };
  for (const one of own.toSorted((a, b) => a.conjunct.start - b.conjunct.start)) {
    const [from, to] = [one.conjunct.start, one.conjunct.end].map(lengthTo);
    if (!take(all.slice(read, from))) return undefined;
    read = to;
    if (take(all.slice(from, to))) continue;
    if (!take(["true"])) return undefined;
    dropped.push(one);
  }
  return take(all.slice(read)) && matched === target.length ? dropped : undefined;
}

/** The condition of an item that only asserts it. Such an item can stop the compiler, and posts nothing. */
function conditionOf(item: Item, text: string): string | undefined {
  const isGuard = item.kind === "declaration" && /^bool: propcert_guard_\w+ = /.test(text.slice(item.start, item.end));
  const call = item.kind === "constraint" ? item.expression : isGuard ? item.value : undefined;
  return call?.kind === "call" && call.name === "assert" && call.args.length === 2
    ? wordsOf(text, call.args[0])
    : undefined;
}

/** What `guards` holds for a guard with this text. */
export function guardKey(guard: string): string {
  return conditionOf(parse(guard, "")[0], guard) ?? "";
}

interface Entry {
  readonly words: string;
  readonly condition: string | undefined;
  readonly readsVariables: boolean;
  /** Its index among the judged items, or -1. */
  readonly index: number;
  readonly at: Location;
}

/** The items of all the files. A pruned model may hold the user's other files in place of including them. */
function entriesOf({ files, items }: Project): Entry[] {
  const indices = new Map<Item, number>(items.map(({ syntax }, index) => [syntax.node, index]));
  const definitions = files.flatMap(({ outline }) => outline.definitions);
  const varying = dependents(definitions, ["var"]);
  return files.flatMap(({ path, text, outline, links }) => {
    const locate = locator(text);
    return outline.tree
      .filter((item) => item.kind !== "output" && !links.some(({ start }) => start === item.start))
      .map((item) => ({
        words: wordsOf(text, item),
        condition: conditionOf(item, text),
        readsVariables: overlap(namesIn(item), varying),
        index: indices.get(item) ?? -1,
        at: { file: path, line: locate(item.start).line },
      }));
  });
}

export function compareTexts(
  original: Project,
  pruned: Project,
  removed: ReadonlySet<number>,
  droppable: readonly Droppable[] = [],
): TextDifference {
  const unmatched = groupBy(entriesOf(pruned), ({ words }) => words);
  const deleted: number[] = [];
  // Of two equal items, the one that must stay is matched first.
  const entries = entriesOf(original).sort((a, b) => Number(removed.has(a.index)) - Number(removed.has(b.index)));
  const dropped: Droppable[] = [];
  const isShortened = (index: number): boolean => {
    const own = droppable.filter(({ item }) => item === index);
    for (const [words, alike] of own.length > 0 ? unmatched : []) {
      const found = alike.length > 0 && droppedFor(words, original.items[index], own);
      if (!found) continue;
      alike.pop();
      dropped.push(...found);
      return true;
    }
    return false;
  };
  for (const { index, at } of entries.filter(({ words }) => !unmatched.get(words)?.pop())) {
    if (isShortened(index)) continue;
    if (!removed.has(index)) return { kind: "lacks", at };
    deleted.push(index);
  }
  const added = [...unmatched.values()].flat();
  const stranger = added.find(({ condition }) => condition === undefined);
  if (stranger) return { kind: "adds", at: stranger.at };
  const guards = new Set(added.flatMap(({ condition }) => condition ?? []));
  const reading = added.filter(({ readsVariables }) => readsVariables);
  return {
    kind: "deletes",
    deleted,
    dropped,
    guards,
    onVariables: new Map(reading.map(({ condition = "", at }) => [condition, at])),
  };
}
