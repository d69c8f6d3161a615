import { basename } from "node:path";
import { InputError } from "../model/errors.js";
import type { Item } from "../model/source.js";
import { list } from "../report/words.js";

/** The items with this name. Failing that, those that start at `LINE` or at `FILE:LINE`. */
function matching(items: readonly Item[], word: string): number[] {
  const where = (test: (item: Item) => boolean): number[] => items.flatMap((item, i) => (test(item) ? [i] : []));
  const named = where(({ name }) => name === word);
  const [, path, at] = word.match(/^(?:(.+):)?(\d+)$/) ?? [];
  if (named.length > 0 || at === undefined) return named;
  const onLine = (test: (file: string) => boolean): number[] =>
    where(({ file = "", line }) => line === Number(at) && test(file));
  const exact = onLine((file) => file === path);
  const found = exact.length > 0 ? exact : onLine((file) => path === undefined || basename(file) === basename(path));
  const places = [...new Set(found.map((i) => `${items[i].file}:${at}`))];
  if (places.length > 1) throw new InputError(`"${word}" may mean ${places.join(" or ")}; say which`);
  return found;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min(row[j] + (a[i] === b[j] ? 0 : 1), row[j + 1] + 1, next[j] + 1));
    row = next;
  }
  return row[b.length];
}

function unknownName(items: readonly Item[], word: string, option: string): InputError {
  const names = [...new Set(items.map(({ name }) => name))];
  const fold = (text: string): string => text.toLowerCase().slice(-100);
  const distances = names.map((name) =>
    fold(name).startsWith(fold(word)) ? Math.sign(name.length - word.length) : editDistance(fold(name), fold(word)),
  );
  const least = distances.reduce((a, b) => Math.min(a, b), Math.max(1, Math.floor(word.length / 3)));
  const near = names.filter((_, i) => distances[i] === least).slice(0, 3);
  const hint = near.length > 0 ? ` Did you mean ${near.map((name) => `"${name}"`).join(" or ")}?` : "";
  const known = names.length > 0 ? `The constraints are ${list(names, 12)}.` : "The model has no constraints.";
  const file = items[0]?.file;
  return new InputError(
    `no constraint is called "${word}" (in ${option}).${hint} ${known}`,
    file ? { file } : undefined,
  );
}

/** The indices of the items that the words name. A word is a name, or a list of them with commas between. */
export function selectItems(items: readonly Item[], words: readonly string[], option: string): number[] {
  const chosen = words.flatMap((word) => {
    const parts = word.split(",");
    const found: number[][] = [];
    // A name may itself hold commas, so the longest run of parts that names something wins.
    for (let start = 0, end = 0; start < parts.length; start = end) {
      const run = (): string => parts.slice(start, end).join(",");
      const named = (): number[] =>
        items.some(({ name }) => name === run()) ? matching(items, run()) : matching(items, run().trim());
      for (end = Math.min(parts.length, start + 8); end > start + 1 && named().length === 0; ) end--;
      if (run().trim() === "") continue;
      if (named().length === 0) throw unknownName(items, run().trim(), option);
      found.push(named());
    }
    if (found.length === 0) throw new InputError(`${option} needs the name of a constraint`);
    return found.flat();
  });
  return [...new Set(chosen)].sort((a, b) => a - b);
}
