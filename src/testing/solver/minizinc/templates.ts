/** How a modeller writes each predicate of the catalogue. One that only a solver's own library declares is left out. */
import { type Argument, isRef, type Operand } from "../../../model/model.js";
import * as R from "../../../model/ranges.js";
import type { Finite } from "../../domains.js";
import type { Template, Written } from "./write.js";

export interface Wording {
  readonly write: Template;
  /** For a global: the library file that declares it, without `.mzn`. */
  readonly include?: string;
  /** What MiniZinc calls it, if the catalogue calls it something else. */
  readonly name?: string;
  /** True if it is not to be reified. For most of these, MiniZinc's library has no reified form. */
  readonly rootOnly?: boolean;
  /** False for arguments that the catalogue gives a meaning and the library refuses. */
  readonly accepts?: (args: readonly Argument[], domains: readonly Finite[]) => boolean;
}

const COMPARISONS = { eq: "=", ne: "!=", le: "<=", lt: "<", ge: ">=", gt: ">" } as const;

function weightedSum(coefficients: Written, terms: Written, type: "int" | "bool"): string {
  const term = (name: string): string => (type === "bool" ? `bool2int(${name})` : name);
  return terms.cells.map((name, i) => `${coefficients.cells[i]} * ${term(name)}`).join(" + ");
}

const infix =
  (operator: string): Template =>
  (a, b) =>
    `${a} ${operator} ${b}`;

const operation =
  (operator: string): Template =>
  (a, b, result) =>
    `(${a} ${operator} ${b}) = ${result}`;

const OPERATORS: Record<string, Template> = {
  int_abs: (x, y) => `abs(${x}) = ${y}`,
  int_negate: (x, y) => `-(${x}) = ${y}`,
  int_plus: operation("+"),
  int_minus: operation("-"),
  int_times: operation("*"),
  int_div: operation("div"),
  int_mod: operation("mod"),
  int_pow: (x, y, z) => `pow(${x}, ${y}) = ${z}`,
  int_pow_fixed: (x, y, z) => `pow(${x}, ${y}) = ${z}`,
  int_min: (x, y, z) => `min(${x}, ${y}) = ${z}`,
  int_max: (x, y, z) => `max(${x}, ${y}) = ${z}`,
  array_int_minimum: (m, xs) => `min(${xs}) = ${m}`,
  array_int_maximum: (m, xs) => `max(${xs}) = ${m}`,
  bool2int: (b, x) => `bool2int(${b}) = ${x}`,
  bool_not: (a, b) => `(not ${a}) = ${b}`,
  bool_clause: (yes, no) => `clause(${yes}, ${no})`,
  bool_and: infix("/\\"),
  bool_or: infix("\\/"),
  bool_xor: infix("xor"),
  bool_right_imp: infix("->"),
  array_bool_and: (bs) => `forall(${bs})`,
  array_bool_or: (bs) => `exists(${bs})`,
  array_bool_xor: (bs) => `xorall(${bs})`,
  set_in: infix("in"),
  set_card: (set, size) => `card(${set}) = ${size}`,
  set_subset: infix("subset"),
  set_union: operation("union"),
  set_intersect: operation("intersect"),
  set_diff: operation("diff"),
  set_symdiff: operation("symdiff"),
  array_set_union: (sets, all) => `array_union(${sets}) = ${all}`,
};

for (const [relation, operator] of Object.entries(COMPARISONS)) {
  for (const type of ["int", "bool", "set"]) OPERATORS[`${type}_${relation}`] = infix(operator);
  for (const type of ["int", "bool"] as const) {
    OPERATORS[`${type}_lin_${relation}`] = (as, xs, right) => `${weightedSum(as, xs, type)} ${operator} ${right}`;
  }
}

for (const type of ["int", "bool", "set"]) {
  // A Boolean at an index that is out of range is false in MiniZinc, where any other value makes the constraint false.
  const guard = (...tests: string[]): string => (type === "bool" ? tests.map((test) => `${test} /\\ `).join("") : "");
  const element: Template = (i, xs, y) => `${guard(`${i} in 1..${xs.length}`)}${xs}[${i}] = ${y}`;
  OPERATORS[`array_${type}_element`] = element;
  OPERATORS[`array_var_${type}_element`] = element;
  OPERATORS[`array_var_${type}_element_offset`] = (i, first, xs, y) =>
    `${guard(`${i} in ${xs.indicesFrom(first)}`)}${xs.from(first)}[${i}] = ${y}`;
  OPERATORS[`array_var_${type}_element2d`] = (i, j, xs, rows, columns, y) =>
    `${guard(`${i} in ${rows}`, `${j} in ${columns}`)}array2d(${rows}, ${columns}, ${xs})[${i}, ${j}] = ${y}`;
}

