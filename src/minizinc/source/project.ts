import { realpath } from "node:fs/promises";
import { dirname, isAbsolute, join, relative } from "node:path";
import type { Budget } from "../../model/budget.js";
import { Unfinished } from "../../model/errors.js";
import { append, cached } from "../../model/partition.js";
import type { Item } from "../../model/source.js";
import { inLibrary } from "../compiler.js";
import { LIMITS } from "../limits.js";
import { keptItems } from "../projects/keep.js";
import { readOverrides } from "../projects/overrides.js";
import { CHUFFED, CHUFFED_NOTE, chuffedFile, gecodeAnnotations } from "../projects/solver-files.js";
import { errorAt, locator, readTextFile, type Span, type TextFile } from "../text.js";
import { ASSERTIONS, type ConstraintItem, type IncludeItem, type Outline, outline } from "./outline.js";

/** One of the user's model files. The compiler knows it as `alias`, whatever its real path. */
export interface ModelFile extends TextFile {
  readonly alias: string;
  readonly outline: Outline;
  /** Its path with every symbolic link resolved. */
  readonly realPath: string;
  /** Its includes of the user's own files. */
  readonly links: (IncludeItem & { readonly target: ModelFile })[];
}

export interface ProjectItem {
  readonly item: Item;
  readonly file: ModelFile;
  readonly syntax: ConstraintItem;
}

/** The user's model files, the main one first, and the constraints in them that are to be judged. */
export interface Project {
  readonly files: readonly ModelFile[];
  /** The files that the user named, which include the others. */
  readonly roots: readonly ModelFile[];
  readonly items: readonly ProjectItem[];
  /** The folders that are searched for includes. */
  readonly folders: readonly string[];
  /** Files that the compiler must find before those of its standard library, by name. They hold no item. */
  readonly library: Readonly<Record<string, string>>;
  /** Where the user has those files. */
  readonly libraryPaths: readonly string[];
  /** Declarations of the annotations of Gecode's own library that the model uses and the embedded one lacks. */
  readonly gecodeAnnotations: string;
  readonly notes: readonly string[];
}

/** As in MiniZinc, an include is looked for in the libraries and in `folders` before it is looked for beside its file. */
export async function readProject(
  named: readonly TextFile[],
  budget: Budget,
  folders: readonly string[] = [],
): Promise<Project> {
  const overrides = await readOverrides(folders);
  let includesChuffed = false;
  const byPath = new Map<string, ModelFile>();
  const add = (file: TextFile, key: string): ModelFile => {
    const alias = `propcert-${byPath.size}.mzn`;
    if (!byPath.has(key))
      byPath.set(key, { ...file, alias, realPath: key, outline: outline(file.text, file.path), links: [] });
    return byPath.get(key) as ModelFile;
  };
  for (const file of named) add(file, await realpath(file.path).catch(() => file.path));
  const roots = [...byPath.values()];
  for (const file of byPath.values()) {
    // The items are listed even when the time is up, so that each can be reported as undecided.
    await budget.pause().catch((error: unknown) => {
      if (!(error instanceof Unfinished)) throw error;
    });
    for (const include of file.outline.includes) {
      const { path, literal } = include;
      // The library comes before the model's folder: a model called circuit.mzn may include "circuit.mzn".
      if ((inLibrary(path) || Object.hasOwn(overrides.texts, path)) && !overrides.models.has(path)) continue;
      const fail = (reason: string): Error => errorAt(reason, file.path, file.text, literal.start);
      const found = await findInclude(path, [...folders, dirname(file.path), dirname(roots[0].path)]);
      if (!found && path === CHUFFED) {
        includesChuffed = true;
        continue;
      }
      if (!found) {
        const help = folders.length > 0 ? "nor in a folder given with -I" : "and -I names no folder to search";
        throw fail(`the included file '${path}' is neither beside this file nor in MiniZinc's library, ${help}`);
      }
      if (byPath.size > LIMITS.includedFiles)
        throw fail(`more files are included than the limit of ${LIMITS.includedFiles}`);
      const target = byPath.get(found.key) ?? add(await readTextFile(found.path), found.key);
      file.links.push({ ...include, target });
    }
  }
  const files = [...byPath.values()];
  const tree = files.flatMap(({ outline }) => outline.tree);
  return {
    files,
    roots,
    items: listItems(files),
    folders,
    library: { ...overrides.texts, ...(includesChuffed && { [CHUFFED]: chuffedFile(tree) }) },
    libraryPaths: overrides.paths,
    gecodeAnnotations: gecodeAnnotations(tree),
    notes: includesChuffed ? [CHUFFED_NOTE] : [],
  };
}

