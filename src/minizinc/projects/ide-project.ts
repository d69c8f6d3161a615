import { basename, resolve } from "node:path";
import { InputError } from "../../model/errors.js";
import { readTextFile } from "../text.js";
import { assignedNames, type Candidate, examine, isChecker, mainModels } from "./roles.js";
import { pathsIn, readSettings, type Settings } from "./settings.js";

/** What the Run button of the MiniZinc IDE would take from a project. */
export interface Selection {
  /** The model, the data that all instances share, and the parameter file. */
  readonly files: string[];
  readonly instances: string[];
}

/** What the command line has besides the project. It takes the place of the project's own choice. */
export interface Given {
  readonly model: boolean;
  readonly data: boolean;
  readonly parameters: boolean;
}

async function chooseModel(project: Settings, paths: readonly string[]): Promise<string> {
  const candidates: Candidate[] = await Promise.all(paths.map(examine));
  const mains = mainModels(candidates).map(({ path }) => path);
  const inFront = pathsIn(project, "openFiles")[Number(project.fields.openTab ?? 0)];
  const chosen = mains.length === 1 ? mains[0] : mains.find((path) => inFront && resolve(path) === resolve(inFront));
  if (chosen) return chosen;
  const reason =
    mains.length === 0
      ? "the project has no model"
      : `the project has several models (${mains.map((path) => basename(path)).join(", ")}); name one after it`;
  throw new InputError(reason, { file: project.path });
}

function chooseParameters(project: Settings, paths: readonly string[]): string[] {
  const selected = pathsIn(project, "selectedSolverConfigFile");
  if (selected.length > 0 || project.fields.selectedBuiltinConfigId !== undefined) return selected;
  if (paths.length <= 1) return [...paths];
  const names = paths.map((path) => basename(path)).join(", ");
  throw new InputError(`the project selects none of its configurations (${names}); name one after it`, {
    file: project.path,
  });
}

/** Data files that assign a name in common are alternatives, so each is an instance. The others are shared. */
export async function sortData(paths: readonly string[]): Promise<{ shared: string[]; instances: string[] }> {
  const names = await Promise.all(paths.map(async (path) => assignedNames(await readTextFile(path))));
  const uses = new Map<string, number>();
  for (const name of names.flatMap((assigned) => [...assigned])) uses.set(name, (uses.get(name) ?? 0) + 1);
  const isInstance = (_: string, i: number): boolean => [...names[i]].some((name) => uses.get(name) !== 1);
  return { shared: paths.filter((path, i) => !isInstance(path, i)), instances: paths.filter(isInstance) };
}

/** Reads a project of the MiniZinc IDE. `bringsData` tells whether a parameter file names data files of its own. */
export async function readIdeProject(
  path: string,
  given: Given,
  bringsData: (parameterFile: string) => Promise<boolean>,
): Promise<Selection> {
  const project = await readSettings(path);
  if (project.fields.projectFiles === undefined) {
    throw new InputError('this is not a project of the MiniZinc IDE: it has no "projectFiles"', { file: path });
  }
  const members = [...new Set(pathsIn(project, "projectFiles"))];
  const ofKind = (pattern: RegExp): string[] => members.filter((file) => pattern.test(file) && !isChecker(file));
  const model = given.model ? [] : [await chooseModel(project, ofKind(/\.mzn$/i))];
  const parameters = given.parameters ? [] : chooseParameters(project, ofKind(/\.mpc$/i));
  const hasData = given.data || (parameters.length > 0 && (await bringsData(parameters[0])));
  const { shared, instances } = await sortData(hasData ? [] : ofKind(/\.(dzn|json)$/i));
  return { files: [...model, ...shared, ...parameters], instances };
}
