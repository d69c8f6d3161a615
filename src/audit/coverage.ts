/** Whether a certificate is about the user's files. Flat models are matched by content, never by a file's name. */
import type { Budget } from "../model/budget.js";
import { compared } from "../model/compared.js";
import { InputError, orInputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { cached } from "../model/partition.js";
import { instancesAmong, type Scenario, type Source } from "../model/source.js";
import { modelFingerprint } from "./flat.js";
import type { Certificate } from "./schema.js";

/** The flat models of one derivation. */
export interface FlatPair {
  readonly before: Model;
  readonly after: Model;
  readonly leftOut?: readonly number[];
}

/** Why a certificate is not about the files. */
export type Mismatch =
  | { readonly kind: "no-such-item"; readonly name: string }
  | { readonly kind: "other-item"; readonly name: string; readonly found: string }
  | { readonly kind: "other-families"; readonly message: string }
  | { readonly kind: "invalid-without"; readonly message: string }
  | { readonly kind: "other-model" | "other-second-model"; readonly instance?: string }
  | { readonly kind: "not-a-comparison" | "nothing-in-common" };

export type Coverage =
  /** Every removed item is proved for all data, so no instance was looked at. */
  | { readonly about: "families" }
  | { readonly about: "source"; readonly covered: readonly Scenario[]; readonly uncovered: readonly Scenario[] }
  /** `before` is the model that was given in this place. */
  | { readonly about: "comparison"; readonly given: "first" | "second" };

/** The name of an unnamed item changes when the file is renamed, or gains a comment. */
export function wrongItem(removed: Certificate["removed"], { items }: Source): Mismatch | undefined {
  for (const { index, name } of removed) {
    const item = items[index];
    if (item === undefined) return { kind: "no-such-item", name };
    const isUnnamed = item.line !== undefined && new RegExp(`:${item.line}(:\\d+)?$`).test(item.name);
    if (!(isUnnamed ? /:\d+$/.test(name) : item.name === name)) return { kind: "other-item", name, found: item.name };
  }
  return undefined;
}

/**
 * Each instance must be covered as it is plainly compiled. The other scenarios are told apart into those that are
 * covered and those that are not. With `plainOnly`, none of them is.
 */
export async function coverageOfSource(
  removed: Certificate["removed"],
  pairs: readonly FlatPair[],
  source: Source,
  { budget, plainOnly }: { readonly budget: Budget; readonly plainOnly: boolean },
): Promise<Coverage | Mismatch> {
  const stated = pairs.map(({ before, after, leftOut = [] }) => ({
    leftOut,
    fingerprints: [before, after].map(modelFingerprint),
  }));
  const mismatchIn = async (scenario: Scenario): Promise<Mismatch | undefined> => {
    const compiled = new Map<string, Promise<string | InputError>>();
    const fingerprint = (items: readonly number[]): Promise<string | InputError> => {
      const without = [...new Set(items)].sort((a, b) => a - b);
      return cached(compiled, `${without}`, () =>
        orInputError(source.flatten({ without, scenario }, budget).then(modelFingerprint)),
      );
    };
    const edits = [removed.map(({ index }) => index), ...stated.map(({ leftOut }) => leftOut)];
    const [after, ...befores] = await Promise.all(edits.map(fingerprint));
    const invalid = befores.find((before) => before instanceof InputError);
    if (invalid && isPlain(scenario)) throw invalid;
    if (after instanceof InputError) return { kind: "invalid-without", message: after.message };
    const starting = stated.filter(({ fingerprints }, i) => fingerprints[0] === befores[i]);
    if (starting.some(({ fingerprints }) => fingerprints[1] === after)) return undefined;
    return { kind: starting.length > 0 ? "other-second-model" : "other-model", instance: scenario.instance };
  };
  const instances = instancesAmong(source.scenarios);
  const isPlain = (scenario: Scenario): boolean => instances.includes(scenario);
  const covered: Scenario[] = [];
  for (const scenario of source.scenarios) {
    if (plainOnly && !isPlain(scenario)) continue;
    const mismatch = pairs.length > 0 ? await mismatchIn(scenario) : undefined;
    if (mismatch && isPlain(scenario)) return mismatch;
    if (!mismatch) covered.push(scenario);
  }
  return { about: "source", covered, uncovered: source.scenarios.filter((scenario) => !covered.includes(scenario)) };
}

/** The two sources are those that were compared, in either order. */
export async function coverageOfComparison(
  removed: Certificate["removed"],
  pairs: readonly FlatPair[],
  sources: readonly Source[],
  budget: Budget,
): Promise<Coverage | Mismatch> {
  const [first, second] = await Promise.all(sources.map((source) => source.flatten({}, budget)));
  const models = compared(first, second);
  const [a, b] = models.map(modelFingerprint);
  const stated = pairs.map(({ before, after }) => [before, after].map(modelFingerprint));
  const has = (before: string, after: string): boolean =>
    stated.some((pair) => pair[0] === before && pair[1] === after);
  const given = has(a, b) ? "first" : has(b, a) ? "second" : undefined;
  if (!given) return { kind: stated.some(([before]) => before === a) ? "other-second-model" : "other-model" };
  if (removed.length > 0) return { kind: "not-a-comparison" };
  if (models[0].variables.every(({ names }) => names.length === 0)) return { kind: "nothing-in-common" };
  return { about: "comparison", given };
}
