import type { Budget } from "../../model/budget.js";
import { type Domain, isInteger, meet } from "../../model/domain.js";
import type { Oracle } from "../../model/oracle.js";
import * as R from "../../model/ranges.js";
import type { Witness } from "../verdict.js";
import { type Comparison, keptAtom, narrowingsFor, type Slot, type Start } from "./comparison.js";
import type { Contest } from "./contest.js";
import { choices } from "./dice.js";
import { MOST_SHOWN, present } from "./present.js";
import { shrink } from "./shrink.js";

/** A solver that gave no answer this often is missing, or cannot run the models. */
const MOST_REFUSALS: number = 2;

/** The solvers seldom disagree, so after this many denials of one kind of guess, one solver is enough. */
const SECOND_OPINIONS: number = 1;

type Answer = ReadonlyMap<number, Domain>;

const MOST_VALUES: number = 1000;

/** The values that only `weak` has; and, in case the weak model needs one of the others, one of each kind. */
function outside(weak: Domain, strong: Domain): Domain[] {
  if (!isInteger(weak) || !isInteger(strong)) return [];
  const lost: Domain = { type: weak.type, values: R.subtract(weak.values, strong.values) };
  return [lost, { type: weak.type, values: R.fromValues([lost, strong].map((domain) => R.min(choices(domain)))) }];
}

/** Asks real solvers for both fixpoints, a limited number of times. */
export class Referee {
  private readonly asked: Set<string> = new Set();
  private readonly refusals: Map<Oracle, number> = new Map();
  private denials: number = 0;
  private contest: Contest | undefined;

  constructor(
    private readonly comparison: Comparison,
    first: Oracle,
    private questions: number,
    private readonly budget: Budget,
  ) {
    for (let oracle: Oracle | undefined = first; oracle; oracle = oracle.next) this.refusals.set(oracle, 0);
  }

  get isAvailable(): boolean {
    return this.questions > 0 && this.refusals.size > 0;
  }

  /** Confirms the start, looking at the variables on which the contest's engines differ and then at `also`. */
  async confirm(contest: Contest, start: Start, also: readonly Slot[] = []): Promise<Witness | undefined> {
    if (contest !== this.contest) [this.contest, this.denials] = [contest, 0];
    const difference = contest.replay(start, (found) => found);
    const atoms = difference === undefined || difference === "fails" ? [] : [...difference];
    const [cheapest] = atoms.sort(([a], [b]) => this.cost(a, start) - this.cost(b, start));
    if (!cheapest || this.cost(cheapest[0], start) <= MOST_VALUES) {
      return this.ask(start, [...atoms.slice(0, MOST_SHOWN).map(([slot]) => slot), ...also]);
    }
    // The variable is too wide to watch, so it is narrowed to what tells the two models apart.
    const [slot] = cheapest;
    const lost = contest.replay(start, () => outside(contest.domain(slot), contest.strong.engine.domain(slot.strong)));
    const sharper = lost?.map((domain) => new Map(start).set(slot, domain)).find((next) => contest.differsFrom(next));
    return sharper && this.ask(sharper, [slot, ...also]);
  }

  /** As `confirm`, for a start that the engines could not shrink. The solver does that, as far as a few runs go. */
  async confirmAndShrink(contest: Contest, start: Start, also: readonly Slot[] = []): Promise<Witness | undefined> {
    let best = await this.confirm(contest, start, also);
    if (!best) return undefined;
    for (const oracle of this.refusals.keys()) if (oracle.name !== best.confirmedBy) this.refusals.delete(oracle);
    const watch = Object.keys(best.without).flatMap((name) => this.comparison.byName.get(name) ?? []);
    const passes = async (next: Start): Promise<boolean> => {
      const witness = await this.ask(next, watch);
      best = witness ?? best;
      return witness !== undefined;
    };
    this.questions = 8;
    await shrink(this.comparison, start, passes, () => this.isAvailable);
    return best;
  }

  private async ask(start: Start, also: readonly Slot[]): Promise<Witness | undefined> {
    const key = JSON.stringify([...start].sort(([a], [b]) => a.weak - b.weak));
    if (!this.isAvailable || this.asked.has(key)) return undefined;
    this.asked.add(key);
    this.questions--;
    const watch = this.affordable([...new Set([...also, ...start.keys()])], start);
    for (const [oracle, refusals] of this.refusals) {
      const [strong, weak] = await Promise.all([
        this.fixpoint(oracle, "strong", start, watch),
        this.fixpoint(oracle, "weak", start, watch),
      ]);
      // A solver that the clock stopped has not refused.
      this.budget.check();
      if (strong === undefined || weak === undefined) {
        if (refusals + 1 < MOST_REFUSALS) this.refusals.set(oracle, refusals + 1);
        else this.refusals.delete(oracle);
        continue;
      }
      const witness = weak === "fails" ? undefined : this.judge(oracle, start, watch, strong, weak);
      if (witness || ++this.denials > SECOND_OPINIONS) return witness;
    }
    return undefined;
  }

  private judge(
    oracle: Oracle,
    start: Start,
    watch: readonly Slot[],
    strong: Answer | "fails",
    weak: Answer,
  ): Witness | undefined {
    const without = (slot: Slot): Domain => (watch.includes(slot) ? weak.get(slot.weak) : start.get(slot)) as Domain;
    if (strong === "fails") return present(this.comparison, start, [], { with: "fails", without }, oracle.name);
    const within = (slot: Slot): Domain => (watch.includes(slot) ? strong.get(slot.strong) : start.get(slot)) as Domain;
    const differing = watch.filter((slot) => keptAtom(slot, without(slot), within(slot)));
    return differing.length > 0
      ? present(this.comparison, start, differing, { with: within, without }, oracle.name)
      : undefined;
  }

  /** The solver is asked about each value of a watched variable. */
  private cost(slot: Slot, start: Start): number {
    const domain = start.get(slot) ?? this.comparison.weak.variables[slot.weak].domain;
    return R.size(isInteger(domain) ? domain.values : choices(domain));
  }

  private affordable(slots: readonly Slot[], start: Start): Slot[] {
    let left = MOST_VALUES;
    return slots.filter((slot) => {
      const cost = this.cost(slot, start);
      if (cost > left) return false;
      left -= cost;
      return true;
    });
  }

  private fixpoint(
    oracle: Oracle,
    side: "strong" | "weak",
    start: Start,
    watch: readonly Slot[],
  ): ReturnType<Oracle["fixpoint"]> {
    const model = this.comparison[side];
    const narrowed = new Map<number, Domain>();
    for (const [v, domain] of narrowingsFor(side, start))
      narrowed.set(v, meet(narrowed.get(v) ?? model.variables[v].domain, domain));
    return oracle.fixpoint(model, narrowed, [...new Set(watch.map((slot) => slot[side]))], this.budget);
  }
}
