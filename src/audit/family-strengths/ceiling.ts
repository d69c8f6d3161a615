import type { Family, FamilyModel } from "../../model/families/model.js";
import { hasVariables, subterms, type Term } from "../../model/families/term.js";
import { cached } from "../../model/partition.js";
import type { Profile } from "../../model/strength.js";
import { hasWeakTests } from "./floors.js";
import { placeOf } from "./globals.js";
import { enablesNoMerge, type Finding, mergesNothing, unmerged } from "./merging.js";
import { steadyNeighbours } from "./neighbours.js";
import { arraysIn, atomOf, declarationOf, determines, is, isCell, isFlag, isUnit, sidesOf } from "./shapes.js";
import { enabledSharing, sharedSubexpression, usesIn } from "./sharing.js";
import { faultlessAround } from "./solver-faults.js";

/** Gecode's sets carry bounds on their cardinality, through which two constraints can prune more than `domain`. */
function cardinalityObstacle(model: FamilyModel, goal: Family): string | undefined {
  const isSet = (name: string): boolean => declarationOf(model, name)?.type === "set";
  const operations = ({ body }: Family): Term[] =>
    subterms(body).filter(
      (term) =>
        is(term, "card", "subset", "sameSet", "in", "union", "intersect", "diff", "symdiff") &&
        !atomOf(term) &&
        arraysIn(term).some(isSet),
    );
  if (operations(goal).length === 0) return undefined;
  const aware = model.families.filter((family) => operations(family).length > 0);
  const unread = model.outside.some(({ mentions }) => mentions.some(isSet));
  const isElementwise = aware.every(
    (family) => is(family.body, "subset", "sameSet") && !operations(family).some((term) => is(term, "card", "in")),
  );
  const cells = subterms(goal.body).filter((term) => isCell(term) && isSet(term.name));
  const isAlone =
    aware.length === 1 &&
    arraysIn(goal.body).filter(isSet).length === 1 &&
    cells.filter(isCell).every(({ args }) => determines(args, goal.generators));
  return !unread && (isElementwise || isAlone)
    ? undefined
    : "Gecode's sets carry bounds on their cardinality, through which it may prune more";
}

function gecodeObstacle(model: FamilyModel, goal: Family): string | undefined {
  if (goal.annotation === "count") return "Gecode gets `count` wrong on some data";
  if (subterms(goal.body).some((term) => is(term, "div", "mod") && hasVariables(term.args[1]))) {
    return "Gecode gets division by a variable wrong on some data";
  }
  if (hasWeakTests(model, arraysIn(goal.body)))
    return "an annotation weakens the tests of its variables, which it may share";
  // Gecode's reified general disequality prunes nothing if its flag comes late, and any constraint can change that order.
  const wakesLate = (term: Term): boolean => {
    if (!is(term, "eq", "ne")) return false;
    const sides = sidesOf(term);
    const isSpecial = sides.length <= 2 && sides.every((side) => isUnit(side) && side.generators.length === 0);
    return !isSpecial && !sides.every(({ leaf }) => !isCell(leaf) && isFlag(leaf, model));
  };
  const late = model.families.find((family) => usesIn(family).some(({ term, isRoot }) => !isRoot && wakesLate(term)));
  if (late) return `what Gecode prunes for a reified sum in ${placeOf(late)} depends on the order of events`;
  return cardinalityObstacle(model, goal);
}

function findings(model: FamilyModel, goal: Family, profile: Profile | undefined): Finding[] {
  const isChannel = subterms(goal.body).some((term) => is(term, "inverse", "intSetChannel", "linkSetToBooleans"));
  if (isChannel) return [{ obstacle: "libraries differ on what a global channel means for empty arrays" }];
  const asRead = { requires: goal.requires === undefined ? [] : [goal.requires] };
  if (profile === undefined) return [asRead];
  const obstacle = (profile === "ideal" ? undefined : gecodeObstacle(model, goal)) ?? sharedSubexpression(model, goal);
  if (obstacle) return [{ obstacle }];
  const beside =
    profile === "ideal" ? [] : [...steadyNeighbours(model, goal), ...faultlessAround(model, arraysIn(goal.body))];
  const sharing = enabledSharing(model, goal);
  return [
    asRead,
    unmerged(model, goal, profile),
    mergesNothing(model, goal, profile),
    ...beside,
    ...enablesNoMerge(model, goal, profile),
    ...(sharing ? [{ obstacle: sharing }] : []),
  ];
}

const findingsOfItems: WeakMap<FamilyModel, Map<string, Finding[]>> = new WeakMap();

/**
 * What the data must meet so that the item does no more than domain consistency on each of its constraints, or why it
 * may do more. With no profile only solutions count, and the item need only mean what it is read as.
 */
export function itemCeiling(model: FamilyModel, item: string, profile: Profile | undefined): Finding {
  if (model.reflection !== undefined) {
    return {
      obstacle: `the model reads domains with \`${model.reflection}\`, so deleting an item can change how the rest compiles`,
    };
  }
  const known = cached(findingsOfItems, model, () => new Map<string, Finding[]>());
  const all = cached(known, `${profile} ${item}`, () =>
    model.families.filter((family) => family.item === item).flatMap((family) => findings(model, family, profile)),
  );
  return (
    all.find((finding) => "obstacle" in finding) ?? {
      requires: all.flatMap((finding) => ("requires" in finding ? finding.requires : [])),
    }
  );
}
