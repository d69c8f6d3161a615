import type { Constraint } from "../../model/model.js";
import type { Solver, SourceText } from "../solver.js";
import { withoutIdleViewpoints } from "./idle-viewpoints.js";
import { asksForDomain, DEBIAN_LIBRARY, OWN_LIBRARY, runsOnDebian } from "./libraries.js";
import { plainRunFault } from "./strength/faults.js";
import { assess } from "./strength/gecode.js";
import { GECODE_LIMIT } from "./strength/linear.js";
import { mayReorder, postedAlike } from "./strength/posted-alike.js";
import type { Release } from "./strength/row.js";
import { subsumedBy } from "./strength/subsumed.js";
import { betweenTurns, turnsIn } from "./strength/turns.js";

function weakerElsewhere(
  constraint: Constraint,
  source: SourceText | undefined,
  releases: readonly Release[],
): string | undefined {
  if (releases.includes("6.2")) {
    const isSplit = source && runsOnDebian(source) && asksForDomain(constraint);
    return isSplit
      ? "a domain consistent all_different. Debian's MiniZinc 2.6 posts it as pairs whatever its annotation. Check there with --minizinc"
      : undefined;
  }
  return /^(all_different_int|inverse_offsets)$/.test(constraint.predicate) && constraint.annotation === undefined
    ? "an all_different or inverse that the embedded Gecode makes domain consistent unasked. The program fzn-gecode does not. Annotate it :: domain_propagation"
    : undefined;
}

function gecode(releases: readonly Release[]): Solver {
  const release = releases.length === 1 ? releases[0] : undefined;
  return {
    name: release ? `Gecode ${release}` : "Gecode",
    release,
    members: release ? [] : releases.map((member) => `gecode-${member}` as const),
    integerLimit: GECODE_LIMIT,
    setsCarryCardinality: true,
    assess: (model, isModelled, budget) => assess(model, releases, isModelled, budget),
    subsumedBy,
    simplified: (model) => (release === "6.2" ? withoutIdleViewpoints(model) : model),
    plainRunFault: (constraint) => plainRunFault(constraint, releases),
    scheduling: { postedAlike, mayReorder: (a, b) => mayReorder(a, b, releases), turnsIn, betweenTurns },
    libraries: releases.includes("6.2") ? [OWN_LIBRARY, DEBIAN_LIBRARY] : [OWN_LIBRARY],
    weakerElsewhere: (constraint, source) => weakerElsewhere(constraint, source, releases),
    oracle: async () => (await import("./oracle.js")).oracleFor(releases),
  };
}

export const GECODE_PROFILES: Record<"gecode" | `gecode-${Release}`, Solver> = {
  gecode: gecode(["6.2", "6.4"]),
  "gecode-6.2": gecode(["6.2"]),
  "gecode-6.4": gecode(["6.4"]),
};
