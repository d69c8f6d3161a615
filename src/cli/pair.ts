import { isMiniZinc, isModelFile } from "../api/kinds.js";
import type { Budget } from "../model/budget.js";
import { InputError } from "../model/errors.js";
import type { Source } from "../model/source.js";
import { type CommonOptions, load } from "./shared.js";

/** The two models among the files, in order, or undefined if there are not two. A .json file is a model if one is lacking. */
export function findPair(files: readonly string[]): [string, string] | undefined {
  const sure = files.filter(isModelFile);
  const spare = files.filter((file) => /\.json$/i.test(file)).slice(0, Math.max(0, 2 - sure.length));
  const models = files.filter((file) => sure.includes(file) || spare.includes(file));
  return models.length === 2 ? [models[0], models[1]] : undefined;
}

/** Loads two models. The other files and `-D` are data for those of them that are MiniZinc. */
export async function loadPair(files: readonly string[], options: CommonOptions, budget: Budget): Promise<Source[]> {
  const pair = findPair(files);
  if (!pair) throw new InputError("give exactly two models, then any data that they share");
  const data = files.filter((file) => !pair.includes(file));
  return Promise.all(
    pair.map((model) =>
      isMiniZinc([model]) || !pair.some((file) => isMiniZinc([file]))
        ? load([model, ...data], { ...options, budget })
        : load([model], { budget }),
    ),
  );
}
