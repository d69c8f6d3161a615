import type { Budget } from "../../model/budget.js";
import type { FamilyModel } from "../../model/families/model.js";
import { cached } from "../../model/partition.js";
import { decideAlone, type Outcome } from "../../smt/inquiries.js";

/** The search has used up its allowance. */
export class Exhausted extends Error {}

/** Work is counted in `Budget`'s units. Making and reading a script takes one for so many characters. */
const CHARACTERS_IN_A_UNIT = 300;
/** The same for Z3's own count of its steps. */
const STEPS_IN_A_UNIT = 1000;
const UNITS_OF_A_QUERY = 5;

/** The items of one model share the lemmas of its channels, and searches under other conditions repeat their steps. */
const outcomes: WeakMap<FamilyModel, Map<string, Promise<Outcome>>> = new WeakMap();

/** Z3's outcome on a script about the model. `limit` is in Z3's steps. */
export function outcomeOf(model: FamilyModel, script: string, budget: Budget, limit: number): Promise<Outcome> {
  const known = cached(outcomes, model, () => new Map<string, Promise<Outcome>>());
  const key = `${limit} ${script}`;
  const ask = (): Promise<Outcome> => {
    const outcome = decideAlone(script, budget, limit);
    known.set(key, outcome);
    return outcome;
  };
  // Whoever asked first may have run out of time.
  const earlier = known.get(key);
  return earlier ? budget.race(earlier).catch(ask) : ask();
}

/**
 * Counts the work of the searches for one item. A remembered outcome counts as a new one does, so the point at which
 * they give up depends neither on the machine nor on what was asked before.
 */
export class Effort {
  #left = 0;

  constructor(
    private readonly model: FamilyModel,
    private readonly budget: Budget,
  ) {}

  /** Allows this much from now on, whatever was left. */
  allow(units: number): void {
    this.#left = units;
  }

  async decide(script: string, limit: number): Promise<Outcome> {
    if (this.#left < 0) throw new Exhausted();
    await this.budget.pause();
    const outcome = await outcomeOf(this.model, script, this.budget, limit);
    const units = UNITS_OF_A_QUERY + script.length / CHARACTERS_IN_A_UNIT + outcome.effort / STEPS_IN_A_UNIT;
    this.#left -= units;
    this.budget.spend(units);
    return outcome;
  }
}
