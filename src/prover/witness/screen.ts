import type { Budget } from "../../model/budget.js";
import { Dice } from "../../model/dice.js";
import { Unfinished } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { groupBy } from "../../model/partition.js";
import type { Profile } from "../../model/strength.js";
import { compare } from "./comparison.js";
import { componentsOf } from "./components.js";
import { Contest } from "./contest.js";
import { Explorer } from "./explore.js";
import { Graph } from "./graph.js";
import { Side } from "./side.js";
import { Targets } from "./targets.js";

const STEPS: number = 200;

/** Whether the model surely fails before any search. */
export function failsAtRoot(model: Model, profile: Profile, budget?: Budget): boolean {
  const side = Side.borrow(model, profile, "cheap floor", budget);
  side.release();
  return side.failed;
}

interface ScreenOptions {
  readonly profile: Profile;
  readonly budget: Budget;
  readonly cumulative?: boolean;
}

async function* neededAmong(
  model: Model,
  items: readonly number[],
  { profile, budget, cumulative }: ScreenOptions,
): AsyncGenerator<number> {
  budget.check();
  const graph = Graph.of(model);
  budget.check();
  const owned = groupBy(model.constraints.keys(), (i) => model.constraints[i].item);
  const whole = compare(model, model, profile, budget);
  const reading = profile === "ideal" ? "cheap floor" : "low guess";
  let gone: readonly number[] = [];
  for (const item of items) {
    await budget.pause();
    // Another item may share a definition, so those stay unless they are all that the item is.
    const own = owned.get(item) ?? [];
    const asserted = own.filter((i) => !graph.isDefinition(i));
    const off = asserted.length > 0 ? asserted : own;
    const comparison = { ...whole, off };
    const contest = new Contest(
      comparison,
      Side.borrow(model, profile, reading, budget, gone),
      Side.borrow(model, profile, reading, budget, [...gone, ...off]),
    );
    try {
      const dice = new Dice();
      const explorer = new Explorer(contest, new Targets(comparison, [], dice), dice, budget);
      if (explorer.at([]) ?? (await explorer.dive(STEPS))) yield item;
      else if (cumulative) gone = [...gone, ...off];
    } finally {
      contest.release();
    }
  }
}

/**
 * The items that seem to be needed, going by the flat constraints that carry their index. It needs no compile and
 * confirms nothing. Items that the budget did not reach are left out. With `cumulative`, each item that does not seem
 * needed is taken to be gone when the later ones are screened.
 */
export async function screen(model: Model, items: readonly number[], options: ScreenOptions): Promise<Set<number>> {
  const needed = new Set<number>();
  try {
    const all = componentsOf(model, options.budget);
    const components = new Map(all.map((component, i) => [model.constraints[i].item, component]));
    for (const [component, some] of groupBy(items, (item) => components.get(item))) {
      if (component) for await (const item of neededAmong(component.model, some, options)) needed.add(item);
    }
  } catch (error) {
    if (!(error instanceof Unfinished)) throw error;
  }
  return new Set(items.filter((item) => needed.has(item)));
}
