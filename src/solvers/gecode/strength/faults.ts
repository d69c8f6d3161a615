import { type Argument, type Constraint, isArray, isRef } from "../../../model/model.js";
import * as R from "../../../model/ranges.js";
import { gcd, sumOf } from "./linear.js";
import { type Call, type Release, valuesOf } from "./row.js";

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
  if (call.release === "6.4" && !disjoint && first + next > R.max(capacity)) {
    return "the embedded Gecode's cumulative may keep apart tasks that fit side by side";
  }
  const fixedHeights = [call.args[2]].flat().every((a, i) => R.size(heights[i]) === 1 || (isRef(a) && mayBeFixed(a.v)));
  const blocks = (i: number): boolean => disjoint || fixedHeights || R.max(heights[i]) > R.min(capacity);
  const instant = durations.some((values, i) => R.min(values) <= 0 && blocks(i));
  return instant ? "Gecode's cumulative loses solutions in which a task lasts no time" : undefined;
}

/** The arguments that Gecode cannot take if they are negative constants, by their places. */
const NOT_NEGATIVE: ReadonlyMap<string, readonly number[]> = new Map([
  ["circuit", [0]],
  ["inverse_offsets", [1, 3]],
  ["inverse_set", [2, 3]],
  ["range", [1]],
  ["set_card", [1]],
  ["int_pow_fixed", [1]],
  ...["minimum", "maximum"].flatMap((end) =>
    ["int", "bool"].map((type): [string, number[]] => [`${end}_arg_${type}_offset`, [1]]),
  ),
]);

/** The elements that a set argument may hold. */
function elementsOf(arg: Argument, call: Call): R.Ranges {
  const domain = isRef(arg) ? call.domain(arg.v) : undefined;
  if (domain) return domain.type === "set" ? domain.upper : R.ALL;
  return typeof arg === "object" && "set" in arg ? arg.set : R.ALL;
}

/** Faults that come from an argument which is legal, but outside what Gecode expects. */
function argumentFault(call: Call): string | undefined {
  const { predicate, args } = call;
  const [first = [], , third = []] = args.map((arg) => (isArray(arg) ? arg : []));
  if (NOT_NEGATIVE.get(predicate)?.some((place) => Number(args[place]) < 0)) {
    return `Gecode's ${predicate} stops at a negative offset, size or exponent`;
  }
  if (predicate.startsWith("global_cardinality_low_up") && third.some((low) => Number(low) < 0)) {
    return "Gecode's global_cardinality loses solutions when a lower bound is negative";
  }
  if (predicate === "set_weights" && !R.isSubset(elementsOf(args[2], call), R.fromValues(first.map(Number)))) {
    return "Gecode's set_weights loses solutions with an element that has no weight";
  }
  const places = R.interval(Number(args[1]), Number(args[1]) + first.length - 1);
  if (predicate === "range" && !R.isSubset(elementsOf(args[2], call), places)) {
    return "Gecode's range accepts a set with elements that are no indices";
  }
  return undefined;
}

/** Whether Gecode gets an `int_set_channel` with these first indices right. */
export function isFaithfulChannel([, firstInteger, , firstSet]: readonly Argument[]): boolean {
  return firstInteger === 0 ? Number(firstSet) >= 0 : Number(firstInteger) > 0 && Number(firstSet) > 0;
}

/** Why Gecode may lose a solution of this constraint or accept a non-solution, if that is known to happen. */
export function faultOf(call: Call, mayBeFixed: (v: number) => boolean): string | undefined {
  const { predicate, args, mode, repeats } = call;
  if (predicate === "bool_clause_imp") return "Gecode posts bool_clause_imp as an equivalence";
  if (/^int_(div|mod)$/.test(predicate) && repeats) {
    return "Gecode's div and mod accept non-solutions when a variable repeats";
  }
  if (/^set_l[et](_|$)/.test(predicate)) return "Gecode does not order sets as MiniZinc does";
  if (predicate === "link_set_to_booleans") {
    return "Gecode's link_set_to_booleans misses elements that are decided before it is posted";
  }
  if (predicate === "int_set_channel" && !isFaithfulChannel(args)) {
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
  return argumentFault(call);
}

/** A fault that a plain run of MiniZinc meets, and that our FlatZinc writer works around. */
export function plainRunFault({ predicate, args }: Constraint, releases: readonly Release[]): string | undefined {
  return predicate === "set_in" && !isRef(args[1]) && releases.includes("6.4")
    ? "the embedded Gecode does not test a variable against a constant set: it accepts all its values, or none"
    : undefined;
}
