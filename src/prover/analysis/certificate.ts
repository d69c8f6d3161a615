import { modelFingerprint } from "../../audit/flat.js";
import type { Certificate } from "../../audit/schema.js";
import { groupBy } from "../../model/partition.js";
import { certify, type Route } from "../certificate/certify.js";
import type { Pruning } from "./pruning.js";

function routeOf(pruning: Pruning): Route {
  const { original, steps, theorem } = pruning;
  return theorem
    ? { from: pruning.version(original).normal, steps, to: pruning.version().normal }
    : { unchanged: original };
}

/**
 * One certificate for the items that went, from a pruning in each scenario. `by` names the results that prove one.
 * Scenarios with the same flat models share a derivation.
 */
export function certifyRemovals(prunings: readonly Pruning[], by: (item: number) => readonly string[]): Certificate {
  const [{ variants, profile, removals }] = prunings;
  const alike = groupBy(prunings, ({ original, model }) =>
    prunings.length > 1 ? modelFingerprint(original) + modelFingerprint(model) : "",
  );
  return certify({
    profile,
    claim: "equivalent",
    removed: removals.map(({ item, steps }) => ({
      index: item,
      name: variants.source.items[item].name,
      by: by(item),
      steps,
    })),
    derivations: Array.from(alike.values(), (group) => ({
      scenarios: group.map((pruning) => pruning.variants.scenario),
      leftOut: group[0].variants.leftOut(group[0].original),
      route: routeOf(group[0]),
    })),
  });
}
