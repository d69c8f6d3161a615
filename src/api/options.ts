import { Budget } from "../model/budget.js";
import { InputError } from "../model/errors.js";
import type { Item } from "../model/source.js";
import { PROFILES, type Profile } from "../model/strength.js";
import type { Progress } from "../prover/verdict.js";
import { selectItems } from "./items.js";

/** What every call takes. */
export interface CallOptions {
  /** In seconds, for the whole call. */
  readonly timeLimit?: number;
  /** Aborting it rejects the call with its reason. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface ProfileOptions extends CallOptions {
  /** By default `ideal` for a built model, and `gecode` for MiniZinc and FlatZinc. */
  readonly profile?: Profile;
}

export interface CacheOptions {
  /** Keeps what is found on disk, and uses what earlier calls found: `true` for the user's cache folder, or a folder. */
  readonly cache?: boolean | string;
}

/** Constraints by name, by `file:line` or by line. */
export type Names = string | readonly string[];

const COMMON: readonly string[] = ["timeLimit", "signal", "onProgress"];

/** Checks a call's options, since a misspelt one would silently change the question. Returns the call's budget. */
export function begin(options: ProfileOptions & CacheOptions, known: readonly string[], seconds?: number): Budget {
  if (typeof options !== "object" || options === null) throw new InputError("the options must be an object");
  const stray = Object.keys(options).find((key) => !known.includes(key) && !COMMON.includes(key));
  if (stray) throw new InputError(`there is no option "${stray}"; there are ${[...known, ...COMMON].join(", ")}`);
  const { timeLimit = seconds, signal, profile, cache = false } = options;
  if (timeLimit !== undefined && !(typeof timeLimit === "number" && timeLimit > 0)) {
    throw new InputError("timeLimit must be a positive number of seconds");
  }
  if (profile !== undefined && !PROFILES.includes(profile)) {
    throw new InputError(`profile must be one of ${PROFILES.map((name) => `"${name}"`).join(", ")}`);
  }
  if (typeof cache !== "boolean" && !(typeof cache === "string" && cache !== "")) {
    throw new InputError("cache must be true, false or the path of a folder");
  }
  signal?.throwIfAborted();
  return Budget.of(timeLimit, signal);
}

export function checkInteger(option: string, value: number | undefined, least: number): void {
  if (value !== undefined && !(Number.isSafeInteger(value) && value >= least)) {
    throw new InputError(`${option} must be a whole number, ${least} or more`);
  }
}

export function strings(option: string, value: Names): string[] {
  const all = [value].flat();
  if (!all.every((word) => typeof word === "string"))
    throw new InputError(`${option} must be a string or a list of them`);
  return all;
}

export function select(items: readonly Item[], option: string, names: Names | undefined): number[] | undefined {
  return names === undefined ? undefined : selectItems(items, strings(option, names), option);
}
