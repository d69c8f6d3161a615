import { FOREIGN } from "../../../src/catalogue/foreign/index.js";
import { TRANSLATIONS } from "../../../src/catalogue/foreign/translations.js";
import type { ArgumentSampler } from "../../../src/catalogue/samples/index.js";
import type { Argument } from "../../../src/model/model.js";
import * as R from "../../../src/model/ranges.js";

/** How to draw the arguments of a predicate, and its statement in terms of MiniZinc's standard library. */
export interface Call {
  name: string;
  draw: (d: ArgumentSampler) => Argument[];
  /** Gets the arguments as MiniZinc text. By default it is the call itself. */
  reference?: (...args: string[]) => string;
}

type Draw = Call["draw"];
const calls = (names: string, draw: Draw, reference?: Call["reference"]): Call[] =>
  names.split(" ").map((name) => ({ name, draw, reference }));

const ints = (d: ArgumentSampler, low: number, high: number, n = 3) => d.intVars(low, high, n);
const bools = (d: ArgumentSampler, n = 3) => d.many(() => d.boolVar(), n);
const sets = (d: ArgumentSampler, n = 3) => d.many(() => d.setVar(1, 2), n);
const numbers = (d: ArgumentSampler, low: number, high: number, n = 3) => d.many(() => d.int(low, high), n);
const range = (low: number, high: number) => ({ set: R.interval(low, high) });
const cells = (d: ArgumentSampler, type: string, n = 3) => (type === "int" ? ints(d, 0, 2, n) : bools(d, n));
/** An array whose indices start at `first`. */
const from = (first: string, array: string) => `array1d((${first})..(${first}) + length(${array}) - 1, ${array})`;
const matrix = (columns: string, array: string) =>
  `array2d(1..length(${array}) div (${columns}), 1..${columns}, ${array})`;
const optional = (present: string, xs: string) =>
  `[if ${present}[i] then ${xs}[i] else <> endif | i in index_set(${xs})]`;
const withFirst =
  (draw: (d: ArgumentSampler, first: number) => Argument[]): Draw =>
  (d) =>
    draw(d, d.int(0, 2));

const automaton = (d: ArgumentSampler) => [2, 2, numbers(d, 0, 2, 4), d.int(1, 2), d.set(1, 2)];
const regular: Call["reference"] = (x, q, s, t, q0, f) => `regular(${x}, ${q}, ${s}, ${matrix(s, t)}, ${q0}, ${f})`;

/** Three levels of one, two and two nodes. */
function diagram(d: ArgumentSampler, deterministic: boolean) {
  const from = [1, 1, 2, 2, 3, 3, 4, 5];
  const labels = from.map((node, e) => {
    const low = deterministic ? (from[e - 1] === node ? 2 : 0) : d.int(0, 2);
    return { set: R.fromValues([d.int(low, low + 1), d.int(low, low + 1)]) };
  });
  return { head: [ints(d, 0, 3), 5, [1, 2, 2, 3, 3], 8, from, labels], to: [2, 3, 4, ...numbers(d, 4, 5, 2), 5, 0, 0] };
}

/** Four nodes and four edges, none of them a loop. */
function graph(parts: string): Draw {
  return (d) => {
    const tails = numbers(d, 1, 4, 4);
    const heads = tails.map((tail) => ((tail + d.int(0, 2)) % 4) + 1);
    const part: Record<string, () => Argument[]> = {
      S: () => [4, 4],
      G: () => [tails, heads],
      w: () => [numbers(d, 1, 2, 4)],
      r: () => [d.intVar(1, 4)],
      n: () => [bools(d, 4)],
      e: () => [bools(d, 4)],
      k: () => [d.intVar(0, 5)],
    };
    return [...parts].flatMap((letter) => part[letter]());
  };
}

const flow = (d: ArgumentSampler, first: number) => {
  const balance = d.int(-1, 2);
  return [numbers(d, first, first + 2, 8), [balance, 0, -balance]];
};
const WORDS = ["eq", "neq", "leq", "lt", "geq", "gt"];
const RELATIONS = { eq: "=", ne: "!=", le: "<=", lt: "<", ge: ">=", gt: ">" };

/** Gecode orders sets in its own way, so each set within 1..2 is given its place in the order of MiniZinc's constants. */
const ranks = (xs: string) =>
  `[let { array[int] of set of int: all = [{}, {1}, {2}, {1, 2}] } in sum(t in all)(count(u in all)(u < t) * (s = t)) | s in ${xs}]`;

