/** The MiniZinc library of the built-in solver: the globals that it has propagators for, and so takes whole. */

export const LIBRARY_HEADING = "% Written by `propcert register`.";

const INTS = "array [int] of var int";
const NUMBERS = "array [int] of int";
const MATRIX = "array [int, int] of int";

const whole = (name: string, parameters: string): Record<string, string> => ({
  [name]: `predicate ${name}(${parameters});`,
});

/** By file, without its extension. FlatZinc numbers every array from 1, so one whose indices matter passes its first. */
export const LIBRARY: Readonly<Record<string, string>> = Object.assign(
  whole("fzn_all_different_int", `${INTS}: x`),
  whole("fzn_table_int", `${INTS}: x, ${MATRIX}: rows`),
  whole("fzn_regular", `${INTS}: x, int: states, int: symbols, ${MATRIX}: next, int: start, set of int: accepting`),
  whole("fzn_cumulative", `${INTS}: start, ${INTS}: duration, ${INTS}: use, var int: capacity`),
  whole("fzn_count_eq", `${INTS}: x, var int: value, var int: total`),
  ...["", "_closed"].flatMap((form) => [
    whole(`fzn_global_cardinality${form}`, `${INTS}: x, ${NUMBERS}: cover, ${INTS}: counts`),
    whole(`fzn_global_cardinality_low_up${form}`, `${INTS}: x, ${NUMBERS}: cover, ${NUMBERS}: low, ${NUMBERS}: up`),
  ]),
  ...["less_int", "lesseq_int", "less_bool", "lesseq_bool"].map((form) => {
    const array = form.endsWith("int") ? INTS : "array [int] of var bool";
    return whole(`fzn_lex_${form}`, `${array}: x, ${array}: y`);
  }),
  {
    fzn_value_precede_int: `predicate gecode_precede(${INTS}: x, int: earlier, int: later);
predicate fzn_value_precede_int(int: earlier, int: later, ${INTS}: x) =
  if earlier = later then forall (v in x) (v != later) else gecode_precede(x, earlier, later) endif;`,
    fzn_circuit: `predicate gecode_circuit(int: first, ${INTS}: next);
predicate fzn_circuit(${INTS}: next) =
  if length(next) <= 1 then length(next) = 0 else gecode_circuit(min(index_set(next)), next) endif;`,
    fzn_inverse: `predicate inverse_offsets(${INTS}: f, int: first_of_g, ${INTS}: g, int: first_of_f);
predicate fzn_inverse(${INTS}: f, ${INTS}: g) =
  if length(f) = 0 \\/ length(g) = 0 then length(f) = length(g)
  else inverse_offsets(f, min(index_set(g)), g, min(index_set(f))) endif;`,
  },
);
