/** Proofs that were sought in vain. To believe such a record can cost a `redundant`, and can never give one. */
import { z } from "zod";
import type { Budget } from "../../model/budget.js";
import type { MemoryKey } from "../../model/memory.js";
import type { Scenario, Source } from "../../model/source.js";
import type { RemovalFailure } from "../analysis/pruning.js";
import { sourceKey } from "./keys.js";
import { remembered, type Search } from "./remembered.js";

type ScenarioFailure = RemovalFailure & { readonly scenario: Scenario };

export const atomSchema = z.tuple([z.string(), z.enum(["=", "!=", "<=", ">=", "in", "notin"]), z.number()]);
const failureSchema = z.object({
  cause: z.enum(["unsupported", "strength", "size", "prunes"]),
  reason: z.string(),
  hint: z.array(atomSchema).optional(),
  culprits: z.array(z.number()).optional(),
  scenario: z.number(),
});

/** As `remembered`, for a search whose key is a question on a source. */
export async function rememberedOf<T>(source: Source, search: Search<T>, budget: Budget): Promise<T> {
  const content = budget.memory && (await sourceKey(source, budget));
  return content ? remembered({ ...search, key: () => [...search.key(), content] }, budget) : search.run(budget);
}

/** Runs a search, unless it is known to give `nothing`. What it does find is sought afresh on each run. */
export function unlessFruitless<T>(
  source: Source,
  question: MemoryKey,
  run: (budget: Budget) => Promise<T>,
  nothing: T,
  budget: Budget,
): Promise<T> {
  const store = (result: T): unknown => (result === nothing ? null : undefined);
  return rememberedOf(source, { key: () => question, run, store, revive: async () => ({ result: nothing }) }, budget);
}

/** Tries a removal, unless it is known to fail, which spares its compiles too. */
export function unlessKnownToFail(
  source: Source,
  scenarios: readonly Scenario[],
  question: MemoryKey,
  run: (budget: Budget) => Promise<ScenarioFailure | undefined>,
  budget: Budget,
): Promise<ScenarioFailure | undefined> {
  return rememberedOf<ScenarioFailure | undefined>(
    source,
    {
      key: () => [...question, scenarios],
      run,
      // A compiler's message names a line, which an edit of the comments would move.
      store: (failure) =>
        failure && !/\.mzn:\d/.test(failure.reason)
          ? { ...failure, scenario: scenarios.indexOf(failure.scenario) }
          : undefined,
      async revive(stored) {
        const failure = failureSchema.parse(stored);
        const scenario = scenarios[failure.scenario];
        return scenario && { result: { ...failure, scenario } };
      },
    },
    budget,
  );
}
