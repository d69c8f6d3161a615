import { type Atom, fits } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { Dice } from "../../model/dice.js";
import type { Model } from "../../model/model.js";
import type { Oracle } from "../../model/oracle.js";
import { cached } from "../../model/partition.js";
import { type Profile, reaches } from "../../model/strength.js";
import { differingAmongMembers, solverOf } from "../../solvers/index.js";
import type { Witness } from "../verdict.js";
import { borrowSides, type Comparison, compare, type Slot, type Start } from "./comparison.js";
import { confirmByAnchor, confirmExactly, findAnchor, smallest } from "./confirm.js";
import { type Candidate, Contest } from "./contest.js";
import { type Effort, type EffortLevel, effortOn } from "./effort.js";
import { Explorer } from "./explore.js";
import type { Reading } from "./reading.js";
import { Referee } from "./referee.js";
import { Stability } from "./stable.js";
import { Targets } from "./targets.js";

export interface WitnessOptions {
  readonly profile: Profile;
  readonly budget: Budget;
  readonly effort: EffortLevel;
  /** Settles what the floors and ceilings leave open. */
  readonly oracle?: Oracle;
  /** Names of variables that are worth narrowing. */
  readonly focus?: readonly string[];
  /** Domains to try first. */
  readonly hints?: readonly (readonly Atom<string>[])[];
}

/** A witness on more variables than this is worth some work to replace. */
const READABLE: number = 8;

/** A candidate, with the smallest start that was found for it. */
interface Lead extends Candidate {
  readonly start: Start;
}

/** A way to read the two models, and to confirm what is found under it. */
interface Pass {
  readonly explorer: Explorer;
  readonly confirm: (lead: Lead) => Promise<Witness | undefined>;
}

class Hunt {
  private readonly dice: Dice = new Dice();
  private readonly contests: Contest[] = [];
  private readonly targets: Targets;
  private readonly referee: Referee | undefined;
  private readonly effort: Effort;
  private readonly budget: Budget;
  private readonly guesses: Map<Reading, Pass> = new Map();

  constructor(
    private readonly comparison: Comparison,
    private readonly options: WitnessOptions,
  ) {
    const { oracle, profile, budget, effort, focus = [] } = options;
    this.budget = budget;
    this.effort = effortOn(comparison.strong, effort);
    this.targets = new Targets(comparison, focus, this.dice);
    this.referee =
      oracle && profile !== "ideal" ? new Referee(comparison, oracle, this.effort.questions, budget) : undefined;
  }

  /** Each round gives every pass more steps, so that a short budget still reaches them all. */
  async run(): Promise<Witness | undefined> {
    const cheap = this.surePass("cheap floor", "cheap ceiling");
    let sure = cheap;
    for (const [round, { dives, enumeration }] of this.effort.rounds.entries()) {
      const { strong, weak } = cheap.explorer.contest;
      const exact = round === 2 && this.comparison.profile === "ideal" && strong.spared.length + weak.spared.length > 0;
      if (exact) sure = this.surePass("floor", "ceiling");
      const found =
        ((round === 0 || exact) && (await this.tryHints(sure))) ||
        (await this.tryDives(sure, dives)) ||
        (await this.tryEnumeration(sure, enumeration));
      if (found) return this.improve(found);
      const guess = this.guessPass(round % 2 === 0 ? "low guess" : "high guess");
      const guessed =
        guess &&
        ((round < 2 && (await this.tryHints(guess))) ||
          (await this.tryDives(guess, dives)) ||
          (await this.tryEnumeration(guess, round < 2 ? this.effort.rounds[0].enumeration : 0)) ||
          (await this.tryBlindly(guess)));
      if (guessed) return guessed;
    }
    return undefined;
  }

  release(): void {
    for (const contest of this.contests) contest.release();
  }

  private explorer(strong: Reading, weak: Reading): Explorer {
    const { comparison } = this;
    const contest = new Contest(comparison, ...borrowSides(comparison, [strong, weak], this.budget));
    this.contests.push(contest);
    return new Explorer(contest, this.targets, this.dice, this.budget);
  }

  private surePass(strong: Reading, weak: Reading): Pass {
    const explorer = this.explorer(strong, weak);
    const { contest } = explorer;
    const stability = new Stability(this.comparison, contest.weak, this.dice, this.budget);
    const confirm = async ({ start, fixpoint }: Lead): Promise<Witness | undefined> => {
      const exact = confirmExactly(contest, stability, start);
      if (exact) return exact;
      for (const from of [start, fixpoint]) {
        await this.budget.pause();
        const anchor = findAnchor(contest, stability, from, this.effort.failures);
        if (anchor) return confirmByAnchor(contest, stability, from, anchor, this.budget);
      }
      return this.guessPass()?.explorer.contest.differsFrom(start) ? this.referee?.confirm(contest, start) : undefined;
    };
    return { explorer, confirm };
  }

  private guessPass(reading: Reading = "low guess"): Pass | undefined {
    const { referee } = this;
    if (!referee?.isAvailable || (this.guesses.size === 0 && !this.isOpenToGuess())) return undefined;
    return cached(this.guesses, reading, () => {
      const explorer = this.explorer(reading, reading);
      const { contest } = explorer;
      const confirm = async ({ start, decisions }: Lead): Promise<Witness | undefined> =>
        (await referee.confirm(contest, start)) ?? referee.confirmAndShrink(contest, decisions);
      return { explorer, confirm };
    });
  }

