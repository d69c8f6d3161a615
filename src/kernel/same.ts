import { isWithin } from "../model/domain.js";
import { cached } from "../model/partition.js";
import type { DerivedDomains } from "./chain.js";
import type { LemmaLayout } from "./layout.js";
import { covers } from "./meaning.js";
import { demand } from "./rejection.js";

/** The goal is a copy of some of the premises, so a closed domain of theirs serves it too. Nothing is left to Z3. */
export function checkSame(layout: LemmaLayout, known: DerivedDomains, image: readonly number[]): void {
  demand(image.length === layout.goal.length, "same-image");
  const isFlag = (v: number): boolean => layout.domains[v].type === "bool";
  const isLinked = (a: number, b: number): boolean =>
    isFlag(a) && isFlag(b) && layout.links.joins([a, "=", 1], [b, "=", 1]);
  const inner = new Map<number, number>();
  for (const [i, premise] of image.entries()) {
    const [copy, part] = [layout.premise(premise), layout.goal[i]];
    demand(covers(copy, part), "same-covers");
    for (const [place, v] of part.scope.entries()) {
      const target = copy.scope[place];
      if (layout.isInner(v)) {
        demand(cached(inner, v, () => target) === target, "same-inner");
        demand(known.failed || isWithin(known.domains[target], layout.domains[v]), "same-inner-domain");
      } else demand(v === target || isLinked(v, target), "same-port");
    }
  }
}
