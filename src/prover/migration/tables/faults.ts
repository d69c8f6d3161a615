import { isArray, isRef } from "../../../model/model.js";
import * as R from "../../../model/ranges.js";
import { gcd, sumOf, wakesLate } from "./linear.js";
import { type Call, valuesOf } from "./row.js";

/** Gecode takes the tasks for pairwise disjoint if it finds that the two lowest do not fit side by side. */
function cumulativeFault(call: Call, mayBeFixed: (v: number) => boolean): string | undefined {
  const [, durations, heights] = call.args.map((arg) => (isArray(arg) ? arg.map((a) => valuesOf(a, call)) : []));
  const capacity = valuesOf(call.args[3], call);
  const lows = heights.map(R.min);
  const [lowest = Infinity, second = Infinity] = lows.toSorted((a, b) => a - b);
  const disjoint = lowest + second > R.max(capacity);

  // The embedded Gecode scans from the last task, and forgets its lowest so far whenever it meets a lower one.
  let [first, next] = [Infinity, Infinity];
  for (const low of lows.toReversed()) [first, next] = low < first ? [low, next] : [first, Math.min(next, low)];
  if (!disjoint && first + next > R.max(capacity)) {
    return "the embedded Gecode's cumulative may keep apart tasks that fit side by side";
  }
  const fixedHeights = [call.args[2]].flat().every((a, i) => R.size(heights[i]) === 1 || (isRef(a) && mayBeFixed(a.v)));
  const blocks = (i: number): boolean => disjoint || fixedHeights || R.max(heights[i]) > R.min(capacity);
  const instant = durations.some((values, i) => R.min(values) <= 0 && blocks(i));
  return instant ? "Gecode's cumulative loses solutions in which a task lasts no time" : undefined;
}

/** Why Gecode may lose a solution of this constraint or accept a non-solution, if that is known to happen. */
export function faultOf(call: Call, mayBeFixed: (v: number) => boolean): string | undefined {
  const { predicate, args, mode, repeats } = call;
  if (predicate === "bool_clause_imp") return "Gecode posts bool_clause_imp as an equivalence";
  if (/^set_l[et](_|$)/.test(predicate)) return "Gecode does not order sets as MiniZinc does";
  if (predicate === "link_set_to_booleans") {
    return "Gecode's link_set_to_booleans misses elements that are decided before it is posted";
  }
  if (
    predicate === "int_set_channel" &&
    !(args[1] === 0 ? Number(args[3]) >= 0 : Number(args[1]) > 0 && Number(args[3]) > 0)
  ) {
    return "Gecode's int_set_channel loses solutions unless the indices of the sets start above 0";
  }
  if (predicate === "cumulatives") return cumulativeFault(call, mayBeFixed);
  if (predicate.startsWith("global_cardinality") && mode === "domain") {
    return "Gecode's domain consistent global_cardinality loses solutions";
  }
  if (predicate.startsWith("table_") && repeats) return "Gecode's table accepts non-solutions when a variable repeats";
  if (/^(in|de)creasing_bool$/.test(predicate) && repeats) {
    return "Gecode's ordering of Booleans accepts non-solutions when a variable repeats";
  }
  if (predicate.includes("imum_arg_") && repeats) return "Gecode's arg_min and arg_max refuse a repeated variable";
  if (predicate === "inverse_offsets" && repeats && mode !== "val" && mode !== "bounds") {
    return "Gecode's domain consistent inverse loses solutions or crashes when a variable repeats";
  }
  const sum = /_lin_ne_(reif|imp)$/.test(predicate) && isRef(args[3]) && isArray(args[1]) ? sumOf(call) : undefined;
  if (sum && sum.family !== "integer") {
    const open = sum.terms.filter(({ v }) => !mayBeFixed(v)).map(({ coefficient }) => coefficient);
    if (gcd(open) !== 1 && sum.terms.some(({ coefficient }) => Math.abs(coefficient) > 1)) {
      return "Gecode 6.2.0 gets a reified disequality of Booleans wrong when the coefficients share a factor";
    }
  }
  return undefined;
}

/** Whether Gecode's propagator is not monotonic, so that its fixpoint may depend on the order of events. */
export function dependsOnOrder(call: Call): boolean {
  const sum = sumOf(call);
  return sum ? wakesLate(sum) : /^(circuit|cumulatives|bin_packing_load|nvalue)$/.test(call.predicate);
}
