import type { LoadOptions } from "../minizinc/load.js";
import { InputError } from "../model/errors.js";
import type { Source } from "../model/source.js";
import { isModule } from "./kinds.js";

/** Reads a model with its data, or runs a module that exports a built model. */
export async function loadFiles(files: readonly string[], options: LoadOptions): Promise<Source> {
  const { defines = [], instances = [], budget } = options;
  const module = files.find(isModule);
  if (module === undefined) {
    const { loadSource } = await import("../minizinc/load.js");
    if (options.minizinc === undefined) return loadSource(files, options);
    const { profileOfInstallation } = await import("../solvers/gecode/installation.js");
    return loadSource(files, { ...options, installedProfile: await profileOfInstallation(options.minizinc, budget) });
  }
  if (files.length > 1 || defines.length > 0 || instances.length > 0) {
    throw new InputError("a module builds its own model, so it takes no other file and no -D", { file: module });
  }
  const { loadModule } = await import("./module.js");
  return budget.race(loadModule(module));
}
