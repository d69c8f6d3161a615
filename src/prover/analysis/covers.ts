import type { Budget } from "../../model/budget.js";
import { unlessFruitless } from "../cache/failures.js";
import { isFailure } from "../steps/failure.js";
import { derive } from "../steps/transition.js";
import type { Explanation } from "./explain.js";
import { optional } from "./optional.js";
import type { Pruning } from "./pruning.js";

/** Each try costs two compiles. */
const MOST_TRIES = 4;
const KEYWORDS = /^(constraint|forall|exists|sum|in|where|let|var|int|if|then|else|endif|not|redundant_constraint)$/;

function namesIn(text: string = ""): Set<string> {
  return new Set(
    text
      .replace(/"(?:[^"\\]|\\.)*"/g, "")
      .match(/[A-Za-z]\w*/g)
      ?.filter((word) => !KEYWORDS.test(word)),
  );
}

/** Whether the item adds nothing to a model that has no items but these. */
async function addsNothingTo(
  pruning: Pruning,
  others: readonly number[],
  item: number,
  budget: Budget,
): Promise<boolean> {
  const { variants, profile, prover } = pruning;
  const rest = [...variants.source.items.keys()].filter((index) => !others.includes(index));
  const edits = [rest.filter((index) => index !== item), rest].map((without) => variants.flatten({ without }, budget));
  const [fuller, barer] = (await Promise.all(edits)).map((model) => variants.normalise(model, profile));
  return !isFailure(await derive(fuller, barer, "equivalent", prover, budget));
}

/**
 * The one staying item that does the work of a removed one, if there is such an item and the domains alone do not do.
 * A proof names no cover when the compiler has folded that into a domain, as it does with `x < 5` beside `x < 7`.
 */
async function findCover(
  pruning: Pruning,
  item: number,
  removed: ReadonlySet<number>,
  budget: Budget,
): Promise<number | undefined> {
  const { items } = pruning.variants.source;
  const own = namesIn(items[item].text);
  const candidates = [...items.keys()]
    .filter((other) => !removed.has(other))
    .map((other) => {
      const names = [...namesIn(items[other].text)];
      const shared = names.filter((name) => own.has(name)).length;
      return { other, likeness: shared + shared / (1 + names.length) };
    })
    .filter(({ likeness }) => likeness > 0)
    .sort((a, b) => b.likeness - a.likeness);
  const covers = (others: number[]): Promise<boolean | undefined> =>
    optional(() => {
      const question = ["cover", pruning.profile, others, item] as const;
      return unlessFruitless(
        pruning.variants.source,
        question,
        (own) => addsNothingTo(pruning, others, item, own),
        false,
        budget,
      );
    });
  if (candidates.length === 0 || (await covers([])) !== false) return undefined;
  for (const { other } of candidates.slice(0, MOST_TRIES)) if (await covers([other])) return other;
  return undefined;
}

/** The explanations, with the item that does the work added to each that names none. */
export async function withCovers(
  explanations: ReadonlyMap<number, Explanation>,
  pruning: Pruning,
  budget: Budget,
): Promise<Map<number, Explanation>> {
  const completed = new Map(explanations);
  for (const [item, explanation] of explanations) {
    if (budget.expired || explanation.coveredBy.length + explanation.through.length > 0) continue;
    const cover = await findCover(pruning, item, new Set(explanations.keys()), budget);
    if (cover !== undefined) completed.set(item, { ...explanation, coveredBy: [cover] });
  }
  return completed;
}
