import { readdir, stat } from "node:fs/promises";
import { extname, join } from "node:path";
import { InputError } from "../model/errors.js";
import type { Data } from "./source/compile.js";
import { readTextFile } from "./text.js";

function formatOf(path: string): Data["format"] | undefined {
  const extension = extname(path).slice(1).toLowerCase();
  return extension === "dzn" || extension === "json" ? extension : undefined;
}

async function filesOf(path: string): Promise<string[]> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return [path];
  const names = await readdir(path).catch((error: Error) => {
    throw new InputError(`the folder cannot be read (${error.message})`, { file: path });
  });
  const files = names.filter((name) => formatOf(name) && !name.startsWith("."));
  if (files.length === 0) throw new InputError("this folder of instances has no .dzn or .json file", { file: path });
  return files.sort((a, b) => a.localeCompare(b, "en", { numeric: true })).map((name) => join(path, name));
}

/** Reads the instances that these files and folders hold, one for each data file. */
export async function readInstances(paths: readonly string[]): Promise<Data[]> {
  const instances: Data[] = [];
  for (const path of new Set((await Promise.all(paths.map(filesOf))).flat())) {
    const { text } = await readTextFile(path);
    const format = formatOf(path);
    if (!format) {
      const reason = "an instance must be a .dzn or .json file, or a folder of them; name the model before --instances";
      throw new InputError(reason, { file: path });
    }
    instances.push({ path, text, format });
  }
  return instances;
}
