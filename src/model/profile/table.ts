import { isInteger } from "../domain.js";
import { type Argument, isArray, isRef } from "../model.js";
import * as R from "../ranges.js";
import type { Strength } from "../strength.js";
import { linearStrength, sumOf } from "./linear.js";
import { atLeastLevels, type Call, CHECK, DOMAIN, type Row } from "./row.js";

const FORWARD: Strength = atLeastLevels("forward");
const BOUNDS_FORWARD: Strength = atLeastLevels("boundsZ", "forward");

const always =
  (strength: Strength): Row =>
  () =>
    strength;

/** For a propagator that takes each occurrence of a variable for a variable of its own. */
const distinct =
  (row: Row): Row =>
  (call) =>
    call.repeats ? CHECK : row(call);

const domainByDefault =
  (otherwise: Strength): Row =>
  ({ mode }) =>
    mode === "default" || mode === "domain" ? DOMAIN : otherwise;

const domainOnRequest =
  (otherwise: Strength): Row =>
  ({ mode }) =>
    mode === "domain" ? DOMAIN : otherwise;

function isPositive(arg: Argument, call: Call): boolean {
  if (!isRef(arg)) return typeof arg === "number" && arg > 0;
  const domain = call.domain(arg.v);
  return isInteger(domain) && domain.values.length > 0 && R.min(domain.values) > 0;
}

function isConstant(arg: Argument): boolean {
  return isArray(arg) ? !arg.some(isRef) : !isRef(arg);
}

function reifications(names: string): string {
  return names.replace(/\S+/g, "$& $&_reif $&_imp");
}

/**
 * What both Gecodes do with a constraint on its own. The linear predicates are in linear.ts. Any other that the
 * catalogue knows is `CHECK`. `sets.ts` then lifts the ceiling where cardinality bounds come into play.
 */
const ROWS: readonly (readonly [predicates: string, row: Row])[] = [
  [`int_ne int_ne_imp ${reifications("int_le int_lt int_ge int_gt")}`, always(DOMAIN)],
  ["int_eq", domainByDefault(atLeastLevels("boundsD"))],
  ["int_eq_reif int_eq_imp int_ne_reif", domainByDefault(BOUNDS_FORWARD)],

  ["int_abs", domainOnRequest(atLeastLevels("boundsZ"))],
  ["int_min int_max array_int_minimum array_int_maximum", distinct(always(atLeastLevels("boundsZ")))],
  [
    "int_times",
    distinct((call) => domainOnRequest(call.args.every((a) => isPositive(a, call)) ? FORWARD : CHECK)(call)),
  ],

  ["bool2int bool_not bool_clause bool_clause_reif", always(DOMAIN)],
  ["array_bool_and array_bool_and_imp array_bool_or array_bool_or_imp", always(DOMAIN)],
  [reifications("bool_eq bool_ne bool_le bool_lt bool_ge bool_gt"), distinct(always(DOMAIN))],
  ["bool_and bool_and_imp bool_or bool_or_imp bool_xor bool_xor_imp array_bool_xor", distinct(always(DOMAIN))],

  ["array_int_element array_bool_element array_var_bool_element", distinct(always(DOMAIN))],
  ["array_var_int_element", distinct(domainByDefault(atLeastLevels("boundsZ")))],

  // Unannotated, one Gecode takes `bounds` or `val` for these two and the other takes `domain`.
  ["all_different_int", distinct((call) => domainOnRequest(call.mode === "val" ? FORWARD : BOUNDS_FORWARD)(call))],
  ["inverse inverse_offsets", distinct(domainOnRequest(FORWARD))],
  [`regular table_int table_bool`, distinct(always(DOMAIN))],
  ["count", distinct(({ args }) => (isConstant(args[1]) ? DOMAIN : CHECK))],
  ["at_least_int at_most_int increasing_int increasing_bool decreasing_int decreasing_bool", distinct(always(DOMAIN))],

  ["set_in set_in_imp", always(DOMAIN)],
  ["set_in_reif", ({ args }) => (isConstant(args[0]) || isConstant(args[1]) ? DOMAIN : CHECK)],
  ["set_card set_eq set_subset set_superset set_union set_intersect set_diff disjoint", distinct(always(DOMAIN))],
  ["int_set_channel", distinct(always(DOMAIN))],
];

const TABLE: ReadonlyMap<string, Row> = new Map(
  ROWS.flatMap(([predicates, row]) => predicates.split(" ").map((predicate) => [predicate, row] as const)),
);

export function strengthOf(call: Call): Strength {
  const sum = sumOf(call);
  return sum ? linearStrength(sum, call) : (TABLE.get(call.predicate)?.(call) ?? CHECK);
}
