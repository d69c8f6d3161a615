import { modelFingerprint } from "../../audit/flat.js";
import type { Budget } from "../../model/budget.js";
import { hashOf } from "../../model/memory.js";
import type { Model } from "../../model/model.js";
import { cached } from "../../model/partition.js";
import type { Source } from "../../model/source.js";

const modelKeys: WeakMap<Model, string> = new WeakMap();

/** A hash of a flat model, with the item that each constraint comes from. */
export function modelKey(model: Model): string {
  return cached(modelKeys, model, () =>
    hashOf([modelFingerprint(model), model.constraints.map(({ item, defines }) => [item, defines])]),
  );
}

const flatKeys: WeakMap<Source["items"], string> = new WeakMap();

/** A hash of all that decides a source's flat models. Undefined if each compile may give another. */
export async function sourceKey(source: Source, budget: Budget): Promise<string | undefined> {
  if (source.compiled) return source.contentKey?.();
  if (!flatKeys.has(source.items)) flatKeys.set(source.items, modelKey(await source.flatten({}, budget)));
  return flatKeys.get(source.items);
}
