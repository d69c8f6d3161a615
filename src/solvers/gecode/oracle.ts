import type { Domain } from "../../model/domain.js";
import { InputError } from "../../model/errors.js";
import type { Constraint, Model } from "../../model/model.js";
import type { Oracle } from "../../model/oracle.js";
import { cached } from "../../model/partition.js";
import { EMBEDDED } from "./launch.js";
import { probe } from "./probe.js";
import { modesOf } from "./strength/gecode.js";
import type { Release } from "./strength/row.js";
import { modeOf } from "./strength/table.js";

/** An oracle that runs `solver`: `gecode` for the embedded Gecode, or the command or path of fzn-gecode. */
export function oracleOn(solver: string): Oracle {
  return {
    name: solver === EMBEDDED ? "embedded Gecode" : "fzn-gecode",
    async fixpoint(model, start, watch, budget) {
      // Gecode has no such propagator, and what our writer puts in its place says nothing of a user's run.
      if (model.constraints.some(({ predicate }) => predicate === "int_pow")) return undefined;
      try {
        return (await probe(model, [{ narrow: start, watch }], solver, budget))?.[0];
      } catch (error) {
        if (error instanceof InputError) return undefined;
        throw error;
      }
    },
  };
}

export const gecodeOracle: Oracle = oracleOn(EMBEDDED);

/** The constraint with the level that 6.2 would choose for it spelt out. */
function annotatedAs62(constraint: Constraint): Constraint {
  const { predicate, annotation } = constraint;
  const [mode] = modesOf(annotation, "6.2");
  if (mode !== "default") return constraint;
  if (predicate === "all_different_int" || predicate === "inverse_offsets") {
    return { ...constraint, annotation: modeOf({ predicate, mode, release: "6.2" }) };
  }
  return annotation === undefined ? constraint : { ...constraint, annotation: undefined };
}

function modelAs62(model: Model): Model {
  const constraints = model.constraints.map(annotatedAs62);
  return constraints.every((constraint, i) => constraint === model.constraints[i]) ? model : { ...model, constraints };
}

/**
 * The embedded Gecode stands for each release, so that a verdict does not depend on what is installed. For 6.2 it is
 * asked for that release's levels. A model that the releases post alike is run once for both.
 */
export function oracleFor(releases: readonly Release[]): Oracle {
  const older = new WeakMap<Model, Model>();
  const latest = new WeakMap<Model, { question: string; answer: Map<number, Domain> | "fails" }>();
  const asRelease = (release: Release, next?: Oracle): Oracle => ({
    name: gecodeOracle.name,
    next,
    async fixpoint(given, start, watch, budget) {
      const model = release === "6.2" ? cached(older, given, () => modelAs62(given)) : given;
      const question = JSON.stringify([[...start], watch]);
      const known = latest.get(model);
      if (known?.question === question) return known.answer;
      const answer = await gecodeOracle.fixpoint(model, start, watch, budget);
      if (answer) latest.set(model, { question, answer });
      return answer;
    },
  });
  const [first, second] = releases;
  return asRelease(first, second && asRelease(second));
}