/** Two objects in two dimensions. One shape is a square, and the other has two boxes. */
const objects = (d: ArgumentSampler) => [
  2,
  [1, 1, 2, 1, 1, d.int(1, 2)],
  [0, 0, 0, 0, d.int(-1, 1), 1],
  [range(1, 1), range(2, 3)],
  [d.intVar(0, 2), d.intVar(0, 2), 1, d.intVar(0, 1)],
  ints(d, 1, 2, 2),
];
const geost =
  (name: string): Call["reference"] =>
  (k, sizes, offsets, shapes, at, ...rest) =>
    `${name}(${k}, ${matrix(k, sizes)}, ${matrix(k, offsets)}, ${shapes}, ${matrix(k, at)}, ${rest.join(", ")})`;

const STANDARD: Call[] = [
  ...calls(
    "fzn_strictly_decreasing_int",
    (d) => [ints(d, 0, 3)],
    (xs) => `strictly_decreasing(${xs})`,
  ),
  ...["increasing", "decreasing"].flatMap((word) =>
    calls(
      `fzn_strictly_${word}_bool`,
      (d) => [bools(d, 2)],
      (xs) => `strictly_${word}(${xs})`,
    ),
  ),
  ...["increasing", "decreasing", "strictly_increasing"].flatMap((word) =>
    calls(
      `fzn_${word}_set`,
      (d) => [sets(d)],
      (xs) => `${word}(${ranks(xs)})`,
    ),
  ),
  ...["less", "lesseq"].flatMap((word) =>
    calls(
      `fzn_lex_${word}_set`,
      (d) => [sets(d, 2), sets(d, d.int(1, 2))],
      (xs, ys) => `lex_${word}(${ranks(xs)}, ${ranks(ys)})`,
    ),
  ),
  ...calls("fzn_seq_precede_chain_set", (d) => [d.many(() => d.setVar(1, 3), 3)]),
  ...calls("fzn_value_precede_chain_set", (d) => [[2, 1, 3], d.many(() => d.setVar(1, 3), 2)]),
  ...calls(
    "fzn_var_perm_sym",
    (d) => [
      ints(d, 0, 2, 4),
      [
        ...d.pick([
          [1, 2, 3, 4],
          [2, 3, 1, 4],
        ]),
        3,
        1,
        4,
        2,
      ],
    ],
    (xs, table) => `var_perm_sym(${xs}, ${matrix("4", table)})`,
  ),
  ...calls(
    "fzn_var_sqr_sym",
    (d) => [ints(d, 0, 1, 9)],
    (xs) => `var_sqr_sym(${matrix("3", xs)})`,
  ),
  ...calls("fzn_geost", objects, geost("fzn_geost")),
  ...["fzn_geost_bb", "fzn_geost_smallest_bb"].flatMap((name) =>
    calls(name, (d) => [...objects(d), [d.intVar(0, 1), 0], [3, d.intVar(2, 3)]], geost(name)),
  ),
  ...calls("fzn_geost_nonoverlap_k", (d) => [ints(d, 0, 2, 2), numbers(d, 0, 2, 2), ints(d, 0, 2, 2), [2, 1]]),
  ...calls(
    "fzn_cumulatives",
    withFirst((d, first) => [
      ints(d, 0, 1, 2),
      [2, d.intVar(0, 2)],
      [d.intVar(-1, 2), 2],
      ints(d, first, first + 1, 2),
      [2, d.intVar(1, 3)],
      d.bool(),
      first,
    ]),
    (s, t, r, m, bounds, isUpper, first) => `cumulatives(${s}, ${t}, ${r}, ${m}, ${from(first, bounds)}, ${isUpper})`,
  ),
  ...calls("fzn_dag", graph("Gne")),
  ...["", "_closed"].flatMap((form) => [
    ...calls(`fzn_global_cardinality${form}_set`, (d) => [sets(d, 2), [2, 3], ints(d, 0, 2, 2)]),
    ...calls(`fzn_global_cardinality_low_up${form}_set`, (d) => [sets(d), [2], [d.int(0, 1)], [2]]),
  ]),
  ...calls("fzn_if_then_else_partiality", (d) => [bools(d, 2), bools(d, 2), d.boolVar()]),
  ...calls("fzn_if_then_else_set", (d) => [bools(d, 2), [d.set(1, 2), d.set(1, 2)], d.setVar(1, 2)]),
  ...calls("fzn_if_then_else_var_set", (d) => [bools(d, 2), sets(d, 2), d.setVar(1, 2)]),
  ...calls("fzn_array_set_intersect", (d) => [sets(d), d.setVar(1, 3)]),
  ...calls("fzn_array_int_union", (d) => [ints(d, 0, 3), d.setVar(1, 3)]),
  ...calls("fzn_alldifferent_except", (d) => [ints(d, 0, 3), d.set(0, 2)]),
  ...calls("fzn_alldifferent_except_0 fzn_strictly_increasing_int fzn_seq_precede_chain_int", (d) => [ints(d, -1, 3)]),
  ...WORDS.flatMap((word) => [
    ...(word === "eq" ? [] : calls(`fzn_count_${word}`, (d) => [ints(d, 0, 1), d.intVar(0, 1), d.intVar(0, 3)])),
    ...calls(`fzn_count_${word}_par`, (d) => [ints(d, 0, 1), 1, d.int(1, 2)]),
    ...calls(`fzn_count_${word}_bool`, (d) => [bools(d), d.boolVar(), d.intVar(0, 3)]),
    ...calls(`fzn_count_${word}_bool_par`, (d) => [bools(d), d.bool(), d.int(1, 2)]),
    ...calls(`fzn_count_${word}_set`, (d) => [sets(d, 2), d.setVar(1, 2), d.intVar(0, 2)]),
    ...calls(`fzn_count_${word}_set_par`, (d) => [sets(d, 2), d.set(1, 2), 1]),
  ]),
  ...calls("fzn_exactly_int", (d) => [d.int(0, 2), ints(d, 0, 2), 1]),
  ...calls("fzn_exactly_set fzn_at_least_set fzn_at_most_set", (d) => [d.int(1, 2), sets(d), d.set(1, 2)]),
  ...calls("fzn_distribute", (d) => [ints(d, 0, 2, 2), ints(d, 0, 1, 2), ints(d, 0, 2, 2)]),
  ...calls("fzn_sliding_sum", (d) => [d.int(0, 2), d.int(2, 3), d.int(1, 3), ints(d, -1, 2, 4)]),
  ...calls("fzn_sliding_among_int", (d) => [1, d.int(1, 2), d.int(2, 3), ints(d, 0, 2, 4), d.set(0, 2)]),
  ...calls("fzn_sliding_among_bool", (d) => [1, d.int(1, 2), d.int(2, 3), bools(d, 4), d.bool()]),
  ...calls("fzn_inverse_in_range", (d) => [ints(d, 0, 3, 2), ints(d, 0, 3)]),
  ...calls("fzn_symmetric_all_different fzn_subcircuit", (d) => [ints(d, 1, 4, 4)]),
  ...calls("fzn_sum_pred", (d) => [d.intVar(0, 3), d.many(() => d.set(1, 3), 2), numbers(d, -1, 2), d.intVar()]),
  ...calls("fzn_value_precede_chain_int", (d) => [
    d.pick([
      [2, 0, 1],
      [1, 2],
      [1, 2, 3],
    ]),
    ints(d, 0, 3, 4),
  ]),
  ...calls("fzn_arg_sort_int", (d) => [ints(d, 0, 2), ints(d, 1, 3)]),
  ...["int", "bool"].flatMap((type) => [
    ...calls(`fzn_arg_val_${type}`, (d) => [cells(d, type), cells(d, type, 1)[0], d.intVar(0, 4)]),
    ...calls(`fzn_if_then_else_${type}`, (d) => [
      bools(d, 2),
      d.many(() => d.any(type as "int"), 2) as Argument,
      cells(d, type, 1)[0],
    ]),
    ...calls(`fzn_if_then_else_var_${type}`, (d) => [bools(d, 2), cells(d, type, 2), cells(d, type, 1)[0]]),
  ]),
  ...calls("fzn_write", (d) => [ints(d, 0, 1, 2), d.intVar(0, 3), d.intVar(0, 1), ints(d, 0, 1, 2)]),
  ...calls("fzn_writes fzn_writes_seq", (d) => [
    ints(d, 0, 1, 2),
    ints(d, 0, 2, 2),
    ints(d, 0, 1, 2),
    ints(d, 0, 1, 2),
  ]),
  ...calls(
    "fzn_regular_set",
    withFirst((d, first) => [ints(d, 0, 3), 2, range(first, first + 1), ...automaton(d).slice(2)]),
    (x, q, s, t, q0, f) => `fzn_regular_set(${x}, ${q}, ${s}, array2d(1..${q}, ${s}, ${t}), ${q0}, ${f})`,
  ),
  ...calls(
    "fzn_cost_regular",
    (d) => [ints(d, 0, 2), ...automaton(d), numbers(d, -1, 2, 4), d.intVar(0, 4)],
    (x, q, s, t, q0, f, c, k) =>
      `fzn_cost_regular(${x}, ${q}, ${s}, ${matrix(s, t)}, ${q0}, ${f}, ${matrix(s, c)}, ${k})`,
  ),
  ...calls(
    "fzn_regular_nfa",
    (d) => [ints(d, 0, 3), 3, 2, d.many(() => d.set(1, 3), 6), d.int(1, 3), d.set(1, 2)],
    (x, q, s, t, q0, f) => `fzn_regular_nfa(${x}, ${q}, ${s}, ${matrix(s, t)}, ${q0}, ${f})`,
  ),
  ...[true, false].flatMap((deterministic) =>
    calls(deterministic ? "fzn_mdd" : "fzn_mdd_nondet", (d) => {
      const { head, to } = diagram(d, deterministic);
      return [...head, to];
    }),
  ),
  ...calls("fzn_cost_mdd", (d) => {
    const { head, to } = diagram(d, true);
    return [...head, numbers(d, 0, 2, 8), to, d.intVar(0, 5)];
  }),
  ...calls("fzn_disjunctive fzn_disjunctive_strict", (d) => [ints(d, 0, 2), ints(d, -1, 2)]),
  ...calls("fzn_diffn_nonstrict", (d) => [
    ints(d, 0, 1, 2),
    ints(d, 0, 1, 2),
    [2, d.intVar(0, 2)],
    [d.intVar(0, 2), 2],
  ]),
  ...calls("fzn_bin_packing", (d) => [d.int(2, 3), ints(d, 0, 2), numbers(d, 0, 2)]),
  ...calls("fzn_bin_packing_capa", (d) => [numbers(d, 1, 4, 2), ints(d, 0, 3), numbers(d, 0, 2)]),
  ...calls("fzn_knapsack", (d) => [
    numbers(d, 0, 2, 2),
    numbers(d, 0, 2, 2),
    ints(d, -1, 2, 2),
    d.intVar(),
    d.intVar(),
  ]),
  ...calls(
    "fzn_network_flow ortools_network_flow",
    (d) => [...flow(d, 1), ints(d, -1, 2, 4)],
    (a, b, x) => `fzn_network_flow(${matrix("2", a)}, ${b}, ${x})`,
  ),
  ...calls(
    "fzn_network_flow_cost ortools_network_flow_cost",
    (d) => [...flow(d, 1), numbers(d, -1, 2, 4), ints(d, 0, 2, 4), d.intVar()],
    (a, b, w, x, k) => `fzn_network_flow_cost(${matrix("2", a)}, ${b}, ${w}, ${x}, ${k})`,
  ),
  ...["S", ""].flatMap((sizes) => [
    ...calls("fzn_subgraph", graph(`${sizes}Gne`)),
    ...calls("fzn_reachable fzn_dreachable fzn_tree fzn_dtree", graph(`${sizes}Grne`)),
    ...calls("fzn_path fzn_dpath", graph(`${sizes}Grrne`)),
    ...calls("fzn_bounded_path fzn_bounded_dpath", graph(`${sizes}Gwrrnek`)),
  ]),
  ...calls("fzn_connected fzn_dconnected", graph("Gne")),
  ...calls("fzn_steiner", graph("SGwnek")),
  ...calls("fzn_dsteiner", graph("SGwrnek")),
  ...calls("fzn_wst", graph("SGwek")),
  ...calls("fzn_dwst", graph("SGwrek")),
  ...calls("fzn_all_different_set fzn_all_equal_set fzn_all_disjoint fzn_at_most1", (d) => [sets(d)]),
  ...calls("fzn_member_set fzn_array_set_union", (d) => [sets(d, 2), d.setVar(0, 2)]),
  ...calls("fzn_set_member", (d) => [d.setVar(), d.intVar()]),
  ...calls("fzn_roots", (d) => [ints(d, 0, 2, 2), d.setVar(1, 2), d.setVar(0, 2)]),
  ...calls("fzn_sum_set", (d) => [[2, 0], numbers(d, -1, 2, 2), d.setVar(), d.intVar()]),
];

