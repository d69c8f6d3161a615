import { type Argument, type Constraint, isRef } from "../model/model.js";

/** Debian's `fzn-gecode`, the Gecode inside MiniZinc, or any solver that takes MiniZinc's `fzn_` predicates. */
export type Dialect = "fzn-gecode" | "embedded" | "generic";

/** For each of the catalogue's parameters, its place among a solver's arguments, or the value that the solver assumes. */
export type Places = readonly (number | { readonly is: number })[];

/** A name that a predicate goes by. */
export interface Spelling {
  readonly name: string;
  /** Those who prefer it. A solver need not implement every predicate that has a name in its dialect. */
  readonly dialects: readonly Dialect[];
  readonly places: Places;
}

type Alias = string | readonly [name: string, ...places: Places];
type Aliases = { readonly [D in Dialect]?: Alias } & { readonly others?: readonly Alias[] };

const ONE = { is: 1 };
const DIALECTS: readonly Dialect[] = ["fzn-gecode", "embedded", "generic"];

/** Both Gecodes put `gecode_` before the name. */
const gecode = (name: string, generic?: Alias, ...others: Alias[]): Record<string, Aliases> => ({
  [name]: { "fzn-gecode": `gecode_${name}`, embedded: `gecode_${name}`, generic, others },
});

/** The name that MiniZinc's library passes on to any solver, the embedded Gecode among them. */
const standard = (name: string, aliases: Aliases = {}): Record<string, Aliases> => ({
  [name]: { embedded: `fzn_${name}`, generic: `fzn_${name}`, ...aliases },
});

const also = (name: string, ...others: Alias[]): Record<string, Aliases> => ({ [name]: { others } });

function byType(type: "int" | "bool"): Record<string, Aliases>[] {
  return [
    also(`${type}_le`, [`${type}_ge`, 1, 0]),
    also(`${type}_lt`, [`${type}_gt`, 1, 0]),
    also(`array_var_${type}_element`, `array_var_${type}_element_nonshifted`),
    also(`array_var_${type}_element_offset`, `gecode_${type}_element`),
    also(`array_var_${type}_element2d`, `gecode_${type}_element2d`),
    standard(`increasing_${type}`),
    standard(`decreasing_${type}`),
    gecode(`member_${type}`, `fzn_member_${type}`),
    { [`array_${type}_lq`]: { embedded: `gecode_array_${type}_lq`, generic: `fzn_lex_lesseq_${type}` } },
    { [`array_${type}_lt`]: { embedded: `gecode_array_${type}_lt`, generic: `fzn_lex_less_${type}` } },
    ...["minimum", "maximum"].map((end): Record<string, Aliases> => {
      const name = `${end}_arg_${type}`;
      const aliases: Aliases = {
        "fzn-gecode": `gecode_${name}_offset`,
        embedded: [`gecode_${name}`, 0, { is: 0 }, 1],
        generic: [`fzn_${name}`, 0, ONE, 1],
      };
      return { [`${name}_offset`]: aliases };
    }),
  ];
}

