import { z } from "zod";
import type { Budget } from "../../model/budget.js";
import { OutOfTime, OutOfWork } from "../../model/errors.js";
import type { MemoryKey } from "../../model/memory.js";

/** A search whose outcome depends only on its key and on the work that it is allowed. */
export interface Search<T> {
  key(): MemoryKey;
  run(budget: Budget): Promise<T>;
  /** The result as plain data. Undefined if it is not to be kept. */
  store(result: T): unknown;
  /** The result again, once all that it claims is checked. It may throw, or give undefined, on whatever else is stored. */
  revive(stored: unknown, budget: Budget): Promise<{ readonly result: T } | undefined>;
}

/** A search that threw `OutOfWork` has no result. */
const recordSchema = z.object({ allowed: z.number(), spent: z.number().nonnegative(), result: z.unknown().optional() });

/** Stands for an allowance with no limit, and is small enough that sums of work stay exact. */
const AMPLE: number = 2 ** 36;

/** Undefined if the check fails in any way, since an edited entry can make it throw anything. */
export async function unlessDamaged<T>(check: () => Promise<T>): Promise<T | undefined> {
  try {
    return await check();
  } catch (error) {
    if (error instanceof OutOfTime && !(error instanceof OutOfWork)) throw error;
    return undefined;
  }
}

/**
 * Runs a search, unless the budget's memory has its outcome. A recalled search is charged the work that it took, so
 * the scheduler goes on as it did. That is how a longer run gets at once to where a shorter one stopped.
 */
export async function remembered<T>(search: Search<T>, budget: Budget): Promise<T> {
  const { memory, workLeft } = budget;
  if (!memory) return search.run(budget);
  await budget.pause();
  const question = search.key();
  const [cutShort, finished] = ["cut short", "finished"].map((ending): MemoryKey => [...question, ending]);
  const allowed = Math.min(workLeft, AMPLE);
  const cut = allowed < AMPLE ? recordSchema.safeParse(memory.recall(cutShort)).data : undefined;
  // Sums of work in another order may differ by a rounding error.
  const runsOut = cut !== undefined && allowed < cut.allowed + 1;
  const known = runsOut ? cut : recordSchema.safeParse(memory.recall(finished)).data;
  const charge = runsOut ? allowed + 1 : (known?.spent ?? 0);
  if (runsOut && cut.result === undefined) {
    budget.spend(charge);
    throw new OutOfWork();
  }
  if (known && (runsOut || charge <= allowed)) {
    const checking = budget.allowing(allowed);
    const revived = await unlessDamaged(() => search.revive(known.result, checking));
    // The check itself is free, so that it cannot change the schedule.
    budget.spend(checking.workLeft - allowed + (revived ? charge : 0));
    if (revived) return revived.result;
    budget.check();
  }

  const own = budget.allowing(allowed);
  const keep = (result: unknown): void => {
    const spent = allowed - own.workLeft;
    // A search may return what it has when the clock stops it, and that would differ on another run.
    if (budget.secondsLeft > 0) memory.remember(spent > allowed ? cutShort : finished, { allowed, spent, result });
  };
  try {
    const result = await search.run(own);
    const stored = search.store(result);
    if (stored !== undefined) keep(stored);
    return result;
  } catch (error) {
    if (error instanceof OutOfWork && own.workLeft < 0) keep(undefined);
    throw error;
  }
}