  /** A low floor needs many variables narrowed before it prunes. The solver itself often needs only a few. */
  private async improve(witness: Witness): Promise<Witness> {
    const size = Object.keys(witness.domain).length;
    const isLow = (i: number): boolean => !reaches(this.contests[0].strong.strengths[i], "boundsR");
    if (size <= READABLE || !this.targets.suspects.some(isLow)) return witness;
    const guess = this.guessPass();
    const lead = guess && (await this.dive(guess.explorer, this.effort.rounds[0].dives));
    if (!guess || !lead || lead.start.size >= size) return witness;
    return (await this.referee?.confirm(guess.explorer.contest, lead.start)) ?? witness;
  }

  /** Whether the solver may do something other than what the floors say. */
  private isOpenToGuess(): boolean {
    const [{ strong, weak }] = this.contests;
    return [strong, weak].some(({ strengths }) =>
      strengths.some((known) => known.ceiling === "none" || !reaches(known, known.ceiling)),
    );
  }

  private async follow({ contest }: Explorer, candidate: Candidate | undefined): Promise<Lead | undefined> {
    const start = candidate && (await smallest(contest, candidate, this.budget));
    return candidate && start && { ...candidate, start };
  }

  /** Shrinking keeps to the variables that a dive chose, so a lead on many of them may be bettered by another. */
  private async dive(explorer: Explorer, steps: number): Promise<Lead | undefined> {
    let best = await this.follow(explorer, await explorer.dive(steps));
    for (let tries = 0; tries < 2 && best && best.start.size > READABLE; tries++) {
      const other = await this.follow(explorer, await explorer.dive(this.effort.rounds[0].dives));
      if (other && other.start.size < best.start.size) best = other;
    }
    return best;
  }

  /** Tries the root, and then each hint that is about variables of both models. */
  private async tryHints({ explorer, confirm }: Pass): Promise<Witness | undefined> {
    const { byName, weak } = this.comparison;
    for (const hint of [[], ...(this.options.hints ?? [])]) {
      await this.budget.pause();
      const atoms = hint.flatMap(([name, relation, value]): Atom<Slot>[] => {
        const slot = byName.get(name);
        return slot && fits(weak.variables[slot.weak].domain, [name, relation, value]) ? [[slot, relation, value]] : [];
      });
      const lead = await this.follow(explorer, explorer.at(atoms));
      const witness = lead && (await confirm(lead));
      if (witness) return witness;
    }
    return undefined;
  }

  private async tryDives({ explorer, confirm }: Pass, steps: number): Promise<Witness | undefined> {
    const end = explorer.contest.steps + steps;
    for (let tries = 0; tries < 2; tries++) {
      const lead = await this.dive(explorer, end - explorer.contest.steps);
      const witness = lead && (await confirm(lead));
      if (!lead || witness) return witness;
    }
    return undefined;
  }

  /** A tiny model is taken whole. Otherwise, by monotonicity, a difference shows on the variables of one constraint. */
  private async tryEnumeration({ explorer, confirm }: Pass, steps: number): Promise<Witness | undefined> {
    const { contest } = explorer;
    const end = contest.steps + steps;
    const { slots: all } = this.comparison;
    for (const { slots } of steps > 0 ? [{ slots: all }, ...this.targets.all()] : []) {
      if (contest.steps >= end) break;
      const lead = await this.follow(explorer, await explorer.enumerate(slots, (end - contest.steps) / 2));
      const witness = lead && (await confirm(lead));
      if (witness) return witness;
    }
    return undefined;
  }

  /** Where the engine cannot read a suspect at all, assigns some of its variables and lets the solver say. */
  private async tryBlindly({ explorer }: Pass): Promise<Witness | undefined> {
    const { contest } = explorer;
    const unread = this.targets.suspects.filter((i) => contest.strong.strengths[i].floor.length === 0);
    for (const share of unread.length > 0 ? [0.3, 1] : []) {
      const { slots } = this.targets.of(this.dice.pick(unread));
      const candidate = await explorer.wander(slots, share);
      const witness =
        candidate && (await this.referee?.confirmAndShrink(contest, candidate.decisions, slots.slice(0, 30)));
      if (witness) return witness;
    }
    return undefined;
  }
}

async function hunt(strong: Model, weak: Model, options: WitnessOptions): Promise<Witness | undefined> {
  await options.budget.pause();
  const search = new Hunt(compare(strong, weak, options.profile), options);
  try {
    return await search.run();
  } finally {
    search.release();
  }
}

/**
 * A domain on the declared variables, matched by name, from which `strong` prunes something that `weak` keeps.
 * Undefined if the search ends without one. The work is counted, so the result depends on the arguments alone: the
 * budget can only end the search, by throwing `OutOfTime`.
 */
export async function findWitness(strong: Model, weak: Model, options: WitnessOptions): Promise<Witness | undefined> {
  const { profile, oracle } = options;
  // Floors and ceilings lie closer together on one release than on all, and replaying costs far less than asking.
  if (oracle && [strong, weak].some((model) => differingAmongMembers(model, profile).length > 0)) {
    for (const one of [profile, ...solverOf(profile).members]) {
      const found = await hunt(strong, weak, { ...options, profile: one, effort: "quick", oracle: undefined });
      if (found) return one === profile ? found : { ...found, profile: one };
    }
  }
  return hunt(strong, weak, options);
}
