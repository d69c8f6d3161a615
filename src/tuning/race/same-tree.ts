import { prepare } from "../../engine/search/problem.js";
import { explore } from "../../engine/solve.js";
import type { Budget } from "../../model/budget.js";
import type { Model } from "../../model/model.js";

const STEP = 50;
const STEPS = 60;

/**
 * The outline of the first 3,000 nodes of the model's search on the engine: how many have failed after each 50. That
 * gives the depth there, and two trees that differ seldom agree on it for long. Undefined if the budget ends first.
 */
export async function treeOutline(model: Model, budget: Budget): Promise<string | undefined> {
  const problem = await prepare(model, { propagation: "native", budget });
  const counts: string[] = [];
  for (let step = 1; step <= STEPS; step++) {
    const { solutions } = await explore(model, problem, { all: true, nodeLimit: step * STEP, budget });
    if (budget.expired) return undefined;
    counts.push(`${problem.search.failures}/${solutions}`);
  }
  return counts.join(" ");
}
