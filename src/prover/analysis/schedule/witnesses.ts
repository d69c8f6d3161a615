import { availableParallelism } from "node:os";
import type { Budget } from "../../../model/budget.js";
import type { Oracle } from "../../../model/oracle.js";
import type { Scenario } from "../../../model/source.js";
import { atomsOf } from "../../cache/atoms.js";
import { rememberedWitness } from "../../cache/witnesses.js";
import { findWitnessOnAnyCore } from "../../threads/pool.js";
import type { EffortLevel } from "../../witness/effort.js";
import { optional } from "../optional.js";
import type { Case, Docket } from "./docket.js";
import { type Forecast, forecast } from "./forecast.js";
import { guarded } from "./proofs.js";

/** Each search that is under way holds a flat model. Together they have at most this many constraints. */
const MOST_HELD = 400_000;
const MOST_OTHER_SCENARIOS = 4;

interface Search {
  readonly effort: EffortLevel;
  readonly oracle?: Oracle;
  readonly budget: Budget;
}

/** Whether a witness was found in this scenario. */
async function seekIn(
  docket: Docket,
  entry: Case,
  scenario: Scenario,
  search: Search,
  foreseen: Forecast | undefined,
): Promise<boolean> {
  const { joint } = docket;
  const { item, witness, failure } = entry;
  const pruning = await joint.in(scenario, search.budget);
  const rest =
    (pruning === joint.first && foreseen?.without(item)) || (await pruning.recalledWithout([item], search.budget));
  const hints = [witness && atomsOf(witness.found), failure?.hint].filter((hint) => hint !== undefined);
  docket.announce(entry);
  const [{ source }, options] = [pruning.variants, { ...search, profile: pruning.profile, hints }];
  const found = await rememberedWitness(findWitnessOnAnyCore, pruning.model, rest, options, { source, item });
  if (found) docket.recordWitness(entry, found, scenario);
  return found !== undefined;
}

/** A quick search with the switches set otherwise, and with other libraries. Returns whether it found a witness. */
async function seekElsewhere(docket: Docket, entry: Case, budget: Budget): Promise<boolean> {
  if (entry.lookedElsewhereAt === docket.now) return false;
  entry.lookedElsewhereAt = docket.now;
  const { instances, scenarios } = docket.joint;
  const others = scenarios.filter((other) => other !== entry.scenario && !instances.includes(other));
  for (const other of others.slice(0, MOST_OTHER_SCENARIOS)) {
    if (await optional(() => seekIn(docket, entry, other, { effort: "quick", budget }, undefined))) return true;
  }
  return false;
}

/** After a thorough search in vain, the next instance gets one. After the last, the other scenarios get a quick one. */
async function seek(docket: Docket, entry: Case, search: Search, foreseen: Forecast | undefined): Promise<void> {
  const { scenario, witness, failure } = entry;
  if (search.effort === "quick") entry.lookedAt = docket.now;
  // A proof that met a limit may have been true of this scenario, and so never have come to the one that needs the item.
  const metLimit = !witness && entry.allowed !== undefined && (failure === undefined || failure.cause === "size");
  if (search.effort === "thorough" && metLimit && (await seekElsewhere(docket, entry, search.budget))) return;
  if ((await seekIn(docket, entry, scenario, search, foreseen)) || search.effort === "quick") return;
  const { instances } = docket.joint;
  const goesOn = failure && !witness && instances.includes(scenario);
  entry.scenario = (goesOn && instances[instances.indexOf(scenario) + 1]) || scenario;
  if (entry.scenario !== scenario) return;
  if (!witness && (await seekElsewhere(docket, entry, search.budget))) return;
  entry.searchedAt = docket.now;
}

/** Seeks a witness for each case. No search depends on another, so they may end in any order. */
export async function seekWitnesses(docket: Docket, cases: readonly Case[], search: Search): Promise<void> {
  const { budget, effort } = search;
  const { first } = docket.joint;
  const items = cases.map(({ item }) => item);
  const foreseen = await forecast(first, items, budget);
  const waiting = cases.values();
  const work = async (): Promise<void> => {
    for (const entry of waiting) {
      if (budget.expired) return;
      const limit = await guarded(entry, () => seek(docket, entry, search, foreseen));
      if (limit && effort === "thorough") entry.searchedAt = docket.now;
    }
  };
  const atOnce = Math.min(2 * availableParallelism(), Math.max(2, MOST_HELD / (1 + first.model.constraints.length)));
  await Promise.all(Array.from({ length: atOnce }, work));
}
