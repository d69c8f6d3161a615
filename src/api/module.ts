import { existsSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { createJiti } from "jiti";
import * as builder from "../builder/index.js";
import { InputError } from "../model/errors.js";
import type { Source } from "../model/source.js";

/** Runs a user's module, and takes its default export, or else the only built model that it exports. */
export async function loadModule(file: string): Promise<Source> {
  const path = resolve(file);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new InputError("no such file", { file });
  const exported = await run(path).catch((error: unknown) => {
    throw blame(error, file, path);
  });
  const candidates = builder.isBuiltModel(exported.default) ? [exported.default] : Object.values(exported);
  const models = [...new Set(candidates.filter(builder.isBuiltModel))];
  if (models.length === 1) return withText(builder.toSource(models[0]));
  const found = models.length === 0 ? "no built model" : "several built models";
  throw new InputError(`it exports ${found}: write \`export default\` before the one to use`, { file });
}

/** Adds the files in which the constraints were stated, so that a report can quote them. */
function withText(source: Source): Source {
  const names = new Set(source.items.flatMap(({ file }) => file ?? []));
  return { ...source, files: new Map([...names].filter(existsSync).map((name) => [name, readFileSync(name, "utf8")])) };
}

/** "propcert" means this very package, so the module may lie in a folder where nothing is installed. */
async function run(path: string): Promise<Record<string, unknown>> {
  const jiti = createJiti(fileURLToPath(import.meta.url), {
    fsCache: false,
    moduleCache: false,
    interopDefault: false,
    alias: { propcert: createRequire(import.meta.url).resolve("propcert") },
    nativeModules: ["propcert"],
  });
  return (await jiti.import<Record<string, unknown> | undefined>(path)) ?? {};
}

/** Whatever a module throws is a fault in the input. Its stack, or the parser's message, tells the line. */
function blame(error: unknown, file: string, path: string): InputError {
  const text = error instanceof Error ? `${error.message}\n${error.stack}` : String(error);
  const line = text.split(`${path}:`)[1]?.match(/^\d+/)?.[0];
  const reason = error instanceof InputError ? error.reason : text.split("\n")[0].trim();
  return new InputError(reason, { file, line: line === undefined ? undefined : Number(line) });
}
