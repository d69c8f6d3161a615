import type { Budget } from "../../model/budget.js";
import { type Domain, meet } from "../../model/domain.js";
import type { Oracle } from "../../model/oracle.js";
import type { Witness } from "../verdict.js";
import { type Comparison, keptAtom, narrowingsFor, type Slot, type Start } from "./comparison.js";
import type { Contest } from "./contest.js";
import { MOST_SHOWN, present } from "./present.js";
import { shrink } from "./shrink.js";

/** A solver that gave no answer this often is missing, or cannot run the models. */
const MOST_REFUSALS: number = 2;

/** Asks real solvers for both fixpoints, a limited number of times. */
export class Referee {
  private readonly asked: Set<string> = new Set();
  private readonly refusals: Map<Oracle, number> = new Map();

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
  confirm(contest: Contest, start: Start, also: readonly Slot[] = []): Promise<Witness | undefined> {
    const differing = contest.replay(start, (difference) =>
      difference === "fails" ? [] : difference.map(([slot]) => slot),
    );
    return this.ask(start, [...(differing ?? []).slice(0, MOST_SHOWN), ...also]);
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
    await shrink(this.comparison, start, passes, () => this.isAvailable && this.budget.secondsLeft > 1);
    return best;
  }

  private async ask(start: Start, also: readonly Slot[]): Promise<Witness | undefined> {
    const key = JSON.stringify([...start].sort(([a], [b]) => a.weak - b.weak));
    if (!this.isAvailable || this.asked.has(key)) return undefined;
    this.asked.add(key);
    this.questions--;
    const watch = [...new Set([...also, ...start.keys()])];
    for (const [oracle, refusals] of this.refusals) {
      const [strong, weak] = await Promise.all([
        this.fixpoint(oracle, "strong", start, watch),
        this.fixpoint(oracle, "weak", start, watch),
      ]);
      if (strong === undefined || weak === undefined) {
        if (refusals + 1 < MOST_REFUSALS) this.refusals.set(oracle, refusals + 1);
        else this.refusals.delete(oracle);
        continue;
      }
      if (weak === "fails") continue;
      const without = (slot: Slot): Domain => weak.get(slot.weak) as Domain;
      if (strong === "fails") return present(this.comparison, start, [], { with: "fails", without }, oracle.name);
      const within = (slot: Slot): Domain => strong.get(slot.strong) as Domain;
      const differing = watch.filter((slot) => keptAtom(slot, without(slot), within(slot)));
      if (differing.length > 0)
        return present(this.comparison, start, differing, { with: within, without }, oracle.name);
    }
    return undefined;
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
