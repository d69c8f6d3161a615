import type { Budget } from "../../model/budget.js";
import type { Model } from "../../model/model.js";
import { flatSource } from "../../model/source.js";
import { screen } from "../witness/index.js";
import { Pruning } from "./pruning.js";
import { MOST_SCREENED } from "./schedule/triage.js";
import { sweep } from "./sweep.js";
import { Variants } from "./variants.js";

/** The pruned model without its redundant flat constraints, but for those of the items in `keep`. */
export async function pruneFlat(
  pruning: Pruning,
  keep: (item: number | undefined) => boolean,
  budget: Budget,
): Promise<Model> {
  const { model, profile, prover } = pruning;
  const separate = { ...model, constraints: model.constraints.map((constraint, item) => ({ ...constraint, item })) };
  const items = model.constraints.map(({ predicate }) => ({ name: predicate }));
  const inner = new Pruning(new Variants(flatSource(separate, items)), profile, prover, separate);
  const eligible = [...items.keys()].filter((index) => !keep(model.constraints[index].item));
  const needed = await screen(separate, eligible.slice(0, MOST_SCREENED), { profile, budget });
  await sweep(
    inner,
    eligible.filter((index) => !needed.has(index)),
    budget,
  );
  const removed = new Set(inner.removed);
  return { ...model, constraints: model.constraints.filter((_, index) => !removed.has(index)) };
}
