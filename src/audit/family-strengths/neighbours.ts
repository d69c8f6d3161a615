/** Constraints that stay, and that Gecode may propagate otherwise once an item that they are connected with is gone. */
import { forall, le, lt } from "../../model/families/logic.js";
import type { Family, FamilyModel } from "../../model/families/model.js";
import { termText } from "../../model/families/print.js";
import { children, hasVariables, subterms, type Term } from "../../model/families/term.js";
import { isMonotonic, placeOf } from "./globals.js";
import type { Finding } from "./merging.js";
import {
  arraysIn,
  connectedWith,
  declarationOf,
  determines,
  endsOf,
  is,
  isCell,
  isFlag,
  isUnit,
  sidesOf,
} from "./shapes.js";
import { usesIn } from "./sharing.js";

/** Gecode's division depends on the order of events unless both operands are known not to be negative. */
export function divisions(model: FamilyModel, family: Family): Finding[] {
  return usesIn(family).flatMap(({ term, generators }): Finding[] => {
    if (!is(term, "div", "mod")) return [];
    const lows = term.args.map((arg) => {
      if (!hasVariables(arg)) return arg;
      return isCell(arg) ? endsOf(model, declarationOf(model, arg.name)?.domain ?? 0)?.[0] : undefined;
    });
    const open = lows.filter((low) => typeof low !== "number" || low < 0);
    if (open.every((low) => typeof low === "object"))
      return [{ requires: open.map((low) => forall(generators, le(0, low))) }];
    const what = `\`${termText(term, model)}\` in ${placeOf(family)}`;
    return [{ obstacle: `what Gecode prunes for ${what} depends on the order of events` }];
  });
}

/** Whether the term may get a stronger propagator if the domains are smaller when it is compiled or posted. */
function readsDomains(model: FamilyModel, term: Term, annotation: Family["annotation"]): boolean {
  if (!hasVariables(term)) return false;
  const open = children(term).filter(hasVariables);
  if (is(term, "times", "variable", "data")) return open.length > 1;
  if (!is(term, "eq")) return is(term, "abs", "min", "max", "least", "greatest", "div", "mod");
  const sides = sidesOf(term);
  const wide = sides.filter(({ leaf }) => !isFlag(leaf, model));
  const isLong = wide.some(({ generators }) => generators.length > 0);
  if (wide.length <= 1 && !isLong) return false;
  return annotation !== "domain" && (isLong || sides.length > 2 || !sides.every(isUnit));
}

/**
 * If an equation only gives a value to a variable of which nothing else sees more than the bounds, such as a cost, all its
 * propagators come to the same. That needs the variable not to be fixed, and these conditions say so.
 */
function asResult(model: FamilyModel, family: Family): Term[] | undefined {
  const { body, generators } = family;
  const isOnlyHere = (name: string): boolean =>
    arraysIn(body).filter((array) => array === name).length === 1 &&
    model.families.every((other) => other === family || !arraysIn(other.body).includes(name)) &&
    model.outside.every(({ mentions }) => !mentions.includes(name));
  const result = (is(body, "eq") ? body.args : [])
    .filter(isCell)
    .find(({ name, args }) => isOnlyHere(name) && determines(args, generators));
  if (!result) return undefined;
  const domain = declarationOf(model, result.name)?.domain;
  if (domain === undefined) return [];
  const ends = endsOf(model, domain);
  return ends && [forall(generators, lt(ends[0], ends[1]))];
}

export function chosenByDomains(model: FamilyModel, family: Family): Finding {
  const found = subterms(family.body).find((term) => readsDomains(model, term, family.annotation));
  const requires = found === undefined ? [] : asResult(model, family);
  const choice = `Gecode picks the propagator for ${placeOf(family)} by the domains that it finds`;
  return requires ? { requires } : { obstacle: `${choice}, which deleting the item may change` };
}

/** What the data must meet so that Gecode propagates the rest alike with and without the family, or why it may not. */
export function steadyNeighbours(model: FamilyModel, goal: Family): Finding[] {
  const arrays = connectedWith(model, arraysIn(goal.body));
  const isNear = (names: readonly string[]): boolean => names.some((name) => arrays.has(name));
  const unread = model.outside.find((part) => isNear(part.mentions) && !isMonotonic(part));
  if (unread) {
    const what = `${unread.construct} in ${placeOf(unread)}`;
    return [{ obstacle: `what Gecode prunes for ${what} may depend on the order of events` }];
  }
  const near = model.families.filter(({ item, body }) => item !== goal.item && isNear(arraysIn(body)));
  const objective = model.objective !== undefined && isNear(arraysIn(model.objective)) ? [model.objective] : [];
  return [
    ...near.flatMap((family) => [...divisions(model, family), chosenByDomains(model, family)]),
    ...objective.flatMap((term) => divisions(model, { generators: [], body: le(term, 0) })),
  ];
}
