import type { Certificate } from "../audit/schema.js";
import type { Claim } from "../kernel/proof.js";
import type { Budget } from "../model/budget.js";
import { compared } from "../model/compared.js";
import { Unfinished } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Oracle } from "../model/oracle.js";
import type { Profile } from "../model/strength.js";
import { obstacleToDeletion } from "../solvers/obstacles.js";
import { certify } from "./certificate/certify.js";
import { withStableIds } from "./naming.js";
import { normalise } from "./normal/normalise.js";
import { isFailure, type ProofFailure } from "./steps/failure.js";
import { Prover } from "./steps/prover.js";
import { derive } from "./steps/transition.js";
import type { Witness } from "./verdict.js";
import { failsAtRoot, findWitness } from "./witness/index.js";

export interface Comparison {
  readonly relation: "equivalent" | "first-stronger" | "second-stronger" | "incomparable" | "unknown";
  readonly reason?: string;
  /** That the two are equivalent, or that one of them, its `before`, prunes at least what the other does. */
  readonly certificate?: Certificate;
  readonly firstPrunesMore?: Witness;
  readonly secondPrunesMore?: Witness;
}

interface CompareOptions {
  readonly profile: Profile;
  readonly budget: Budget;
  readonly oracle?: Oracle;
}

/** Which of two models propagates more, on the variables that both declare. */
export async function compareModels(
  a: Model,
  b: Model,
  { profile, budget, oracle }: CompareOptions,
): Promise<Comparison> {
  const failing = [a, b].map((model) => failsAtRoot(model, profile));
  if (failing.includes(true)) {
    const which = failing[0] && failing[1] ? "both models fail" : `the ${failing[0] ? "first" : "second"} model fails`;
    return { relation: "unknown", reason: `${which} before any search` };
  }
  const models = compared(a, b).map((model) => withStableIds(model));
  if (models[0].variables.every(({ names }) => names.length === 0)) {
    return { relation: "unknown", reason: "the two models have no variable in common" };
  }
  const prover = new Prover();
  let reason = "no proof and no witness was found";
  const within = async <T>(share: number, work: (part: Budget) => Promise<T>): Promise<T | undefined> => {
    try {
      return await work(budget.slice(budget.secondsLeft * share));
    } catch (error) {
      if (!(error instanceof Unfinished)) throw error;
      reason = error.message;
      return undefined;
    }
  };
  const prove = (first: number, claim: Claim): Promise<Certificate | ProofFailure | undefined> =>
    within(0.6, async (part) => {
      const [from, to] = [models[first], models[1 - first]].map((model) => normalise(model, profile));
      const outcome = await derive(from, to, claim, prover, part);
      if (isFailure(outcome)) {
        if (outcome.cause !== "prunes") reason = outcome.reason;
        return outcome;
      }
      if (obstacleToDeletion(models[first], models[1 - first], profile, false)) {
        reason =
          "where they differ, they are connected with a propagator that is faulty or depends on the order of events";
        return { cause: "strength", reason };
      }
      const derivations = [{ scenarios: [{}], route: { from, steps: outcome.steps, to } }];
      return certify({ profile, claim: outcome.theorem.claim, removed: [], derivations });
    });
  const look = (first: number, effort: "quick" | "thorough", failure?: ProofFailure): Promise<Witness | undefined> =>
    within(effort === "quick" ? 0.2 : 0.6, (part) =>
      findWitness(models[first], models[1 - first], {
        profile,
        budget: part,
        effort,
        oracle,
        hints: failure?.hint && [failure.hint],
      }),
    );

  const witnesses = [await look(0, "quick"), await look(1, "quick")];
  const equivalence = witnesses.some(Boolean) ? undefined : await prove(0, "equivalent");
  if (equivalence && !isFailure(equivalence)) return { relation: "equivalent", certificate: equivalence };
  const certificates: (Certificate | undefined)[] = [];
  for (const first of [0, 1]) {
    if (witnesses[1 - first]) continue;
    const outcome = await prove(first, "stronger");
    if (outcome && !isFailure(outcome)) certificates[first] = outcome;
    else witnesses[1 - first] = await look(1 - first, "thorough", outcome);
  }
  const [firstPrunesMore, secondPrunesMore] = witnesses;
  const evidence = { certificate: certificates[0] ?? certificates[1], firstPrunesMore, secondPrunesMore };
  if (firstPrunesMore && secondPrunesMore) return { relation: "incomparable", ...evidence };
  if (firstPrunesMore && certificates[0]) return { relation: "first-stronger", ...evidence };
  if (secondPrunesMore && certificates[1]) return { relation: "second-stronger", ...evidence };
  return { relation: "unknown", reason, ...evidence };
}
