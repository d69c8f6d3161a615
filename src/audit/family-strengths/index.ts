import type { FamilyProof } from "../../kernel/families/index.js";
import { keyOf } from "../../model/families/polynomial.js";
import { termText } from "../../model/families/print.js";
import type { Term } from "../../model/families/term.js";
import type { Profile } from "../../model/strength.js";
import { itemCeiling } from "./ceiling.js";
import { familyFloor } from "./floors.js";
import { placeOf } from "./globals.js";

export { itemCeiling } from "./ceiling.js";
export { reorderingElsewhere } from "./elsewhere.js";
export { type FamilyFloor, familyFloor } from "./floors.js";
export { solverFaultNear } from "./solver-faults.js";

/**
 * The hypotheses of a proof for all data that the profile does not bear out, each as a sentence with no full stop.
 * With `solutionsOnly` the proof is taken to show only that the item is implied, for which it needs no ceiling.
 */
export function auditStrengths(
  { model, item, floors, requires }: FamilyProof,
  profile: Profile,
  solutionsOnly = false,
): string[] {
  const proved = new Set(requires.map(({ condition }) => keyOf(condition)));
  const unproved = (what: string, conditions: readonly Term[]): string[] =>
    conditions
      .filter((term) => !proved.has(keyOf(term)))
      .map((term) => `${what} needs \`${termText(term, model)}\`, which is not proved`);
  const ceiling = itemCeiling(model, item, solutionsOnly ? undefined : profile);
  const faults =
    "obstacle" in ceiling
      ? [`${item} has no ceiling: ${ceiling.obstacle}`]
      : unproved(`the ceiling of ${item}`, ceiling.requires);
  for (const { family, level } of floors) {
    const source = model.families[family];
    const known = source && familyFloor(model, source, profile);
    const what = `the floor of ${source ? placeOf(source) : `family ${family}`}`;
    if (known && (known.level === "domain" || known.level === level)) faults.push(...unproved(what, known.requires));
    else faults.push(`${what} is stated as \`${level}\`, which does not hold for all data under ${profile}`);
  }
  return faults;
}
