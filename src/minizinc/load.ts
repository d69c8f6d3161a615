import { extname } from "node:path";
import type { Budget } from "../model/budget.js";
import { InputError, Unfinished } from "../model/errors.js";
import { flatSource, type Source } from "../model/source.js";
import { familySource } from "./families/index.js";
import { isFlatZincJson } from "./flatzinc/parse-json.js";
import { isJson, readingFlatZinc } from "./flatzinc/read.js";
import { readInstances } from "./instances.js";
import { type Arguments, type Invocation, readInvocation } from "./projects/invocation.js";
import { noteOnOtherSolver } from "./projects/solver-files.js";
import { type ConjunctPlace, pruneFlat, pruneProject } from "./prune.js";
import { cached } from "./source/cache.js";
import { Compilations } from "./source/compilations.js";
import type { Data } from "./source/compile.js";
import { randomCallIn } from "./source/inputs.js";
import { type Project, readProject, requireReadable } from "./source/project.js";
import { finishWithin } from "./steps.js";
import { readTextFile, type TextFile } from "./text.js";

export interface LoadOptions extends Arguments, Pick<Source, "minizinc" | "installedProfile"> {
  readonly budget: Budget;
}

type Kind = "model" | "flat" | "dzn" | "json";

/** What a source keeps of how it was loaded, besides its model and its data. */
interface Setting extends Pick<Source, "minizinc" | "installedProfile"> {
  readonly others: readonly string[];
  readonly notes: readonly string[];
}

interface Origin {
  prune(removed: ReadonlySet<number>, output: string, ending: string, conjuncts: readonly ConjunctPlace[]): Uint8Array;
  readonly compilations?: Compilations;
}

const KINDS: ReadonlyMap<string, Kind> = new Map([
  [".mzn", "model"],
  [".fzn", "flat"],
  [".dzn", "dzn"],
  [".json", "json"],
]);

const origins = new WeakMap<Source, Origin>();

/** Reads a MiniZinc model with its data, project and parameter files, in any order, or one FlatZinc file. */
export async function loadSource(named: readonly string[], options: LoadOptions): Promise<Source> {
  const { budget, minizinc, installedProfile } = options;
  const invocation = await readInvocation(named, options);
  const { paths, inline, instances, includes } = invocation;
  const inputs: (TextFile & { kind: Kind })[] = [];
  for (const path of paths) {
    const file = await readTextFile(path);
    const kind = KINDS.get(extname(path).toLowerCase());
    if (!kind)
      throw new InputError("the name of a model or its data must end in .mzn, .dzn, .json, .fzn, .mpc or .mzp", {
        file: path,
      });
    inputs.push({ ...file, kind: kind === "json" && isFlatZincJson(file.text, paths.length === 1) ? "flat" : kind });
  }
  const flat = inputs.find(({ kind }) => kind === "flat");
  if (flat && (inputs.length > 1 || inline.length > 0 || instances.length > 0)) {
    throw new InputError("FlatZinc is complete as it is, so it takes no other file and no -D", { file: flat.path });
  }
  if (flat) return loadFlat(flat, invocation, budget);
  const models = inputs.filter(({ kind }) => kind === "model");
  if (models.length === 0) {
    throw inputs.length === 0
      ? new InputError("no model is given")
      : new InputError("this is data, and no model (.mzn) is given with it", { file: inputs[0].path });
  }
  const data = inputs.flatMap(({ path, text, kind }): Data[] =>
    kind === "dzn" || kind === "json" ? [{ path, text, format: kind }] : [],
  );
  const project = await readProject(models, budget, includes);
  return loadModel(
    project,
    [...data, ...inline],
    await readInstances(instances),
    { ...invocation, minizinc, installedProfile },
    budget,
  );
}

async function loadFlat(file: TextFile, { others, notes }: Invocation, budget: Budget): Promise<Source> {
  const { text, path } = file;
  const { model, items, statements } = await finishWithin(readingFlatZinc(text, path), budget);
  const note = noteOnOtherSolver(statements);
  const source: Source = {
    ...flatSource(model, items, new Map([[path, text]])),
    otherFiles: others,
    notes: note ? [...notes, note] : notes,
    forOtherSolver: note !== undefined && !isJson(text),
  };
  origins.set(source, {
    prune: (removed) => pruneFlat(file, statements, removed),
  });
  return source;
}

async function loadModel(
  project: Project,
  common: readonly Data[],
  instances: readonly Data[],
  { others, notes, minizinc, installedProfile }: Setting,
  budget: Budget,
  mayRecall = false,
): Promise<Source> {
  const compilations = new Compilations(project, common, instances, minizinc);
  const random = randomCallIn(project, [...common, ...instances]);
  const source: Source = {
    items: project.items.map(({ item }) => item),
    compiled: true,
    files: new Map(project.files.map(({ path, text }) => [path, text])),
    otherFiles: [...[...common, ...instances].map(({ path }) => path), ...others, ...project.libraryPaths],
    notes: [...new Set([...notes, ...project.notes])],
    minizinc,
    installedProfile,
    families: familySource(compilations),
    takesData: compilations.takesData,
    ...(random && { unrepeatable: `the model calls ${random}, so each compile makes another instance of it` }),
    ...(!random && { contentKey: () => compilations.contentKey() }),
    scenarios: compilations.scenarios,
    flatten: cached((edit, time) => compilations.flatten(edit, time), compilations.scenarios[0]),
  };
  origins.set(source, {
    prune: (...request) => pruneProject(project, ...request),
    compilations,
  });
  try {
    await source.flatten({ mayRecall }, budget);
    requireReadable(project);
  } catch (error) {
    // With the time up, the items can still be listed. Any call of `flatten` will then say why there is no more.
    if (!(error instanceof Unfinished && budget.expired)) throw error;
  }
  return source;
}

/** The user's model with these items and conjuncts commented out and `ending` added, as one file that is to be saved at `output`. */
export function pruneSource(
  source: Source,
  removed: readonly number[],
  output: string,
  ending = "",
  conjuncts: readonly ConjunctPlace[] = [],
): Uint8Array {
  const origin = origins.get(source);
  if (!origin) throw new InputError("this model has no MiniZinc or FlatZinc source to write back");
  return origin.prune(new Set(removed), output, ending, conjuncts);
}

/** For each instance, MiniZinc conditions that together hold on its data alone. Undefined if there are none such. */
export async function dataConditions(source: Source, budget: Budget): Promise<string[][] | undefined> {
  return compilationsOf(source)?.dataConditions(budget);
}

/** The project and the data behind a source, if it is a MiniZinc model. */
export function compilationsOf(source: Source): Compilations | undefined {
  return origins.get(source)?.compilations;
}

/** A MiniZinc source with another text in place of all its model files, or with other data in place of all its own. */
export async function reloadWith(
  source: Source,
  { model, data }: { model?: string | TextFile; data?: string },
  budget: Budget,
): Promise<Source> {
  const known = compilationsOf(source);
  if (!known) throw new InputError("this is not a MiniZinc model");
  const [main] = known.project.files;
  const file = typeof model === "string" ? { ...main, text: model } : model;
  const project = file === undefined ? known.project : await readProject([file], budget, known.project.folders);
  const context = { ...source, others: source.otherFiles ?? [], notes: source.notes ?? [] };
  if (data === undefined) return loadModel(project, known.common, known.instances, context, budget);
  return loadModel(project, [{ path: "-D", text: data, format: "dzn" }], [], context, budget, true);
}
