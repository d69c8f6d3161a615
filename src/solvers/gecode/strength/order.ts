import { isArray, isRef } from "../../../model/model.js";
import * as R from "../../../model/ranges.js";
import { sumOf, wakesLate } from "./linear.js";
import { type Call, valuesOf } from "./row.js";

/** Gecode's scheduling, packing and circuit propagators, under the catalogue's names or under those of a library. */
const NOT_MONOTONIC =
  /^(gecode_|fzn_|whole_)?(circuit|cumulative|schedule_|disjunctive|nooverlap|diffn|bin_packing|nvalue|among_seq|sliding_among|member_\w+_reif)/;

export const isNotMonotonic = (predicate: string): boolean => NOT_MONOTONIC.test(predicate);

/** Whether Gecode's propagator is not monotonic, so that its fixpoint may depend on the order of events. */
export function dependsOnOrder(call: Call): boolean {
  const { predicate, args } = call;
  // Division works by cases on the signs, and which case it enters first matters.
  if (/^int_(div|mod)$/.test(predicate)) return args.slice(0, 2).some((arg) => R.min(valuesOf(arg, call)) < 0);
  if (predicate.startsWith("global_cardinality")) return hasUncoveredValues(call);
  const sum = sumOf(call);
  return sum ? wakesLate(sum) : isNotMonotonic(predicate);
}

/** A faulty propagator may do anything, except that for these Gecode faithfully propagates another relation. */
export function faultDependsOnOrder(predicate: string): boolean {
  return !/^(bool_clause_imp|set_l[et](_reif|_imp)?)$/.test(predicate);
}

/** Whether a variable of an open `global_cardinality` can take a value that is not counted. */
function hasUncoveredValues(call: Call): boolean {
  const [xs, cover] = call.args;
  if (call.predicate.includes("closed") || !isArray(xs) || !isArray(cover)) return false;
  const covered = R.fromValues(cover.map(Number));
  return xs.some((x) => isRef(x) && !R.isSubset(valuesOf(x, call), covered));
}
