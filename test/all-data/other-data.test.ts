/** Items that are redundant as the paper reads a model, and that the compiler or Gecode makes needed on some data. */
import { describe, expect, test } from "vitest";
import { itemCeiling, solverFaultNear } from "../../src/audit/family-strengths/index.js";
import { termText } from "../../src/model/families/print.js";
import { familiesOf } from "../minizinc/families/harness.js";
import { COMPILERS, plainRun } from "../promise/plain-runs.js";
import { prove } from "./harness.js";

const X = "int: n; int: k; array[1..n] of int: d; array[1..n] of var 1..n: x;";
const PERMUTATION = `${X} array[1..n] of var 1..n: y; constraint forall(i, j in 1..n)(x[i] = j <-> y[j] = i);`;
const flags = (type, flag) =>
  `${X} array[1..n] of var ${type}: b; constraint forall(i in 1..n)(${flag} <-> x[i] = 1); constraint x[1] != x[2];`;
const [BOOLEANS, INTEGERS] = [flags("bool", "b[i]"), flags("0..1", "b[i] = 1")];
const APART = "x[1] != x[2]";
/** The goal fixes `t` while the model is compiled. The premises do so only once the solver runs. */
const LATE = `${X} var 0..1: t; var 0..4: s; var 0..4: w; constraint s >= k /\\ s <= w /\\ w <= t;`;

// Each row: the case, the rest of the model, the goal, and the data that needs the goal.
const MERGES = [
  [
    "two tests of a weighted sum",
    `${INTEGERS} var 0..k: l; constraint sum(i in 1..n)(d[i] * b[i]) = l;`,
    "b[1] + b[2] <= 1",
    "k = 0; d = [1, -1, 0];",
  ],
  [
    "a count of one test",
    `${BOOLEANS} var 0..n: l; constraint sum(i in 1..k)(x[i] = 1) = l; constraint x[1] = 1 -> l = 0;`,
    "n * b[1] + l <= n",
    "k = 1;",
  ],
  [
    "a third variable that the data fixes",
    `${PERMUTATION} var 0..1: s; constraint x[1] + s = x[2];`,
    APART,
    "k = 0; s = 0;",
  ],
  [
    "a third variable that a chain fixes",
    `${PERMUTATION} var 0..1: s; var 0..k: t; constraint s = t /\\ x[1] + s = x[2];`,
    APART,
    "k = 0;",
  ],
  [
    "two terms that cancel",
    `${PERMUTATION} array[1..n] of var 0..1: s; constraint x[1] + s[1] = x[2] + s[k];`,
    APART,
    "k = 1;",
  ],
  [
    "two terms that add up to one",
    `${PERMUTATION} array[1..n] of var 1..n: s; constraint forall(i in 1..2)(x[i] = 2 * s[1] - s[k]);`,
    APART,
    "k = 1;",
  ],
  [
    "equal lookups",
    `${PERMUTATION} array[1..n] of var 1..n: s; constraint forall(i in 1..2)(x[i] = d[s[min(i, k)]]);`,
    APART,
    "k = 1; d = [3, 1, 2];",
  ],
  [
    "equal cardinalities",
    `${PERMUTATION} array[1..n] of var set of 1..n: s; constraint forall(i in 1..2)(x[i] = card(s[d[i]]));`,
    APART,
    "k = 1;",
  ],
  [
    "equal comparisons",
    `${BOOLEANS} array[1..n] of var 1..n: s; constraint forall(i in 1..2)(b[i] <-> s[d[i]] < s[3]);`,
    "not (b[1] /\\ b[2])",
    "k = 1;",
  ],
  [
    "the two sides of an xor",
    `${BOOLEANS} constraint x[1] <= 2 /\\ x[2] <= 2 /\\ (b[1] <-> b[k]);`,
    "b[1] xor b[2]",
    "k = 2;",
  ],
  [
    "a merge that the goal brings about",
    `${X} var 1..3: s; var 1..3: t; constraint t > 1 -> x[1] = x[2]; constraint x[1] + x[2] != 2; constraint s >= k + 1 /\\ s <= t;`,
    "t >= k + 1",
    "k = 1;",
  ],
  [
    "sharing that the goal brings about",
    `${LATE} var bool: a; var bool: c; constraint a = c; constraint not a <-> t + x[1] + x[2] <= 4; constraint x[1] + x[2] <= 3 <-> c;`,
    "t >= k",
    "k = 1;",
  ],
];

