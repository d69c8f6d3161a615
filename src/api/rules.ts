import type { Budget } from "../model/budget.js";
import type { Source } from "../model/source.js";
import { listRules } from "../prover/rules.js";
import type { Progress } from "../prover/verdict.js";
import type { ItemRules } from "./results.js";

export async function rulesOf(
  source: Source,
  only: readonly number[],
  budget: Budget,
  onProgress?: (progress: Progress) => void,
): Promise<ItemRules[]> {
  const found: ItemRules[] = [];
  for (const index of only) {
    const { name, file, line } = source.items[index];
    onProgress?.({ done: found.length, total: only.length, message: name });
    found.push({ name, file, line, constraints: await listRules(source, index, budget) });
  }
  return found;
}
