import type { Source } from "../model/source.js";
import type { Profile } from "../model/strength.js";

/** Whether the file is a TypeScript or JavaScript module, which should export a built model. */
export function isModule(file: string): boolean {
  return /\.[cm]?[jt]s$/i.test(file);
}

/** A built model is in the paper's setting. MiniZinc and FlatZinc are meant for a real solver. */
export function defaultProfile(files: readonly string[], source?: Source): Profile {
  if (source?.installedProfile) return source.installedProfile;
  return files.some(isModule) ? "ideal" : "gecode";
}

/** Whether the file is surely a model. A .json file may be a model or data. */
export function isModelFile(file: string): boolean {
  return isModule(file) || /(?<!\.mzc)\.mzn$|\.(fzn|mzp)$/i.test(file);
}

/** Whether the files stand for a MiniZinc model. A parameter file may name the model itself. */
export function isMiniZinc(files: readonly string[]): boolean {
  return files.some((file) => /\.(mzn|mzp|mpc)$/i.test(file)) && !files.some((file) => /\.fzn$/i.test(file));
}
