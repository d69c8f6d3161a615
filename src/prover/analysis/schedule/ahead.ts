import { availableParallelism } from "node:os";
import type { Budget } from "../../../model/budget.js";
import type { Edit } from "../../../model/source.js";
import type { JointPruning } from "../joint-pruning.js";
import type { Case } from "./docket.js";

/** Models that are compiled on a guess have at most this many constraints together. */
const MOST_GUESSED = 100_000;

/**
 * While the promising items are being proved, keeps the other cores busy with the models that are wanted next if they
 * all go: those of the other scenarios, and one without each of the `next` items. No more are begun
 * once the function that it returns is called.
 */
export function compileAhead(
  joint: JointPruning,
  promising: readonly Case[],
  next: readonly Case[],
  budget: Budget,
): () => void {
  const { variants, model } = joint.first;
  const { source, scenario } = variants;
  const without = [...joint.gone, ...promising.map(({ item }) => item)];
  const forProofs = joint.scenarios.flatMap((other): Edit[] =>
    other === scenario ? [] : [joint.gone, without].map((items) => ({ without: items, scenario: other })),
  );
  const forWitnesses = next.map(
    ({ item }): Edit => ({ without: [...without, item], scenario, mayRecall: true, forWitness: true }),
  );
  const waiting = [...forProofs, ...forWitnesses].slice(0, MOST_GUESSED / (1 + model.constraints.length));
  const work = async (): Promise<void> => {
    // The proof itself waits for this one.
    await source.flatten({ without, scenario }, budget);
    for (let edit = waiting.shift(); edit; edit = waiting.shift()) await source.flatten(edit, budget);
  };
  const cores = source.compiled && promising.length > 0 ? availableParallelism() - 1 : 0;
  // Whoever asks for such a model later meets the same error.
  for (let core = 0; core < cores; core++) work().catch(() => {});
  return () => waiting.splice(0);
}
