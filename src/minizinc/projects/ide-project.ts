import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { InputError } from "../../model/errors.js";
import { readTextFile } from "../text.js";
import { type ModelNames, misfit } from "./fitting.js";
import { noteOnSolver } from "./parameters.js";
import { assignedNames, type Candidate, examine, isChecker, mainModels } from "./roles.js";
import { pathsIn, readSettings, type Settings, stringsIn } from "./settings.js";

/** A project of the MiniZinc IDE. Each `choose` function gives what its Run button would take from it. */
export interface IdeProject extends Settings {
  /** Its files, less those that are missing and the solution checkers. */
  readonly members: readonly string[];
  readonly notes: readonly string[];
}

export async function readIdeProject(path: string): Promise<IdeProject> {
  const settings = await readSettings(path);
  if (settings.fields.projectFiles === undefined) {
    throw new InputError('this is not a project of the MiniZinc IDE: it has no "projectFiles"', { file: path });
  }
  const listed = [...new Set(pathsIn(settings, "projectFiles"))].filter(
    (file) => /\.(mzn|dzn|json|mpc)$/i.test(file) && !isChecker(file),
  );
  // The IDE warns of a missing file and opens the project all the same.
  const missing = listed.filter((file) => !existsSync(file));
  const members = listed.filter((file) => !missing.includes(file));
  const isModel = (file: string): boolean => /\.mzn$/i.test(file);
  const lostModel = missing.find(isModel);
  if (lostModel && !members.some(isModel)) throw new InputError("there is no such file", { file: lostModel });
  return { ...settings, members, notes: missing.map((file) => `${path} lists ${file}, which does not exist.`) };
}

const ofKind = ({ members }: IdeProject, kind: RegExp): string[] => members.filter((file) => kind.test(file));

export async function chooseModel(project: IdeProject): Promise<string> {
  const candidates: Candidate[] = await Promise.all(ofKind(project, /\.mzn$/i).map(examine));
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

/** The selected parameter file or, if one of the IDE's own configurations is selected, a note on its solver. */
export function chooseParameters(project: IdeProject): { files: string[]; notes: string[] } {
  const [solver] = stringsIn(project, "selectedBuiltinConfigId");
  if (solver) return { files: [], notes: noteOnSolver(project.path, solver) };
  const selected = pathsIn(project, "selectedSolverConfigFile").filter((file) => /\.mpc$/i.test(file));
  const paths = selected.length > 0 ? selected : ofKind(project, /\.mpc$/i);
  if (paths.length <= 1) return { files: paths, notes: [] };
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

/**
 * The data files for a model. Left out are those that give a second value to a name, as one that the model includes
 * would, and those of the project's other models.
 */
export async function chooseData(
  project: IdeProject,
  names: ModelNames,
): Promise<{ shared: string[]; instances: string[]; notes: string[] }> {
  const fitting: string[] = [];
  const misfits: { path: string; reason: string }[] = [];
  for (const path of ofKind(project, /\.(dzn|json)$/i)) {
    const reason = misfit({ path, names: assignedNames(await readTextFile(path)) }, names);
    if (reason === undefined) fitting.push(path);
    else if (!names.files.has(resolve(path))) misfits.push({ path, reason });
  }
  // With nothing else to go on, MiniZinc's own error on such a file says more than that data is missing.
  if (fitting.length === 0 && names.wanted.length > 0)
    return { ...(await sortData(misfits.map(({ path }) => path))), notes: [] };
  return { ...(await sortData(fitting)), notes: misfits.map(({ path, reason }) => `${path} is not used: ${reason}.`) };
}
