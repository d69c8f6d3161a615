import { isBuiltModel, type ModelBuilder, toSource } from "../builder/index.js";
import type { Budget } from "../model/budget.js";
import { InputError } from "../model/errors.js";
import type { Source } from "../model/source.js";
import type { Profile } from "../model/strength.js";
import type { ItemRef } from "../prover/verdict.js";
import { defaultProfile } from "./kinds.js";
import { loadFiles } from "./load.js";
import { begin, type CallOptions, strings } from "./options.js";

/** A model that `load` read from files. */
export interface LoadedModel {
  readonly files: readonly string[];
  /** Its constraint items, in source order. */
  readonly constraints: readonly ItemRef[];
}

export type ModelInput = ModelBuilder | LoadedModel;

export interface LoadOptions extends CallOptions {
  /** Data, such as `"n=8"`. */
  readonly define?: string | readonly string[];
  /** Data files, or folders of them, each of which is one instance. The other data is common to them. */
  readonly instances?: string | readonly string[];
  /** Folders to search for included files, as with `-I`. */
  readonly searchDir?: string | readonly string[];
  /** The path of an installed MiniZinc, to compile with it and its own library in place of the embedded one. */
  readonly minizinc?: string;
}

const sources = new WeakMap<object, { source: Source; options: LoadOptions }>();

/** Reads a model and its data, as the command line reads FILES. The result may serve many calls, also at once. */
export async function load(files: string | readonly string[], options: LoadOptions = {}): Promise<LoadedModel> {
  const budget = begin(options, ["define", "instances", "searchDir", "minizinc"]);
  const paths = strings("files", files);
  options.onProgress?.({ done: 0, total: 1, message: "reading the model" });
  const source = await loadFiles(paths, {
    defines: strings("define", options.define ?? []),
    instances: strings("instances", options.instances ?? []),
    includes: strings("searchDir", options.searchDir ?? []),
    minizinc: options.minizinc,
    budget,
  });
  budget.check();
  const loaded = { files: paths, constraints: source.items.map(({ name, file, line }) => ({ name, file, line })) };
  sources.set(loaded, { source, options });
  return loaded;
}

/** The source behind a model, and the profile that applies to it by default. */
export function open(model: ModelInput): { source: Source; profile: Profile } {
  if (isBuiltModel(model)) return { source: toSource(model), profile: "ideal" };
  const source = sources.get(model)?.source;
  if (!source) throw new InputError("a model must be a ModelBuilder, or the result of `await load(files)`");
  return { source, profile: defaultProfile(model.files, source) };
}

/** The model read again with these options, if any of them is given. They decide how its files are compiled. */
export async function reload(
  model: ModelInput,
  changes: LoadOptions,
  budget: Budget,
  signal?: AbortSignal,
): Promise<ModelInput> {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  if (given.length === 0) return model;
  const loaded = sources.get(model);
  if (!loaded) throw new InputError(`${given[0][0]} is only for a model that \`load\` read from files`);
  const timeLimit = Math.max(budget.secondsLeft, Number.MIN_VALUE);
  return load((model as LoadedModel).files, { ...loaded.options, ...Object.fromEntries(given), timeLimit, signal });
}
