import { isBuiltModel, type ModelBuilder, toSource } from "../builder/index.js";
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
}

const sources = new WeakMap<object, Source>();

/** Reads a model and its data, as the command line reads FILES. The result may serve many calls, also at once. */
export async function load(files: string | readonly string[], options: LoadOptions = {}): Promise<LoadedModel> {
  const budget = begin(options, ["define"]);
  const paths = strings("files", files);
  options.onProgress?.({ done: 0, total: 1, message: "reading the model" });
  const source = await loadFiles(paths, strings("define", options.define ?? []), budget);
  budget.check();
  const loaded = { files: paths, constraints: source.items.map(({ name, file, line }) => ({ name, file, line })) };
  sources.set(loaded, source);
  return loaded;
}

/** The source behind a model, and the profile that applies to it by default. */
export function open(model: ModelInput): { source: Source; profile: Profile } {
  if (isBuiltModel(model)) return { source: toSource(model), profile: "ideal" };
  const source = sources.get(model);
  if (!source) throw new InputError("a model must be a ModelBuilder, or the result of `await load(files)`");
  return { source, profile: defaultProfile(model.files) };
}