const ALIASES: Record<string, Aliases | undefined> = Object.assign(
  {},
  ...byType("int"),
  ...byType("bool"),
  { int_pow_fixed: { "fzn-gecode": "gecode_int_pow" } },
  also("bool_right_imp", ["bool_left_imp", 1, 0, 2]),
  also("set_subset", ["set_superset", 1, 0]),
  also("set_in", "int_in"),
  also("array_var_set_element", "array_var_set_element_nonshifted"),
  standard("all_different_int", { embedded: "gecode_all_different_int" }),
  standard("table_int", { "fzn-gecode": "gecode_table_int" }),
  gecode("table_bool", "fzn_table_bool"),
  standard("global_cardinality", { "fzn-gecode": "gecode_global_cardinality" }),
  standard("global_cardinality_closed", { "fzn-gecode": "gecode_global_cardinality_closed" }),
  ...["global_cardinality_low_up", "global_cardinality_low_up_closed"].map((name) => standard(name)),
  ...["all_equal_int", "among", "at_least_int", "at_most_int", "disjoint", "nvalue", "sort"].map((name) =>
    standard(name),
  ),
  { count: { embedded: "gecode_count", generic: "fzn_count_eq" } },
  { inverse_offsets: { embedded: "gecode_inverse_offsets", generic: ["fzn_inverse", 0, ONE, 1, ONE] } },
  { cumulatives: { embedded: "gecode_cumulatives", generic: "fzn_cumulative" } },
  { array_set_partition: { embedded: "gecode_array_set_partition", generic: "fzn_partition_set" } },
  gecode("int_set_channel", ["fzn_int_set_channel", 0, ONE, 1, ONE]),
  gecode("link_set_to_booleans", ["fzn_link_set_to_booleans", 0, 1, ONE]),
  gecode("inverse_set", ["fzn_inverse_set", 0, 1, ONE, ONE]),
  gecode("range", ["fzn_range", 0, ONE, 1, 2]),
  gecode("bin_packing_load", ["fzn_bin_packing_load", 0, 1, 2, ONE]),
  gecode("circuit", ["fzn_circuit", ONE, 0]),
  gecode("regular", "fzn_regular"),
  gecode("nooverlap", ["fzn_diffn", 0, 2, 1, 3]),
  gecode("precede", ["fzn_value_precede_int", 2, 0, 1]),
  gecode("precede_set", ["fzn_value_precede_set", 2, 0, 1]),
  ...["set_weights", "schedule_unary", "schedule_unary_optional"].map((name) => gecode(name)),
  ...["array_set_element_union", "array_set_element_partition"].map((name) => gecode(name)),
);

/** Every name of a predicate, the catalogue's own first. */
export function spellingsOf(name: string, arity: number): Spelling[] {
  const aliases = ALIASES[name] ?? {};
  const asDeclared = Array.from({ length: arity }, (_, place) => place);
  const found = new Map<string, Spelling>();
  const add = (alias: Alias, dialects: Dialect[]): void => {
    const [spelt, ...places] = typeof alias === "string" ? ([alias, ...asDeclared] as const) : alias;
    found.set(spelt, { name: spelt, dialects: [...(found.get(spelt)?.dialects ?? []), ...dialects], places });
  };
  add(name, []);
  for (const dialect of DIALECTS) add(aliases[dialect] ?? name, [dialect]);
  for (const alias of aliases.others ?? []) add(alias, []);
  return [...found.values()];
}

export function arityOf({ places }: Spelling): number {
  return places.filter((place) => typeof place === "number").length;
}

/** The catalogue's arguments as the spelling takes them. Undefined if it assumes an offset that they do not have. */
export function spell(args: readonly Argument[], { places }: Spelling): Argument[] | undefined {
  const spelt: Argument[] = [];
  for (const [i, place] of places.entries()) {
    if (typeof place === "number") spelt[place] = args[i];
    else if (args[i] !== place.is) return undefined;
  }
  return spelt;
}

/** An equivalent of a builtin that the dialect refuses or gets wrong. */
export function workaround(
  { predicate, args }: Pick<Constraint, "predicate" | "args">,
  dialect: Dialect,
): Pick<Constraint, "predicate" | "args"> | undefined {
  if (dialect !== "generic" && predicate === "bool_xor" && args.length === 2) return { predicate: "bool_not", args };
  if (dialect !== "embedded" || args.length !== 2) return undefined;
  // The embedded Gecode does not test the variable against a constant set: it accepts all its values, or none.
  if (predicate === "set_in" && !isRef(args[1])) return { predicate: "set_in_reif", args: [...args, true] };
  return predicate === "array_bool_or" ? { predicate: "bool_clause_reif", args: [args[0], [], args[1]] } : undefined;
}
