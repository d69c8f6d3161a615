import { describe, expect, test } from "vitest";
import { familiesOfFiles } from "../../../src/minizinc/families/index.js";
import { proveForAllData, suspectData } from "../../../src/prover/general/index.js";
import { ask, budget, families } from "./models.js";

describe("the paper's examples", () => {
  const prove = async (path, item, premises, profile = "ideal") => {
    const model = await familiesOfFiles([path], [], budget());
    return proveForAllData({ model, item, premises, profile, budget: budget() });
  };

  test("Example 17 is told in the modeller's names, for every m and n", async () => {
    const answer = await prove("examples/langford.mzn", "LY2", ["LX1", "LX2", "channel"], "gecode");
    expect(answer).toMatchObject({ proved: true, theorems: ["Theorem 4", "Theorem 9"] });
    expect(answer.provided).toBeUndefined();
    expect(answer.theorem.premises).toEqual(["LX2", "channel"]);
    expect(answer.rules).toHaveLength(4);
    expect(answer.rules).toContainEqual({
      rule: "y[j] = m * (d - 1) + 1 ↣ y[j + (k - 1) * (d + 1)] = m * (d - 1) + k",
      steps: [
        "channel: x[m * (d - 1) + 1] = j <-> y[j] = m * (d - 1) + 1",
        "LX2, by induction along the row: x[m * (d - 1) + k] = x[m * (d - 1) + 1] + (k - 1) * (d + 1)",
        expect.stringContaining("channel: x[m * (d - 1) + k] = j + (k - 1) * (d + 1)"),
      ],
    });
  });

  test.for([
    ["proofs/all-data/all-interval-abs.mzn", "IY2.1", ["IX2", "channel.xy", "channel.uv"], "Theorem 9"],
    ["examples/queens-alldifferent.mzn", "QZ2.2", ["QX1", "channel"], "Theorem 9"],
    ["examples/golfers.mzn", "GS1", ["channel"], "Theorem 12"],
    ["examples/curriculum.mzn", "BX1", ["BS2", "channel"], "Corollary 8"],
  ])("%s: %s", async ([path, item, premises, theorem]) => {
    expect(await prove(path, item, premises)).toMatchObject({ proved: true, theorems: [theorem] });
  });

  test("disequalities do not fill a column, as all_different does", async () => {
    expect(await prove("examples/queens.mzn", "QZ2.2", ["QX1", "channel"])).toMatchObject({
      proved: false,
      reason: expect.stringContaining("`z[i, j] = 0 for all i but one ↣ z[i, j] = 1 for that one`"),
    });
  });
});

const TASKS = `enum TASK; enum WORKER; int: k; array[1..k] of TASK: a; array[1..k] of TASK: b;
  array[TASK] of var WORKER: x; array[TASK, WORKER] of var 0..1: z;`;
const TO_Z = "forall(t in TASK, w in WORKER)(z[t, w] = bool2int(w = x[t]))";
const PERMUTATION = "int: n; set of int: R = 0..n - 1; array[R] of var R: q; array[R] of var R: r;";
const ROW = "int: n; int: h; array[1..n] of int: d; array[1..n] of var 0..h: s; array[1..n] of var bool: b;";

