import type { Budget } from "../model/budget.js";
import type { Grounds, Justifier } from "./basis.js";
import { type Candidates, mayGo, type Standing } from "./candidates/index.js";
import type { Drop } from "./candidates/parts.js";
import { type Change, type Variant, withChanges } from "./change.js";
import { isFaster, LEAST_GAIN } from "./race/comparison.js";
import type { Race } from "./race/race.js";
import type { Duel, Track } from "./race/track.js";
import { type Appraisal, appraise, isLevel } from "./worth.js";

/** A challenger that is not ahead after one run has lost. */
const CHALLENGE: Duel = { runs: 3, patience: 1.3, isOpen: ({ speedup }) => speedup > Math.sqrt(LEAST_GAIN) };
const APPRAISAL: Omit<Duel, "runs"> = {
  patience: 4,
  measure: "solveSeconds",
  isOpen: (comparison) => !isLevel(comparison) && comparison.speedup > 1 / 2,
};

/** Changes the model step by step, keeping each step that beats the best so far, and finds what each part is worth. */
export class Climb {
  best: Variant = [];
  grounds: ReadonlyMap<Change, Grounds> = new Map();
  readonly appraisals: Map<Change, Appraisal> = new Map();
  readonly standings: Map<Drop, Standing>;
  raced = 0;
  untried = 0;
  private readonly tried: Set<string> = new Set();

  constructor(
    private readonly race: Race,
    private readonly tracks: readonly Track[],
    private readonly candidates: Candidates,
    private readonly justifier: Justifier,
    private readonly prunesNothing: (change: Change) => boolean,
  ) {
    this.standings = new Map(candidates.standings);
  }

  /** `phase` gives a share of the time that is left. The likeliest gains come first, in case it runs out. */
  async run(phase: (share: number) => Budget): Promise<void> {
    const { viewpoints, searches, globals, annotations, conjunctsOfRules } = this.candidates;
    const large = this.droppable(false);
    const redundant = large.filter((drop) => this.standings.get(drop) === "redundant");
    const alone = (changes: readonly Change[]): Change[][] => changes.map((change) => [change]);
    const bold = [[...redundant, ...viewpoints], redundant, ...alone(viewpoints)];
    await this.challengeEach([...bold, ...alone(searches)], phase(0.7));
    await this.appraiseAll(1, phase(0.7));

    const isSpare = (drop: Drop): boolean =>
      redundant.includes(drop) || ["idle", "costs"].includes(`${this.appraisals.get(drop)?.worth}`);
    const isPromising = (drop: Drop): boolean => (this.appraisals.get(drop)?.without?.speedup ?? 0) > LEAST_GAIN;
    const left = this.droppable(false);
    const singles = alone([...left.filter(isPromising), ...globals, ...annotations]);
    // An implied item that pays may stop paying once another item propagates more strongly.
    const paying = left.filter((drop) => !isSpare(drop));
    const trades = paying.length > 0 ? annotations.map((annotation) => [annotation, ...left]) : [];
    await this.challengeEach([left.filter(isSpare), ...singles, ...trades], phase(0.8));
    for (const drop of [...this.droppable(true), ...conjunctsOfRules]) await this.tryConjunct(drop, phase(0.8));
  }

  /** Runs the original without each part, up to this often. What is known least comes first. */
  async appraiseAll(runs: number, budget: Budget): Promise<void> {
    // A part that is not implied is never dropped, but the modeller who marked it still wants to know if it pays.
    const parts = [...this.standings.keys()].filter(
      (drop) => drop.part.extent !== "conjunct" && this.standings.get(drop) !== "inactive",
    );
    const [redundant, others] = [true, false].map((is) =>
      parts.filter((drop) => (this.standings.get(drop) === "redundant") === is),
    );
    for (const change of [...others, ...this.candidates.viewpoints, ...redundant]) {
      await this.appraise(change, runs, budget);
    }
  }

  private droppable(conjuncts: boolean): Drop[] {
    return [...this.standings.keys()].filter(
      (drop) => mayGo(this.standings.get(drop)) && (drop.part.extent === "conjunct") === conjuncts,
    );
  }

  private async challengeEach(steps: readonly (readonly Change[])[], budget: Budget): Promise<void> {
    for (const step of steps) await this.challenge(step, budget);
  }

  private async challenge(step: readonly Change[], budget: Budget): Promise<void> {
    const variant = withChanges(this.best, step);
    const key = variant && this.race.entrant(variant).text;
    if (!variant || !key || this.tried.has(key)) return;
    if (!this.canAfford(this.best, budget)) {
      this.untried++;
      return;
    }
    this.tried.add(key);
    this.raced++;
    const meeting = await this.race.meet(this.best, variant, this.tracks, CHALLENGE, budget);
    // Only a winner is worth the proof that its parts can go together.
    const grounds = isFaster(meeting?.comparison) && (await this.justifier.grounds(variant, budget));
    if (grounds) [this.best, this.grounds] = [variant, grounds];
  }

  private async appraise(change: Change, runs: number, budget: Budget): Promise<void> {
    const variant = withChanges([], [change]);
    if (!variant || !this.canAfford([], budget)) return;
    const drop = change as Drop;
    // The analysis has not asked whether a marked call within an item is implied.
    if (change.part?.extent === "call" && (await this.justifier.isRefuted(variant, budget))) {
      this.standings.set(drop, "not-implied");
    }
    const meeting = await this.race.meet([], variant, this.tracks, { ...APPRAISAL, runs }, budget);
    if (meeting) this.appraisals.set(change, appraise(meeting, this.prunesNothing(change)));
  }

  private async tryConjunct(drop: Drop, budget: Budget): Promise<void> {
    if (!withChanges(this.best, [drop]) || !this.canAfford([], budget)) return;
    if (!this.standings.has(drop)) {
      if (!(await this.justifier.isPlainlyImplied(drop, budget))) return;
      this.standings.set(drop, "implied");
    }
    await this.appraise(drop, 1, budget);
    if (this.appraisals.get(drop)?.worth !== "pays") await this.challenge([drop], budget);
  }

  /** Whether there is time for one run as long as those of this variant, on each instance. */
  private canAfford(variant: Variant, budget: Budget): boolean {
    const entrant = this.race.entrant(variant);
    return budget.secondsLeft > 1.2 * this.tracks.reduce((total, track) => total + track.cost(entrant), 0);
  }
}
