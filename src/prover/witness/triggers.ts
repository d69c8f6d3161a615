import type { Propagation } from "../../engine/propagation.js";
import { isInteger } from "../../model/domain.js";
import { append } from "../../model/partition.js";
import * as R from "../../model/ranges.js";
import type { Trigger } from "../../solvers/solver.js";

/** Propagators that the engine has no constraint for, since they work in one direction only. */
export class Triggers {
  private readonly byVariable: Map<number, { readonly owner: number; readonly trigger: Trigger }[]> = new Map();

  /** `owner` is the index of the constraint that the trigger is a piece of. */
  add(owner: number, trigger: Trigger): void {
    append(this.byVariable, trigger.onceFixed, { owner, trigger });
  }

  /**
   * Runs all the triggers, or those on what changed since the last `push`, but not the engine. True if they narrowed
   * something, even to nothing.
   */
  fire(engine: Propagation, off: ReadonlySet<number>, all: boolean): boolean {
    if (this.byVariable.size === 0) return false;
    let narrowed = false;
    for (const v of all ? this.byVariable.keys() : engine.changed()) {
      const waiting = this.byVariable.get(v);
      const domain = waiting && engine.isFixed(v) ? engine.domain(v) : undefined;
      if (!waiting || !domain || !isInteger(domain)) continue;
      for (const { owner, trigger } of waiting) {
        const fixed = off.has(owner) ? undefined : trigger.fixes(R.min(domain.values));
        if (!fixed || engine.entails([fixed[0], "=", fixed[1]])) continue;
        if (!engine.assume([fixed[0], "=", fixed[1]])) return true;
        narrowed = true;
      }
    }
    return narrowed;
  }
}
