import { writeFlatZinc } from "../../../../src/minizinc/flatzinc/write.js";
import { Budget } from "../../../../src/model/budget.js";
import type { Model } from "../../../../src/model/model.js";
import { seededRandom } from "../../../../src/model/random.js";
import type { Profile } from "../../../../src/model/strength.js";
import { analyzeSource } from "../../../../src/prover/analyze.js";
import { runGecode } from "../../../../src/solvers/gecode/run.js";
import { drawSource, withSearch } from "./redundant-models.js";

/** Enough to tell two search trees apart. The embedded Gecode counts up to its last solution. */
export async function tree(model: Model, order: number, solver: string) {
  const options = { solver, all: true, nodeLimit: solver === "gecode" ? 400 : 4000, budget: Budget.of(100) };
  const { status, solutions, statistics } = await runGecode(withSearch(model, seededRandom(order)), options);
  return JSON.stringify([status, statistics.nodes, statistics.failures, solutions.length, solutions]);
}

/** Analyses a random model, and searches it with and without what is called redundant. */
export async function tryDeleting(seed: number, solver: string, orders: number, profile: Profile = "gecode") {
  const { source, model } = drawSource(seededRandom(seed));
  const { removed, after, flat, report } = await analyzeSource(source, {
    profile,
    budget: Budget.of(60),
    pruneFlat: true,
    verdictsOnly: true,
  });
  const pruned = [after, flat ?? after].filter(
    ({ constraints }, i) => constraints.length < [model, after][i].constraints.length,
  );
  const changes: string[] = [];
  for (let order = seed; order < seed + orders && pruned.length > 0 && changes.length === 0; order++) {
    const expected = await tree(model, order, solver);
    for (const variant of pruned) {
      const found = await tree(variant, order, solver);
      if (found === expected) continue;
      const [whole, part] = [model, variant].map((each) =>
        writeFlatZinc(withSearch(each, seededRandom(order)), { dialect: "verbatim", items: source.items }),
      );
      changes.push(`seed ${seed}: ${expected.slice(0, 30)} became ${found.slice(0, 30)}\n${whole}\n${part}`);
    }
  }
  return { changes, removed: removed.length, items: source.items.length, report };
}
