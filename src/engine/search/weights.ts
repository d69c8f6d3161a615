import { type Model, scope } from "../../model/model.js";
import type { Network } from "../posting/network.js";

/** The weighted degrees of `dom_w_deg`: each constraint on a variable counts once, and once more for each failure. */
export class Weights {
  private readonly byVariable: Float64Array;
  private readonly scopes: readonly number[][];

  constructor(
    model: Model,
    private readonly network: Network,
  ) {
    this.byVariable = new Float64Array(model.variables.length);
    this.scopes = model.constraints.map(scope);
    for (const variables of this.scopes) for (const v of variables) this.byVariable[v]++;
  }

  of(v: number): number {
    return Math.max(1, this.byVariable[v]);
  }

  /** To be called with the propagator that failed, or -1. */
  blame(propagator: number): void {
    const origin = this.network.originOf(propagator);
    if (origin >= 0) for (const v of this.scopes[origin]) this.byVariable[v]++;
  }
}
