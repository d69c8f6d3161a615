import type { Budget } from "../../model/budget.js";
import { InputError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { type Edit, type Scenario, type Source, scenarioKey } from "../../model/source.js";
import { unfitForProofs } from "./recall.js";

/** How many variables and constraints are kept in all, besides those of the unedited model. */
const CAPACITY = 1_000_000;

function keyOf({ without = [], strengthen = [], scenario }: Edit, first: Scenario): string {
  const gone = new Set(without);
  const sorted = (items: Iterable<number>): number[] => [...new Set(items)].sort((a, b) => a - b);
  return `${scenarioKey(scenario ?? first)}${sorted(gone)}/${sorted(strengthen.filter((item) => !gone.has(item)))}`;
}

const sizeOf = (result: Model | InputError): number =>
  result instanceof InputError ? 1 : result.variables.length + result.constraints.length;

/** Remembers the latest results of `flatten`, and lets overlapping calls for one edit share a compile. */
export function cached(flatten: Source["flatten"], first: Scenario): Source["flatten"] {
  const results = new Map<string, Model | InputError>();
  const running = new Map<string, Promise<unknown>>();
  const unedited = keyOf({}, first);
  let size = 0;

  function remember(key: string, result: Model | InputError): void {
    results.set(key, result);
    if (key !== unedited) size += sizeOf(result);
    for (const [oldest, old] of results) {
      if (size <= CAPACITY || oldest === key) break;
      if (oldest !== unedited && results.delete(oldest)) size -= sizeOf(old);
    }
  }

  async function compute(key: string, edit: Edit, budget: Budget): Promise<Model> {
    try {
      const model = await flatten(edit, budget);
      remember(key, model);
      return model;
    } catch (error) {
      if (error instanceof InputError) remember(key, error);
      throw error;
    } finally {
      running.delete(key);
    }
  }

  return async (edit, budget) => {
    const key = keyOf(edit, first);
    // The other caller's budget may end first, and then this call takes over.
    for (let other = running.get(key); other; other = running.get(key)) await budget.race(other);
    const known = results.get(key);
    if (known instanceof InputError) throw known;
    if (known && unfitForProofs.has(known) && !edit.mayRecall) {
      results.delete(key);
      if (key !== unedited) size -= sizeOf(known);
    } else if (known) {
      results.delete(key);
      results.set(key, known);
      return known;
    }
    const work = compute(key, edit, budget);
    running.set(
      key,
      work.catch(() => {}),
    );
    return work;
  };
}
