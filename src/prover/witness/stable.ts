import { Propagation } from "../../engine/propagation.js";
import type { Budget } from "../../model/budget.js";
import { type Domain, sameDomain } from "../../model/domain.js";
import { scope, searchVariables } from "../../model/model.js";
import type { Comparison, Slot } from "./comparison.js";
import type { Dice } from "./dice.js";
import { Graph } from "./graph.js";
import { isolate, isSatisfied, label } from "./label.js";
import { isCostly } from "./reading.js";
import type { Side } from "./side.js";

/** Domains for the declared variables that no propagator of the weak model narrows, and whether all are fixed. */
export interface Anchor {
  readonly domains: ReadonlyMap<Slot, Domain>;
  readonly isSolution: boolean;
}

/**
 * Decides whether the real weak model keeps what its engine, at the ceilings, keeps. It does if no propagator can
 * narrow the engine's domains, since from any wider start none can then remove a value of them. The engine's own
 * fixpoint shows that for most constraints. The rest are checked apart, or else must be assigned and satisfied.
 */
export class Stability {
  private readonly off: ReadonlySet<number>;
  private readonly unlimited: readonly number[];
  /** Those that are unmodelled, or on which the solver is known to be wrong: the profile promises nothing of them. */
  private readonly erratic: readonly number[];

  constructor(
    private readonly comparison: Comparison,
    private readonly side: Side,
    private readonly dice: Dice,
    private readonly budget: Budget,
  ) {
    this.off = new Set(side.leftOut);
    this.unlimited = side.strengths.flatMap(({ ceiling }, i) => (ceiling === "none" ? [i] : []));
    this.erratic = this.unlimited.filter((i) => side.strengths[i].floor.length === 0 && !this.off.has(i));
  }

  /**
   * Whether nothing can be said of these variables, because a constraint of unknown effect is connected to them. One
   * that is not connected does what it does at the root, where the model is taken not to fail.
   */
  isBeyond(slots: Iterable<Slot>): boolean {
    if (this.erratic.length === 0) return false;
    const { scopes, users } = Graph.of(this.side.model);
    const reached = new Set(this.erratic.flatMap((i) => scopes[i]));
    const seen = new Set(this.off);
    for (const v of reached) {
      for (const i of users.get(v) ?? [])
        if (!seen.has(i) && seen.add(i)) for (const next of scopes[i]) reached.add(next);
    }
    return [...slots].some((slot) => reached.has(slot.weak));
  }

  /** The constraints that might narrow the engine's present domains. */
  unsettled(): number[] {
    return this.doubted().filter((i) => !this.erratic.includes(i) && !this.isStable(i));
  }

  /** Looks within the engine's present domains for a part that is stable, by assigning what is unsettled. */
  anchor(failures: number): Anchor | undefined {
    const { engine, model } = this.side;
    let found: Anchor | undefined;
    let rounds = 12;
    const settle = (): boolean => {
      const unsettled = this.unsettled();
      if (unsettled.length === 0) {
        const domains = new Map(this.comparison.slots.map((slot) => [slot, engine.domain(slot.weak)]));
        found = {
          domains,
          isSolution:
            this.erratic.length === 0 &&
            model.constraints.every((c, i) => this.off.has(i) || scope(c).every((v) => engine.isFixed(v))),
        };
        return true;
      }
      const open = new Set(unsettled.flatMap((i) => scope(model.constraints[i])).filter((v) => !engine.isFixed(v)));
      if (open.size === 0 || rounds-- <= 0) return true;
      const order = [...searchVariables(model.goal.search).filter((v) => open.has(v)), ...open];
      const bias = this.dice.pick(["least", "any"] as const);
      label(
        engine,
        order,
        { dice: this.dice, bias, failures, window: this.dice.pick([1, 24, 100]), budget: this.budget },
        settle,
      );
      return found !== undefined || rounds <= 0;
    };
    settle();
    return found;
  }

  private doubted(): number[] {
    return [...new Set([...this.unlimited, ...this.side.spared, ...this.side.engine.inexact])].filter(
      (i) => !this.off.has(i),
    );
  }

  private isStable(index: number): boolean {
    const { engine, model, strengths } = this.side;
    const constraint = model.constraints[index];
    const { ceiling } = strengths[index];
    if (scope(constraint).every((v) => engine.isFixed(v))) return isSatisfied(constraint, engine);
    if (ceiling === "none") return false;
    const { variables, constraints } = isolate([constraint]);
    const domains = variables.map((v) => engine.domain(v));
    if (isCostly(constraints[0], strengths[index], this.side.profile, domains)) return false;
    const alone = new Propagation(domains, [{ constraint: constraints[0], levels: [ceiling] }], {});
    return (
      alone.propagate() && alone.inexact.size === 0 && domains.every((domain, v) => sameDomain(domain, alone.domain(v)))
    );
  }
}