test.for([
  ["enums, and a channel through bool2int", TASKS, { TO_Z, goal: "forall(t in TASK)(1 = sum(z[t, ..]))" }],
  [
    "indices from the data, which may coincide",
    TASKS,
    {
      TO_Z,
      apart: "forall(e in 1..k)(x[a[e]] != x[b[e]])",
      goal: "forall(e in 1..k, w in WORKER)(z[a[e], w] + z[b[e], w] <= 1)",
    },
  ],
  ["all_different beside inverse, from 0", PERMUTATION, { dual: "inverse(q, r)", goal: "all_different(r)" }],
  [
    "a channel in two halves, through a predicate",
    `${PERMUTATION} predicate at(var int: v, int: p) = p = v;`,
    {
      there: "forall(i, j in R)(at(q[i], j) -> at(r[j], i))",
      back: "forall(i, j in R)(at(q[i], j) <- at(r[j], i))",
      goal: "forall(i in R, j in i + 1..n - 1)(not (r[j] = r[i]))",
    },
  ],
  [
    "a row of implications",
    ROW,
    { step: "forall(i in 2..n)(b[i] -> b[i - 1])", goal: "forall(i, j in 1..n where i < j)(b[j] -> b[i])" },
  ],
  [
    "a channel of elements",
    PERMUTATION,
    { there: "forall(i in R)(r[q[i]] = i)", goal: "forall(i, j in R where i < j)(q[i] != q[j])" },
  ],
  [
    "a matrix of data as a guard",
    `${TASKS} array[TASK, TASK] of bool: clash;`,
    {
      TO_Z,
      apart: "forall(s, t in TASK)(if clash[s, t] then x[s] != x[t] endif)",
      goal: "forall(w in WORKER, s, t in TASK where clash[s, t])(z[s, w] + z[t, w] <= 1)",
    },
  ],
  ["a part of a sum", ROW, { all: "sum(b) <= h", goal: "sum(i in 2..n)(b[i]) <= h + 1" }],
])("proves with no condition: %s", async ([, declarations, items]) => {
  const answer = await ask(declarations, items);
  expect(answer.reason).toBeUndefined();
  expect(answer.provided).toBeUndefined();
});

test.for([
  [
    "Example 2, which is implied and prunes",
    "var 0..3: x; var 0..3: y; var 0..3: z;",
    { a: "x != y", b: "y != z", c: "x != z", goal: "all_different([x, y, z])" },
  ],
  [
    "a goal that is undefined at the end of the row",
    ROW,
    { step: "forall(i in 1..n - 1)(s[i] < s[i + 1])", goal: "forall(i in 1..n)(s[i] <= s[i + 1])" },
  ],
  ["a goal that is false for an empty row", ROW, { all: "forall(i in 1..n)(b[i])", goal: "exists(i in 1..n)(b[i])" }],
  [
    "a channel that misses a value",
    PERMUTATION,
    {
      dual: "forall(i in R, j in 1..n - 1)(q[i] = j <-> r[j] = i)",
      goal: "forall(i, j in R where i < j)(q[i] != q[j])",
    },
  ],
  [
    "weights that may be negative",
    ROW,
    { all: "sum(i in 1..n)(d[i] * b[i]) <= h", goal: "sum(i in 2..n)(d[i] * b[i]) <= h" },
  ],
])("does not prove %s", async ([, declarations, items]) => {
  expect(await ask(declarations, items)).toMatchObject({ proved: false });
});

describe("a condition on the data", () => {
  const items = {
    step: "forall(i in 1..n - 1)(s[i] + d[i] <= s[i + 1])",
    goal: "forall(i, j in 1..n where i < j)(s[i] <= s[j])",
  };

  test("is the weakest that serves", async () => {
    const answer = await ask(ROW, items, { values: { n: 3, h: 9, d: [2, 3, 2] } });
    expect(answer.provided).toBe("forall(i in 1..n)(0 <= d[i])");
  });

  test("is one that the given data meets", async () => {
    expect(await ask(ROW, items, { values: { n: 3, h: 9, d: [2, -1, 2] } })).toMatchObject({ proved: false });
  });

  test("is needed where only small sizes are covered, and Z3 finds the size that is not", async () => {
    const answer = await ask(
      "int: n; array[1..n] of var 1..n: x;",
      { step: "forall(i in 1..n - 1 where i * i != 625)(x[i] <= x[i + 1])", goal: "x[1] <= x[n]" },
      { values: { n: 5 } },
    );
    expect(answer.provided).toBe("1 <= n /\\ forall(i in 1..n - 1)(i * i != 625)");
    const sizes = (await suspectData(answer, budget())).map((text) => Number(/^n = (-?\d+);/.exec(text)[1]));
    expect(Math.max(...sizes)).toBeGreaterThan(25);
  });

  test("suggests no small data on which the item still adds nothing", async () => {
    // No proof is found, as it would have to take two steps at a time. The claim is true all the same.
    const goal = "forall(i, j in 1..n where i < j /\\ (j - i) mod 2 = 0)(x[i] <= x[j])";
    const answer = await ask("int: n; array[1..n] of var 1..3: x;", {
      step: "forall(i in 1..n - 2)(x[i] <= x[i + 2])",
      goal,
    });
    expect(answer.doubts.failures).not.toEqual([]);
    // Data with more than 64 cells is passed on untried, and Z3 may pick such a size.
    const sizes = (await suspectData(answer, budget())).map((text) => Number(/^n = (-?\d+);/.exec(text)[1]));
    expect(sizes.filter((n) => n <= 64)).toEqual([]);
  });
});

