/** Checks the derivations of a certificate. */

import type { Domain } from "../../model/domain.js";
import type { Limits } from "../../model/limits.js";
import type { Cluster, Network, Propagator, Shape } from "../network.js";
import type { Rewrite } from "../normalisation/steps.js";
import type { Argument, Claim, Lemma, Proof, Step } from "../proof.js";
import { placed } from "../rejection.js";
import type { Observation } from "../state.js";
import type { Kernel, Theorem } from "../theorem.js";
import { entry, readExpression } from "./expressions.js";
import type { WrittenDerivation, WrittenNetwork, WrittenTables } from "./schema.js";

export type Observer = (step: Step, observation: Observation) => void;

/** The tables of a certificate, with each index replaced by the entry that it names. */
export class Tables {
  readonly propagators: readonly Propagator[];
  readonly lemmas: readonly Lemma[];
  private readonly shapes: readonly Shape[];

  constructor(private readonly written: WrittenTables) {
    this.propagators = written.propagators.map(({ meaning, floor, ceiling }) => ({
      meaning: meaning && readExpression(meaning),
      floor,
      ceiling,
    }));
    this.shapes = written.shapes.map(({ ports, locals, parts }) => ({
      ports,
      locals: locals.map(this.domain),
      parts: parts.map(({ propagator, scope }) => ({
        propagator: entry(this.propagators, propagator, "propagator"),
        scope,
      })),
    }));
    this.lemmas = written.lemmas.map(({ variables, goal, hidden, premises, links, proof }) => ({
      variables: variables.map(this.domain),
      goal: goal.map(this.cluster),
      hidden,
      premises: premises.map(this.cluster),
      links,
      proof: this.proof(proof),
    }));
  }

  readonly domain = (index: number): Domain => entry(this.written.domains, index, "domain");

  /** Throws `Rejected` or `Unfinished`. */
  async check(
    written: WrittenDerivation,
    claim: Claim,
    kernel: Kernel,
    budget: Limits,
    observe?: Observer,
  ): Promise<Theorem<Network<number>, Network<number>>> {
    const normalise = async (side: "before" | "after"): Promise<Theorem<Network<number>>> => {
      const { variables, constraints, normalisation } = written[side];
      const stated = {
        variables: variables.map(({ name, domain }) => ({ name, domain: this.domain(domain) })),
        constraints: constraints.map(this.cluster),
      };
      const proof = { ...normalisation, steps: normalisation.steps.map((step) => this.rewrite(step)) };
      return kernel.normalise(stated, proof, budget).catch((error: unknown) => {
        throw placed(error, { normalising: side });
      });
    };
    const [from, to] = [await normalise("before"), await normalise("after")];
    const steps = written.steps.map((step) => ({ ...step, lemma: entry(this.lemmas, step.lemma, "lemma") }));
    const derivation = { steps, match: written.match, claim };
    return kernel.derive(from, derivation, to, budget, (index, seen) => observe?.(steps[index], seen));
  }

  private readonly cluster = ({ shape, ports }: Cluster<number, number>): Cluster<number> => ({
    shape: entry(this.shapes, shape, "shape"),
    ports,
  });

  private proof(proof: WrittenTables["lemmas"][number]["proof"]): Proof {
    if (proof.kind === "same") return proof;
    if (proof.kind === "root") return { ...proof, reaches: proof.reaches.map(([v, index]) => [v, this.domain(index)]) };
    const resolve = (argument: (typeof proof.arguments)[number]): Argument =>
      argument.kind === "rules"
        ? { ...argument, set: entry(this.written.ruleSets, argument.set, "rule set") }
        : argument;
    return { kind: "pieces", arguments: proof.arguments.map(resolve) };
  }

  private rewrite(step: WrittenNetwork["normalisation"]["steps"][number]): Rewrite {
    if (step.rule === "absorb") return { ...step, domains: step.domains.map(([v, index]) => [v, this.domain(index)]) };
    return "shape" in step ? { ...step, shape: entry(this.shapes, step.shape, "shape") } : step;
  }
}
