import type { Atom } from "../../model/atom.js";
import type { Budget } from "../../model/budget.js";
import { Dice } from "../../model/dice.js";
import type { Oracle } from "../../model/oracle.js";
import { cached } from "../../model/partition.js";
import { reaches } from "../../model/strength.js";
import { descriptions, strengths } from "../../solvers/index.js";
import type { Witness } from "../verdict.js";
import { atHints, inDives, inEnumeration } from "./candidates.js";
import { borrowSides, type Comparison, type Start } from "./comparison.js";
import { confirmExactly, confirmInEngine, smallest } from "./confirm.js";
import { type Candidate, Contest } from "./contest.js";
import { aimless, type Effort, stepsPerChange, WEIGHED_ROUND } from "./effort.js";
import { Explorer } from "./explore.js";
import { isKnownExactly, type Reading } from "./reading.js";
import { type Question, questionAt, Referee } from "./referee.js";
import { Stability } from "./stable.js";
import { Targets } from "./targets.js";

export interface HuntOptions {
  readonly budget: Budget;
  /** Settles what the floors and ceilings leave open. */
  readonly oracle?: Oracle;
  /** Names of variables that are worth narrowing. */
  readonly focus?: readonly string[];
  /** Domains to try first. */
  readonly hints?: readonly (readonly Atom<string>[])[];
}

/** A witness on more variables than this is worth some work to replace. */
const READABLE: number = 8;
/** The propagations that go into shrinking each guess after the first. */
const BRIEF_SHRINK: number = 40;

/** From this round on, costly constraints are propagated in full under `ideal`, and a guess only dives. */
const LONG_ROUND: number = 3;

/** A candidate, with the smallest start that was found for it. */
interface Lead extends Candidate {
  readonly start: Start;
}

/** The search for a witness under one profile, a round at a time. If that is one release of several, the witness says so. */
export class Hunt {
  private readonly dice: Dice = new Dice();
  private readonly explorers: Map<Reading, Explorer> = new Map();
  private readonly targets: Targets;
  private readonly effort: Effort;
  private readonly referee: Referee | undefined;
  private readonly budget: Budget;
  /** The root comes first. */
  private readonly hints: readonly (readonly Atom<string>[])[];
  /** Where the floors and ceilings differ, but the engine could not show that the weak model keeps the difference. */
  private readonly unconfirmed: Question[] = [];

  constructor(
    readonly comparison: Comparison,
    effort: Effort,
    private readonly options: HuntOptions & { readonly isOneRelease: boolean },
  ) {
    const { oracle, budget, focus = [] } = options;
    this.budget = budget;
    this.hints = [[], ...(options.hints ?? [])];
    this.targets = new Targets(comparison, focus, this.dice);
    this.effort = this.targets.areNone ? aimless(effort) : effort;
    this.referee = oracle && comparison.profile !== "ideal" ? new Referee(comparison, oracle, budget) : undefined;
  }

  /** Looks for a place where what the strong model surely prunes exceeds all that the weak one may. */
  async searchWithinLimits(round: number): Promise<Witness | undefined> {
    const { dives, enumeration } = this.effort.rounds[round];
    if (dives === 0) return undefined;
    const cheap = this.explorer("cheap floor", "cheap ceiling");
    const spares = cheap.contest.strong.spared.length + cheap.contest.weak.spared.length > 0;
    const isExact = round >= LONG_ROUND && spares && this.comparison.profile === "ideal";
    const explorer = isExact ? this.explorer("floor", "ceiling") : cheap;
    const { contest } = explorer;
    contest.stepsPerChange = round >= WEIGHED_ROUND ? stepsPerChange(this.comparison.strong) : 0;
    const stability = new Stability(this.comparison, contest.weak, this.dice, this.budget);
    const sources = [
      atHints(explorer, round === 0 || (isExact && round === LONG_ROUND) ? this.hints : []),
      inDives(explorer, dives, 2),
      inEnumeration(explorer, enumeration),
    ];
    for (const source of sources) {
      for await (const candidate of source) {
        const lead = await this.readable(explorer, candidate);
        if (!lead) continue;
        const witness = await confirmInEngine(
          contest,
          stability,
          [lead.start, lead.fixpoint],
          this.effort.failures,
          this.budget,
        );
        if (witness) return this.labelled(await this.improve(witness));
        const isShrunk = this.targets.suspects.every((i) => reaches(contest.strong.strengths[i], "domain"));
        this.unconfirmed.push({ ...questionAt(contest, lead.start), isShrunk });
      }
    }
    return undefined;
  }

