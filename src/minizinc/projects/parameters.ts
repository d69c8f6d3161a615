import { InputError } from "../../model/errors.js";
import { pathsIn, type Settings, stringsIn, valuesIn } from "./settings.js";

/** What a parameter file adds to the command line. */
export interface Parameters {
  /** Models, data and further parameter files. */
  readonly files: string[];
  readonly defines: string[];
  /** Data in JSON, as text. */
  readonly jsonData: string[];
  readonly includes: string[];
  /** Where a run with these parameters differs from the one that the verdicts are about. */
  readonly notes: string[];
}

const FILES: readonly string[] = ["-m", "--model", "-d", "--data", "--param-file", "--param-file-no-push"];
const LIBRARIES: readonly string[] = ["-G", "--globals-dir", "--mzn-globals-dir", "--stdlib-dir"];
/** Options with which MiniZinc makes another flat model than it does by default. */
const FLATTENING: readonly string[] = [
  ...LIBRARIES,
  ...["-O0", "-O2", "-O3", "-O4", "-O5", "--no-optimize", "--no-optimise", "--no-chain-compression"],
  ...["--no-half-reifications", "--only-range-domains", "--two-pass", "--use-gecode", "--shave", "--sac"],
];

function changesFlattening(flag: string, value: unknown): boolean {
  if (flag === "-O" || flag === "--pre-passes") return Number(value) !== 1;
  return FLATTENING.includes(flag);
}

export function noteOnSolver(path: string, solver: string): string[] {
  if (/gecode|propcert/i.test(solver)) return [];
  return [`${path} selects the solver ${solver}. The verdicts are not about that solver.`];
}

/** On a command line a value may be joined to its option, so `"-Dn=3": true` stands for `"-D": "n=3"`. */
function optionsOf({ fields }: Settings): [key: string, value: unknown][] {
  return Object.entries(fields).map(([key, value]) =>
    value === true && /^-[DIG]./.test(key) ? [key.slice(0, 2), key.slice(2)] : [key, value],
  );
}

/**
 * Reads a parameter file. Each key is an option of `minizinc`, with `--` understood, and a list repeats its option.
 * The options that only steer the search or the printing of solutions are passed over.
 */
export function readParameters(settings: Settings): Parameters {
  const { path } = settings;
  const found: Parameters = { files: [], defines: [], jsonData: [], includes: [], notes: [] };
  const flattening: string[] = [];
  for (const [key, value] of optionsOf(settings)) {
    const option: Settings = { path, fields: { [key]: value } };
    const flag = key.startsWith("-") ? key : `--${key}`;
    if (value === false) continue;
    if (FILES.includes(flag)) found.files.push(...pathsIn(option, key));
    else if (flag === "-I" || flag === "--search-dir") found.includes.push(...pathsIn(option, key));
    else if (flag === "-D" || flag === "--cmdline-data") found.defines.push(...stringsIn(option, key));
    else if (flag === "--cmdline-json-data") {
      found.jsonData.push(...valuesIn(value).map((data) => (typeof data === "string" ? data : JSON.stringify(data))));
    } else if (flag === "--allow-multiple-assignments") {
      throw new InputError(`"${key}" is not supported: give each parameter one value`, { file: path });
    } else if (flag === "--solver") {
      found.notes.push(...noteOnSolver(path, String(value)));
    } else if (flag === "-f" || flag === "--free-search") {
      found.notes.push(
        `${path} asks for free search, which looks at the constraints too, so deleting a redundant item can change the search tree, though not the solutions.`,
      );
    } else if (changesFlattening(flag, value)) flattening.push(key);
  }
  if (flattening.length > 0) {
    found.notes.push(
      `${path} sets ${flattening.join(", ")}, which changes how MiniZinc flattens the model. The verdicts are about the default flattening: with these options a deletion keeps the solutions, but may lose propagation.`,
    );
  }
  return found;
}
