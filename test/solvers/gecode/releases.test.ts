import { describe, expect, test, vi } from "vitest";
import { Budget } from "../../../src/model/budget.js";
import { compareOnReleases } from "../../../src/prover/compare-releases.js";
import { runGecode } from "../../../src/solvers/gecode/run.js";
import { load } from "../../minizinc/folder.js";
import { isRemovable, judge, searchTree, without } from "./plain.js";
import { hasNative, SOLVERS } from "./solvers.js";

const TWO_VIEWS = `include "globals.mzn"; array[1..4] of var 1..4: seat; array[1..4] of var 1..4: guest;
constraint :: "distinct" all_different(seat);
constraint :: "link" inverse(seat, guest);`;

describe("all_different beside inverse", () => {
  test("is needed on 6.2 and redundant on 6.4, with nothing on the PATH", async () => {
    vi.stubEnv("PATH", "");
    const { constraints } = await judge(TWO_VIEWS, ["distinct"], { ask: true }).finally(() => vi.unstubAllEnvs());
    expect(constraints[0]).toMatchObject({
      verdict: "needed",
      releases: [
        { release: "6.2", verdict: "needed" },
        { release: "6.4", verdict: "redundant" },
      ],
    });
  });

  test("has a note on 6.4, where only the embedded solver has that default", async () => {
    expect((await judge(TWO_VIEWS, ["distinct"], { profile: "gecode-6.4" })).notes).toMatch(/fzn-gecode does not/);
  });

  test("compares as stronger on 6.2, and as equivalent on 6.4", async () => {
    const one = await load(without(TWO_VIEWS, "link").replace(/array[^;]*guest;/, ""));
    const two = await load(without(TWO_VIEWS, "distinct"));
    expect(await compareOnReleases(one.model, two.model, { profile: "gecode", budget: Budget.of(300) })).toMatchObject({
      relation: "first-stronger",
      releases: [{ relation: "first-stronger" }, { relation: "equivalent" }],
    });
  });
});

test("nothing goes where a plain run would then meet the embedded Gecode's set_in", async () => {
  const text = `var 1..3: x;
constraint :: "A" not (x in {0, 1}) -> x in {0, 1};
constraint :: "B" x in {0, 1};
solve :: int_search([x], input_order, indomain_min) satisfy;`;
  expect((await searchTree(without(text, "B"))).solutions).toHaveLength(3);
  expect(await isRemovable(text, "B")).toBe(false);
  expect(await isRemovable(text, "B", "gecode-6.2")).toBe(true);
});

const flat = (variables: string, constraints: string[]) =>
  `${variables.replace(/(\S+) (\w+),? ?/g, "var $1: $2 :: output_var;\n")}
${constraints.map((constraint, i) => `constraint ${constraint} :: mzn_constraint_name("${i}");`).join("\n")}
solve satisfy;`;

test("a fault has a note even if nothing goes, and nothing is claimed of its constraint", async () => {
  const negative = ["global_cardinality_low_up([x,y],[1,2],[-1,0],[2,2])", "int_lt(x,y)"];
  const quota = await judge(flat("1..3 x, 1..3 y", negative), ["0"]);
  expect([quota.verdicts, quota.notes]).toEqual([["unknown"], expect.stringMatching(/lower bound is negative/)]);
  expect((await judge(flat("-3..3 y", ["int_mod(4,y,y)"]), ["0"])).notes).toMatch(/wrong answers on int_mod/);
});

test("a circuit with a repeated variable is not taken to fail at once", async () => {
  const text = flat("1..4 x, 1..4 y, 1..4 z, 1..3 p, 1..3 q", ["gecode_circuit(1,[x,x,y,z])", "int_lt(p,q)"]);
  expect((await judge(text, ["1"])).verdicts).not.toEqual(["redundant"]);
});

test("beside a propagator that depends on the order of events, only what is not connected with it goes", async () => {
  const cumulative = "cumulatives([x,y,z],[2,2,2],[1,1,2],3)";
  const text = flat("0..5 x, 0..5 y, 0..5 z, 0..5 p, 0..5 q", [
    cumulative,
    "int_lt(x,y)",
    "int_le(x,y)",
    "int_lt(p,q)",
    "int_le(p,q)",
  ]);
  expect((await judge(text, ["2", "4"])).constraints).toMatchObject([
    { verdict: "unknown", reason: expect.stringMatching(/cumulatives depends on the order of events/) },
    { verdict: "redundant" },
  ]);
});

test("the note on default search is there if the annotation leaves a variable open, and only then", async () => {
  const notes = async (searched: string) =>
    (
      await judge(
        `var 1..4: p; var 1..4: q; var 1..9: total; constraint total = p + q;
constraint p < q; constraint :: "other" p != q; solve :: int_search(${searched}, input_order, indomain_min) satisfy;`,
        ["other"],
      )
    ).notes;
  expect(await notes("[p]")).toMatch(/may leave \w+ open.*default search/);
  expect(await notes("[p, q]")).toBe("");
});

test.for([
  [
    "an enum in a record",
    "enum D = {M, T}; array[1..2] of record(var D: d): j; constraint j[1].d + 1 <= j[2].d;",
    "j[1].d",
  ],
  [
    "a reified global",
    'include "all_different.mzn"; array[1..3] of var 1..3: x; var bool: g; constraint g <-> all_different(x);',
    "g",
  ],
])("a model with %s is read", async ([, text, name]) => {
  expect((await load(text)).model.variables.flatMap(({ names }) => names)).toContain(name);
});

test.for(SOLVERS)("a power with a variable exponent runs on $solver", async ({ solver }, { skip }) => {
  skip(solver !== "gecode" && !hasNative);
  for (const most of [70, 7000]) {
    const { model } = await load(
      `var 1..4: x; var 1..3: e; var 5..${most}: y; constraint y = pow(x + ${most === 70 ? 0 : 10}, e);`,
    );
    const { solutionCount } = await runGecode(model, { solver, all: true, budget: Budget.of(100) });
    expect(solutionCount).toBe(most === 70 ? 5 : 12);
  }
});
