/** Whether a data file can go with a model, judged by the names in both. */
import { resolve } from "node:path";
import { Budget } from "../../model/budget.js";
import type { Data } from "../source/compile.js";
import { assignmentsIn, inputsOf, itemsOf } from "../source/inputs.js";
import { readProject } from "../source/project.js";
import { readTextFile, type TextFile } from "../text.js";
import { assignedNames } from "./roles.js";

export interface DataFile {
  readonly path: string;
  /** The names to which it gives values. */
  readonly names: ReadonlySet<string>;
}

export interface ModelNames {
  readonly declared: ReadonlySet<string>;
  /** Those that have a value from the model's own files, or from the data that is given already. */
  readonly assigned: ReadonlySet<string>;
  /** The parameters that still need a value. */
  readonly wanted: readonly string[];
  /** The full paths of the model's files, the included ones too. */
  readonly files: ReadonlySet<string>;
}

/** `paths` are a model's files and the data files that it has so far. */
export async function namesOf(
  paths: readonly string[],
  inline: readonly Data[],
  includes: readonly string[],
): Promise<ModelNames> {
  const read = (kind: RegExp): Promise<TextFile[]> =>
    Promise.all(paths.filter((path) => kind.test(path)).map((path) => readTextFile(path)));
  const project = await readProject(await read(/\.mzn$/i), Budget.of(), includes);
  const items = itemsOf(project);
  const assignments = [...inline.flatMap(assignmentsIn), ...items.filter((item) => item.kind === "assignment")];
  const assigned = new Set(assignments.map(({ name }) => name));
  for (const file of await read(/\.(dzn|json)$/i)) for (const name of assignedNames(file)) assigned.add(name);
  const { enums, values } = inputsOf(project, []);
  const required = [...enums, ...values.filter(({ type }) => type.kind !== "optional").map(({ name }) => name)];
  return {
    declared: new Set(items.flatMap((item) => ("name" in item ? item.name : []))),
    assigned,
    wanted: required.filter((name) => !assigned.has(name)),
    files: new Set(project.files.map(({ path }) => resolve(path))),
  };
}

/** Why MiniZinc would refuse the data with this model, if it would. */
export function misfit({ path, names }: DataFile, model: ModelNames): string | undefined {
  // MiniZinc passes over a key of JSON that the model does not declare, but not such an assignment in a .dzn file.
  const isStray = (name: string): boolean => !model.declared.has(name) && !/^mzn_/.test(name) && !/\.json$/i.test(path);
  const stray = [...names].find(isStray);
  if (stray !== undefined) return `it assigns ${stray}, which the model does not declare`;
  const repeated = [...names].find((name) => model.assigned.has(name));
  return repeated === undefined ? undefined : `it assigns ${repeated}, which has a value already`;
}
