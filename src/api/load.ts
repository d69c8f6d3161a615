import type { Budget } from "../model/budget.js";
import { InputError } from "../model/errors.js";
import type { Source } from "../model/source.js";
import { isModule } from "./kinds.js";

/** Reads a model with its data, or runs a module that exports a built model. */
export async function loadFiles(files: readonly string[], defines: readonly string[], budget: Budget): Promise<Source> {
  const module = files.find(isModule);
  if (module === undefined) {
    const { loadSource } = await import("../minizinc/load.js");
    return loadSource(files, { defines: [...defines], budget });
  }
  if (files.length > 1 || defines.length > 0) {
    throw new InputError("a module builds its own model, so it takes no other file and no -D", { file: module });
  }
  const { loadModule } = await import("./module.js");
  return budget.race(loadModule(module));
}
