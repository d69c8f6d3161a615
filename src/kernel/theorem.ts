import { type Limits, Unfinished } from "../model/limits.js";
import { cached } from "../model/partition.js";
import { Decider } from "../smt/solver.js";
import { Conditions, type SideCondition } from "./conditions.js";
import { checkLemma } from "./lemma.js";
import type { Network } from "./network.js";
import { absorb, settle, substituteViews } from "./normalisation/channels.js";
import { copy, group, split } from "./normalisation/clusters.js";
import type { Normalisation, Rewrite } from "./normalisation/steps.js";
import { Workspace } from "./normalisation/workspace.js";
import { type Piece, pieceKey } from "./piece.js";
import type { Claim, Lemma, RuleSet, Step } from "./proof.js";
import { demand, placed } from "./rejection.js";
import { checkComplete } from "./rules.js";
import { type Observation, State } from "./state.js";

const SEAL: unique symbol = Symbol("made by the kernel");

/**
 * That on their named variables, `before` has the fixpoints and the solutions of `after`, or for `stronger`, fixpoints
 * at least as small. Only this file can make one: a copy of its fields is no theorem.
 */
export class Theorem<B extends Network = Network, A extends Network = Network> {
  readonly #sealed: true = true;

  constructor(
    seal: typeof SEAL,
    readonly before: B,
    readonly after: A,
    readonly claim: Claim,
  ) {
    if (seal !== SEAL) throw new TypeError("only the kernel makes theorems");
    Object.freeze(this);
  }

  static is(value: unknown): value is Theorem {
    return typeof value === "object" && value !== null && #sealed in value;
  }

  static reflexive<N extends Network>(network: N): Theorem<N, N> {
    return new Theorem(SEAL, network, network, "equivalent");
  }

  reversed(): Theorem<A, B> {
    demand(this.#sealed && this.claim === "equivalent", "theorem-symmetric");
    return new Theorem(SEAL, this.after, this.before, "equivalent");
  }

  followedBy<C extends Network>(next: Theorem<A, C>): Theorem<B, C> {
    demand(this.#sealed && next.#sealed && this.after === next.before, "theorem-compose");
    return new Theorem(SEAL, this.before, next.after, this.claim === "equivalent" ? next.claim : "stronger");
  }
}

/** The way from one normal form to another: the steps, and which variable at their end is which of the second. */
export interface Derivation {
  readonly steps: readonly Step[];
  readonly match: readonly (readonly [first: number, second: number])[];
  readonly claim: Claim;
}

function rewrite(work: Workspace, step: Rewrite): void {
  if (step.rule === "absorb") absorb(work, step);
  else if (step.rule === "split") split(work, step);
  else if (step.rule === "copy") copy(work, step);
  else if (step.rule === "group") group(work, step);
  else settle(work);
}

/** Checks each step in turn, and then the conditions that are left. */
async function checkEach<S>(
  steps: readonly S[],
  conditions: Conditions,
  check: (step: S, index: number) => void,
): Promise<void> {
  for (let index = 0; index < steps.length; index++) {
    conditions.place = { step: index + 1 };
    try {
      check(steps[index], index);
    } catch (error) {
      if (error instanceof RangeError)
        throw new Unfinished(`step ${index + 1} is too large or too deeply nested to check`);
      throw placed(error, conditions.place);
    }
    if (conditions.isFull) await conditions.discharge();
    if (index % 64 === 0) await conditions.budget.pause();
  }
  await conditions.discharge();
}

/** Makes theorems. Its methods throw `Rejected`, or `Unfinished` if they cannot tell. It proves each lemma once. */
export class Kernel {
  readonly z3: Decider = new Decider();
  readonly #proved: WeakSet<Lemma> = new WeakSet();
  readonly #completeness: WeakMap<RuleSet, Map<string, SideCondition>> = new WeakMap();

  /** `onScript` sees each side condition. */
  constructor(private readonly onScript?: (script: string) => void) {}

  async normalise<N extends Network<number>>(stated: N, proof: Normalisation, budget: Limits): Promise<Theorem<N>> {
    const work = new Workspace(stated, new Conditions(this.z3, budget, this.onScript));
    await checkEach(proof.steps, work.conditions, (step) => rewrite(work, step));
    return new Theorem(SEAL, stated, substituteViews(work, proof), "equivalent");
  }

  /** Checks a lemma ahead of the steps that use it. */
  async prove(lemma: Lemma, budget: Limits): Promise<void> {
    const conditions = new Conditions(this.z3, budget, this.onScript);
    await checkEach([lemma], conditions, () => checkLemma(lemma, conditions, this.#complete));
    this.#proved.add(lemma);
  }

  /** From two normalisations, and a derivation between their results, a theorem about the stated networks. */
  async derive<B extends Network, A extends Network>(
    from: Theorem<B>,
    { steps, match, claim }: Derivation,
    to: Theorem<A>,
    budget: Limits,
    observe?: (index: number, observation: Observation) => void,
  ): Promise<Theorem<B, A>> {
    const conditions = new Conditions(this.z3, budget, this.onScript);
    const state = new State(from.after, () => conditions.tick());
    const lemmas = new Set<Lemma>();
    await checkEach(steps, conditions, (step, index) => {
      if (!this.#proved.has(step.lemma) && !lemmas.has(step.lemma)) {
        lemmas.add(step.lemma);
        checkLemma(step.lemma, conditions, this.#complete);
      }
      const observation = state.take(step);
      observe?.(index, observation);
    });
    for (const lemma of lemmas) this.#proved.add(lemma);
    state.match(to.after, match, claim);
    return from.followedBy(new Theorem(SEAL, from.after, to.after, claim)).followedBy(to.reversed());
  }

  readonly #complete = (piece: Piece, set: RuleSet): SideCondition => {
    const known = cached(this.#completeness, set, () => new Map());
    return cached(known, pieceKey(piece), () => checkComplete(piece, set));
  };
}
