import { type Posted, Propagation } from "../../engine/propagation.js";
import type { Budget } from "../../model/budget.js";
import type { Domain } from "../../model/domain.js";
import type { Model } from "../../model/model.js";
import { cached } from "../../model/partition.js";
import type { Profile, Strength } from "../../model/strength.js";
import { descriptions, strengths } from "../../solvers/index.js";
import { Cardinalities } from "./cardinality.js";
import { isCostly, levelsOf, piecesOf, type Reading } from "./reading.js";
import { Triggers } from "./triggers.js";

/** Building an engine costs as much as many dives, and one model is compared with many others. */
const idle: WeakMap<Model, Map<string, Side[]>> = new WeakMap();

/** An engine is as large as its model, so only the models that were used last keep theirs. */
const MOST_MODELS = 3;
let recent: WeakRef<Model>[] = [];

function shelvesOf(model: Model): Map<string, Side[]> {
  recent = [new WeakRef(model), ...recent.filter((other) => other.deref() !== model)];
  for (const old of recent.splice(MOST_MODELS).flatMap((other) => other.deref() ?? [])) idle.delete(old);
  return cached(idle, model, () => new Map());
}

/** A model in an engine, from which constraints can be left out. It has one user from `borrow` until `release`. */
export class Side {
  readonly engine: Propagation;
  readonly strengths: readonly Strength[];
  /** The constraints that a cheap reading lets off. */
  readonly spared: number[] = [];
  /** Whether it fails before any narrowing. */
  failed: boolean = false;
  private depth: number = -1;
  private off: ReadonlySet<number> = new Set();
  private readonly cardinalities: Cardinalities;
  private readonly triggers: Triggers = new Triggers();
  private readonly inexactWhenNew: number;
  /** For each piece that the engine has in the place of a constraint, by its index there, that constraint. */
  private readonly owners: Map<number, number> = new Map();

  private constructor(
    readonly model: Model,
    readonly profile: Profile,
    reading: Reading,
    private readonly shelf: Side[],
    budget: Budget | undefined,
  ) {
    const domains: Domain[] = model.variables.map(({ domain }) => domain);
    this.strengths = strengths(model, profile, budget);
    const known = descriptions(model, profile);
    const pieces = known.map((description) => piecesOf(description, reading));
    const posted = model.constraints.map((constraint, i): Posted => {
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
    const counting = reading.endsWith("guess") ? [...model.constraints.entries()] : [];
    this.cardinalities = new Cardinalities(
      counting.filter(([i]) => this.strengths[i].ceiling === "none"),
      domains,
      posted,
    );
    this.engine = new Propagation(domains, posted, { budget });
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
    const key = `${profile} ${profile === "ideal" ? reading.replace("ceiling", "floor") : reading}`;
    // In the exact readings, how far a search for supports gets depends on the supports that it has found before.
    const shelf = reading === "floor" || reading === "ceiling" ? [] : cached(shelvesOf(model), key, (): Side[] => []);
    const alike = shelf.findIndex((side) => side.off.size + off.length === 0 || (side.off.size > 0 && off.length > 0));
    const side = alike < 0 ? new Side(model, profile, reading, shelf, budget) : shelf.splice(alike, 1)[0];
    side.engine.budget = budget;
    if (side.depth < 0 || off.length > 0) side.leaveOut(off);
    return side;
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
    this.engine.push();
    this.depth++;
    if (this.failed) return false;
    for (const [v, domain] of narrowings) if (!this.engine.narrow(v, domain)) return false;
    return this.propagate(false);
  }

  ascend(): void {
    this.engine.pop();
    this.depth--;
  }

  /** Returns to the root fixpoint. */
  unwind(): void {
    while (this.depth > 0) this.ascend();
  }

  /** Looks at all the variables, or at those that changed since the last choice point. */
  private propagate(all: boolean): boolean {
    do {
      if (!this.cardinalities.propagate(this.engine, this.off, all)) return false;
    } while (this.triggers.fire(this.engine, this.off, all));
    return true;
  }

  private leaveOut(off: readonly number[]): void {
    if (this.depth === 0) this.ascend();
    for (const i of this.off) this.engine.setActive(i, true);
    for (const i of off) this.engine.setActive(i, false);
    this.off = new Set(off);
    for (const [piece, owner] of this.owners) this.engine.setActive(piece, !this.off.has(owner));
    this.engine.push();
    this.engine.wakeAll();
    this.failed = !this.propagate(true);
    this.depth = 0;
  }
}
