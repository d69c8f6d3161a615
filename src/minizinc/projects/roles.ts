/** What part a file plays among others: a model, a piece of one, its data or its solution checker. */
import { dirname, resolve } from "node:path";
import { inLibrary } from "../compiler.js";
import { assignmentsIn } from "../source/inputs.js";
import { parse } from "../syntax/parse.js";
import type { Item } from "../syntax/tree.js";
import { readTextFile, type TextFile } from "../text.js";

/** A .mzn file that may be a model. */
export interface Candidate {
  readonly path: string;
  readonly items: readonly Item[];
}

export function isChecker(path: string): boolean {
  return /\.mzc(\.mzn)?$/i.test(path);
}

export async function examine(path: string): Promise<Candidate> {
  return { path, items: parse((await readTextFile(path)).text, path) };
}

/** The candidates that a candidate includes, from its own folder or from one of `folders`. */
export function includedBy(
  { path, items }: Candidate,
  all: ReadonlyMap<string, Candidate>,
  folders: readonly string[],
): Candidate[] {
  return items.flatMap((item) => {
    if (item.kind !== "include") return [];
    const searched = inLibrary(item.path) ? folders : [...folders, dirname(path)];
    return searched.flatMap((folder) => all.get(resolve(folder, item.path.replaceAll("\\", "/"))) ?? []).slice(0, 1);
  });
}

export function byFullPath(candidates: readonly Candidate[]): Map<string, Candidate> {
  return new Map(candidates.map((candidate) => [resolve(candidate.path), candidate]));
}

/** Those that no other includes, and that are more than a library of predicates. */
export function mainModels(candidates: readonly Candidate[], folders: readonly string[] = []): Candidate[] {
  const all = byFullPath(candidates);
  const parts = new Map(candidates.map((candidate) => [candidate, includedBy(candidate, all, folders)]));
  const isPart = new Set([...parts].flatMap(([whole, included]) => included.filter((part) => part !== whole)));
  const statesProblem = (candidate: Candidate): boolean => {
    const reached = new Set([candidate]);
    for (const file of reached) for (const part of parts.get(file) ?? []) reached.add(part);
    return [...reached].some(({ items }) => items.some(({ kind }) => /^(constraint|solve|unreadable)$/.test(kind)));
  };
  return candidates.filter((candidate) => !isPart.has(candidate) && statesProblem(candidate));
}

/** The names to which a data file gives values. */
export function assignedNames({ path, text }: TextFile): Set<string> {
  const format = /\.json$/i.test(path) ? "json" : "dzn";
  return new Set(assignmentsIn({ path, text, format }).map(({ name }) => name));
}
