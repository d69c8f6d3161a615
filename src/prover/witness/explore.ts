import { type Atom, entails, negate, restrict } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import type { Dice } from "../../model/dice.js";
import { type Domain, isEmpty, isInteger, sameDomain, undecided } from "../../model/domain.js";
import { searchVariables } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import type { Slot } from "./comparison.js";
import type { Candidate, Contest, Move } from "./contest.js";
import { branch, firstFail } from "./label.js";
import { approaching, drawStyle, type Style } from "./moves.js";
import type { Target, Targets } from "./targets.js";

/** The most atoms over which sub-domains are enumerated. */
const MOST_ATOMS: number = 64;
/** Up to this many variables are always narrowed one at a time. */
const FEW: number = 6;
/** The most variables in one move, and the most steps of a dive that makes such moves. */
const LONGEST_STRIDE: number = 128;
const STRIDING_STEPS: number = 16;

/** Looks for places where the two models of a contest differ. Every method starts and ends at the root. */
export class Explorer {
  /** The moves that bring the weak model to where the two agree. Undefined if there is no such place. */
  private base: Move[] | undefined;

  /** Every sub-domain was visited, and the models differed in none. */
  exhausted: boolean = false;
  /** How many dives it has begun. */
  dives: number = 0;

  constructor(
    readonly contest: Contest,
    readonly targets: Targets,
    private readonly dice: Dice,
    readonly budget: Budget,
  ) {}

  /** The candidate where the atoms hold, if the models differ there. */
  at(atoms: readonly Atom<Slot>[]): Candidate | undefined {
    const { contest } = this;
    const outcome = contest.weak.failed ? "dead" : contest.advance(atoms.map((atom) => this.moveTo(atom)));
    if (outcome !== undefined && outcome !== "dead") return contest.leave();
    contest.unwind();
    return undefined;
  }

  /** Steps past any difference at the root, which was not confirmed and would otherwise end every dive at once. */
  begin(): boolean {
    const { contest } = this;
    const moves: Move[] = [];
    for (let tries = 0; tries < 20 && !this.base; tries++) {
      const outcome = contest.advance([...moves]);
      if (outcome === undefined) this.base = moves;
      else if (typeof outcome === "string") break;
      else for (const [slot] of outcome) moves.push([slot, contest.strong.engine.domain(slot.strong)]);
      if (outcome !== undefined) contest.unwind();
    }
    if (!this.base) contest.unwind();
    return this.base !== undefined;
  }

  /** Dives at random until the models differ, or the contest has taken `steps` more steps. */
  async dive(steps: number): Promise<Candidate | undefined> {
    const end = this.contest.steps + steps;
    if (this.exhausted) return undefined;
    let target: Target | undefined;
    const candidate = await this.fromBase(async () => {
      while (this.contest.steps < end) {
        this.contest.steps++;
        await this.budget.pause();
        this.dives++;
        target = this.targets.draw();
        if (await this.diveOnce(target, end, steps)) return true;
        while (this.contest.depth > 1) this.contest.retreat();
      }
      return false;
    });
    return candidate && { ...candidate, aim: target?.slots };
  }

  /** Visits each fixpoint that the weak model reaches from a sub-domain of the variables, for at most `steps` steps. */
  async enumerate(slots: readonly Slot[], steps: number): Promise<Candidate | undefined> {
    if (this.exhausted) return undefined;
    const { contest } = this;
    const end = contest.steps + steps;
    const holds = (atom: Atom<Slot>): boolean => contest.weak.engine.entails([atom[0].weak, atom[1], atom[2]]);
    const visit = async (atoms: readonly Atom<Slot>[], skipped: readonly Atom<Slot>[]): Promise<boolean> => {
      await this.budget.pause();
      const open = atoms.filter((atom) => !holds(atom));
      for (const [i, atom] of open.entries()) {
        if (contest.steps >= end) return false;
        const outcome = contest.advance([this.moveTo(atom)]);
        if (outcome === "dead") continue;
        // A fixpoint in which a skipped atom holds was reached when that atom was tried.
        const before = [...skipped, ...open.slice(0, i)];
        if (outcome || (!before.some(holds) && (await visit(open.slice(i + 1), before)))) return true;
        contest.retreat();
      }
      return false;
    };
    return this.fromBase(async () => {
      const atoms: Atom<Slot>[] = [];
      for (const slot of slots) {
        const domain = contest.domain(slot);
        const values = isInteger(domain) ? domain.values : domain.type === "set" ? undecided(domain) : [];
        if (contest.isFixed(slot)) continue;
        if (atoms.length + R.size(values) > MOST_ATOMS) return false;
        for (const value of R.toValues(values)) {
          if (isInteger(domain)) atoms.push([slot, "!=", value]);
          else atoms.push([slot, "in", value], [slot, "notin", value]);
        }
      }
      const differs = await visit(atoms, []);
      this.exhausted ||= !differs && contest.steps < end && slots === contest.comparison.slots;
      return differs;
    });
  }

  /** A place, differing or not, where the variables are narrowed until one more move would make the weak model fail. */
  async wander(slots: readonly Slot[]): Promise<Candidate | undefined> {
    const { contest, dice } = this;
    return this.fromBase(async () => {
      const open = slots.filter((slot) => !contest.isFixed(slot));
      if (open.length === 0) return false;
      const style = drawStyle(contest.domain(dice.pick(open)), dice);
      await this.narrow(open, style, 0, contest.steps + 1 + dice.below(3 * open.length), 1);
      return true;
    });
  }

