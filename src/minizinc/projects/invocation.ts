import { realpath, stat } from "node:fs/promises";
import { InputError } from "../../model/errors.js";
import type { Data } from "../source/compile.js";
import { readTextFile } from "../text.js";
import { namesOf } from "./fitting.js";
import { chooseData, chooseModel, chooseParameters, readIdeProject } from "./ide-project.js";
import { readParameters } from "./parameters.js";
import { isChecker } from "./roles.js";
import { readSettings } from "./settings.js";

export interface Arguments {
  /** Assignments such as `n=8`. */
  readonly defines?: readonly string[];
  /** Data files, or folders of them, each of which is one instance. */
  readonly instances?: readonly string[];
  /** Folders to search for included files. */
  readonly includes?: readonly string[];
}

/** The user's files and options, with each project and parameter file replaced by what it stands for. */
export interface Invocation {
  /** Models, FlatZinc and data. */
  readonly paths: string[];
  /** The data that is not in a file of its own. */
  readonly inline: Data[];
  readonly instances: string[];
  readonly includes: string[];
  /** The projects, parameter files and solution checkers. */
  readonly others: string[];
  readonly notes: string[];
}

const isProject = (path: string): boolean => /\.mzp$/i.test(path);
const isParameterFile = (path: string): boolean => /\.mpc$/i.test(path);
const isModel = (path: string): boolean => /\.(mzn|fzn)$/i.test(path) && !isChecker(path);
const isData = (path: string): boolean => /\.(dzn|json)$/i.test(path);
const defined = (text: string): Data => ({ path: "-D", text, format: "dzn" });

export async function readInvocation(named: readonly string[], options: Arguments): Promise<Invocation> {
  const { defines = [], instances = [], includes = [] } = options;
  const found: Invocation = {
    paths: [],
    inline: defines.map(defined),
    instances: [...instances],
    includes: [...includes],
    others: [],
    notes: [],
  };
  const seen = new Set<string>();
  const add = async (path: string): Promise<void> => {
    if (seen.size === seen.add(await realpath(path).catch(() => path)).size) return;
    if (isProject(path)) throw new InputError("only one project can be read at a time", { file: path });
    // A checker judges the solutions that a solver prints. It adds no constraint, so it need only exist.
    if (isChecker(path)) await readTextFile(path);
    (isChecker(path) || isParameterFile(path) ? found.others : found.paths).push(path);
    if (!isParameterFile(path)) return;
    const parameters = readParameters(await readSettings(path));
    found.inline.push(...parameters.defines.map(defined));
    found.inline.push(...parameters.jsonData.map((text): Data => ({ path: "-D", text, format: "json" })));
    found.includes.push(...parameters.includes);
    found.notes.push(...parameters.notes);
    for (const file of parameters.files) await add(file);
  };
  const project = named.find(isProject);
  for (const path of named) if (path !== project) await add(path);
  if (project !== undefined) {
    // What the command line has besides the project takes the place of the project's own choice.
    const opened = await readIdeProject(project);
    found.others.push(project);
    found.notes.push(...opened.notes);
    if (!found.others.some(isParameterFile)) {
      const { files, notes } = chooseParameters(opened);
      found.notes.push(...notes);
      for (const path of files) await add(path);
    }
    if (!found.paths.some(isModel)) await add(await chooseModel(opened));
    if (!found.paths.some((path) => isData(path) || /\.fzn$/i.test(path)) && instances.length === 0) {
      const data = await chooseData(opened, await namesOf(found.paths, found.inline, found.includes));
      found.notes.push(...data.notes);
      found.instances.push(...data.instances);
      for (const path of data.shared) await add(path);
    }
  }
  if (found.paths.length === 0 && found.others.length > 0) {
    const what = isChecker(found.others[0]) ? "a solution checker" : "a parameter file";
    throw new InputError(`this is ${what}, and no model (.mzn) is given with it`, { file: found.others[0] });
  }
  // MiniZinc passes over a folder that is missing, and so does a parameter file here. On the command line it is a slip.
  for (const folder of includes) {
    if (!(await stat(folder).catch(() => undefined))?.isDirectory())
      throw new InputError("there is no such folder to search for includes", { file: folder });
  }
  return found;
}
