/** Domains, sets and searches that are too large to go through value by value. */
import { describe, expect, it } from "vitest";
import { Propagation } from "../../src/engine/propagation.js";
import { solveModel } from "../../src/engine/solve.js";
import { Store } from "../../src/engine/store/store.js";
import { readFlatZinc } from "../../src/minizinc/flatzinc/read.js";
import { Budget } from "../../src/model/budget.js";
import { OutOfTime, Unfinished } from "../../src/model/errors.js";
import { seededRandom } from "../../src/model/random.js";
import * as R from "../../src/model/ranges.js";
import { fixpoint } from "../../src/simulator/index.js";
import { between, int, pick, randomAtom, refs } from "./harness.js";

const random = seededRandom(Number(process.env.ENGINE_SEED ?? 1));
const solve = (text, options = {}) =>
  solveModel(readFlatZinc(text, "test.fzn").model, {
    budget: Budget.of(),
    nodeLimit: 20_000,
    propagation: "native",
    ...options,
  });
const XYZ = ["x", "y", "z"].map((name) => `var 0..10000000000: ${name} :: output_var;`).join("");

describe.each(["domain", "native"])("with %s propagation", (propagation) => {
  it.each([
    [
      "constraint int_lin_le([1,-1],[x,y],3000000000); constraint int_lin_eq([1,-1,-1],[x,y,z],0); solve maximize z;",
      3e9,
    ],
    [
      "constraint int_lin_le([7,-7],[x,y],3000000000); constraint int_lin_eq([1,-1,-1],[x,y,z],0); solve maximize z;",
      428571428,
    ],
    ["constraint int_lin_eq([1,1],[x,z],10000000000); constraint int_le(x, 7777777777); solve minimize z;", 2222222223],
  ])("finds the optimum of %s", async (rest, objective) => {
    expect(await solve(XYZ + rest, { propagation })).toMatchObject({ status: "complete", solution: { objective } });
  });

  it.each([
    "constraint int_lt(x, y); constraint int_lt(y, z); constraint int_lt(z, x);",
    "constraint int_eq(x, y); constraint int_lt(x, y);",
    "constraint int_max(x, y, z); constraint int_lt(z, x);",
    "constraint int_lin_le([2,-2],[x,y],1); constraint int_lin_le([-2,2],[x,y],-1);",
    "var bool: b; constraint int_le_reif(x, y, b); constraint bool_clause([], [b]); constraint int_lt(x, y);",
  ])("refutes %s at the root", async (constraints) => {
    const result = await solve(`${XYZ}${constraints} solve satisfy;`, { propagation });
    expect(result).toMatchObject({ status: "unsatisfiable", statistics: { nodes: 1 } });
  });
});

it("leaps to the optimum through holes, each solution better than the last", async () => {
  const objectives = [];
  const result = await solve(
    `var 0..999999999: x :: output_var; var 0..9: d :: output_var; var 0..99999999999: z;
     constraint int_lin_eq([10,1,-1],[x,d,z],0); constraint int_le(d, 3); constraint int_lin_le([1,1],[x,d],123456789);
     solve :: int_search([x,d], input_order, indomain_min, complete) maximize z;`,
    { onSolution: ({ objective }) => objectives.push(objective) },
  );
  expect(result).toMatchObject({ status: "complete", solution: { objective: 1234567890 } });
  expect(objectives.every((objective, i) => i === 0 || objective > objectives[i - 1])).toBe(true);
});

it("says so when an objective has no end", async () => {
  await expect(
    solve(
      "var int: x :: output_var; constraint int_le(0, x); solve :: int_search([x], input_order, indomain_min, complete) maximize x;",
    ),
  ).rejects.toThrow(Unfinished);
});

it("saves a cell once at a level, however often the search comes back to it", () => {
  const store = new Store();
  const cell = store.newCell([[0, 1e10]]);
  store.seal();
  for (let value = 0; value < 100; value++) {
    store.push();
    store.fix(cell, value);
    store.pop();
    store.remove(cell, value);
  }
  expect([store.min(cell), store.trail.narrowed()]).toEqual([100, [cell]]);
});

