import { describe, expect, test } from "vitest";
import { Budget } from "../../../src/model/budget.js";
import { InputError } from "../../../src/model/errors.js";
import { profileOfInstallation } from "../../../src/solvers/gecode/installation.js";
import { withLibraries } from "../../../src/solvers/libraries.js";
import { someOf } from "../../cases.js";
import { load } from "../../minizinc/folder.js";
import { hasDebian, isRemovable, judge, searchTree, without } from "./plain.js";

const PAIRS = (condition: string) => `forall(i, j in 1..4 where i < j)(${condition})`;
const APART = "x[i] + d[i] <= x[j] \\/ x[j] + d[j] <= x[i]";
const TAKEN = "sum(i in 1..4)(x[i] = v)";
const LOAD = "sum(i in 1..4)(d[i] * (x[i] = k))";
const DECLARATIONS = {
  x: "array[1..4] of var 1..4: x;",
  y: "array[1..4] of var 1..4: y;",
  c: "array[1..4] of var 0..2: c;",
  n: "var 1..3: n;",
  b: "array[1..4] of var bool: b;",
  S: "array[1..4] of var set of 1..4: S;",
  T: "array[1..2] of var set of 1..2: T;",
  U: "array[1..2] of var set of 1..2: U;",
  A: "var set of 1..4: A;",
  B: "var set of 1..4: B;",
};

/** Each global that the library of Gecode 6.2.0 keeps whole: its file, a call, and a decomposition of that call. */
const WHOLE = [
  ["all_different_int", "all_different_int(x)", PAIRS("x[i] != x[j]")],
  ["alldifferent_except_0", "alldifferent_except_0(c)", PAIRS("c[i] = 0 \\/ c[i] != c[j]")],
  ["among", "among(n, x, {1, 3})", "n = sum(i in 1..4)(x[i] in {1, 3})"],
  ["bin_packing", "bin_packing(2, x, d)", `forall(k in 1..4)(${LOAD} <= 2)`],
  ["bin_packing_capa", "bin_packing_capa([2, 1, 1, 2], x, d)", `forall(k in 1..4)(${LOAD} <= [2, 1, 1, 2][k])`],
  ["bin_packing_load", "bin_packing_load(c, x, d)", `forall(k in 1..4)(${LOAD} = c[k])`],
  ["circuit", "circuit(x)", `${PAIRS("x[i] != x[j]")} /\\ forall(i in 1..4)(x[i] != i /\\ x[x[i]] != i)`],
  ["count", "count(x, 2, n)", "n = sum(i in 1..4)(x[i] = 2)"],
  ["cumulative", "cumulative(x, d, [1, 1, 1, 1], 1)", PAIRS(APART)],
  [
    "cumulative",
    "cumulative(x, d, d, 3)",
    "forall(t in 1..5)(sum(i in 1..4)(d[i] * (x[i] <= t /\\ t < x[i] + d[i])) <= 3)",
  ],
  ["diffn", "diffn(x, c, d, d)", PAIRS(`${APART} \\/ c[i] + d[i] <= c[j] \\/ c[j] + d[j] <= c[i]`)],
  ["disjoint", "disjoint(A, B)", "A intersect B = {}"],
  ["disjunctive", "disjunctive(x, d)", PAIRS(APART)],
  ["disjunctive_strict", "disjunctive_strict(x, d)", PAIRS(APART)],
  ["distribute", "distribute(c, [1, 2, 3, 4], x)", `forall(v in 1..4)(c[v] = ${TAKEN})`],
  ["global_cardinality", "global_cardinality(x, [1, 2, 3, 4], c)", `forall(v in 1..4)(c[v] = ${TAKEN})`],
  ["global_cardinality_closed", "global_cardinality_closed(x, [1, 2, 3, 4], c)", `forall(v in 1..4)(c[v] = ${TAKEN})`],
  [
    "global_cardinality_low_up",
    "global_cardinality_low_up(x, [1, 2], [1, 1], [1, 2])",
    `forall(v in 1..2)(${TAKEN} in 1..v)`,
  ],
  [
    "global_cardinality_low_up_closed",
    "global_cardinality_low_up_closed(x, [1, 2, 3, 4], [1, 1, 1, 1], [1, 2, 3, 4])",
    `forall(v in 1..4)(${TAKEN} in 1..v)`,
  ],
  ["int_set_channel", "int_set_channel(x, S)", "forall(i, j in 1..4)(x[i] = j <-> i in S[j])"],
  ["inverse", "inverse(x, y)", "forall(i, j in 1..4)(x[i] = j <-> y[j] = i)"],
  ["inverse_set", "inverse_set(U, T)", "forall(i, j in 1..2)(j in U[i] <-> i in T[j])"],
  ["link_set_to_booleans", "link_set_to_booleans(A, b)", "forall(i in 1..4)(b[i] <-> i in A)"],
  ["nvalue", "nvalue(n, x)", "n = sum(v in 1..4)(exists(i in 1..4)(x[i] = v))"],
  ["partition_set", "partition_set([A, B], 1..4)", "A intersect B = {} /\\ A union B = 1..4"],
  ["range", "range(x, A, B)", "forall(v in 1..4)(v in B <-> exists(i in 1..4)(i in A /\\ x[i] = v))"],
  ["regular", "regular(x, 2, 4, [|1, 1, 1, 2|1, 1, 1, 0|], 1, 1..2)", "forall(i in 1..3)(x[i] != 4 \\/ x[i + 1] != 4)"],
  ["roots", "roots(x, A, B)", "forall(i in 1..4)(i in A <-> x[i] in B)"],
  [
    "sort",
    "sort(x, y)",
    `forall(i in 1..3)(y[i] <= y[i + 1]) /\\ forall(v in 1..4)(${TAKEN} = sum(i in 1..4)(y[i] = v))`,
  ],
  ["sum_pred", "sum_pred(n, [{1}, {1, 2}, {3}], [1, 2, 4], x[1])", "x[1] = [1, 3, 4][n]"],
];

