import type { Budget } from "../../model/budget.js";
import type { Model } from "../../model/model.js";
import { cached } from "../../model/partition.js";
import type { Edit, Scenario, Source } from "../../model/source.js";
import type { Profile } from "../../model/strength.js";
import { strengths } from "../../solvers/index.js";
import { stableIds } from "../naming.js";
import { type NormalModel, normalise } from "../normal/normalise.js";

/** What a compile counts for, whether or not its result was at hand. */
const COMPILE_WORK = { fixed: 250, perConstraint: 0.1 } as const;

/** The flat models of a source in one scenario, with some items left out, and their normal forms. */
export class Variants {
  private readonly lacking: WeakMap<Model, readonly number[]> = new WeakMap();
  private readonly normal: Map<Profile, WeakMap<Model, NormalModel>> = new Map();

  constructor(
    readonly source: Source,
    readonly scenario: Scenario = source.scenarios[0],
  ) {}

  async flatten(edit: Edit, budget: Budget): Promise<Model> {
    const without = [...new Set(edit.without)].sort((a, b) => a - b);
    const flat = await this.source.flatten({ ...edit, scenario: this.scenario, without }, budget);
    if (this.source.compiled) budget.spend(COMPILE_WORK.fixed + COMPILE_WORK.perConstraint * flat.constraints.length);
    // A source may give one object for two edits, and each model must tell its own.
    const model = `${this.lacking.get(flat) ?? without}` === `${without}` ? flat : { ...flat };
    this.lacking.set(model, without);
    return model;
  }

  /** The items that a model from `flatten` was made without. */
  leftOut(model: Model): readonly number[] {
    return this.lacking.get(model) ?? [];
  }

  /** Starts a compile whose result will be asked for soon. */
  prepare(edit: Edit, budget: Budget): void {
    if (this.source.compiled) this.source.flatten({ ...edit, scenario: this.scenario }, budget).catch(() => {});
  }

  normalise(model: Model, profile: Profile, budget?: Budget): NormalModel {
    // The normal form needs these, and working them out may take long.
    if (budget) strengths(model, profile, budget);
    return cached(
      cached(this.normal, profile, () => new WeakMap()),
      model,
      () => normalise(model, profile, budget, this.source.compiled ? stableIds : undefined),
    );
  }
}
