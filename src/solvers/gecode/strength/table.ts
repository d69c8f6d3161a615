import { isRef, occurrences } from "../../../model/model.js";
import * as R from "../../../model/ranges.js";
import type { Strength } from "../../../model/strength.js";
import { linearStrength, sumOf } from "./linear.js";
import { atLeastLevels, type Call, CHECK, DOMAIN, type Mode, type Release, type Row, valuesOf } from "./row.js";

const FORWARD: Strength = atLeastLevels("forward");
const BOUNDS: Strength = { floor: ["boundsZ"], ceiling: "boundsZ" };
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

/** The level that each release takes where none is asked for, for the predicates on which they differ. */
const DEFAULT_MODES: readonly (readonly [predicates: RegExp, Record<Release, Exclude<Mode, "default">>])[] = [
  [/^all_different_int$/, { "6.2": "bounds", "6.4": "domain" }],
  [/^inverse_offsets$/, { "6.2": "val", "6.4": "domain" }],
  [/^global_cardinality/, { "6.2": "bounds", "6.4": "val" }],
];

export const hasDefaultByRelease = (predicate: string): boolean =>
  DEFAULT_MODES.some(([names]) => names.test(predicate));

/** The level at which a constraint is posted. It is `default` only where that is the same on both releases. */
export function modeOf({ predicate, mode, release }: Pick<Call, "predicate" | "mode" | "release">): Mode {
  return mode === "default" ? (DEFAULT_MODES.find(([names]) => names.test(predicate))?.[1][release] ?? mode) : mode;
}

const byMode =
  (strengths: Partial<Record<Mode, Strength>>): Row =>
  (call) =>
    strengths[modeOf(call)] ?? CHECK;

/** Whether `div` or `mod` has a positive constant for its divisor, and a dividend that cannot be negative. */
export function dividesByConstant(call: Call): boolean {
  const [dividend, divisor] = call.args;
  return typeof divisor === "number" && divisor > 0 && R.min(valuesOf(dividend, call)) >= 0;
}

const boundsUnlessAsked: Row = ({ mode }) => (mode === "domain" ? atLeastLevels("boundsZ") : BOUNDS);

function reifications(names: string): string {
  return names.replace(/\S+/g, "$& $&_reif $&_imp");
}

/**
 * What both Gecodes do with a constraint on its own. The linear predicates are in linear.ts. Any other that the
 * catalogue knows is `CHECK`. `sets.ts` then lifts the ceiling where cardinality bounds come into play.
 */
const ROWS: readonly (readonly [predicates: string, row: Row])[] = [
  [`int_ne int_ne_imp ${reifications("int_le int_lt")}`, always(DOMAIN)],
  ["int_eq int_negate all_equal_int", distinct(domainByDefault(atLeastLevels("boundsD")))],
  ["int_eq_reif int_eq_imp int_ne_reif", domainByDefault(BOUNDS_FORWARD)],

  ["int_abs", domainOnRequest(BOUNDS_FORWARD)],
  ["int_times", distinct(domainOnRequest(FORWARD))],
  ["int_min int_max array_int_minimum array_int_maximum", distinct(boundsUnlessAsked)],
  ["int_div int_mod", distinct((call) => (dividesByConstant(call) ? boundsUnlessAsked(call) : CHECK))],

  ["bool2int bool_not bool_clause bool_clause_reif", always(DOMAIN)],
  ["array_bool_and array_bool_and_imp array_bool_or array_bool_or_imp", always(DOMAIN)],
  [reifications("bool_eq bool_ne bool_le bool_lt"), distinct(always(DOMAIN))],
  ["bool_and bool_and_imp bool_or bool_or_imp bool_xor bool_xor_imp", distinct(always(DOMAIN))],
  ["bool_right_imp array_bool_xor", distinct(always(DOMAIN))],

  ["array_int_element array_bool_element array_var_bool_element", distinct(always(DOMAIN))],
  ["array_var_int_element", distinct(domainByDefault(atLeastLevels("boundsZ")))],

  ["all_different_int", distinct(byMode({ domain: DOMAIN, bounds: BOUNDS_FORWARD, val: FORWARD }))],
  ["inverse_offsets", distinct(byMode({ domain: DOMAIN, bounds: FORWARD, val: FORWARD }))],
  [`regular ${reifications("table_int table_bool")}`, distinct(always(DOMAIN))],
  ["count", distinct(({ args }) => (isRef(args[1]) ? CHECK : DOMAIN))],
  ["at_least_int at_most_int among precede", distinct(always(DOMAIN))],
  ["increasing_int increasing_bool decreasing_int decreasing_bool", distinct(always(DOMAIN))],
  ["array_int_lq array_int_lt array_bool_lq array_bool_lt", distinct(always(DOMAIN))],

  ["set_in set_in_imp", always(DOMAIN)],
  ["set_in_reif", ({ args }) => (isRef(args[0]) && isRef(args[1]) ? CHECK : DOMAIN)],
  ["set_eq set_subset set_union set_intersect set_diff set_symdiff disjoint", distinct(always(DOMAIN))],
  ["array_set_union array_set_partition set_card int_set_channel", distinct(always(DOMAIN))],
];

const TABLE: ReadonlyMap<string, Row> = new Map(
  ROWS.flatMap(([predicates, row]) => predicates.split(" ").map((predicate) => [predicate, row] as const)),
);

/** No reified propagator notices that its flag is also one of the Booleans that it speaks of. */
function flagRepeats({ predicate, args }: Call): boolean {
  const flag = args[args.length - 1];
  const flagged = /_(reif|imp)$|^array_bool_(and|or)$/.test(predicate) && isRef(flag);
  return flagged && occurrences({ args: args.slice(0, -1) }).includes(flag.v);
}

export function strengthOf(call: Call): Strength {
  if (flagRepeats(call)) return CHECK;
  const sum = sumOf(call);
  return sum ? linearStrength(sum, call) : (TABLE.get(call.predicate)?.(call) ?? CHECK);
}

/** The predicates that have a row. */
export const TABULATED: readonly string[] = [...TABLE.keys()];
