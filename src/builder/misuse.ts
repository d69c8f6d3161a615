import { dirname, isAbsolute, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import { InputError, type Location } from "../model/errors.js";

const HERE: string = dirname(fileURLToPath(import.meta.url)) + sep;

/** The place in the modeller's program from which the builder was called. */
export function callSite(): Location | undefined {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 30;
  const { stack = "" } = new Error();
  Error.stackTraceLimit = limit;
  for (const frame of stack.split("\n").slice(1)) {
    const [, place, line] = /^\s*at (?:async )?(?:.*? \()?(.+):(\d+):\d+\)?$/.exec(frame) ?? [];
    const path = place?.startsWith("file:") ? fileURLToPath(place) : place;
    if (path && isAbsolute(path) && !path.startsWith(HERE)) return { file: relative(".", path), line: Number(line) };
  }
  return undefined;
}

export function misuse(reason: string): InputError {
  return new InputError(reason, callSite());
}

export function unexpected(wanted: string, got: unknown): InputError {
  return misuse(`expected ${wanted}, but got ${inspect(got, { depth: 0, maxArrayLength: 5, breakLength: 200 })}`);
}

export function integer(value: unknown, role: string = "an integer"): number {
  if (typeof value === "number" && Math.abs(value) < Number.MAX_SAFE_INTEGER && Number.isInteger(value))
    return value + 0;
  throw unexpected(role, value);
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return Object(value) === value && Symbol.iterator in (value as object);
}

export function list<T>(values: Iterable<T>, role: string): T[] {
  if (!isIterable(values)) throw unexpected(role, values);
  return [...values];
}
