import type { Solver } from "../solver.js";
import { disequalitiesOf } from "./strength/disequalities.js";
import { assess } from "./strength/gecode.js";
import { GECODE_LIMIT } from "./strength/linear.js";
import type { Release } from "./strength/row.js";

function gecode(releases: readonly Release[]): Solver {
  const release = releases.length === 1 ? releases[0] : undefined;
  return {
    name: release ? `Gecode ${release}` : "Gecode",
    release,
    members: [],
    integerLimit: GECODE_LIMIT,
    setsCarryCardinality: true,
    assess: (model, isModelled) => assess(model, releases, isModelled),
    impliedDisequalities: disequalitiesOf,
    oracle: async () => (await import("./oracle.js")).oracleFor(releases),
  };
}

export const GECODE_PROFILES: Record<"gecode" | `gecode-${Release}`, Solver> = {
  gecode: gecode(["6.2", "6.4"]),
  "gecode-6.2": gecode(["6.2"]),
  "gecode-6.4": gecode(["6.4"]),
};
