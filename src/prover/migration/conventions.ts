/**
 * What version 1 left unsaid, because its checker computed it: the strengths of the propagators and the normal form.
 * This file and `tables/` are a frozen copy of those, faults included. Nothing is believed on their word.
 */
import type { SolverFacts } from "../../audit/hypotheses.js";
import { canonical, meaning } from "../../catalogue/index.js";
import type { Traits } from "../../catalogue/traits.js";
import { type Constraint, FORMULA, type Model } from "../../model/model.js";
import * as R from "../../model/ranges.js";
import { IDEAL, UNMODELLED } from "../../model/strength.js";
import type { TraitsOf } from "../normal/rewrite.js";
import { disequalitiesOf } from "./tables/disequalities.js";
import { assess } from "./tables/gecode.js";
import { GECODE_LIMIT } from "./tables/linear.js";

/** The predicates that had a meaning, each with its reified forms. */
const CATALOGUE: ReadonlySet<string> = new Set(
  `${FORMULA}
  all_different_int all_different_offset all_equal_int among array_bool_and array_bool_element array_bool_lq
  array_bool_lt array_bool_or array_bool_xor array_int_element array_int_lq array_int_lt array_int_maximum
  array_int_minimum array_set_element array_set_element_partition array_set_element_union array_set_partition
  array_set_union array_var_bool_element array_var_bool_element2d array_var_bool_element_offset
  array_var_int_element array_var_int_element2d array_var_int_element_offset array_var_set_element at_least_int
  at_most_int bin_packing_load bool2int bool_and bool_clause bool_eq bool_le bool_lin_eq bool_lin_ge bool_lin_gt
  bool_lin_le bool_lin_lt bool_lin_ne bool_lt bool_ne bool_not bool_or bool_right_imp bool_xor circuit count
  cumulatives decreasing_bool decreasing_int disjoint global_cardinality global_cardinality_closed
  global_cardinality_low_up global_cardinality_low_up_closed increasing_bool increasing_int int_abs int_div int_eq
  int_le int_lin_eq int_lin_ge int_lin_gt int_lin_le int_lin_lt int_lin_ne int_lt int_max int_min int_minus
  int_mod int_ne int_negate int_plus int_pow int_pow_fixed int_set_channel int_times inverse_offsets inverse_set
  link_set_to_booleans maximum_arg_bool_offset maximum_arg_int_offset member_bool member_int
  minimum_arg_bool_offset minimum_arg_int_offset nooverlap nvalue precede precede_set range regular schedule_unary
  schedule_unary_optional set_card set_diff set_eq set_in set_intersect set_le set_lt set_ne set_subset
  set_symdiff set_union set_weights sort table_bool table_int`.split(/\s+/),
);

function isModelledIn({ variables }: Model): (constraint: Constraint) => boolean {
  return (constraint) => {
    const { predicate } = canonical(constraint);
    const isListed = CATALOGUE.has(predicate) || CATALOGUE.has(predicate.replace(/_(reif|imp)$/, ""));
    return isListed && meaning(constraint, (v) => variables[v].domain) !== undefined;
  };
}

export const FACTS: Readonly<Record<"ideal" | "gecode", SolverFacts>> = {
  ideal: {
    integers: R.ALL,
    setsCarryCardinality: false,
    strengths: (model) => model.constraints.map(isModelledIn(model)).map((isKnown) => (isKnown ? IDEAL : UNMODELLED)),
    subsumed: () => [],
  },
  gecode: {
    integers: [[-GECODE_LIMIT, GECODE_LIMIT]],
    setsCarryCardinality: true,
    strengths: (model) => assess(model, isModelledIn(model)).map(({ strength }) => strength),
    subsumed: disequalitiesOf,
  },
};

const SYMMETRIES: readonly (readonly [RegExp, Traits["symmetry"]])[] = [
  [/^(bool_clause|array_bool_(and|or|xor)|array_int_m(ax|in)imum)(_reif|_imp)?$/, "arrays"],
  [/^((int|bool|set)_(eq|ne)|int_(max|min|plus|times)|bool_(and|or|xor))(_reif|_imp)?$/, "first two"],
  [/^(int|bool)_lin_(eq|ne|le|lt)(_reif|_imp)?$/, "terms"],
];

export const TRAITS: TraitsOf = ({ predicate, args }) => ({
  symmetry: SYMMETRIES.find(([names]) => names.test(predicate))?.[1],
  clause: predicate === "bool_clause" || (predicate === "array_bool_or" && args[1] === true) || undefined,
  channel: /inverse|int_set_channel|link_set_to_booleans/.test(predicate) || undefined,
});
