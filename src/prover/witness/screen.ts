import { relatesSizes } from "../../engine/posting/set-sizes.js";
import type { Budget } from "../../model/budget.js";
import { Dice } from "../../model/dice.js";
import type { Domain } from "../../model/domain.js";
import { Unfinished } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { groupBy } from "../../model/partition.js";
import { type Profile, reaches } from "../../model/strength.js";
import { type Comparison, compare } from "./comparison.js";
import { type Component, componentsOf } from "./components.js";
import { Contest } from "./contest.js";
import { sizeOf } from "./effort.js";
import { Explorer } from "./explore.js";
import { Graph } from "./graph.js";
import { constraintsAround, followLead, Neighbourhood } from "./neighbourhood.js";
import { type Reading, strengthsOf } from "./reading.js";
import { Side } from "./side.js";
import { Targets } from "./targets.js";

const STEPS: number = 200;
/** A dive on a long constraint takes many steps. A look goes on until it has come to one of these counts. */
const THOROUGH = { dives: 20, steps: 1000, changes: 20_000 } as const;
/** A look at the whole model costs in proportion to its size, so a larger one gets fewer. */
const SECOND_LOOKS = { least: 30, timesSize: 3e7 } as const;

/** Whether the model surely fails before any search. */
export function failsAtRoot(model: Model, profile: Profile, budget?: Budget): boolean {
  const side = Side.borrow(model, profile, "cheap floor", budget);
  side.release();
  return side.failed;
}

interface ScreenOptions {
  readonly profile: Profile;
  readonly budget: Budget;
  readonly cumulative?: boolean;
}

/** Screens the items of one connected model. */
class Screening {
  private readonly graph: Graph;
  private readonly whole: Comparison;
  private readonly reading: Reading;
  /** The constraints of the items that are taken to be gone. */
  private readonly gone: Set<number> = new Set();
  /** An engine of the whole model, in which those are suspended. */
  private root: Side | undefined;
  /** How many more items may be tried on the whole model after their neighbourhood has left them open. */
  private secondLooks: number;

  constructor(
    private readonly model: Model,
    private readonly profile: Profile,
    private readonly budget: Budget,
  ) {
    this.graph = Graph.of(model, budget);
    this.whole = compare(model, model, profile, budget);
    this.reading = profile === "ideal" ? "cheap floor" : "low guess";
    this.secondLooks = Math.max(SECOND_LOOKS.least, SECOND_LOOKS.timesSize / (1 + sizeOf(model)));
  }

  /** Another item may share a definition, so those stay unless they are all that the item is. */
  assertedAmong(own: readonly number[]): readonly number[] {
    const asserted = own.filter((i) => !this.graph.isDefinition(i));
    return asserted.length > 0 ? asserted : own;
  }

  async seemNeeded(off: readonly number[]): Promise<boolean> {
    // No proof can remove what reasons on the sizes of sets without a ceiling.
    const known = strengthsOf(this.model, this.profile);
    if (off.some((i) => known[i].ceiling === "none" && relatesSizes(this.model.constraints[i]))) return true;
    const around = constraintsAround(this.model, off, this.gone);
    if (!around) return this.seemNeededInWhole(off);
    return (await this.seemNeededNearby(off, around)) ?? (this.secondLooks-- > 0 && this.seemNeededInWhole(off));
  }

  remove(off: readonly number[]): void {
    for (const i of off) this.gone.add(i);
    this.root?.suspend(off);
  }

  release(): void {
    this.root?.release();
  }

  /** Undefined if they prune something in their neighbourhood that the whole model prunes without them. */
  private async seemNeededNearby(off: readonly number[], around: readonly number[]): Promise<boolean | undefined> {
    const { model, graph, reading, budget } = this;
    this.root ??= this.borrow([]);
    const { root } = this;
    if (root.failed) return undefined;
    // The rest of the model acts on the neighbourhood through the variables at its edge.
    const inside = new Set(around);
    const isAtEdge = (v: number): boolean => !!graph.users.get(v)?.some((i) => !inside.has(i) && !this.gone.has(i));
    const domainOf = (v: number): Domain => (isAtEdge(v) ? root.engine.domain(v) : model.variables[v].domain);
    const near = new Neighbourhood({ ...this.whole, off }, around, domainOf, [reading, reading], budget);
    if (near.differsAtRoot()) return true;
    const lead = await near.lead(0);
    return lead ? followLead(lead, root, off, () => true) : false;
  }

  /** A proof must cover all that the solver may prune, so a global constraint is also tried at its ceiling. */
  private async seemNeededInWhole(off: readonly number[]): Promise<boolean> {
    const known = strengthsOf(this.model, this.profile);
    const isRough = off.some((i) => !reaches(known[i], "boundsR") && this.graph.scopes[i].length > 3);
    return (await this.differInWhole(off, this.reading)) || (isRough && this.differInWhole(off, "high guess"));
  }

  private async differInWhole(off: readonly number[], reading: Reading): Promise<boolean> {
    const comparison = { ...this.whole, off };
    const contest = new Contest(comparison, this.borrow([], reading), this.borrow(off, reading));
    try {
      const dice = new Dice();
      const explorer = new Explorer(contest, new Targets(comparison, [], dice), dice, this.budget);
      let found = explorer.at([]) ?? (await explorer.dive(STEPS));
      const isBrief = (): boolean => explorer.dives < THOROUGH.dives && contest.changes < THOROUGH.changes;
      for (let steps = STEPS; !found && steps < THOROUGH.steps && isBrief(); steps += STEPS)
        found = await explorer.dive(STEPS);
      return found !== undefined;
    } finally {
      contest.release();
    }
  }

  private borrow(off: readonly number[], reading: Reading = this.reading): Side {
    return Side.borrow(this.model, this.profile, reading, this.budget, [...this.gone, ...off]);
  }
}

async function* neededAmong(
  model: Model,
  items: readonly number[],
  { profile, budget, cumulative }: ScreenOptions,
): AsyncGenerator<number> {
  const owned = new Map(items.map((item): [number | undefined, number[]] => [item, []]));
  for (const [i, { item }] of model.constraints.entries()) {
    budget.checkAt(i);
    owned.get(item)?.push(i);
  }
  const screening = new Screening(model, profile, budget);
  try {
    for (const item of items) {
      await budget.pause();
      const off = screening.assertedAmong(owned.get(item) ?? []);
      if (await screening.seemNeeded(off)) yield item;
      else if (cumulative) screening.remove(off);
    }
  } finally {
    screening.release();
  }
}

/**
 * The items that seem to be needed, going by the flat constraints that carry their index. It needs no compile and
 * confirms nothing. Items that the budget did not reach are left out. With `cumulative`, each item that does not seem
 * needed is taken to be gone when the later ones are screened.
 */
export async function screen(model: Model, items: readonly number[], options: ScreenOptions): Promise<Set<number>> {
  const needed = new Set<number>();
  try {
    const all = componentsOf(model, options.budget);
    const components = new Map(items.map((item): [number | undefined, Component | undefined] => [item, undefined]));
    for (const [i, { item }] of model.constraints.entries()) if (components.has(item)) components.set(item, all[i]);
    for (const [component, some] of groupBy(items, (item) => components.get(item))) {
      if (component) for await (const item of neededAmong(component.model, some, options)) needed.add(item);
    }
  } catch (error) {
    if (!(error instanceof Unfinished)) throw error;
  }
  return new Set(items.filter((item) => needed.has(item)));
}
