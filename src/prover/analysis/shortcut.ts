import type { Budget } from "../../model/budget.js";
import type { Model } from "../../model/model.js";
import type { Profile } from "../../model/strength.js";
import { obstacleToDeletion } from "../../solvers/obstacles.js";
import type { AllDataProver } from "./all-data.js";
import { optional } from "./optional.js";
import type { Variants } from "./variants.js";

/** On a flat model with more constraints than this, a proof for the instance takes longer than one for all data. */
const LARGE = 10_000;

/**
 * The items, among those asked about, that a proof for all data lets go from a large instance with no proof for the
 * instance. They rest only on items that were not asked about, and so are sure to stay.
 */
export async function provedWithoutInstance(
  variants: Variants,
  whole: Model,
  asked: ReadonlySet<number>,
  general: AllDataProver,
  profile: Profile,
  budget: Budget,
): Promise<number[]> {
  const { source } = variants;
  const isWorthIt = source.takesData && whole.constraints.length > LARGE && asked.size < source.items.length;
  if (!isWorthIt || source.unrepeatable) return [];
  variants.prepare({ without: [...asked] }, budget);
  const posting = new Set(whole.constraints.map(({ item }) => item));
  const proved: number[] = [];
  for (const item of asked) {
    const answer = await general.prove(item, asked, budget);
    // An item that posts nothing, and needs a condition, may be a real rule that is inactive.
    if (answer?.proved && (!answer.provided || posting.has(item))) proved.push(item);
  }
  const rest = proved.length > 0 ? await optional(() => variants.flatten({ without: proved }, budget)) : undefined;
  return rest && !obstacleToDeletion(whole, rest, profile, source.compiled) ? proved : [];
}
