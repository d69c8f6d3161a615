import { meaning } from "../../catalogue/index.js";
import type { Inference } from "../../kernel/proof.js";
import type { Atom } from "../../model/atom.js";
import { type Domain, isInteger } from "../../model/domain.js";
import { evaluator } from "../../model/evaluate.js";
import { type Constraint, scope } from "../../model/model.js";
import * as R from "../../model/ranges.js";

const MOST_ASSIGNMENTS = 10_000;

/**
 * A propagator on bounds can fail although it has solutions between the bounds, if those lie in holes. It then moves
 * the bounds to the holes first. These are those moves, or none if the domains have no hole or are too large to try.
 */
export function movesBeforeFailure(constraint: Constraint, domainOf: (v: number) => Domain): Inference["gives"][] {
  const variables = scope(constraint);
  let values = variables.map(domainOf).map((domain) => (isInteger(domain) ? domain.values : R.ALL));
  const assignments = values.reduce((product, ranges) => product * R.size(R.hull(ranges)), 1);
  const isWorthTrying = assignments <= MOST_ASSIGNMENTS && values.some(({ length }) => length > 1);
  const condition = isWorthTrying ? meaning(constraint, domainOf) : undefined;
  if (condition === undefined) return [];
  const holds = evaluator(condition);
  const moves: Atom[][] = [];
  while (values.every(({ length }) => length > 0)) {
    const supported = variables.map((): number[] => []);
    const valuation: number[] = [];
    const visit = (i: number): void => {
      if (i === variables.length) {
        if (holds(valuation)) for (const [j, v] of variables.entries()) supported[j].push(valuation[v]);
        return;
      }
      for (const value of R.toValues(R.hull(values[i]))) {
        valuation[variables[i]] = value;
        visit(i + 1);
      }
    };
    visit(0);
    const hulls = supported.map((list) => R.hull(R.fromValues(list)));
    if (hulls[0].length === 0 || values.every((ranges, i) => R.isSubset(ranges, hulls[i]))) break;
    moves.push(
      variables.flatMap((v, i): Atom[] => [
        [v, ">=", R.min(hulls[i])],
        [v, "<=", R.max(hulls[i])],
      ]),
    );
    values = values.map((ranges, i) => R.intersect(ranges, hulls[i]));
  }
  return moves;
}
