import type { Budget } from "../budget.js";

import type { Data, FamilyModel } from "./model.js";

/** The data of one instance, and how the families' variables appear in the flat model of that instance. */
export interface GivenData {
  readonly data: Data;
  /** For each variable array, the names of its cells in the flat model, in row-major order. */
  readonly cellNames: Readonly<Record<string, readonly string[]>>;
  /** The variable arrays that are given a value. Their cells may be fixed with no family to say so. */
  readonly assigned: readonly string[];
}

/** A source as it is before it meets its data. Item `i` of the model is item `i` of the source. */
export interface FamilySource {
  /** MiniZinc does not make its instances, so what is known of a solver on the compiler's output does not apply. */
  readonly idealOnly?: boolean;
  /** It is the same whatever the data is, and needs none. */
  model(): FamilyModel;
  /** `instance` is that of a `Scenario`. Throws `Unfinished` if its data cannot be stated as values of parameters. */
  given(instance: string | undefined, budget: Budget): Promise<GivenData>;
}
