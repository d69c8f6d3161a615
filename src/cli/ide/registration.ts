import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../model/errors.js";
import { checkOutputs, writeAtomically, writing } from "../files.js";
import { profileOption } from "../shared.js";
import { packageVersion } from "../version.js";
import { LIBRARY, LIBRARY_HEADING } from "./library.js";

const LIBRARY_FOLDER = "propcert-library";

/** Where MiniZinc looks for the user's own solver configurations. */
export function userSolverFolder(): string {
  if (process.platform !== "win32") return join(homedir(), ".minizinc", "solvers");
  return join(process.env.APPDATA ?? join(homedir(), "AppData", "Roaming"), "MiniZinc", "solvers");
}

function configurations(): { readonly id: string }[] {
  // An IDE that was started from a desktop has neither Node nor propcert on its PATH, so both are named in full.
  const command = [process.execPath, fileURLToPath(new URL("../main.js", import.meta.url))];
  const common = { version: packageVersion(), isGUIApplication: false };
  const profiles = `opt:${profileOption().argChoices?.join(":")}`;
  const analysis = {
    id: "propcert-analyze",
    name: "propcert analysis",
    description: "Says which constraints add no propagation and can be deleted",
    ...common,
    executable: [...command, "ide"],
    tags: ["tool"],
    stdFlags: ["--json-stream", "--output-html"],
    // MiniZinc hands a tool that takes the model itself no option but those listed here.
    extraFlags: [
      ["--profile", "Whose propagators to assume", profiles, "gecode"],
      ["--marked", "Judge only the constraints marked as redundant or implied", "bool", "false"],
      ["--seconds", "Time limit of the analysis, in seconds", "int", "60"],
      ["-D", "Data", "string", ""],
      ["--cmdline-data", "Data, as a parameter file gives it", "string", ""],
      ["-I", "A folder to search for included files", "string", ""],
    ],
    supportsMzn: true,
    supportsFzn: false,
    needsSolns2Out: false,
  };
  const solver = {
    id: "propcert-solver",
    name: "propcert solver",
    description: "The finite-domain solver that is built into propcert",
    ...common,
    executable: [...command, "solve"],
    mznlib: LIBRARY_FOLDER,
    tags: ["cp", "int", "set"],
    stdFlags: ["-a", "-n", "-i", "-f", "-r", "-s", "-t"],
    supportsMzn: false,
    supportsFzn: true,
    needsSolns2Out: true,
  };
  return [analysis, solver];
}

/** Whether a file is one that `install` wrote, in this version or another. No other is overwritten or removed. */
function isOurs(file: string): boolean {
  const text = writing(file, () => readFileSync(file, "utf8"));
  return text.startsWith(LIBRARY_HEADING) || /"id":\s*"propcert-(analyze|solver)"/.test(text);
}

function libraryFiles(folder: string): string[] {
  const library = join(folder, LIBRARY_FOLDER);
  if (!existsSync(library)) return [];
  const entries = writing(library, () => readdirSync(library, { withFileTypes: true }));
  return entries.filter((entry) => entry.isFile()).map(({ name }) => join(library, name));
}

/** Writes the two configurations and the solver's library, and returns their paths. */
export function install(folder: string): string[] {
  if (folder === "") throw new InputError("the name of the folder is empty");
  const library = join(folder, LIBRARY_FOLDER);
  const configs = configurations().map((config) => ({
    file: join(folder, `${config.id}.msc`),
    text: `${JSON.stringify(config, undefined, 2)}\n`,
  }));
  const predicates = Object.entries(LIBRARY).map(([name, text]) => ({
    file: join(library, `${name}.mzn`),
    text: `${LIBRARY_HEADING}\n${text}\n`,
  }));
  // The library comes first, so that MiniZinc never finds a configuration without it.
  const files = [...predicates, ...configs];
  const foreign = files.find(({ file }) => existsSync(file) && !isOurs(file));
  if (foreign) throw new InputError("propcert did not write this file, so it is left as it is", { file: foreign.file });
  writing(folder, () => mkdirSync(library, { recursive: true }));
  const paths = files.map(({ file }) => file);
  checkOutputs(paths, []);
  for (const { file, text } of files) writeAtomically(file, text);
  for (const file of libraryFiles(folder)) if (!paths.includes(file) && isOurs(file)) writing(file, () => rmSync(file));
  return [...configs.map(({ file }) => file), library];
}

/** Removes what `install` wrote, and returns its paths. */
export function uninstall(folder: string): string[] {
  const configs = configurations().map(({ id }) => join(folder, `${id}.msc`));
  const removed = configs.filter((file) => existsSync(file) && isOurs(file));
  for (const file of [...removed, ...libraryFiles(folder).filter(isOurs)]) writing(file, () => rmSync(file));
  const library = join(folder, LIBRARY_FOLDER);
  if (!existsSync(library) || readdirSync(library).length > 0) return removed;
  writing(library, () => rmdirSync(library));
  return [...removed, library];
}
