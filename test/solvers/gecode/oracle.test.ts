import { describe, expect, test } from "vitest";
import { readFlatZinc } from "../../../src/minizinc/flatzinc/read.js";
import { Budget } from "../../../src/model/budget.js";
import type { Domain } from "../../../src/model/domain.js";
import { oracleOn } from "../../../src/solvers/gecode/oracle.js";
import { among, int, set } from "../../simulator/models.js";
import { SOLVERS } from "./solvers.js";

describe.for(SOLVERS)("the fixpoint of $solver", ({ solver, missing }) => {
  async function fixpoint(text: string, start: Record<string, Domain>, watch: string[], budget = Budget.of(100)) {
    const { model } = readFlatZinc(`${text} solve satisfy;`, "test.fzn");
    const index = (name: string) => model.variables.findIndex(({ id }) => id === name);
    const narrowed = new Map(Object.entries(start).map(([name, domain]) => [index(name), domain]));
    const found = (
      await oracleOn(solver).fixpoints(model, [{ narrow: narrowed, watch: watch.map(index) }], budget)
    )?.[0];
    return found instanceof Map ? [...found.values()] : found;
  }
  const triangle = `var 1..3: x :: output_var; var 1..3: y; var 1..3: z; var 1..2: p; var 1..2: q; var 1..2: r;
    constraint int_ne(p,q); constraint int_ne(q,r); constraint int_ne(p,r);
    constraint int_ne(x,y); constraint int_lt(y,z);`;

  test.skipIf(missing)("is read from a model with no solution", async () => {
    const found = await fixpoint(triangle, { y: int(2, 3) }, ["x", "y", "z", "p"]);
    expect(found).toEqual([among(1, 3), int(2, 2), int(3, 3), int(1, 2)]);
  });

  test.skipIf(missing)("fails from a domain or at the root", async () => {
    expect(await fixpoint(triangle, { p: int(1, 1) }, ["x"])).toBe("fails");
    expect(await fixpoint(`${triangle} constraint int_lt(z,y);`, {}, ["x"])).toBe("fails");
    expect(await fixpoint(triangle, { x: int(7, 9) }, ["x"])).toBe("fails");
  });

  test.skipIf(missing)("is that of each query from the root, when one run has many", async () => {
    const { model } = readFlatZinc(`${triangle} solve satisfy;`, "test.fzn");
    const query = (v: number, domain: Domain) => ({ narrow: new Map([[v, domain]]), watch: [2] });
    const queries = [
      query(1, int(2, 2)),
      query(1, int(2, 2)),
      query(3, int(1, 1)),
      query(0, int(7, 7)),
      query(1, int(1, 1)),
    ];
    const found = await oracleOn(solver).fixpoints(model, queries, Budget.of(100));
    expect(found.map((answer) => answer.get?.(2) ?? answer)).toEqual([
      int(3, 3),
      int(3, 3),
      "fails",
      "fails",
      int(2, 3),
    ]);
  });

  test.skipIf(missing)("shows what cardinality bounds prune", async () => {
    const text = `var set of 1..4: a; var set of 1..4: b; var 0..4: n; var bool: has;
      constraint set_card(a,2); constraint set_subset(a,b); constraint set_card(b,n); constraint set_in_reif(4,a,has);`;
    const found = await fixpoint(text, { b: set([1], [1, 2, 3]) }, ["a", "n", "has"]);
    expect(found).toEqual([set([], [1, 2, 3]), int(2, 3), { type: "bool", values: [[0, 0]] }]);
  });

  test.skipIf(missing)("is that of the propagator posted before the domain was narrowed", async () => {
    const text = "var 0..4: x; var 0..4: y; var 0..4: z; constraint int_lin_eq([1,1,-1],[x,y,z],0);";
    expect(await fixpoint(text, { x: among(0, 2), y: int(1, 1) }, ["z"])).toEqual([int(1, 3)]);
  });

  test.skipIf(missing)("is undefined for an unknown predicate, too many values, or no time", async () => {
    expect(await fixpoint("var 1..2: x; constraint my_own(x);", {}, ["x"])).toBeUndefined();
    expect(await fixpoint("var int: x;", {}, ["x"])).toBeUndefined();
    expect(await fixpoint("var int: x;", { x: int(1, 2) }, ["x"])).toEqual([int(1, 2)]);
    expect(await fixpoint(triangle, {}, ["x"], Budget.of(0))).toBeUndefined();
  });
});
