import { compilationsOf, reloadWith } from "../../minizinc/load.js";
import type { Budget } from "../../model/budget.js";
import type { Source } from "../../model/source.js";
import type { Profile } from "../../model/strength.js";
import { rememberedSuspects } from "../cache/all-data.js";
import { rememberedWitness } from "../cache/witnesses.js";
import type { GeneralAnswer } from "../general/index.js";
import type { Counterexample } from "../verdict.js";
import { failsAtRoot, findWitness } from "../witness/index.js";
import { optional } from "./optional.js";

/** Small data on which the item is needed. Z3's model of a failed step suggests it, and a witness confirms it. */
export async function findCounterexample(
  source: Source,
  item: number,
  answer: GeneralAnswer,
  profile: Profile,
  budget: Budget,
): Promise<Counterexample | undefined> {
  if (!compilationsOf(source)) return undefined;
  for (const data of (await optional(() => rememberedSuspects(answer, budget))) ?? []) {
    const witness = await optional(async () => {
      const other = await reloadWith(source, { data }, budget);
      const [whole, rest] = await Promise.all(
        [[], [item]].map((without) => other.flatten({ without, mayRecall: true }, budget)),
      );
      return failsAtRoot(rest, profile)
        ? undefined
        : rememberedWitness(findWitness, whole, rest, { profile, budget, effort: "quick" });
    });
    if (witness) return { data, witness };
  }
  return undefined;
}