/** The same arguments, given to a predicate of the standard library. */
const as =
  (name: string) =>
  (...args: string[]) =>
    `${name}(${args.join(", ")})`;

/** Each reference is the global for which the solver's library writes that predicate. */
const OF_SOLVERS: Call[] = [
  ...calls(
    "chuffed_table_int ortools_table_int",
    (d) => [ints(d, 0, 2, 2), numbers(d, 0, 2, 8)],
    (x, t) => `table(${x}, ${matrix("2", t)})`,
  ),
  ...calls(
    "ortools_table_bool",
    (d) => [bools(d, 2), d.many(() => d.bool(), 4)],
    (x, t) => `table(${x}, ${matrix("2", t)})`,
  ),
  ...calls("chuffed_regular ortools_regular", (d) => [ints(d, 1, 2), ...automaton(d)], regular),
  ...calls(
    "chuffed_cumulative",
    (d) => [ints(d, 0, 3), numbers(d, 1, 2), numbers(d, 1, 2), d.int(2, 3)],
    as("cumulative"),
  ),
  ...calls(
    "chuffed_cumulative_vars",
    (d) => [ints(d, 0, 2, 2), ints(d, 1, 2, 2), ints(d, 1, 2, 2), d.intVar(1, 3)],
    as("cumulative"),
  ),
  ...calls("chuffed_disjunctive_strict", (d) => [ints(d, 0, 4), numbers(d, 1, 2)], as("disjunctive_strict")),
  ...calls("chuffed_seq_precede", (d) => [ints(d, 0, 3)], as("seq_precede_chain")),
  ...["max", "min"].flatMap((end) =>
    calls(
      `chuffed_array_int_${end}imum`,
      (d) => [d.intVar(), ints(d, -1, 2)],
      (m, x) => `${m} = ${end}(${x})`,
    ),
  ),
  ...calls("chuffed_dtree", graph("SGrne"), as("dtree")),
  ...calls("chuffed_dpath", graph("SGrrne"), as("dpath")),
  ...calls("chuffed_bounded_dpath", graph("SGwrrnek"), as("bounded_dpath")),
  ...["circuit", "subcircuit"].flatMap((name) =>
    calls(
      `chuffed_${name} ortools_${name}`,
      withFirst((d, first) => [ints(d, first, first + 3, 4), first]),
      (x, first) => `${name}(${from(first, x)})`,
    ),
  ),
  ...calls("chuffed_value_precede", (d) => [2, 1, ints(d, 0, 2)], as("value_precede")),
  ...calls(
    "chuffed_maximum_arg_bool",
    withFirst((d, first) => [[...bools(d), true], first, d.intVar(first, first + 3)]),
    (x, first, i) => `${i} = arg_max(${from(first, x)})`,
  ),
  ...calls(
    "chuffed_cost_regular",
    (d) => [ints(d, 1, 2), 2, 2, numbers(d, 0, 2, 4), numbers(d, 0, 2, 4), 1, d.set(1, 2), d.intVar(0, 4)],
    (x, q, s, t, c, q0, f, k) => `cost_regular(${x}, ${q}, ${s}, ${matrix(s, t)}, ${q0}, ${f}, ${matrix(s, c)}, ${k})`,
  ),
  ...Object.entries(RELATIONS).flatMap(([word, sign]) =>
    calls(
      `bool_sum_${word}`,
      (d) => [bools(d), d.intVar(0, 3)],
      (x, c) => `sum(${x}) ${sign} ${c}`,
    ),
  ),
  ...["int", "bool"].flatMap((type) => [
    ...["less", "lesseq"].flatMap((order) =>
      calls(`ortools_lex_${order}_${type}`, (d) => [cells(d, type, 2), cells(d, type, 2)], as(`lex_${order}`)),
    ),
    ...calls(
      `ortools_array_${type}_element ortools_array_var_${type}_element`,
      withFirst((d, first) => [d.intVar(0, 4), range(first, first + 1), cells(d, type, 2), cells(d, type, 1)[0]]),
      (i, indices, x, y) => `array1d(${indices}, ${x})[${i}] = ${y} /\\ ${i} in ${indices}`,
    ),
    ...calls(
      `ortools_arg_max_${type}`,
      withFirst((d, first) => [cells(d, type), d.intVar(0, 4), first, d.pick([1, -1])]),
      (x, i, first, sign) => `${i} = arg_${sign === "1" ? "max" : "min"}(${from(first, x)})`,
    ),
  ]),
  ...calls(
    "ortools_array_var_set_element",
    withFirst((d, first) => [d.intVar(0, 3), range(first, first + 1), sets(d, 2), d.setVar(1, 2)]),
    (i, indices, x, y) => `array1d(${indices}, ${x})[${i}] = ${y}`,
  ),
  ...calls("ortools_count_eq ortools_count_eq_cst", (d) => [ints(d, 0, 2), 1, d.intVar()], as("count_eq")),
  ...calls("ortools_nvalue", (d) => [d.intVar(), ints(d, 0, 2)], as("nvalue")),
  ...calls("ortools_bin_packing", (d) => [3, ints(d, 1, 2), numbers(d, 1, 2)], as("bin_packing")),
  ...calls("ortools_precede_chain_int", (d) => [[2, 0, 1], ints(d, 0, 3)], as("value_precede_chain")),
  ...calls(
    "ortools_inverse",
    (d) => [ints(d, 2, 4), ints(d, 0, 2), 0, 2],
    (f, g, first, other) => `inverse(${from(first, f)}, ${from(other, g)})`,
  ),
  ...calls(
    "ortools_global_cardinality",
    (d) => [ints(d, 0, 2), [2, 0], ints(d, 0, 3, 2), d.bool()],
    (x, c, n, closed) => `global_cardinality${closed === "true" ? "_closed" : ""}(${x}, ${c}, ${n})`,
  ),
  ...calls(
    "ortools_global_cardinality_low_up",
    (d) => [ints(d, 0, 2), [2, 0], numbers(d, 0, 1, 2), numbers(d, 1, 2, 2), d.bool()],
    (x, c, low, up, closed) => `global_cardinality${closed === "true" ? "_closed" : ""}(${x}, ${c}, ${low}, ${up})`,
  ),
  ...calls(
    "ortools_bin_packing_load",
    withFirst((d, first) => [ints(d, 0, 4, 2), ints(d, 0, 3), range(first, first + 1), numbers(d, 1, 2)]),
    (load, bin, indices, w) => `bin_packing_load(array1d(${indices}, ${load}), ${bin}, ${w})`,
  ),
  ...calls(
    "ortools_bin_packing_capa",
    withFirst((d, first) => [numbers(d, 2, 4, 2), ints(d, 0, 3), range(first, first + 1), numbers(d, 1, 2)]),
    (capacity, bin, indices, w) => `bin_packing_capa(array1d(${indices}, ${capacity}), ${bin}, ${w})`,
  ),
  ...calls(
    "ortools_network_flow",
    withFirst((d, first) => [...flow(d, first), first, ints(d, 0, 2, 4)]),
    (a, b, first, x) => `fzn_network_flow(${matrix("2", a)}, ${from(first, b)}, ${x})`,
  ),
  ...calls(
    "ortools_network_flow_cost",
    withFirst((d, first) => [...flow(d, first), first, ints(d, 0, 2, 4), numbers(d, 0, 2, 4), d.intVar()]),
    (a, b, first, x, w, k) => `fzn_network_flow_cost(${matrix("2", a)}, ${from(first, b)}, ${w}, ${x}, ${k})`,
  ),
  ...calls(
    "ortools_disjunctive_strict_opt",
    (d) => [bools(d, 2), ints(d, 0, 2, 2), ints(d, 0, 2, 2)],
    (o, s, lengths) => `disjunctive_strict(${optional(o, s)}, ${lengths})`,
  ),
  ...calls(
    "ortools_cumulative_opt",
    (d) => [bools(d, 2), ints(d, 0, 1, 2), ints(d, 0, 2, 2), [2, d.intVar(0, 2)], d.intVar(1, 3)],
    (o, s, lengths, uses, limit) => `cumulative(${optional(o, s)}, ${lengths}, ${uses}, ${limit})`,
  ),
];

export const CALLS = [...STANDARD, ...OF_SOLVERS];

/** Each name with its arity. */
export const DEFINED = [
  ...FOREIGN.map(({ name, parameters }) => `${name}/${parameters.length}`),
  ...[...TRANSLATIONS].map(([name, { length }]) => `${name}/${length}`),
];
