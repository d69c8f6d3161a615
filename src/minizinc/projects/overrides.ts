import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { inLibrary } from "../compiler.js";
import { withLineFeeds } from "../syntax/lexer.js";
import { parse } from "../syntax/parse.js";
import type { Item } from "../syntax/tree.js";
import { quote, readText } from "../text.js";

/**
 * The files of the user's `-I` folders that act as part of MiniZinc's library. Those folders come before the standard
 * library, so a file such as fzn_subcircuit.mzn there replaces its decomposition, though only the library includes it.
 */
export interface Overrides {
  /** Their text, by the name under which they are included. */
  readonly texts: Record<string, string>;
  readonly paths: string[];
  /** Names of library files whose namesake in a folder is a piece of a model, and is to be read as the user's own. */
  readonly models: Set<string>;
}

/** The folders that MiniZinc's library has. */
const SUBFOLDERS: readonly string[] = ["", "stdlib/", "experimental/"];

/** False for what would make a file part of the model: its variables, data and constraints must not go unseen. */
function fitsLibrary(item: Item): boolean {
  if (item.kind === "declaration" || item.kind === "enum") return item.value !== undefined;
  return item.kind !== "constraint" && item.kind !== "assignment" && item.kind !== "solve";
}

async function filesByName(folders: readonly string[]): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  for (const folder of folders) {
    for (const prefix of SUBFOLDERS) {
      for (const name of await readdir(join(folder, prefix)).catch(() => [])) {
        if (/^[\w.-]+\.mzn$/.test(name) && !found.has(prefix + name))
          found.set(prefix + name, join(folder, prefix, name));
      }
    }
  }
  return found;
}

export async function readOverrides(folders: readonly string[]): Promise<Overrides> {
  const available = await filesByName(folders);
  const found: Overrides = { texts: {}, paths: [], models: new Set() };
  const wanted = new Set([...available.keys()].filter((name) => inLibrary(name)));
  for (const name of wanted) {
    const path = available.get(name) as string;
    const text = await readText(path);
    const items = parse(text, path);
    found.paths.push(path);
    if (items.every(fitsLibrary)) {
      found.texts[name] = withLineFeeds(text, path);
      for (const item of items) if (item.kind === "include" && available.has(item.path)) wanted.add(item.path);
    } else {
      const reason = `${path} takes the place of a library file, but has constraints or declarations without a value`;
      found.texts[name] = `constraint abort(${quote(reason)}); ${withLineFeeds(text, path)}`;
      found.models.add(name);
    }
  }
  return found;
}
