/** Other solvers' names for predicates that the catalogue has. */
import { type Argument, type Constraint, isArray, isRef } from "../../model/model.js";
import * as R from "../../model/ranges.js";

type Call = readonly [predicate: string, ...args: Argument[]];
/** Its `length` is the arity that it is for. It gives undefined if the arguments are not as the solver's library writes them. */
type Translation = (...args: Argument[]) => Call | undefined;
type Row = readonly [names: string, translation: Translation];

const TYPES = ["int", "bool"] as const;

/** A name with this arity that takes its arguments as the catalogue's does. */
function same(names: string, arity: number, predicate: string): Row {
  return [
    names,
    Object.defineProperty((...args: Argument[]): Call => [predicate, ...args], "length", { value: arity }),
  ];
}

/** The first index of an array, if `indices` is an interval as long as that array. */
function firstIndex(indices: Argument, array: Argument): number | undefined {
  if (typeof indices !== "object" || isArray(indices) || isRef(indices) || !("set" in indices)) return undefined;
  const fits = indices.set.length === 1 && isArray(array) && R.size(indices.set) === array.length;
  return fits ? R.min(indices.set) : undefined;
}

function closing(closed: Argument, predicate: string, ...args: Argument[]): Call | undefined {
  return typeof closed === "boolean" ? [`${predicate}${closed ? "_closed" : ""}`, ...args] : undefined;
}

const STANDARD: readonly Row[] = [
  ["fzn_alldifferent_except_0", (xs) => ["fzn_alldifferent_except", xs, { set: [[0, 0]] }]],
  same("fzn_count_eq_par", 3, "count"),
  ...["eq", "neq", "leq", "lt", "geq", "gt"].flatMap((word) =>
    (word === "eq" ? ["_bool", "_set"] : ["", "_bool", "_set"]).map((type) =>
      same(`fzn_count_${word}${type}_par`, 3, `fzn_count_${word}${type}`),
    ),
  ),
  ["fzn_exactly_int", (n, xs, value) => ["count", xs, value, n]],
  ["fzn_exactly_set", (n, sets, value) => ["fzn_count_eq_set", sets, value, n]],
  ["fzn_at_least_set", (n, sets, value) => ["fzn_count_leq_set", sets, value, n]],
  ["fzn_at_most_set", (n, sets, value) => ["fzn_count_geq_set", sets, value, n]],
  same("fzn_if_then_else_partiality", 3, "fzn_if_then_else_var_bool"),
  ["fzn_set_member", (set, x) => ["set_in", x, set]],
  same("fzn_array_set_union", 2, "array_set_union"),
];

/** Not chuffed_connected, chuffed_tree and chuffed_steiner: Chuffed accepts other graphs for them than MiniZinc does. */
const CHUFFED: readonly Row[] = [
  same("chuffed_table_int", 2, "table_int"),
  same("chuffed_regular", 6, "regular"),
  same("chuffed_cumulative chuffed_cumulative_vars", 4, "cumulatives"),
  same("chuffed_disjunctive_strict", 2, "fzn_disjunctive_strict"),
  same("chuffed_seq_precede", 1, "fzn_seq_precede_chain_int"),
  same("chuffed_array_int_maximum", 2, "array_int_maximum"),
  same("chuffed_array_int_minimum", 2, "array_int_minimum"),
  same("chuffed_dtree", 7, "fzn_dtree"),
  same("chuffed_dpath", 8, "fzn_dpath"),
  same("chuffed_bounded_dpath", 10, "fzn_bounded_dpath"),
  ["chuffed_circuit", (next, first) => ["circuit", first, next]],
  ["chuffed_value_precede", (earlier, later, xs) => ["precede", xs, earlier, later]],
  ["chuffed_maximum_arg_bool", (xs, first, place) => ["maximum_arg_bool_offset", xs, first, place]],
  [
    "chuffed_cost_regular",
    (xs, states, symbols, next, costs, start, accepting, total) => [
      "fzn_cost_regular",
      xs,
      states,
      symbols,
      next,
      start,
      accepting,
      costs,
      total,
    ],
  ],
  ...["eq", "ne", "le", "lt", "ge", "gt"].map(
    (relation): Row => [
      `bool_sum_${relation}`,
      (bs, total) => (isArray(bs) ? [`bool_lin_${relation}`, bs.map(() => 1), bs, total] : undefined),
    ],
  ),
];

const CP_SAT: readonly Row[] = [
  ...TYPES.flatMap((type): Row[] => [
    same(`ortools_table_${type}`, 2, `table_${type}`),
    same(`ortools_lex_less_${type}`, 2, `array_${type}_lt`),
    same(`ortools_lex_lesseq_${type}`, 2, `array_${type}_lq`),
    [
      `ortools_array_${type}_element ortools_array_var_${type}_element`,
      (index, indices, cells, result) => {
        const first = firstIndex(indices, cells);
        if (first === 1) return [`array_var_${type}_element`, index, cells, result];
        return first === undefined ? undefined : [`array_var_${type}_element_offset`, index, first, cells, result];
      },
    ],
    [
      `ortools_arg_max_${type}`,
      (xs, place, first, sign) =>
        sign === 1 || sign === -1
          ? [`${sign === 1 ? "max" : "min"}imum_arg_${type}_offset`, xs, first, place]
          : undefined,
    ],
  ]),
  same("ortools_regular", 6, "regular"),
  same("ortools_count_eq ortools_count_eq_cst", 3, "count"),
  same("ortools_nvalue", 2, "nvalue"),
  same("ortools_bin_packing", 3, "fzn_bin_packing"),
  same("ortools_precede_chain_int", 2, "fzn_value_precede_chain_int"),
  // Earlier releases pass no first node.
  same("ortools_network_flow", 3, "fzn_network_flow"),
  same("ortools_network_flow_cost", 5, "fzn_network_flow_cost"),
  ["ortools_circuit", (next, first) => ["circuit", first, next]],
  ["ortools_inverse", (f, g, firstOfF, firstOfG) => ["inverse_offsets", f, firstOfG, g, firstOfF]],
  [
    "ortools_global_cardinality",
    (xs, cover, counts, closed) => closing(closed, "global_cardinality", xs, cover, counts),
  ],
  [
    "ortools_global_cardinality_low_up",
    (xs, cover, low, up, closed) => closing(closed, "global_cardinality_low_up", xs, cover, low, up),
  ],
  [
    "ortools_bin_packing_load",
    (loads, bins, indices, weights) => {
      const first = firstIndex(indices, loads);
      return first === undefined ? undefined : ["bin_packing_load", loads, bins, weights, first];
    },
  ],
];

/** By name. */
export const TRANSLATIONS: ReadonlyMap<string, Translation> = new Map(
  [...STANDARD, ...CHUFFED, ...CP_SAT].flatMap(([names, translation]) =>
    names.split(" ").map((name) => [name, translation] as const),
  ),
);

/** The constraint as a predicate of the catalogue, if it is one of these or a reified form of one. Otherwise itself. */
export function translate<C extends Pick<Constraint, "predicate" | "args">>(constraint: C): C {
  const { predicate, args } = constraint;
  const form = predicate.endsWith("_reif") ? "_reif" : predicate.endsWith("_imp") ? "_imp" : "";
  const translation = TRANSLATIONS.get(predicate.slice(0, predicate.length - form.length));
  const own = translation && (form ? args.slice(0, -1) : args);
  const call = own?.length === translation?.length && own && translation(...own);
  if (!call) return constraint;
  return {
    ...constraint,
    predicate: call[0] + form,
    args: [...(call.slice(1) as Argument[]), ...args.slice(own.length)],
  };
}