/** A model of two items over the variables that they mention, with a search that fixes them all. */
function modelOf(file: string, first: string, second: string) {
  const used = Object.entries(DECLARATIONS).filter(([name]) => new RegExp(`\\b${name}\\b`).test(`${first} ${second}`));
  const phases = used.map(([name, declaration]) => {
    const type = declaration.includes("set") ? "set" : declaration.includes("bool") ? "bool" : "int";
    return `${type}_search(${declaration.startsWith("array") ? name : `[${name}]`}, input_order, indomain_max)`;
  });
  return `include "${file}.mzn"; array[1..4] of int: d = [2, 1, 1, 1];
${used.map(([, declaration]) => declaration).join(" ")}
constraint :: "first" ${first};
constraint :: "second" ${second};
solve :: seq_search([${phases}]) satisfy;`;
}

const DISJUNCTIVE = `include "disjunctive.mzn"; array[1..5] of int: d = [2, 3, 2, 3, 2]; array[1..5] of var 0..8: x;
constraint :: "pairs" forall(i, j in 1..5 where i < j)(${APART});
constraint :: "global" disjunctive(x, d);
solve :: int_search(x, input_order, indomain_min) satisfy;`;

const HALL = (annotation: string) => `include "all_different.mzn"; array[1..4] of var 1..4: x;
constraint :: "distinct" all_different(x)${annotation};
constraint :: "someone" exists(i in 1..4)(x[i] = 4);
solve :: int_search(x, input_order, indomain_min) satisfy;`;

