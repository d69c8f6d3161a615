import { repeatsVariable } from "../../engine/posting/relation.js";
import { Propagation } from "../../engine/propagation.js";
import { type Atom, negate } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import type { Dice } from "../../model/dice.js";
import { type Domain, type IntDomain, sameDomain } from "../../model/domain.js";
import { type Constraint, isArray, isRef, type Operand, scope, searchVariables } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import type { Comparison, Slot } from "./comparison.js";
import { choices } from "./dice.js";
import { Graph } from "./graph.js";
import { type Bias, isolate, isSatisfied, label } from "./label.js";
import { isCostly } from "./reading.js";
import type { Side } from "./side.js";
import { type SizedSet, SizeSupports } from "./size-supports.js";

const LOOKUP: RegExp = /^array_var_(int|bool)_element$/;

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
  private readonly sharingSizes: ReadonlySet<number>;
  private readonly sizeSupports: SizeSupports;
  /** Those that are unmodelled, or on which the solver is known to be wrong: the profile promises nothing of them. */
  private readonly unaccounted: ReadonlySet<number>;
  /** The fewest open variables with which the engine gave up on a costly constraint. Giving up takes long. */
  private tooHardAt: number = Number.POSITIVE_INFINITY;

  constructor(
    private readonly comparison: Comparison,
    private readonly side: Side,
    private readonly dice: Dice,
    private readonly budget: Budget,
  ) {
    this.off = side.leftOut;
    this.sharingSizes = new Set(side.sharingSizes);
    this.sizeSupports = new SizeSupports(budget);
    this.unlimited = side.unlimited;
    this.unaccounted = new Set(this.unlimited.filter((i) => side.strengths[i].floor.length === 0 && !this.off.has(i)));
  }

  /**
   * Whether nothing can be said of these variables, because a constraint of unknown effect is connected to them. One
   * that is not connected does what it does at the root, where the model is taken not to fail.
   */
  isBeyond(slots: Iterable<Slot>): boolean {
    if (this.unaccounted.size === 0) return false;
    const { scopes, users } = Graph.of(this.side.model);
    const reached = new Set([...this.unaccounted].flatMap((i) => scopes[i]));
    const seen = new Set(this.off);
    for (const v of reached) {
      for (const i of users.get(v) ?? [])
        if (!seen.has(i) && seen.add(i)) for (const next of scopes[i]) reached.add(next);
    }
    return [...slots].some((slot) => reached.has(slot.weak));
  }

  /** Whether no constraint can narrow the engine's present domains. */
  isStable(): boolean {
    return this.doubted().every((i) => this.narrowingsBy(i)?.length === 0);
  }

  /**
   * Looks within the engine's present domains for a part that is stable, and in which the atom `kept` is still possible.
   * It leaves the engine as it was.
   */
  anchor(failures: number, kept?: Atom): Anchor | undefined {
    const { dice, budget, side } = this;
    const { engine, model } = side;
    const annotated = searchVariables(model.goal.search).filter((v) => model.variables[v].domain.type !== "opaque");
    let found: Anchor | undefined;
    let rounds = 0;
    // The modeller's own search is the likeliest to get past what is hard, but it assigns more than is needed.
    const settle = (first: readonly number[], bias: Bias, window: number): boolean => {
      if (rounds-- <= 0) return true;
      if (kept && engine.entails(negate(kept))) return false;
      const doubts = this.doubted().map((i) => [i, this.narrowingsBy(i)] as const);
      const narrowings = doubts.flatMap(([, some]) => some ?? []);
      const unsettled = doubts.flatMap(([i, some]) => (some ? [] : this.pivots(i)));
      if (narrowings.length > 0) {
        const stop = side.descend(narrowings) && settle(first, bias, window);
        side.ascend();
        return stop;
      }
      if (doubts.every(([, some]) => some)) found = this.snapshot();
      else if (unsettled.every((v) => engine.isFixed(v))) return false;
      else
        label(engine, [...new Set([...first, ...unsettled])], { dice, bias, failures, window, budget }, () =>
          settle(first, bias, window),
        );
      return found !== undefined || rounds <= 0;
    };
    for (const [first, bias, window] of [
      [[], "any", 24],
      [annotated, "least", 1],
      [annotated, "any", 24],
    ] as const) {
      rounds = 12;
      if (!found) settle(first, bias, window);
    }
    return found;
  }

  private snapshot(): Anchor {
    const { engine, model } = this.side;
    const isAssigned = (constraint: Constraint, i: number): boolean =>
      this.off.has(i) || scope(constraint).every((v) => engine.isFixed(v));
    return {
      domains: new Map(this.comparison.slots.map((slot) => [slot, engine.domain(slot.weak)])),
      isSolution: this.unaccounted.size === 0 && model.constraints.every(isAssigned),
    };
  }

  private doubted(): number[] {
    const all = new Set([...this.unlimited, ...this.sharingSizes, ...this.side.spared, ...this.side.inexact]);
    return [...all].filter((i) => !this.off.has(i) && !this.unaccounted.has(i)).sort((a, b) => a - b);
  }

  /** The constraint as it now stands. A lookup at a known index is an equality, which leaves the other cells free. */
  private residual(index: number): Constraint {
    const { engine, model, strengths } = this.side;
    const constraint = model.constraints[index];
    const [position, cells, result] = constraint.args;
    if (!LOOKUP.test(constraint.predicate) || strengths[index].ceiling !== "domain" || !isRef(position))
      return constraint;
    const cell =
      engine.isFixed(position.v) && isArray(cells) ? cells[R.min(choices(engine.domain(position.v))) - 1] : undefined;
    return cell === undefined ? constraint : { predicate: constraint.predicate, args: [1, [cell], result] };
  }

  /** The variables to assign so that the constraint becomes easier to check. */
  private pivots(index: number): number[] {
    const constraint = this.residual(index);
    const [position] = constraint.args;
    const isOpenLookup = LOOKUP.test(constraint.predicate) && isRef(position) && !this.side.engine.isFixed(position.v);
    return isOpenLookup ? [position.v] : scope(constraint);
  }

  /** As `narrowingsBy`, for a constraint whose propagator may also read and narrow the sizes of its sets. */
  private narrowingsOfSizes(index: number, constraint: Constraint): [number, Domain][] | undefined {
    const { engine, sizes } = this.side;
    // The engine ties a set's size to its elements and to this integer, which leaves nothing for a solver to do.
    if (constraint.predicate === "set_card" && !engine.inexact.has(index)) return [];
    const operands = constraint.args.flat();
    const sizeOf = (operand: Operand): number | undefined => (isRef(operand) ? sizes.get(operand.v) : undefined);
    const sets = operands.map((operand): SizedSet | undefined => {
      if (typeof operand === "object" && "set" in operand)
        return { lower: operand.set, upper: operand.set, size: [R.size(operand.set), R.size(operand.set)] };
      const size = sizeOf(operand);
      const set = isRef(operand) ? engine.domain(operand.v) : undefined;
      if (size === undefined || set?.type !== "set") return undefined;
      return { ...set, size: R.hull((engine.domain(size) as IntDomain).values)[0] };
    });
    if (repeatsVariable(constraint) || !sets.every((set) => set !== undefined)) return undefined;
    return this.sizeSupports.of(constraint, sets)?.flatMap((range, j): [number, Domain][] => {
      const size = sizeOf(operands[j]);
      return size === undefined || R.equal([range], [sets[j].size]) ? [] : [[size, { type: "int", values: [range] }]];
    });
  }

  /** What the constraint narrows at its ceiling. Undefined if it fails, or if that cannot be told. */
  private narrowingsBy(index: number): [number, Domain][] | undefined {
    const { engine, strengths, profile } = this.side;
    const { ceiling } = strengths[index];
    const constraint = this.residual(index);
    if (scope(constraint).every((v) => engine.isFixed(v))) return isSatisfied(constraint, engine) ? [] : undefined;
    if (this.sharingSizes.has(index)) return this.narrowingsOfSizes(index, constraint);
    if (ceiling === "none") return undefined;
    const { variables, constraints } = isolate([constraint]);
    const domains = variables.map((v) => engine.domain(v));
    // On a sum or a lookup the engine is quick, and it gives up by itself if there is too much to do.
    const hasAlgorithm =
      variables.length <= 2 || constraint.predicate === "int_lin_eq" || LOOKUP.test(constraint.predicate);
    const open = variables.filter((v) => !engine.isFixed(v)).length;
    const isHard = !hasAlgorithm || (open > 2 && 2 * open > this.tooHardAt);
    if (isHard && isCostly(constraints[0], strengths[index], profile, domains)) return undefined;
    const { checked } = this.side;
    const isWhole = constraint === this.side.model.constraints[index];
    const earlier = isWhole ? checked.get(index) : undefined;
    if (earlier?.every((domain, i) => sameDomain(domain, domains[i]))) return [];
    const alone = new Propagation(domains, [{ constraint: constraints[0], levels: [ceiling] }], {
      budget: this.budget,
    });
    const holds = alone.propagate();
    if (alone.inexact.size > 0) this.tooHardAt = Math.min(this.tooHardAt, open);
    if (!holds || alone.inexact.size > 0) return undefined;
    const narrowings = variables.flatMap((v, i): [number, Domain][] =>
      sameDomain(domains[i], alone.domain(i)) ? [] : [[v, alone.domain(i)]],
    );
    if (narrowings.length === 0 && isWhole) checked.set(index, domains);
    return narrowings;
  }
}
