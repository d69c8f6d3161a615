/** Which items of a file went for all data when it was last analysed. After an edit, their proofs are tried first. */
import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { hashOfWords } from "../../minizinc/source/recall.js";
import type { Budget } from "../../model/budget.js";
import type { MemoryKey } from "../../model/memory.js";
import type { Source } from "../../model/source.js";
import type { Profile } from "../../model/strength.js";

const storedSchema = z.object({ content: z.string(), items: z.array(z.string()) });

function keyOf({ files, compiled }: Source, profile: Profile): MemoryKey | undefined {
  const [path] = files.keys();
  return compiled && path !== undefined ? ["went for all data", resolve(path), profile] : undefined;
}

const wordsOf = ({ items }: Source, item: number): string => hashOfWords(items[item].text ?? "");

export function recordForNextEdit(source: Source, profile: Profile, items: readonly number[], budget: Budget): void {
  const key = budget.memory && keyOf(source, profile);
  const content = key && source.contentKey?.();
  if (!key || !content) return;
  const stored = { content, items: items.map((item) => wordsOf(source, item)) };
  if (!isDeepStrictEqual(budget.memory?.recall(key), stored)) budget.memory?.remember(key, stored);
}

/** Those of the asked items that went before the model or its data was changed, and are themselves as they were. */
export function wentBeforeEdit(source: Source, profile: Profile, asked: Iterable<number>, budget: Budget): number[] {
  const key = budget.memory && keyOf(source, profile);
  const known = key && storedSchema.safeParse(budget.memory?.recall(key)).data;
  // An entry from this very model is passed over, so that the report is that of a run without the cache.
  if (!known || known.content === source.contentKey?.()) return [];
  return [...asked].filter((item) => known.items.includes(wordsOf(source, item)));
}
