import { type Posted, Propagation } from "../../engine/propagation.js";
import type { Domain } from "../../model/domain.js";
import type { Model, Operand } from "../../model/model.js";
import { cached } from "../../model/partition.js";
import { strengths } from "../../model/profile/index.js";
import type { Profile, Strength } from "../../model/strength.js";
import { sizeReasoning } from "./cardinality.js";
import { isCostly, levelsOf, type Reading } from "./reading.js";

/** Building an engine costs as much as many dives, and one model is compared with many others. */
const idle: WeakMap<Model, Map<string, Side[]>> = new WeakMap();

/** A model in an engine, from which constraints can be left out. It has one user from `borrow` until `release`. */
export class Side {
  readonly engine: Propagation;
  readonly strengths: readonly Strength[];
  /** The constraints that a cheap reading lets off. */
  readonly spared: number[] = [];
  /** Whether it fails before any narrowing. */
  failed: boolean = false;
  private depth: number = -1;
  private off: readonly number[] = [];
  /** For each of the model's constraints, the extra ones that were posted on its account. */
  private readonly extras: Map<number, number[]> = new Map();

  private constructor(
    readonly model: Model,
    readonly profile: Profile,
    reading: Reading,
    private readonly shelf: Side[],
  ) {
    const domains: Domain[] = model.variables.map(({ domain }) => domain);
    this.strengths = strengths(model, profile);
    const posted = model.constraints.map((constraint, i): Posted => {
      const costly = reading.startsWith("cheap") && isCostly(constraint, this.strengths[i], profile, domains);
      if (costly) this.spared.push(i);
      return { constraint, levels: levelsOf(this.strengths[i], reading, costly) };
    });
    const sizes = new Map<number, Operand>();
    for (const [i, constraint] of model.constraints.entries()) {
      if (reading !== "guess" || this.strengths[i].ceiling !== "none") continue;
      const implied = sizeReasoning(constraint, domains, sizes);
      this.extras.set(
        i,
        implied.map((extra) => posted.push({ constraint: extra, levels: "native" }) - 1),
      );
    }
    this.engine = new Propagation(domains, posted, {});
  }

  /** The model without the constraints at these indices, propagated. */
  static borrow(model: Model, profile: Profile, reading: Reading, off: readonly number[] = []): Side {
    const key = `${profile} ${profile === "ideal" ? reading.replace("ceiling", "floor") : reading}`;
    const shelf = cached(
      cached(idle, model, () => new Map<string, Side[]>()),
      key,
      (): Side[] => [],
    );
    const alike = shelf.findIndex(
      (side) => side.off.length + off.length === 0 || (side.off.length > 0 && off.length > 0),
    );
    const side = alike < 0 ? new Side(model, profile, reading, shelf) : shelf.splice(alike, 1)[0];
    if (side.depth < 0 || off.length > 0) side.leaveOut(off);
    return side;
  }

  release(): void {
    if (this.depth < 0) return;
    this.unwind();
    this.shelf.push(this);
  }

  /** The indices of the constraints that are left out. */
  get leftOut(): readonly number[] {
    return this.off;
  }

  /** Makes a choice point and propagates the narrowings from there. False if that fails. */
  descend(narrowings: Iterable<readonly [number, Domain]>): boolean {
    this.engine.push();
    this.depth++;
    if (this.failed) return false;
    for (const [v, domain] of narrowings) if (!this.engine.narrow(v, domain)) return false;
    return this.engine.propagate();
  }

  ascend(): void {
    this.engine.pop();
    this.depth--;
  }

  /** Returns to the root fixpoint. */
  unwind(): void {
    while (this.depth > 0) this.ascend();
  }

  private leaveOut(off: readonly number[]): void {
    if (this.depth === 0) this.ascend();
    const turn = (indices: readonly number[], on: boolean): void => {
      for (const i of indices) for (const index of [i, ...(this.extras.get(i) ?? [])]) this.engine.setActive(index, on);
    };
    turn(this.off, true);
    turn(off, false);
    this.off = off;
    this.engine.push();
    this.engine.wakeAll();
    this.failed = !this.engine.propagate();
    this.depth = 0;
  }
}
