import { InputError } from "../../model/errors.js";
import type { Constraint, Model } from "../../model/model.js";
import type { Oracle } from "../../model/oracle.js";
import { cached } from "../../model/partition.js";
import { EMBEDDED } from "./launch.js";
import { probeEach } from "./probe.js";
import { modesOf } from "./strength/gecode.js";
import type { Release } from "./strength/row.js";
import { modeOf } from "./strength/table.js";

/** An oracle that runs `solver`: `gecode` for the embedded Gecode, or the command or path of fzn-gecode. */
export function oracleOn(solver: string): Oracle {
  return {
    name: solver === EMBEDDED ? "embedded Gecode" : "fzn-gecode",
    async fixpoints(model, queries, budget) {
      // Gecode has no such propagator, and what our writer puts in its place says nothing of a user's run.
      if (model.constraints.some(({ predicate }) => predicate === "int_pow")) return undefined;
      try {
        return await probeEach(model, queries, solver, budget);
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
  // MiniZinc has no spelling of `val` that the embedded Gecode reads, but `inverse` is the same under `bounds`.
  if (modeOf({ predicate, mode, release: "6.2" }) !== mode) return { ...constraint, annotation: "bounds" };
  return annotation === undefined ? constraint : { ...constraint, annotation: undefined };
}

export function modelAs62(model: Model): Model {
  const constraints = model.constraints.map(annotatedAs62);
  return constraints.every((constraint, i) => constraint === model.constraints[i]) ? model : { ...model, constraints };
}

const older: WeakMap<Model, Model> = new WeakMap();

const ORACLES: Record<Release, Oracle> = {
  "6.2": {
    name: gecodeOracle.name,
    fixpoints: (model, queries, budget) =>
      gecodeOracle.fixpoints(
        cached(older, model, () => modelAs62(model)),
        queries,
        budget,
      ),
  },
  "6.4": gecodeOracle,
};

/**
 * The embedded Gecode stands for each release, so that a verdict does not depend on what is installed. For 6.2 it is
 * asked for that release's levels.
 */
export function oracleFor(releases: readonly Release[]): Oracle {
  if (releases.length === 1) return ORACLES[releases[0]];
  return { ...gecodeOracle, members: new Map(releases.map((release) => [`gecode-${release}`, ORACLES[release]])) };
}