describe.skipIf(!hasDebian)("against Debian's MiniZinc", () => {
  test.for(someOf(WHOLE))(
    "%s goes from beside its decomposition only if the search tree stays: %s",
    async ([file, call, parts]) => {
      const text = modelOf(file, call, parts);
      if (!(await isRemovable(text, "first"))) return;
      const tree = await searchTree(text, "minizinc");
      expect(tree.solutions.length).toBeGreaterThan(0);
      expect(await searchTree(without(text, "first"), "minizinc")).toEqual(tree);
    },
  );

  test("a global that only the embedded library decomposes stays, and goes under ideal", async () => {
    expect((await searchTree(DISJUNCTIVE, "minizinc")).nodes).toBe(0);
    expect((await searchTree(without(DISJUNCTIVE, "global"), "minizinc")).nodes).toBeGreaterThan(0);
    expect(await isRemovable(DISJUNCTIVE, "global")).toBe(false);
    expect(await isRemovable(DISJUNCTIVE, "global", "ideal")).toBe(true);
  });

  test("nothing goes on the strength of a global that Debian's library decomposes", async () => {
    const text = `include "all_different.mzn"; var 1..2: p; var 1..2: q; var 1..3: r;
constraint :: "distinct" all_different([p, q, r]);
constraint :: "last" r = 3;
solve :: int_search([r, p, q], input_order, indomain_min) satisfy;`;
    const [whole, pruned] = [await searchTree(text, "minizinc"), await searchTree(without(text, "last"), "minizinc")];
    expect(pruned.failures).toBeGreaterThan(whole.failures ?? 0);
    expect((await judge(text, ["last"])).verdicts).toEqual(["needed"]);
  });

  test("an all_different that asks to be domain consistent is believed, with a note, but not by --minizinc", async () => {
    const text = HALL(" :: domain_propagation");
    const embedded = await judge(text, ["someone"]);
    expect(embedded.verdicts).toEqual(["redundant"]);
    expect(embedded.notes).toMatch(/The proof for someone uses a domain consistent all_different.*--minizinc/);
    expect((await judge(text, ["someone"], { minizinc: "minizinc", profile: "gecode-6.2" })).verdicts).toEqual([
      "needed",
    ]);
  });

  test("its compiler names enums, option types, sets and Booleans that a global defines", async () => {
    const text = `include "all_different.mzn"; enum C = {R, G}; array[C] of var opt C: o; var set of C: s;
array[1..3] of var 1..3: x; var bool: g;
constraint :: "flag" g <-> all_different(x); constraint :: "has" o[R] = G /\\ (g \\/ R in s);
constraint :: "less" x[1] < x[2]; constraint :: "other" x[1] <= x[2]; constraint true;`;
    const { verdicts } = await judge(text, ["has", "other"], { minizinc: "minizinc", profile: "gecode-6.2" });
    expect(verdicts).toEqual(["needed", "redundant"]);
  });

  test("its Gecode decides the profile, and another program is refused", async () => {
    expect(await profileOfInstallation("minizinc", Budget.of(100))).toBe("gecode-6.2");
    await expect(profileOfInstallation(process.execPath, Budget.of(100))).rejects.toThrow(InputError);
  });
});

test.for([
  ["globals", "all_different(x)", []],
  ["table", "table(x[1..2], [|1, 2|2, 1|])", []],
  ["all_different", "all_different(x)", ["gecode-debian"]],
  ["globals", "cumulative(x, d, d, 3)", ["gecode-own"]],
  ["globals", "array2d(1..2, 1..2, x)[c[1], c[2]] < array2d(1..2, 1..2, y)[c[1], c[2]]", ["gecode-own"]],
] as const)("a model that includes %s and calls %s is also compiled with %j", async ([file, call, libraries]) => {
  const { source } = await load(modelOf(file, call, "true"));
  const { scenarios } = await withLibraries(source, "gecode", Budget.of());
  expect(scenarios.flatMap(({ library }) => library ?? [])).toEqual(libraries);
  expect((await withLibraries(source, "ideal", Budget.of())).scenarios).toEqual([{}]);
});

test("each library compiles the globals that it keeps whole, or decomposes, in its own way", async () => {
  const { source } =
    await load(`include "disjunctive_opt.mzn"; include "cumulative_opt.mzn"; include "sliding_among.mzn";
include "disjunctive.mzn"; include "arg_max.mzn"; include "lex_less.mzn"; include "member.mzn";
array[1..3] of var opt 0..9: o; array[1..3] of var 0..9: x; array[1..3] of var 0..2: d; array[1..3] of var bool: b;
array[1..2, 1..2] of var 1..2: m; var 1..3: k;
constraint disjunctive(o, [1, 2, 3]) /\\ disjunctive(o, d) /\\ cumulative(o, d, d, 3) /\\ disjunctive(x, d);
constraint disjunctive_strict(x, d) /\\ sliding_among(0, 1, 2, x, {1}) /\\ sliding_among(0, 1, 2, b, true);
constraint k = arg_max(b) /\\ m[d[1], d[2]] = k /\\ lex_less(x, d) /\\ member(x, k);`);
  const budget = Budget.of();
  const { flatten } = await withLibraries(source, "gecode", budget);
  const predicates = async (library?: string) =>
    new Set((await flatten({ scenario: { library } }, budget)).constraints.map(({ predicate }) => predicate));
  const [embedded, own, debian] = [
    await predicates(),
    await predicates("gecode-own"),
    await predicates("gecode-debian"),
  ];
  expect([...own].filter((name) => name.startsWith("whole_") || /arg_bool|2d/.test(name)).sort()).toEqual([
    "array_var_int_element2d",
    "maximum_arg_bool_offset",
    "whole_cumulative_opt",
    "whole_disjunctive",
    "whole_disjunctive_opt",
    "whole_disjunctive_strict",
    "whole_disjunctive_strict_opt",
    "whole_sliding_among_bool",
    "whole_sliding_among_int",
  ]);
  expect(["array_int_lt", "member_int"].map((name) => [embedded.has(name), debian.has(name)])).toEqual([
    [true, false],
    [true, false],
  ]);
});
