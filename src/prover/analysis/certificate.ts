import type { Certificate } from "../../kernel/certificate.js";
import { certify } from "../certify.js";
import type { Pruning } from "./pruning.js";

/** One certificate for the items that went, from a pruning in each scenario. `by` names the results that prove one. */
export function certifyRemovals(prunings: readonly Pruning[], by: (item: number) => readonly string[]): Certificate {
  const [{ variants, profile, original, model, removals, steps }] = prunings;
  return certify({
    profile,
    claim: "equivalent",
    before: variants.identified(original),
    after: variants.identified(model),
    removed: removals.map(({ item, steps }) => ({
      index: item,
      name: variants.source.items[item].name,
      by: by(item),
      steps,
    })),
    steps,
  });
}
