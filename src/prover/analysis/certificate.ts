import { modelFingerprint } from "../../audit/flat.js";
import type { Certificate } from "../../audit/schema.js";
import type { FamilyTheorem } from "../../kernel/families/index.js";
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
 * Scenarios with the same flat models share a derivation. Items that the prunings started without have only a proof
 * for all data, and if no other item went there is no derivation.
 */
export function certifyRemovals(
  prunings: readonly Pruning[],
  by: (item: number) => readonly string[],
  { allData = [] }: { readonly allData?: readonly FamilyTheorem[] } = {},
): Certificate {
  const [{ variants, profile, removals, original }] = prunings;
  const leftOut = variants.leftOut(original);
  const order = allData.map(({ item, proof }) => proof.model.items.findIndex(({ name }) => name === item));
  const general = leftOut.toSorted((a, b) => order.indexOf(a) - order.indexOf(b)).map((item) => ({ item, steps: 0 }));
  const alike = groupBy(removals.length === 0 && general.length > 0 ? [] : prunings, (pruning) =>
    prunings.length > 1 ? modelFingerprint(pruning.original) + modelFingerprint(pruning.model) : "",
  );
  return certify({
    profile,
    claim: "equivalent",
    removed: [...general, ...removals].map(({ item, steps }) => ({
      index: item,
      name: variants.source.items[item].name,
      by: by(item),
      steps,
    })),
    allData,
    derivations: Array.from(alike.values(), (group) => ({
      scenarios: group.map((pruning) => pruning.variants.scenario),
      leftOut,
      route: routeOf(group[0]),
    })),
  });
}