/**
 * Refuses a project with text that is no item. Call it once the compiler has had its say, as that words syntax errors
 * better. What is left is syntax from a later MiniZinc, and a verdict must not pass over a variable that it declares.
 */
export function requireReadable({ files }: Project): void {
  for (const { outline, path, text } of files) {
    for (const item of outline.tree) {
      if (item.kind === "unreadable") throw errorAt("this is not in the syntax of MiniZinc 2.10", path, text, item.at);
    }
  }
}

async function findInclude(written: string, folders: string[]): Promise<{ path: string; key: string } | undefined> {
  const portable = written.replaceAll("\\", "/");
  for (const folder of folders) {
    for (const name of new Set([written, portable, portable.normalize("NFC"), portable.normalize("NFD")])) {
      const path = isAbsolute(name) ? name : join(folder, name);
      const key = await realpath(path).catch(() => undefined);
      if (key) return { path, key };
    }
  }
  return undefined;
}

/** The `seeds`, and every name whose definition mentions one of them, directly or through other definitions. */
export function dependents(definitions: Outline["definitions"], seeds: readonly string[]): Set<string> {
  const users = new Map<string, string[]>();
  for (const { name, mentions } of definitions) for (const word of mentions) append(users, word, name);
  const reached = new Set(seeds);
  for (const word of reached) for (const name of users.get(word) ?? []) reached.add(name);
  return reached;
}

export function overlap(words: ReadonlySet<string>, others: ReadonlySet<string>): boolean {
  for (const word of words) if (others.has(word)) return true;
  return false;
}

/** Functions of the library through which a constraint adds to the output. */
const PRINTING = /^(output_to_(json_)?section|vis_\w+)$/;

function listItems(files: readonly ModelFile[]): ProjectItem[] {
  const definitions = files.flatMap((file) => file.outline.definitions);
  const asserting = dependents(definitions, ASSERTIONS);
  const varying = dependents(definitions, ["var"]);
  const mentioned = [...definitions, ...files.flatMap(({ outline }) => outline.constraints)].flatMap(({ mentions }) => [
    ...mentions,
  ]);
  const defined = new Set(definitions.map(({ name }) => name));
  const printers = mentioned.filter((name) => PRINTING.test(name) && !defined.has(name));
  const printing = dependents(definitions, printers);
  const checksData = ({ onlyAsserts, mentions }: ConstraintItem): boolean =>
    onlyAsserts || (overlap(mentions, asserting) && !overlap(mentions, varying));
  return files.flatMap((file) => {
    const kept = keptItems(file.text, file.path, file.outline.tree);
    const judged = file.outline.constraints.filter((syntax) => !checksData(syntax));
    const places = itemsAt(judged, file, files[0]);
    return judged.map((syntax, i): ProjectItem => {
      const item: Item = {
        ...places[i],
        ...(syntax.name && { name: syntax.name }),
        ...(syntax.claimedImplied && { claimedImplied: true }),
        ...(kept.has(syntax.start) && { kept: true }),
        ...(overlap(syntax.mentions, printing) && { kept: true, prints: true }),
      };
      return { item, file, syntax };
    });
  });
}

const locators: WeakMap<ModelFile, ReturnType<typeof locator>> = new WeakMap();

/** An item for each span of a file, in order: its place, its text, and a name that says where it is, seen from `main`. */
export function itemsAt(spans: readonly Span[], file: ModelFile, main: ModelFile): Item[] {
  const locate = cached(locators, file, () => locator(file.text));
  const shortPath = relative(dirname(main.path), file.path).replaceAll("\\", "/");
  const starts = spans.map(({ start }) => locate(start));
  return spans.map(({ start, end }, i): Item => {
    const { line, column } = starts[i];
    const sharesLine = starts[i - 1]?.line === line || starts[i + 1]?.line === line;
    return {
      name: `${shortPath}:${line}${sharesLine ? `:${column}` : ""}`,
      file: file.path,
      line,
      ...(sharesLine && { column }),
      endLine: locate(end - 1).line,
      text: file.text.slice(start, end),
    };
  });
}
