import { dirname, isAbsolute, join } from "node:path";
import { InputError } from "../../model/errors.js";
import { assignmentsIn } from "../source/inputs.js";
import { errorAt, readTextFile } from "../text.js";

/** A file of settings in JSON: a parameter file (.mpc) or a project of the MiniZinc IDE (.mzp). */
export interface Settings {
  readonly path: string;
  readonly fields: Readonly<Record<string, unknown>>;
}

/** Strings, which stay, and what MiniZinc allows beyond JSON: `//` comments, and a comma before a closing bracket. */
const LENIENCY = /("(?:[^"\\]|\\.)*")|\/\/[^\n]*|,(?=(?:\s|\/\/[^\n]*\n)*[\]}])/g;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** MiniZinc takes a key that is written twice as an option that is given twice, where `JSON.parse` keeps only the last. */
function withRepeatedKeys(json: string, path: string): Record<string, unknown> {
  const keys = assignmentsIn({ path, text: json, format: "json" });
  const fields: Record<string, unknown> = Object.create(null);
  for (const [i, { start }] of keys.entries()) {
    const end = i + 1 < keys.length ? json.lastIndexOf(",", keys[i + 1].start - 1) : json.lastIndexOf("}");
    const [[key, value]] = Object.entries(JSON.parse(`{${json.slice(start - 1, end)}}`));
    fields[key] = key in fields ? [fields[key], value] : value;
  }
  return fields;
}

export async function readSettings(path: string): Promise<Settings> {
  const { text } = await readTextFile(path);
  const json = text.replace(LENIENCY, (found, string) => string ?? " ".repeat(found.length));
  let fields: unknown;
  try {
    fields = JSON.parse(json);
  } catch (error) {
    const offset = /position (\d+)/.exec((error as Error).message)?.[1];
    const reason = "this is not valid JSON";
    throw offset ? errorAt(reason, path, text, Number(offset)) : new InputError(reason, { file: path });
  }
  if (!isRecord(fields)) throw new InputError("it must hold one JSON object", { file: path });
  return { path, fields: withRepeatedKeys(json, path) };
}

/** The members of a list, however it is nested, or else the one value. */
export function valuesIn(value: unknown): unknown[] {
  return Array.isArray(value) ? value.flatMap(valuesIn) : [value];
}

/** A field that holds one string or a list of them. */
export function stringsIn({ path, fields }: Settings, key: string): string[] {
  const values = valuesIn(fields[key] ?? []);
  if (values.every((value) => typeof value === "string")) return values;
  throw new InputError(`"${key}" must be a string or a list of strings`, { file: path });
}

/** A field of paths, each of which is relative to the folder of the settings. */
export function pathsIn(settings: Settings, key: string): string[] {
  return stringsIn(settings, key).map((path) => (isAbsolute(path) ? path : join(dirname(settings.path), path)));
}
