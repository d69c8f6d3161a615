import { type Posted, Propagation } from "../../engine/propagation.js";
import type { Budget } from "../../model/budget.js";
import type { Domain } from "../../model/domain.js";
import type { Model } from "../../model/model.js";
import { append } from "../../model/partition.js";
import type { Profile, Strength } from "../../model/strength.js";
import { descriptions } from "../../solvers/index.js";
import { isCostly, levelsOf, piecesOf, plainestReading, type Reading, strengthsOf } from "./reading.js";
import { addSetSizes, sharingSizes } from "./set-sizes.js";
import { Shelves } from "./shelves.js";
import { Triggers } from "./triggers.js";

/** Building an engine costs as much as many dives, and one model is compared with many others. */
const idle: Shelves<Side> = new Shelves();
/** With this many engines of one reading at hand, one of them is propagated anew in place of building another. */
const MOST_IDLE: number = 2;

/** A model in an engine, from which constraints can be left out. It has one user from `borrow` until `release`. */
export class Side {
  readonly engine: Propagation;
  readonly strengths: readonly Strength[];
  /** The constraints that a cheap reading lets off. */
  readonly spared: number[] = [];
  /** The constraints that have no ceiling. */
  readonly unlimited: number[] = [];
  /** The constraints that may tell each other the sizes of sets, and the engine's variable for each of those sizes. */
  readonly sharingSizes: readonly number[];
  readonly sizes: ReadonlyMap<number, number>;
  /** For constraints that were checked apart, domains of their variables that their ceiling does not narrow. */
  readonly checked: Map<number, readonly Domain[]> = new Map();
  /** Whether it fails before any narrowing. */
  failed: boolean = false;
  private depth: number = -1;
  private off: Set<number> = new Set();
  /** Whether constraints were left out when the root was last propagated. */
  private isPartial: boolean = false;
  private readonly triggers: Triggers = new Triggers();
  private readonly inexactWhenNew: number;
  /** For each piece that the engine has in the place of a constraint, by its index there, that constraint. */
  private readonly owners: Map<number, number> = new Map();
  /** The other way round. */
  private readonly pieces: Map<number, number[]> = new Map();

  private constructor(
    readonly model: Model,
    readonly profile: Profile,
    reading: Reading,
    private readonly shelf: Side[],
    budget: Budget | undefined,
  ) {
    const domains: Domain[] = model.variables.map(({ domain }) => domain);
    this.strengths = strengthsOf(model, profile, budget);
    const known = descriptions(model, profile);
    const pieces = known.map((description) => piecesOf(description, reading));
    const posted = model.constraints.map((constraint, i): Posted => {
      budget?.checkAt(i);
      if (this.strengths[i].ceiling === "none") this.unlimited.push(i);
      if (pieces[i]) return { constraint, levels: [] };
      const costly = /^(cheap|high)/.test(reading) && isCostly(constraint, this.strengths[i], profile, domains);
      if (costly) this.spared.push(i);
      return { constraint, levels: levelsOf(this.strengths[i], reading, costly) };
    });
    for (const [i, some = []] of pieces.entries()) {
      for (const piece of some) {
        if ("onceFixed" in piece) this.triggers.add(i, piece);
        else this.owners.set(posted.push(piece) - 1, i);
      }
    }
    this.sharingSizes =
      /guess|ceiling/.test(reading) && this.unlimited.length > 0 ? sharingSizes(model, this.strengths) : [];
    this.sizes = addSetSizes(this.sharingSizes, domains, posted);
    this.engine = new Propagation(domains, posted, { budget });
    for (const [piece, owner] of this.owners) append(this.pieces, owner, piece);
    this.inexactWhenNew = this.engine.inexact.size;
  }

  /** The model without the constraints at these indices, propagated. */
  static borrow(
    model: Model,
    profile: Profile,
    reading: Reading,
    budget: Budget | undefined,
    off: readonly number[] = [],
  ): Side {
    const plainest = plainestReading(model, profile, reading, budget);
    // In the exact readings, how far a search for supports gets depends on the supports that it has found before.
    const shelf = reading === "floor" || reading === "ceiling" ? [] : idle.of(model, `${profile} ${plainest}`);
    const alike = shelf.findIndex((side) => side.isPartial === off.length > 0);
    const side = alike < 0 && shelf.length < MOST_IDLE ? undefined : shelf.splice(alike, 1)[0];
    return (side ?? new Side(model, profile, plainest, shelf, budget)).leavingOut(off, budget);
  }

  /** As `borrow`, for a model that will not be wanted again. */
  static build(model: Model, profile: Profile, reading: Reading, budget: Budget, off: readonly number[] = []): Side {
    return new Side(model, profile, reading, [], budget).leavingOut(off, budget);
  }

  release(): void {
    // A propagator that gave up remembers that, and the next user must get what a new engine would give.
    if (this.depth < 0 || this.engine.inexact.size > this.inexactWhenNew) return;
    this.unwind();
    this.shelf.push(this);
  }

  /** The constraints that the engine propagates less than it was asked to. */
  get inexact(): number[] {
    return Array.from(this.engine.inexact, (i) => this.owners.get(i) ?? i);
  }

  /** The indices of the constraints that are left out. */
  get leftOut(): ReadonlySet<number> {
    return this.off;
  }

  /** Makes a choice point and propagates the narrowings from there. False if that fails. */
  descend(narrowings: Iterable<readonly [number, Domain]>): boolean {
    return this.descendBy(() => {
      for (const [v, domain] of narrowings) if (!this.engine.narrow(v, domain)) return false;
      return true;
    });
  }

  /** As `descend`, where `narrow` narrows the engine, and says whether values are left. */
  descendBy(narrow: () => boolean): boolean {
    this.engine.push();
    this.depth++;
    return !this.failed && narrow() && this.propagate(false);
  }

  ascend(): void {
    this.engine.pop();
    this.depth--;
  }

  /** Returns to the root fixpoint. */
  unwind(): void {
    while (this.depth > 0) this.ascend();
  }

  /** At the root, leaves these constraints out too, but keeps what they have pruned. */
  suspend(indices: readonly number[]): void {
    for (const i of indices) this.setActive(i, false);
  }

  /** At the root, brings back constraints that were suspended. */
  resume(indices: readonly number[]): void {
    for (const i of indices) this.setActive(i, true);
    this.engine.propagate();
  }

  private setActive(index: number, on: boolean): void {
    for (const i of [index, ...(this.pieces.get(index) ?? [])]) this.engine.setActive(i, on);
    if (on) this.off.delete(index);
    else this.off.add(index);
  }

  /** Looks at all the variables, or at those that changed since the last choice point. */
  private propagate(all: boolean): boolean {
    do {
      if (!this.engine.propagate()) return false;
    } while (this.triggers.fire(this.engine, this.off, all));
    return true;
  }

  private leavingOut(off: readonly number[], budget: Budget | undefined): this {
    this.engine.budget = budget;
    if (this.depth === 0 && off.length + this.off.size === 0) return this;
    if (this.depth === 0) this.ascend();
    for (const i of [...this.off]) this.setActive(i, true);
    this.suspend(off);
    this.isPartial = off.length > 0;
    this.engine.push();
    this.engine.wakeAll();
    this.failed = !this.propagate(true);
    this.depth = 0;
    return this;
  }
}
