/** Whether Gecode builds the same propagators for two models, in the same order. */
import { type Domain, isInteger, sameDomain } from "../../../model/domain.js";
import { type Constraint, isArray, isRef, type Model, scope } from "../../../model/model.js";
import * as R from "../../../model/ranges.js";
import { findAliases } from "./aliases.js";
import { followPosting } from "./posting.js";
import type { Release } from "./row.js";

/** `std::sort` keeps the order of equal entries in a list that is no longer than this. */
const SORTED_STABLY = 16;

/**
 * fzn-gecode sorts constraints by their number of arguments, after setting aside comparisons with a constant. The order
 * in which that leaves equal ones depends on all the others.
 */
export function mayReorder(before: Model, after: Model, releases: readonly Release[]): boolean {
  const keys = ({ constraints }: Model): string =>
    constraints.map(({ predicate, args }) => `${predicate}${args.map(isRef)}`).join();
  const longest = Math.max(before.constraints.length, after.constraints.length);
  return releases.includes("6.2") && longest > SORTED_STABLY && keys(before) !== keys(after);
}

/** While these are posted, Gecode only asks whether a variable is fixed. */
const BLIND = /^(circuit|all_different_int|inverse_offsets|int_ne|int_lin_ne|array_(var_)?(int|bool)_element)$/;

/** For each successor in a `circuit`, the values that posting leaves it. */
function successors({ constraints }: Model): Map<number, R.Ranges> {
  const left = new Map<number, R.Ranges>();
  for (const { predicate, args } of constraints) {
    const [first, next] = [Number(args[0]), args[1]];
    if (predicate !== "circuit" || !isArray(next) || next.length < 3 || first < 0) continue;
    const nodes = R.interval(first, first + next.length - 1);
    for (const [i, x] of next.entries()) if (isRef(x)) left.set(x.v, R.subtract(nodes, [[first + i, first + i]]));
  }
  return left;
}

/**
 * Whether the two differ only in values that `circuit` removes as it is posted, and that nothing looks at before. Gecode
 * then starts both from one state, whatever its propagators are.
 */
export function postedAlike(before: Model, after: Model): boolean {
  const text = ({ predicate, args, annotation, formula }: Constraint): string =>
    JSON.stringify([predicate, args, annotation, formula]);
  const isSameList =
    before.variables.length === after.variables.length &&
    before.constraints.length === after.constraints.length &&
    before.variables.every(({ names }, v) => `${names}` === `${after.variables[v].names}`) &&
    before.constraints.every((constraint, i) => text(constraint) === text(after.constraints[i]));
  if (!isSameList) return false;

  const domains = (v: number): [Domain, Domain] => [before.variables[v].domain, after.variables[v].domain];
  const changed = new Set([...before.variables.keys()].filter((v) => !sameDomain(...domains(v))));
  const left = successors(after);
  const postings = [before, after].map((model) => followPosting(model, findAliases(model)));
  const endsAlike = (v: number): boolean => {
    const [one, other] = domains(v).map((domain) =>
      R.intersect(isInteger(domain) ? domain.values : [], left.get(v) ?? []),
    );
    return R.size(one) > 1 && R.equal(one, other) && !postings.some((posting) => posting.mayBeFixed(v));
  };
  const isBlind = (constraint: Constraint): boolean =>
    BLIND.test(constraint.predicate) || !scope(constraint).some((v) => changed.has(v));
  return [...changed].every(endsAlike) && after.constraints.every(isBlind);
}