describe.for(MERGES)("%s", ([, rest, goal, values]) => {
  const modelWith = (item) => `${item} ${rest} solve :: int_search(x, input_order, indomain_min) satisfy;`;
  const text = (item) => modelWith(`constraint :: "goal" ${item};`);

  test("allows no proof without a condition", async () => {
    const ceiling = itemCeiling(await familiesOf(text(goal)), "goal", "ideal");
    if ("obstacle" in ceiling) expect(ceiling.obstacle).toMatch(/variables|shares/);
    else expect((await prove(await familiesOf(text(goal)), "ideal")).reason).toContain("is known only where");
  });

  test.skipIf(COMPILERS.length < 2)("fails more often without the goal in a plain run", async () => {
    const data = { "d.dzn": `n = 3; ${values} ${values.includes("d =") ? "" : "d = [1, 1, 2];"}` };
    const runs = [`constraint ${goal};`, ""].map((item) => plainRun(modelWith(item), data, "minizinc"));
    const [whole, pruned] = await Promise.all(runs);
    expect([whole.error, pruned.error]).toEqual([undefined, undefined]);
    expect(pruned.solutions).toHaveLength(whole.solutions.length);
    expect(pruned.failures).toBeGreaterThan(whole.failures ?? 0);
  });
});

describe("a fault of Gecode that other data may bring out", () => {
  const DECLARATIONS = `include "globals.mzn"; ${X} array[int, 1..2] of int: rows; array[1..n - 1] of var 1..n: u;
    array[1..n] of var bool: b; array[k..n] of var set of 1..n: S; var int: q; constraint b[1] -> x[1] < u[1];`;
  const modelWith = (other) => familiesOf(`${DECLARATIONS} constraint :: "goal" x[1] <= n; constraint ${other};`);

  test.for([
    ["table([x[1], x[k]], rows)", "1 != k"],
    ["forall(i in 1..n)(table([x[i], x[d[i]]], rows))", "forall(i in 1..n)(i != d[i])"],
    ["q = x[1] div x[k]", "1 != k"],
    ["global_cardinality_closed(x, d, d, d)", "forall(i in 1..n)(0 <= d[i])"],
    ["int_set_channel(x, S)", "1 <= k"],
  ])("in %s is excluded by %s", async ([other, condition]) => {
    const model = await modelWith(other);
    expect(itemCeiling(model, "goal", "gecode").requires.map((term) => termText(term, model))).toEqual([condition]);
    expect(solverFaultNear(model, "goal")).toBeDefined();
  });

  test.for([
    "table([x[d[i]] | i in 1..2], rows)",
    "table([x[1], x[2]], rows) /\\ forall(i in 1..k)(x[1] = x[2])",
    "increasing([b[d[i]] | i in 1..n])",
    "inverse(x, [x[i] | i in 1..k])",
    "link_set_to_booleans(S[n], b)",
    "x[1] in S[n]",
    "b[k] -> x[1] in {1, 3}",
    "global_cardinality_closed(x, d, u) :: domain_propagation",
    "b[1] \\/ sum(i in 1..n)(d[i] * (x[i] = 1)) != k",
  ])("in %s allows no claim", async (other) => {
    const model = await modelWith(other);
    expect(itemCeiling(model, "goal", "gecode").obstacle).toContain("Gecode may get");
  });

  test.for([
    "forall(i in 2..n)(table([x[i - 1], x[i]], rows))",
    "forall(i in 1..n, j in i + 1..n)(table([x[i], x[j]], rows))",
    "forall(i, j in 1..n where i != j)(table([x[i], x[j]], rows))",
    "table([x[1], x[n], u[n - 1]], rows)",
    "increasing([x[d[i]] | i in 1..n])",
  ])("cannot be in %s", async (other) => {
    const model = await modelWith(other);
    expect([itemCeiling(model, "goal", "gecode"), solverFaultNear(model, "goal")]).toEqual([
      { requires: [] },
      undefined,
    ]);
  });
});

test.for([
  ["the length of a literal", "length([d[k], 1]) = 2"],
  ["the index set of a literal", "forall(i in index_set([d[k], 1]))(x[i] > 1)"],
  ["a loop over a literal", "forall(v in [d[k], 1])(x[1] > 1)"],
  ["the successor of an integer that was a member", "x[1] = enum_next(max(Q, k)) - 2"],
])("%s does not show that an index is in range", async ([, premise]) => {
  const text = (goal) => `enum E = {P, Q}; int: k; array[1..2] of int: d; array[1..2] of var 1..3: x;
    constraint ${premise}; constraint :: "goal" ${goal}; solve satisfy;`;
  const solutions = async (goal) => (await plainRun(text(goal), { "d.dzn": "k = 3; d = [1, 1];" })).solutions.length;
  expect(await solutions("true")).toBeGreaterThan(0);
  expect(await prove(await familiesOf(text("k <= 2")), "ideal")).toMatchObject({ proved: false });
});
