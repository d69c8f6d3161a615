import { channel } from "node:diagnostics_channel";
import { cite } from "../../audit/citations.js";
import type { Hypotheses } from "../../audit/hypotheses.js";
import type { Claim } from "../../kernel/proof.js";
import { Rejected } from "../../kernel/rejection.js";
import { Kernel, type Theorem } from "../../kernel/theorem.js";
import type { Budget } from "../../model/budget.js";
import { Unfinished } from "../../model/errors.js";
import type { Lemma, Step } from "../normal/cluster.js";
import type { NormalModel } from "../normal/normalise.js";
import type { ProofFailure } from "./failure.js";
import { numbered } from "./numbering.js";

/** A step that the kernel has accepted, with what a report says of it. */
export interface Proved extends Step {
  readonly theorems: readonly string[];
  /** Whether a permutation channel stands in for a premise (Theorem 10). */
  readonly permutation: boolean;
}

export interface Derived {
  /** About the two flat models. */
  readonly theorem: Theorem<Hypotheses, Hypotheses>;
  readonly steps: readonly Proved[];
}

/** A proof that the kernel refuses is a fault of the prover. Each is published here, and the tests fail on any. */
export const REJECTIONS = "propcert:rejected";

/** Takes the prover's steps to the kernel. Each normal form is checked once. */
export class Checker {
  readonly kernel: Kernel = new Kernel();
  private readonly normalisations: WeakMap<NormalModel, Theorem<Hypotheses>> = new WeakMap();

  async check(
    from: NormalModel,
    steps: readonly Step[],
    to: NormalModel,
    claim: Claim,
    budget: Budget,
  ): Promise<Derived | ProofFailure> {
    const derivation = numbered(from, steps, to, claim, budget);
    const proved: Proved[] = [];
    try {
      const [first, second] = [await this.normalisation(from, budget), await this.normalisation(to, budget)];
      const theorem = await this.kernel.derive(first, derivation, second, budget, (index, seen) => {
        const { action, lemma, ports, serves } = steps[index];
        proved.push({
          action,
          lemma,
          ports,
          serves,
          theorems: cite(derivation.steps[index], seen),
          permutation: seen.permutation,
        });
      });
      return { theorem, steps: proved };
    } catch (error) {
      if (!(error instanceof Rejected)) throw error;
      channel(REJECTIONS).publish(error.rejection);
      return {
        cause: "rejected",
        reason: `the kernel refused the proof (${error.rejection.guard}), which is a fault in propcert`,
      };
    }
  }

  /** Whether the kernel finds a guessed lemma true, with little work. A refusal is then no fault. */
  async accepts(lemma: Lemma, budget: Budget): Promise<boolean> {
    try {
      await this.kernel.prove(lemma, budget.allowing(0));
      return true;
    } catch (error) {
      if (!(error instanceof Rejected || error instanceof Unfinished)) throw error;
      budget.check();
      return false;
    }
  }

  private async normalisation(model: NormalModel, budget: Budget): Promise<Theorem<Hypotheses>> {
    const theorem =
      this.normalisations.get(model) ?? (await this.kernel.normalise(model.hypotheses, model.normalisation, budget));
    this.normalisations.set(model, theorem);
    return theorem;
  }
}
