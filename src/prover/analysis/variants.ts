import type { Budget } from "../../model/budget.js";
import type { Model } from "../../model/model.js";
import { cached } from "../../model/partition.js";
import type { Edit, Scenario, Source } from "../../model/source.js";
import type { Profile } from "../../model/strength.js";
import { withStableIds } from "../naming.js";
import { type NormalModel, normalise } from "../normal/normalise.js";

/** The flat models of a source in one scenario, with some items left out, and their normal forms. */
export class Variants {
  private readonly named: WeakMap<Model, Model> = new WeakMap();
  private readonly normal: Map<Profile, WeakMap<Model, NormalModel>> = new Map();

  constructor(
    readonly source: Source,
    readonly scenario: Scenario = source.scenarios[0],
  ) {}

  flatten(edit: Edit, budget: Budget): Promise<Model> {
    return this.source.flatten(
      { ...edit, scenario: this.scenario, without: edit.without?.toSorted((a, b) => a - b) },
      budget,
    );
  }

  /** Starts a compile whose result will be asked for soon. */
  prepare(edit: Edit, budget: Budget): void {
    if (this.source.compiled) this.flatten(edit, budget).catch(() => {});
  }

  /** The model with the identifiers that its normal form and a certificate know its introduced variables by. */
  identified(model: Model): Model {
    return this.source.compiled ? cached(this.named, model, () => withStableIds(model)) : model;
  }

  normalise(model: Model, profile: Profile): NormalModel {
    return cached(
      cached(this.normal, profile, () => new WeakMap()),
      model,
      () => normalise(this.identified(model), profile),
    );
  }
}
