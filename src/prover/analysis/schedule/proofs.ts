import type { Budget } from "../../../model/budget.js";
import { InputError, OutOfTime, Unfinished } from "../../../model/errors.js";
import { describeScenario } from "../../../model/source.js";
import type { ScenarioFailure } from "../joint-pruning.js";
import { optional } from "../optional.js";
import type { Case, Docket } from "./docket.js";

/** Fewer items than this are not worth a second attempt together. */
const SMALLEST_RETRY = 3;
/** How often a group is tried again without the item that its proof failed on, before it is split in halves. */
const MOST_RETRIES = 2;

/** Runs a job on one case. If the model does not compile, that is the verdict. Returns any other limit that it met. */
export async function guarded(entry: Case, job: () => Promise<void>): Promise<Unfinished | undefined> {
  try {
    await job();
  } catch (error) {
    if (error instanceof Unfinished) return error instanceof OutOfTime ? undefined : error;
    if (!(error instanceof InputError)) throw error;
    const reason = `the model does not compile without it: ${error.message}`;
    entry.stuck = { verdict: "unknown", cause: "compile", reason };
  }
  return undefined;
}

async function remove(docket: Docket, cases: readonly Case[], budget: Budget): Promise<ScenarioFailure | undefined> {
  const { joint } = docket;
  const items = cases.map(({ item }) => item);
  docket.announce(cases[0]);
  await budget.pause();
  const failure = await joint.remove(items, budget);
  if (!failure) docket.recordRemoval(items);
  return failure;
}

/** Tries to remove each item in turn. One whose proof needs more than `work` is left as it was. */
export async function proveEach(docket: Docket, all: readonly Case[], work: number, budget: Budget): Promise<void> {
  const { joint } = docket;
  const cases = all.filter(({ allowed = 0 }) => allowed < work);
  for (const [i, entry] of cases.entries()) {
    if (budget.expired) return;
    // The next model is compiled meanwhile, on the guess that this item stays.
    for (const { item } of cases.slice(i, i + 2))
      joint.first.variants.prepare({ without: [...joint.gone, item], mayRecall: true }, budget);
    entry.allowed = work;
    const limit = await guarded(entry, async () => {
      const failure = await remove(docket, [entry], budget.allowing(work));
      if (!failure) return;
      const where = describeScenario(failure.scenario);
      entry.failure = { ...failure, reason: where ? `${where}, ${failure.reason}` : failure.reason };
      if (failure.scenario !== entry.scenario || failure.hint) entry.searchedAt = entry.lookedAt = undefined;
      entry.scenario = failure.scenario;
    });
    if (limit) entry.failure = { cause: "size", reason: limit.message };
  }
}

/**
 * Removes items that seem to be redundant together. One proof for all of them needs one compile, not one for each.
 * Those that do not go are still open, unless they were tried alone.
 */
export async function proveTogether(
  docket: Docket,
  cases: readonly Case[],
  work: number,
  budget: Budget,
  retries: number = MOST_RETRIES,
): Promise<void> {
  if (cases.length <= 1 || budget.expired) return proveEach(docket, cases, work, budget);
  const failure = await optional(() => remove(docket, cases, budget.allowing(work)));
  if (!docket.has(cases[0])) return;
  const others = cases.filter(({ item }) => !failure?.culprits?.includes(item));
  if (others.length < cases.length && retries > 0) return proveTogether(docket, others, work, budget, retries - 1);
  if (cases.length <= SMALLEST_RETRY) return proveEach(docket, cases, work, budget);
  for (const half of [cases.slice(0, cases.length >> 1), cases.slice(cases.length >> 1)]) {
    await proveTogether(docket, half, work, budget);
  }
}
