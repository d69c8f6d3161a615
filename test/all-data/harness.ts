import { Budget } from "../../src/model/budget.js";
import { holds } from "../../src/model/families/evaluate.js";
import { dataFault, instantiate, makeData } from "../../src/model/families/instantiate.js";
import type { Data, FamilyModel } from "../../src/model/families/model.js";
import type { Term } from "../../src/model/families/term.js";
import * as R from "../../src/model/ranges.js";
import type { Profile } from "../../src/model/strength.js";
import { proveForAllData } from "../../src/prover/general/index.js";
import { simulate } from "../../src/simulator/index.js";

const budget = Budget.of();

/** Every model here calls the item that is in question `goal`. */
export function prove(model: FamilyModel, profile: Profile, data?: Data) {
  const premises = model.items.map(({ name }) => name).filter((name) => name !== "goal");
  return proveForAllData({ model, item: "goal", premises, profile, data, budget });
}

/** All data that the model allows with its numbers from `values`, and its sets within those. */
export function* smallData(model: FamilyModel, values: readonly number[]): Generator<Data> {
  // An odometer: `picks` are the choices so far, and `counts` how many each had.
  for (let picks: number[] = [], more = true; more; ) {
    const counts: number[] = [];
    const data = makeData(model, ({ type }, _, domain = R.ALL) => {
      const allowed = type === "bool" ? [0, 1] : values.filter((value) => R.contains(domain, value));
      const pick = picks[counts.push(type === "set" ? 2 ** allowed.length : allowed.length) - 1] ?? 0;
      return type === "set" ? allowed.filter((_, bit) => (pick >> bit) & 1) : (allowed[pick] ?? values[0]);
    });
    if (data && !dataFault(model, data)) yield data;
    const last = counts.findLastIndex((count, k) => (picks[k] ?? 0) + 1 < count);
    picks = [...counts.slice(0, last).map((_, k) => picks[k] ?? 0), (picks[last] ?? 0) + 1];
    more = last >= 0;
  }
}

/** Holds the instance with the goal against the instance without it, on every domain if there are few enough. */
export async function simulateInstance(model: FamilyModel, data: Data) {
  const full = instantiate(model, data);
  const goal = model.items.findIndex(({ name }) => name === "goal");
  const reduced = { ...full, constraints: full.constraints.filter(({ item }) => item !== goal) };
  return (await simulate(full, reduced, { budget, samples: 60, seed: 1 })).outcome;
}

/** The first of the instances that meets the condition and on which the goal adds propagation. */
export async function refutation(model: FamilyModel, instances: Iterable<Data>, provided: Term = 1) {
  for (const data of instances) {
    if (holds(provided, model, data) && (await simulateInstance(model, data)) === "differ") return data;
  }
  return undefined;
}