/** A global whose file has its name. `args` gives its arguments, where they are not the catalogue's. */
export function libraryCall(
  name: string,
  args: (...given: Written[]) => readonly (Written | string | number)[] = (...given) => given,
): Wording {
  return { name, include: name, write: (...given) => `${name}(${args(...given).join(", ")})` };
}

function byType(type: "int" | "bool"): Record<string, Wording> {
  const typed = (wording: Wording): Wording => ({ ...wording, name: `${wording.name}_${type}` });
  const place = (name: string): Wording => ({
    name: `${name}_${type}`,
    include: name,
    write: (xs, first, i) => `${name}(${xs.from(first)}) = ${i}`,
  });
  return {
    [`table_${type}`]: {
      ...typed(libraryCall("table", (xs, t) => [xs, t.inRows(xs.length)])),
      rootOnly: type === "bool",
    },
    [`member_${type}`]: typed(libraryCall("member")),
    [`increasing_${type}`]: typed(libraryCall("increasing")),
    [`decreasing_${type}`]: typed(libraryCall("decreasing")),
    [`array_${type}_lq`]: typed(libraryCall("lex_lesseq")),
    [`array_${type}_lt`]: typed(libraryCall("lex_less")),
    [`minimum_arg_${type}_offset`]: place("arg_min"),
    [`maximum_arg_${type}_offset`]: place("arg_max"),
  };
}

/** Whether all that the set may hold are indices of the array, when it is indexed from `first`. */
function holdsOnlyIndices(set: Argument, array: Argument, first: Argument, domains: readonly Finite[]): boolean {
  const domain = isRef(set) ? domains[set.v] : undefined;
  const upper = domain?.type === "set" ? domain.upper : (set as { readonly set: R.Ranges }).set;
  return R.isSubset(upper, R.interval(first as number, (first as number) + (array as Operand[]).length - 1));
}

const valuePrecede: Wording = { ...libraryCall("value_precede", (xs, s, t) => [s, t, xs]), rootOnly: true };

const GLOBALS: Record<string, Wording> = {
  ...byType("int"),
  ...byType("bool"),
  all_different_int: libraryCall("all_different"),
  all_equal_int: libraryCall("all_equal"),
  among: libraryCall("among"),
  at_least_int: libraryCall("at_least"),
  at_most_int: libraryCall("at_most"),
  count: libraryCall("count_eq"),
  nvalue: libraryCall("nvalue"),
  global_cardinality: libraryCall("global_cardinality"),
  global_cardinality_closed: libraryCall("global_cardinality_closed"),
  global_cardinality_low_up: libraryCall("global_cardinality_low_up"),
  global_cardinality_low_up_closed: libraryCall("global_cardinality_low_up_closed"),
  bin_packing_load: libraryCall("bin_packing_load", (loads, bins, weights, first) => [
    loads.from(first),
    bins,
    weights,
  ]),
  sort: libraryCall("sort"),
  precede: { ...valuePrecede, name: "value_precede_int" },
  precede_set: { ...valuePrecede, name: "value_precede_set" },
  regular: {
    ...libraryCall("regular", (xs, states, symbols, next, ...rest) => [
      xs,
      states,
      symbols,
      next.inRows(symbols),
      ...rest,
    ]),
    // The library leaves open what its reified form says of a symbol outside the alphabet.
    rootOnly: true,
  },
  circuit: { ...libraryCall("circuit", (first, next) => [next.from(first)]), rootOnly: true },
  cumulatives: libraryCall("cumulative"),
  nooverlap: libraryCall("diffn", (xs, widths, ys, heights) => [xs, ys, widths, heights]),
  schedule_unary: libraryCall("disjunctive_strict"),
  inverse_offsets: libraryCall("inverse", (f, fLeast, g, gLeast) => [f.from(gLeast), g.from(fLeast)]),
  int_set_channel: libraryCall("int_set_channel", (xs, xFirst, sets, setFirst) => [
    xs.from(xFirst),
    sets.from(setFirst),
  ]),
  link_set_to_booleans: {
    ...libraryCall("link_set_to_booleans", (set, bs, first) => [set, bs.from(first)]),
    accepts: ([set, bs, first], domains) => holdsOnlyIndices(set, bs, first, domains),
  },
  inverse_set: libraryCall("inverse_set", (f, g, fFirst, gFirst) => [f.from(fFirst), g.from(gFirst)]),
  disjoint: libraryCall("disjoint"),
  range: {
    ...libraryCall("range", (xs, first, places, image) => [xs.from(first), places, image]),
    accepts: ([xs, first, places], domains) => holdsOnlyIndices(places, xs, first, domains),
  },
};

export function wordingOf(name: string): Wording | undefined {
  return name in OPERATORS ? { write: OPERATORS[name] } : GLOBALS[name];
}
