import type { Atom } from "../../model/atom.js";
import { type Domain, meet, sameDomain } from "../../model/domain.js";
import { type Comparison, keptAtom, narrowingsFor, type Slot, type Start } from "./comparison.js";
import type { Side } from "./side.js";

/** What the strong model knows and the weak one does not: that there is no solution, or that these atoms are false. */
export type Difference = "fails" | readonly Atom<Slot>[];

/** A place where the two models may differ. */
export interface Candidate {
  /** The narrowings that led there. */
  readonly decisions: Start;
  /** The weak model's fixpoint there. */
  readonly fixpoint: Start;
  /** The variables of the constraint that the search was aiming at. */
  readonly aim?: readonly Slot[];
}

export type Move = readonly [Slot, Domain];

function slotsOf(variables: readonly number[], slotsAt: ReadonlyMap<number, readonly Slot[]>): Slot[] {
  const slots: Slot[] = [];
  for (const v of variables) for (const slot of slotsAt.get(v) ?? NO_SLOTS) slots.push(slot);
  return slots;
}

const NO_SLOTS: readonly Slot[] = [];

/**
 * The two models, narrowed in step. After each move the strong one is also given all that the weak one deduced, so
 * whatever it then prunes is a difference, even if its other constraints are read more weakly.
 */
export class Contest {
  /** Moves tried so far: the measure of effort. */
  steps: number = 0;
  /** How many variables those moves have narrowed in the weak model, where it did not fail. */
  changes: number = 0;
  /** A move counts this many steps more for each variable that it narrows. One that fails counts as the last did. */
  stepsPerChange: number = 0;
  private lastChanges: number = 0;
  private readonly path: (readonly Move[])[] = [];
  /** Where the strong root fixpoint lacks something of the weak one. */
  private readonly rootGaps: readonly Slot[];

  constructor(
    readonly comparison: Comparison,
    readonly strong: Side,
    readonly weak: Side,
  ) {
    this.rootGaps = strong.failed || weak.failed ? [] : comparison.slots.filter((slot) => this.differsOn(slot));
  }

  domain(slot: Slot): Domain {
    return this.weak.engine.domain(slot.weak);
  }

  isFixed(slot: Slot): boolean {
    return this.weak.engine.isFixed(slot.weak);
  }

  /** Makes the moves. If the weak model fails, they are taken back and the result is "dead". */
  advance(moves: readonly Move[]): Difference | "dead" | undefined {
    this.steps += 1 + Math.floor(this.stepsPerChange * this.lastChanges);
    if (!this.weak.descend(moves.map(([slot, domain]) => [slot.weak, domain]))) {
      this.weak.ascend();
      return "dead";
    }
    const first = this.path.push(moves) === 1;
    const { slots, atWeak } = this.comparison;
    const narrowed = this.weak.engine.changed();
    this.changes += narrowed.length;
    this.lastChanges = narrowed.length;
    const changed = first ? slots : slotsOf(narrowed, atWeak);
    const follow = (slot: Slot): boolean => this.strong.engine.narrowAs(slot.strong, this.weak.engine, slot.weak);
    if (!this.strong.descendBy(() => changed.every(follow))) return "fails";
    return this.gaps(first ? this.rootGaps : []);
  }

  /** Takes back the last moves that were not "dead". */
  retreat(): void {
    this.path.pop();
    this.weak.ascend();
    this.strong.ascend();
  }

  get depth(): number {
    return this.path.length;
  }

  /** Describes the present place, and returns to the root. */
  leave(): Candidate {
    const decisions = new Map<Slot, Domain>();
    for (const [slot, domain] of this.path.flat()) decisions.set(slot, meet(decisions.get(slot) ?? domain, domain));
    const fixpoint = new Map<Slot, Domain>();
    for (const slot of this.weak.failed ? [] : this.comparison.slots) {
      const domain = this.domain(slot);
      if (!sameDomain(domain, this.comparison.weak.variables[slot.weak].domain)) fixpoint.set(slot, domain);
    }
    this.unwind();
    return { decisions, fixpoint };
  }

  unwind(): void {
    this.path.length = 0;
    this.weak.unwind();
    this.strong.unwind();
  }

  /** From the root, propagates each model on its own from `start`, and looks at the result before returning there. */
  replay<T>(start: Start, inspect: (difference: Difference) => T): T | undefined {
    try {
      if (!this.weak.descend(narrowingsFor("weak", start))) return undefined;
      const difference = this.strong.descend(narrowingsFor("strong", start)) ? this.gaps(this.rootGaps) : "fails";
      return difference && inspect(difference);
    } finally {
      this.unwind();
    }
  }

  differsFrom(start: Start): boolean {
    return this.replay(start, () => true) ?? false;
  }

  release(): void {
    this.strong.release();
    this.weak.release();
  }

  private differsOn(slot: Slot): boolean {
    return !this.strong.engine.covers(slot.strong, this.weak.engine, slot.weak);
  }

  private kept(slot: Slot): Atom<Slot> | undefined {
    return keptAtom(slot, this.domain(slot), this.strong.engine.domain(slot.strong));
  }

  private gaps(also: readonly Slot[]): Atom<Slot>[] | undefined {
    const changed = slotsOf(this.strong.engine.changed(), this.comparison.atStrong).filter((slot) =>
      this.differsOn(slot),
    );
    if (changed.length + also.length === 0) return undefined;
    const atoms = [...new Set([...changed, ...also])]
      .map((slot) => this.kept(slot))
      .filter((atom) => atom !== undefined);
    // The order in which an engine narrows variables depends on what it did before.
    atoms.sort(([a], [b]) => a.weak - b.weak || a.strong - b.strong);
    return atoms.length > 0 ? atoms : undefined;
  }
}
