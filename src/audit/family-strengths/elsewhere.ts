/**
 * fzn-gecode 6.2 sorts the constraints unstably before it posts them. So deleting an item can change the order even of
 * those that it is not connected with, and some of them notice.
 */
import type { FamilyModel } from "../../model/families/model.js";
import type { Profile } from "../../model/strength.js";
import { isMonotonic, placeOf } from "./globals.js";
import type { Finding } from "./merging.js";
import { chosenByDomains, divisions } from "./neighbours.js";
import { arraysIn, connectedWith } from "./shapes.js";
import { faultlessAround } from "./solver-faults.js";

const isDoubt = (finding: Finding): boolean => "obstacle" in finding || finding.requires.length > 0;

/** Why on some data Gecode may propagate a constraint otherwise without the item, although the two are not connected. */
export function reorderingElsewhere(model: FamilyModel, item: string, profile: Profile): string | undefined {
  if (profile === "ideal" || profile === "gecode-6.4") return undefined;
  const own = model.families.flatMap((family) => (family.item === item ? arraysIn(family.body) : []));
  const near = connectedWith(model, own);
  const isFar = (name: string): boolean => !near.has(name);
  const unread = model.outside.find((part) => part.mentions.some(isFar) && !isMonotonic(part));
  const sensitive = model.families.find(
    (family) =>
      arraysIn(family.body).some(isFar) && [...divisions(model, family), chosenByDomains(model, family)].some(isDoubt),
  );
  const far = model.variables.map(({ name }) => name).filter(isFar);
  const mayBeFaulty = faultlessAround(model, far).some(isDoubt);
  const culprit = unread ?? sensitive;
  if (!culprit && !mayBeFaulty) return undefined;
  const what = culprit ? placeOf(culprit) : "a constraint that it gets wrong";
  return `Gecode 6.2 may post ${what} in another order without it, and then prune otherwise`;
}
