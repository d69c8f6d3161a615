import type { Budget } from "../model/budget.js";
import { Unfinished } from "../model/errors.js";
import { cached } from "../model/partition.js";
import type { NormalModel } from "../prover/normal/normalise.js";
import { Decider } from "../smt/solver.js";
import { sideConditions } from "./lemma.js";
import { type Piece, pieceKey } from "./piece.js";
import { type Claim, type Lemma, Rejected, type RuleSet, type SideCondition, type Step } from "./proof.js";
import { checkComplete } from "./rules.js";
import { type Crossing, State } from "./state.js";
import { theoremsOf } from "./theorems.js";

const checked: unique symbol = Symbol("checked");

/** A step that the kernel has accepted. Nothing else can make one. */
export interface Proved extends Step {
  readonly [checked]: true;
  readonly theorems: readonly string[];
  readonly crossing: Crossing;
}

const PENDING_CONDITIONS = 2000;

function atStep<T>(step: number, check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (error instanceof RangeError) throw new Unfinished(`step ${step} is too large or too deeply nested to check`);
    throw error instanceof Rejected ? new Rejected(error.message, step) : error;
  }
}

/** Checks derivations. It proves a lemma once, however many steps and derivations use it. */
export class Kernel {
  readonly #proved: WeakSet<Lemma> = new WeakSet();
  readonly #completeness: WeakMap<RuleSet, Map<string, SideCondition>> = new WeakMap();

  /** `onCondition` sees each side condition before Z3 does. */
  constructor(
    readonly z3: Decider = new Decider(),
    private readonly onCondition: (script: string) => void = () => {},
  ) {}

  /** Checks that the steps lead from one model to the other. Throws `Rejected`, or `Unfinished` if it cannot tell. */
  async check(
    from: NormalModel,
    steps: readonly Step[],
    to: NormalModel,
    claim: Claim,
    budget: Budget,
  ): Promise<Proved[]> {
    const state = new State(from);
    const lemmas = new Set<Lemma>();
    const pending = new Map<string, [failure: string, step: number]>();
    const discharge = async (): Promise<void> => {
      const answers = await this.z3.decide([...pending.keys()], budget);
      if (answers.includes("sat")) throw new Rejected(...[...pending.values()][answers.indexOf("sat")]);
      if (answers.some((answer) => answer !== "unsat")) throw new Unfinished("Z3 could not decide a side condition");
      pending.clear();
    };
    const taken: Proved[] = [];
    for (const step of steps) {
      const number = taken.length + 1;
      if (!this.#proved.has(step.lemma) && !lemmas.has(step.lemma)) {
        lemmas.add(step.lemma);
        const conditions = atStep(number, () =>
          sideConditions(step.lemma, budget, (piece, set) => this.#complete(piece, set)),
        );
        for (const { script, failure } of conditions) {
          this.onCondition(script);
          if (!pending.has(script)) pending.set(script, [failure, number]);
        }
      }
      const crossing = atStep(number, () => state.take(step));
      taken.push({ ...step, crossing, theorems: theoremsOf(step, crossing, state), [checked]: true });
      if (pending.size > PENDING_CONDITIONS) await discharge();
      await budget.pause();
    }
    await discharge();
    for (const lemma of lemmas) this.#proved.add(lemma);
    state.reach(to, claim);
    return taken;
  }

  #complete(piece: Piece, set: RuleSet): SideCondition {
    const known = cached(this.#completeness, set, () => new Map());
    return cached(known, pieceKey(piece), () => checkComplete(piece, set));
  }
}
