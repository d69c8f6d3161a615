import { extname } from "node:path";
import type { Budget } from "../model/budget.js";
import { InputError, Unfinished } from "../model/errors.js";
import { flatSource, type Source } from "../model/source.js";
import { isFlatZincJson } from "./flatzinc/parse-json.js";
import { readingFlatZinc } from "./flatzinc/read.js";
import { pruneFlat, pruneProject } from "./prune.js";
import { cached } from "./source/cache.js";
import { Compilation, type Data } from "./source/compile.js";
import { readProject } from "./source/project.js";
import { finishWithin } from "./steps.js";
import { readTextFile, type TextFile } from "./text.js";

export interface LoadOptions {
  /** Assignments such as `n=8`. */
  readonly defines?: readonly string[];
  readonly budget: Budget;
}

type Kind = "model" | "flat" | "dzn" | "json";

interface Origin {
  prune(removed: ReadonlySet<number>, output: string): Uint8Array;
}

const KINDS: ReadonlyMap<string, Kind> = new Map([
  [".mzn", "model"],
  [".fzn", "flat"],
  [".dzn", "dzn"],
  [".json", "json"],
]);

const origins = new WeakMap<Source, Origin>();

/** Reads a MiniZinc model with its data, in any order, or one FlatZinc file. */
export async function loadSource(paths: readonly string[], { defines = [], budget }: LoadOptions): Promise<Source> {
  const inputs: (TextFile & { kind: Kind })[] = [];
  for (const path of new Set(paths)) {
    const file = await readTextFile(path);
    const kind = KINDS.get(extname(path).toLowerCase());
    if (!kind)
      throw new InputError("the name of a model or its data must end in .mzn, .dzn, .json or .fzn", { file: path });
    inputs.push({ ...file, kind: kind === "json" && isFlatZincJson(file.text, paths.length === 1) ? "flat" : kind });
  }
  const flat = inputs.find(({ kind }) => kind === "flat");
  if (flat && (inputs.length > 1 || defines.length > 0)) {
    throw new InputError("FlatZinc is complete as it is, so it takes no other file and no -D", { file: flat.path });
  }
  if (flat) return loadFlat(flat, budget);
  const models = inputs.filter(({ kind }) => kind === "model");
  if (models.length === 0) {
    throw inputs.length === 0
      ? new InputError("no model is given")
      : new InputError("this is data, and no model (.mzn) is given with it", { file: inputs[0].path });
  }
  const data = inputs.flatMap(({ path, text, kind }): Data[] =>
    kind === "dzn" || kind === "json" ? [{ path, text, format: kind }] : [],
  );
  return loadModel(models, [...data, ...defines.map((text): Data => ({ path: "-D", text, format: "dzn" }))], budget);
}

async function loadFlat(file: TextFile, budget: Budget): Promise<Source> {
  const { text, path } = file;
  const { model, items, statements } = await finishWithin(readingFlatZinc(text, path), budget);
  const source = flatSource(model, items, new Map([[path, text]]));
  origins.set(source, {
    prune: (removed) => pruneFlat(file, statements, removed),
  });
  return source;
}

async function loadModel(models: readonly TextFile[], data: readonly Data[], budget: Budget): Promise<Source> {
  const project = await readProject(models, budget);
  const compilation = new Compilation(project, data);
  const source: Source = {
    items: project.items.map(({ item }) => item),
    compiled: true,
    files: new Map(project.files.map(({ path, text }) => [path, text])),
    scenarios: [{}],
    flatten: cached((edit, time) => compilation.flatten(edit, time)),
  };
  origins.set(source, { prune: (removed, output) => pruneProject(project, removed, output) });
  try {
    await source.flatten({}, budget);
  } catch (error) {
    // With the time up, the items can still be listed. Any call of `flatten` will then say why there is no more.
    if (!(error instanceof Unfinished && budget.expired)) throw error;
  }
  return source;
}

/** The user's model with these items commented out, as one file that is to be saved at `output`. */
export function pruneSource(source: Source, removed: readonly number[], output: string): Uint8Array {
  const origin = origins.get(source);
  if (!origin) throw new InputError("this model has no MiniZinc or FlatZinc source to write back");
  return origin.prune(new Set(removed), output);
}