  /**
   * Reads both models about as the solver does, and has the solver itself try the places where they differ. `limits` is
   * the hunt that searched within this one's limits: what it left unconfirmed is asked too, and what it can confirm is not.
   */
  async askSolver(round: number, limits: Hunt): Promise<Witness | undefined> {
    const { referee } = this;
    const { guess, leads: mostLeads, blind } = this.effort.rounds[round];
    if (!referee?.isAvailable) return undefined;
    const questions = [...limits.unconfirmed];
    if (!this.isOpenToGuess()) return this.labelled(await referee.confirm(questions));
    // Only one guess is followed at a time, and its engines are as large as the models.
    for (const other of this.explorers.keys()) if (other !== guess && other.endsWith("guess")) this.forget(other);
    const explorer = this.explorer(guess);
    const { contest } = explorer;
    let leads = 0;
    for await (const candidate of this.guesses(explorer, round)) {
      const start = await smallest(contest, candidate, this.budget, leads === 0 ? undefined : BRIEF_SHRINK);
      const witness = start && leads === 0 ? limits.confirmWithinLimits(start) : undefined;
      if (witness) return witness;
      if (start) {
        questions.push({ ...questionAt(contest, start), isShrunk: leads === 0 });
        // What was shrunk to fit a guess may be too little for the solver.
        questions.push(questionAt(contest, candidate.decisions));
      }
      if (++leads >= mostLeads) break;
    }
    return this.labelled(await referee.confirm([...questions, ...(await this.blindQuestions(explorer, blind))]));
  }

  release(): void {
    for (const { contest } of this.explorers.values()) contest.release();
  }

  private labelled(witness: Witness | undefined): Witness | undefined {
    return witness && this.options.isOneRelease ? { ...witness, profile: this.comparison.profile } : witness;
  }

  private confirmWithinLimits(start: Start): Witness | undefined {
    const { contest } = this.explorer("cheap floor", "cheap ceiling");
    return this.labelled(
      confirmExactly(contest, new Stability(this.comparison, contest.weak, this.dice, this.budget), start),
    );
  }

  private async *guesses(explorer: Explorer, round: number): AsyncGenerator<Candidate> {
    const { guessDives, leads } = this.effort.rounds[round];
    explorer.contest.stepsPerChange = round >= WEIGHED_ROUND ? stepsPerChange(this.comparison.strong) : 0;
    yield* atHints(explorer, round < LONG_ROUND ? this.hints : []);
    yield* inDives(explorer, guessDives, leads);
    yield* inEnumeration(explorer, round < LONG_ROUND ? this.effort.rounds[0].enumeration : 0);
  }

  private forget(reading: Reading): void {
    this.explorers.get(reading)?.contest.release();
    this.explorers.delete(reading);
  }

  private explorer(strong: Reading, weak: Reading = strong): Explorer {
    const { comparison, budget } = this;
    return cached(this.explorers, strong, () => {
      const contest = new Contest(comparison, ...borrowSides(comparison, [strong, weak], budget));
      return new Explorer(contest, this.targets, this.dice, budget);
    });
  }

  /** Whether the solver may do something other than what the floors say. */
  private isOpenToGuess(): boolean {
    return (["strong", "weak"] as const).some((side) => this.inexactOn(side).size > 0);
  }

  private inexactOn(side: "strong" | "weak"): Set<number> {
    const { [side]: model, profile } = this.comparison;
    const known = descriptions(model, profile);
    return new Set(strengths(model, profile).flatMap((strength, i) => (isKnownExactly(strength, known[i]) ? [] : i)));
  }

  /** A low floor needs many variables narrowed before it prunes. The solver itself often needs only a few. */
  private async improve(witness: Witness): Promise<Witness> {
    const size = Object.keys(witness.domain).length;
    if (size <= READABLE || !this.referee?.isAvailable) return witness;
    const { strong, profile } = this.comparison;
    const [known, inexact] = [strengths(strong, profile), this.inexactOn("strong")];
    if (!this.targets.suspects.some((i) => inexact.has(i) && !reaches(known[i], "boundsR"))) return witness;
    const explorer = this.explorer("low guess");
    const candidate = await explorer.dive(this.effort.rounds[0].dives);
    const start = candidate && (await smallest(explorer.contest, candidate, this.budget));
    if (!start || start.size >= size) return witness;
    return (await this.referee.ask([questionAt(explorer.contest, start)]))[0]?.witness ?? witness;
  }

  /** Shrinking keeps to the variables that a dive chose, so a lead on many of them may be bettered by another. */
  private async readable(explorer: Explorer, first: Candidate): Promise<Lead | undefined> {
    const follow = async (candidate: Candidate | undefined): Promise<Lead | undefined> => {
      const start = candidate && (await smallest(explorer.contest, candidate, this.budget));
      return candidate && start && { ...candidate, start };
    };
    let best = await follow(first);
    for (let tries = 0; tries < 2 && first.aim && best && best.start.size > READABLE; tries++) {
      const other = await follow(await explorer.dive(this.effort.rounds[0].dives));
      if (other && other.start.size < best.start.size) best = other;
    }
    return best;
  }

  /** The solver may prune more for a suspect than any reading does. That is likeliest where its variables are tight. */
  private async blindQuestions(explorer: Explorer, count: number): Promise<Question[]> {
    const inexact = this.inexactOn("strong");
    const unread = this.targets.suspects.filter((i) => inexact.has(i));
    const questions: Question[] = [];
    for (let i = 0; i < count && unread.length > 0; i++) {
      const { slots } = this.targets.of(this.dice.pick(unread));
      const candidate = await explorer.wander(slots);
      if (candidate) questions.push(questionAt(explorer.contest, candidate.decisions, slots.slice(0, 30)));
    }
    return questions;
  }
}