describe("a budget that has ended", () => {
  const n = 3000;
  const domains = Array.from({ length: n }, (_, i) => between(1, Math.max(2, i + 1)));
  const posted = [
    { constraint: { predicate: "all_different_int", args: [refs(...domains.keys())] }, levels: ["domain"] },
  ];

  it("stops the posting of one large constraint", () => {
    expect(() => new Propagation(domains, posted, { budget: Budget.of(0) })).toThrow(OutOfTime);
  });

  it("stops a long run of one propagator, which goes on under the next budget", () => {
    const engine = new Propagation(domains.slice(0, 300), [
      { ...posted[0], constraint: { ...posted[0].constraint, args: [refs(...domains.keys()).slice(0, 300)] } },
    ]);
    engine.budget = Budget.of(0);
    expect(() => engine.propagate()).toThrow(OutOfTime);
    engine.budget = undefined;
    expect([engine.propagate(), engine.domain(299)]).toEqual([true, int(300)]);
  });
});

it("propagates a table with too many rows and values for bitsets", () => {
  const rows = Array.from({ length: 20_000 }, (_, i) => [i, (7 * i) % 20_011, i % 3]);
  const constraint = { predicate: "table_int", args: [refs(0, 1, 2), rows.flat()] };
  const engine = new Propagation(
    [between(0, 30_000), between(0, 30_000), between(0, 5)],
    [{ constraint, levels: ["domain"] }],
  );
  for (const most of [10, 40]) {
    engine.push();
    engine.assume([1, "<=", most]);
    engine.assume([2, "!=", 1]);
    const left = rows.filter(([, y, z]) => y <= most && z !== 1);
    expect(engine.propagate() && [0, 1, 2].map((v) => engine.domain(v))).toEqual(
      [0, 1, 2].map((v) => int(...left.map((row) => row[v]))),
    );
    engine.pop();
  }
});

describe("large sets", () => {
  const PADDING = [[100, 5000]];
  const setOf = () => {
    const upper = [0, 1, 2, 3].filter(() => random() < 0.8);
    return { type: "set", lower: R.fromValues(upper.filter(() => random() < 0.2)), upper: R.fromValues(upper) };
  };

  it.each([
    ["set_subset", () => refs(0, 1)],
    ["set_subset", () => [{ set: [[1, 2]] }, { v: 0 }]],
    ["set_eq", () => refs(0, 1)],
    ["disjoint", () => refs(0, 1)],
    ...["union", "intersect", "diff", "symdiff"].map((name) => [`set_${name}`, () => refs(0, 1, 2)]),
    ["set_in", () => refs(3, 0)],
    ["set_card", () => [{ v: 0 }, pick(random, [2, { v: 3 }])]],
  ])("%s prunes as on the small sets that are left once most elements are ruled out", (predicate, draw) => {
    for (let trial = 0; trial < 3; trial++) {
      const small = [setOf(), setOf(), setOf(), int(0, 2, 3, 5)];
      const posted = [{ constraint: { predicate, args: draw() }, levels: ["domain"] }];
      const engine = new Propagation(
        small.map((domain) => (domain.upper ? { ...domain, upper: R.union(domain.upper, PADDING) } : domain)),
        posted,
      );
      for (const [v, domain] of small.entries()) engine.narrow(v, domain);
      const now = () => small.map((_, v) => engine.domain(v));
      for (let before = small; before; ) {
        const after = engine.propagate() ? now() : undefined;
        expect(after).toEqual(fixpoint(posted, before));
        const atom = after && randomAtom(random, after);
        before = atom && engine.assume(atom) && now();
      }
    }
  });

  it("refuses to write out a constraint on too many elements", async () => {
    await expect(solve("var set of 1..300000: s; constraint set_ne(s, {1}); solve satisfy;")).rejects.toThrow(
      "set_ne has too many set elements",
    );
  });
});
