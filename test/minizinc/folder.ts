import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { loadSource } from "../../src/minizinc/load.js";
import { Budget } from "../../src/model/budget.js";

export type Files = Record<string, string | Uint8Array>;

/** Writes the files into a folder that lasts as long as the test, and returns the function from a name to its path. */
export function save(files: Files) {
  const folder = mkdtempSync(join(tmpdir(), "propcert-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name: string) => join(folder, name);
}

export async function load(files: Files | string, named?: string[], defines?: string[]) {
  const saved = typeof files === "string" ? { "m.mzn": files } : files;
  const path = save(saved);
  const source = await loadSource((named ?? Object.keys(saved)).map(path), { defines, budget: Budget.of() });
  return { source, path, model: await source.flatten({}, Budget.of()) };
}