  private async fromBase(search: () => Promise<boolean>): Promise<Candidate | undefined> {
    try {
      if (this.base && this.contest.depth === 0) this.contest.advance(this.base);
      else if (!this.begin()) return undefined;
      return (await search()) ? this.contest.leave() : undefined;
    } finally {
      this.contest.unwind();
    }
  }

  private moveTo(atom: Atom<Slot>): Move {
    return [atom[0], restrict(this.contest.domain(atom[0]), atom)];
  }

  private async diveOnce({ slots, constraint }: Target, end: number, allowed: number): Promise<boolean> {
    const { contest, dice, targets } = this;
    const probing = dice.pick([0, 0, 0.5]);
    const narrowAtRandom = async (pool: readonly Slot[], limit: number): Promise<boolean> => {
      const open = pool.filter((slot) => !contest.isFixed(slot));
      const style = open.length > 0 && drawStyle(contest.domain(dice.pick(open)), dice);
      return style && this.narrow(open, style, probing, Math.min(end, contest.steps + limit));
    };
    let pool = slots;
    for (let tries = 0; tries < 6 && dice.chance(pool.length < 2 ? 0.7 : 0.3); tries++) pool = targets.widen(pool);
    if (pool.length > 4 && dice.chance(0.2)) pool = dice.shuffled(pool).slice(0, 2 + dice.below(3));
    if (dice.chance(0.06))
      return (
        (await narrowAtRandom(pool, dice.below(4))) ||
        this.search(Math.min(end, contest.steps + Math.min(400, allowed / 3)))
      );
    if (
      dice.chance(0.2) &&
      (await narrowAtRandom(dice.chance(0.5) ? targets.widen(pool) : contest.comparison.slots, 1 + dice.below(8)))
    )
      return true;
    const goal =
      constraint !== undefined && dice.chance(0.35) && targets.violation(constraint, (slot) => contest.domain(slot));
    const limit = 3 * pool.length + 18;
    if (goal) return this.narrow(slots, approaching(goal, dice.chance(0.4), dice), probing, contest.steps + limit);
    return (await narrowAtRandom(pool, limit)) || (dice.chance(0.5) && narrowAtRandom(pool, limit));
  }

  /**
   * Narrows the variables in turn. With probability `probing` a move is only looked at, and taken back. Often it
   * begins with many variables in each move, and takes fewer whenever the weak model fails. That reaches a tight spot of
   * a long constraint in a few steps.
   */
  private async narrow(
    slots: readonly Slot[],
    style: Style,
    probing: number,
    end: number,
    mostFailures: number = 8,
  ): Promise<boolean> {
    const { contest, dice } = this;
    const queue = dice.shuffled(slots);
    let stride = slots.length > FEW && dice.chance(0.65) ? Math.min(LONGEST_STRIDE, slots.length >> 1) : 1;
    if (stride > 1) end = Math.min(end, contest.steps + STRIDING_STEPS);
    for (let at = 0, failures = 0; at < queue.length && contest.steps < end && failures < mostFailures; ) {
      const from = at;
      const moves: Move[] = [];
      for (; at < queue.length && moves.length < stride; at++) {
        const before = contest.isFixed(queue[at]) ? undefined : contest.domain(queue[at]);
        const after = before && style(queue[at], before);
        if (after && !isEmpty(after) && !sameDomain(before, after)) moves.push([queue[at], after]);
      }
      if (moves.length === 0) break;
      await this.budget.pause();
      const outcome = contest.advance(moves);
      if (outcome === "dead" && moves.length > 1) {
        [at, stride] = [from, moves.length >> 1];
        continue;
      }
      if (outcome === "dead") failures++;
      else if (outcome) return true;
      else if (dice.chance(probing)) contest.retreat();
      for (const [slot] of moves) queue.push(slot);
    }
    return false;
  }

  /** Searches for solutions as a solver would: some differences show only when nearly everything is assigned. */
  private async search(end: number): Promise<boolean> {
    const { contest, dice } = this;
    const { weak, atWeak, slots } = contest.comparison;
    const annotated = searchVariables(weak.goal.search).flatMap((v) => atWeak.get(v) ?? []);
    const order = [...(dice.chance(0.7) ? annotated : dice.shuffled(annotated)), ...slots];
    const [bias, window] = [dice.pick(["least", "any", "any", "greatest"] as const), dice.pick([1, 24, 100])];
    const alternatives: (Atom<Slot> | undefined)[] = [];
    const domainOf = (slot: Slot): Domain => contest.domain(slot);
    for (let next: Atom<Slot> | undefined; contest.steps < end; ) {
      await this.budget.pause();
      const slot = next ? undefined : firstFail(order, (open) => contest.isFixed(open), domainOf, window);
      const atom: Atom<Slot> | undefined = slot ? branch(slot, domainOf(slot), bias, dice) : next;
      const outcome = atom && !entails(domainOf(atom[0]), negate(atom)) ? contest.advance([this.moveTo(atom)]) : "dead";
      if (outcome && outcome !== "dead") return true;
      next = atom && slot && negate(atom);
      if (outcome === undefined) {
        alternatives.push(next);
        next = undefined;
        continue;
      }
      while (!next && alternatives.length > 0) {
        contest.retreat();
        next = alternatives.pop();
      }
      if (!next) break;
    }
    return false;
  }
}
