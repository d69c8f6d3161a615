import { expect, it } from "vitest";
import { solveModel } from "../../src/engine/solve.js";
import { readFlatZinc } from "../../src/minizinc/flatzinc/read.js";
import { Budget } from "../../src/model/budget.js";
import { isFixed } from "../../src/model/domain.js";
import { seededRandom } from "../../src/model/random.js";
import * as R from "../../src/model/ranges.js";
import { fixpoint } from "../../src/simulator/index.js";
import { creditItems } from "../../src/tuning/credit.js";
import { randomModel } from "../engine/random-model.js";

const TRIALS = Number(process.env.ENGINE_TRIALS ?? 10);
const random = seededRandom(Number(process.env.ENGINE_SEED ?? 1));
const credit = (model, options = {}) => creditItems(model, { budget: Budget.of(), all: true, ...options });
const call = (name, ...args) => ({ name, args });

/** The constraints of the text belong to these items, in order. */
function read(text, items) {
  const { model } = readFlatZinc(text, "test.fzn");
  return { ...model, constraints: model.constraints.map((constraint, i) => ({ ...constraint, item: items[i] })) };
}

/** The definition itself, on the simulator: a search in input order, with each fixpoint computed by enumeration. */
function simulated({ variables, constraints, goal }) {
  const items = [...new Set(constraints.map(({ item }) => item))]
    .sort()
    .map((item) => ({ item, prunedNodes: 0, failedNodes: 0 }));
  const without = (item, domains) =>
    fixpoint(
      constraints.filter((each) => each.item !== item).map((constraint) => ({ constraint, levels: ["domain"] })),
      domains,
    );
  const keeping = (domains, v, values) =>
    domains.with(v, { ...domains[v], values: R.intersect(domains[v].values, values) });
  const result = { items, nodes: 0, failures: 0, solutions: 0 };
  let better = R.ALL;
  const visit = (decided) => {
    result.nodes++;
    const before = keeping(decided, 0, better);
    const isEmpty = before[0].values.length === 0;
    const after = isEmpty ? undefined : without(undefined, before);
    for (const account of isEmpty ? [] : items) {
      if (JSON.stringify(without(account.item, before)) !== JSON.stringify(after))
        account[after ? "prunedNodes" : "failedNodes"]++;
    }
    const v = after?.findIndex((domain) => !isFixed(domain));
    if (!after) result.failures++;
    else if (v >= 0) {
      const least = R.min(after[v].values);
      visit(keeping(after, v, [[least, least]]));
      visit(keeping(after, v, [[least + 1, R.UNBOUNDED]]));
    } else {
      result.solutions++;
      if (goal.kind === "maximize") better = [[R.min(after[0].values) + 1, R.UNBOUNDED]];
    }
  };
  visit(variables.map(({ domain }) => domain));
  return result;
}

it("credits the nodes that the simulator does, on random models", async () => {
  const names =
    "int_ne int_ne int_le int_lin_ne int_lin_ne int_lin_le int_eq_reif int_le_reif int_lin_eq_reif bool_clause array_bool_or all_different_int int_max array_var_int_element".split(
      " ",
    );
  const seen = { pruned: 0, failed: 0, idle: 0, deep: 0 };
  for (let trial = 0; trial < 8 * TRIALS; trial++) {
    const drawn = randomModel(random, names, 5);
    if (drawn.variables.length === 0 || drawn.variables.length > 8) continue;
    const search = [
      call(
        "int_search",
        drawn.variables.map((_, v) => ({ v })),
        call("input_order"),
        call("indomain_min"),
      ),
    ];
    const model = {
      ...drawn,
      constraints: drawn.constraints.map((constraint, i) => ({ ...constraint, item: i % 4 })),
      goal: trial % 3 === 0 ? { kind: "maximize", objective: { v: 0 }, search } : { kind: "satisfy", search },
    };
    const found = await credit(model, { propagation: "domain", nodeLimit: 300 });
    if (!found.complete) continue;
    expect(found, JSON.stringify(model)).toMatchObject(simulated(model));
    for (const { prunedNodes, failedNodes, idle } of found.items) {
      seen.pruned += prunedNodes;
      seen.failed += failedNodes;
      seen.idle += +idle;
    }
    seen.deep += +(found.nodes > 10);
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(5);
});

const PAIRS = [
  ["a", "b"],
  ["a", "c"],
  ["a", "d"],
  ["b", "c"],
  ["b", "d"],
  ["c", "d"],
];
const pigeons = (more, items) =>
  read(
    `${[..."abcd"].map((name) => `var 1..4: ${name} :: output_var;`).join("")} var bool: p :: var_is_introduced; var bool: q :: var_is_introduced;
     ${PAIRS.map((pair) => `constraint int_ne(${pair});`).join("")} ${more}
     solve :: int_search([a,b,c,d], input_order, indomain_min, complete) satisfy;`,
    [0, 0, 0, 0, 0, 0, ...items],
  );

it("gives an item no credit for narrowing its own Booleans, and leaves the search as it is", async () => {
  const model = pigeons(
    "constraint int_lt_reif(a, b, p); constraint int_lt_reif(b, a, q); constraint bool_clause([p, q], []);",
    [1, 1, 1],
  );
  const found = await credit(model);
  const { nodes, failures, solutions } = (
    await solveModel(model, { all: true, propagation: "native", budget: Budget.of() })
  ).statistics;
  expect(found).toMatchObject({
    nodes,
    failures,
    solutions,
    complete: true,
    items: [
      { item: 0, constraints: 6, idle: false },
      { item: 1, constraints: 3, idle: true },
    ],
  });
  expect(found.items[1].propagations).toBeGreaterThan(0);
});

it("finds each of two copies idle, and keeps apart what belongs to no item", async () => {
  const found = await credit(
    pigeons("constraint int_lt(a, d); constraint int_lt(a, d); constraint int_lt(b, c);", [1, 2, undefined]),
  );
  expect(found.items.map(({ idle }) => idle)).toEqual([false, true, true]);
  expect(found.shared.propagations).toBeGreaterThan(0);
  expect(found.items.reduce((sum, { timeShare }) => sum + timeShare, found.shared.timeShare)).toBeCloseTo(1);
});

it("returns what it has counted at a limit", async () => {
  expect(await credit(pigeons("", []), { nodeLimit: 3 })).toMatchObject({
    nodes: 3,
    complete: false,
    items: [{ prunedNodes: 2 }],
  });
});