test.for([
  ["regular([s[i] + 1 | i in 1..n], 1, 1, [|1|], 1, {1})", "the call of `regular`"],
  ["s[s[1]] + 1 = 2", "the variable index into s"],
])("names what is outside the fragment in %s", async ([goal, construct]) => {
  expect(await ask(ROW, { goal })).toEqual({ proved: false, reason: `Proofs for all data do not cover ${construct}.` });
});

test.for([
  [
    { premise: "y != x[n]", goal: "x[n] >= 1" },
    { n: 4, w: [1] },
  ],
  [
    { premise: "w[1] * x[3] + 1 <= x[2]", goal: "w[1] * x[3] <= x[2]" },
    { n: 4, w: [1] },
  ],
])("a proof keeps the facts about a cell that only an unused inference mentions: %j", async ([items, values]) => {
  const declarations = "int: n; array[1..1] of int: w; array[1..n] of var 1..n: x; var 1..n: y;";
  expect(await ask(declarations, items, { profile: "gecode", values })).toMatchObject({ proved: true });
});

test("a search spends the same work whatever was asked before, and one that fails ends within its allowance", async () => {
  const model = await families(ROW, { step: "forall(i in 2..n)(s[i - 1] != s[i])", goal: "s[1] != s[n]" });
  const spent = async () => {
    const allowance = budget().allowing(10_000);
    const question = { model, item: "goal", premises: ["step"], profile: "ideal", budget: allowance };
    expect(await proveForAllData(question)).toMatchObject({ proved: false });
    return 10_000 - allowance.workLeft;
  };
  const first = await spent();
  expect(first).toBeGreaterThan(0);
  expect(await spent()).toBe(first);
});

describe("beside constraints that it is not connected with", () => {
  const declarations = "int: n; array[1..3] of var 1..n: x; array[1..n] of var 1..n: y; var 0..n: t;";
  const items = { steps: "x[1] <= x[2] /\\ x[2] <= x[3]", goal: "x[1] <= x[3]" };

  test.for(["circuit(y)", "y[1] + y[2] = t /\\ t != y[1]", "(y[1] - t) mod 3 <= 1", "table([y[1], y[n]], [| 1, 2 |])"])(
    "nothing is claimed on Gecode 6.2, which may post %s in another order",
    async (other) => {
      const answer = await ask(declarations, { ...items, other }, { profile: "gecode" });
      expect(answer).toMatchObject({ proved: false, reason: expect.stringContaining("in another order") });
    },
  );

  test.for([
    ["gecode-6.4", "circuit(y)"],
    ["gecode", "all_different(y) /\\ y[1] + y[2] <= t"],
  ])("an item goes under %s beside %s", async ([profile, other]) => {
    expect(await ask(declarations, { ...items, other }, { profile })).toMatchObject({ proved: true });
  });
});
