import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { allPredicates, meaning } from "../../src/catalogue/index.js";
import { Propagation } from "../../src/engine/propagation.js";
import { formatSolution } from "../../src/engine/solution.js";
import { solveModel } from "../../src/engine/solve.js";
import { readFlatZinc } from "../../src/minizinc/flatzinc/read.js";
import { loadSource } from "../../src/minizinc/load.js";
import { Budget } from "../../src/model/budget.js";
import { InputError, Unfinished } from "../../src/model/errors.js";
import { seededRandom } from "../../src/model/random.js";
import { solutions } from "../../src/simulator/index.js";
import { runGecode } from "../../src/solvers/gecode/run.js";
import { knownSolverFaults } from "../../src/solvers/index.js";
import { randomModel } from "./random-model.js";

const TRIALS = Number(process.env.ENGINE_TRIALS ?? 5);
const random = seededRandom(Number(process.env.ENGINE_SEED ?? 1));
const read = (text) => readFlatZinc(text, "test.fzn").model;

async function solveAll(model, options = {}) {
  const found = [];
  const result = await solveModel(model, {
    all: true,
    budget: Budget.of(),
    onSolution: (each) => found.push(each),
    ...options,
  });
  return { ...result, found };
}

const plain = ({ values }) => Object.values(values).map((value) => value.set ?? Number(value));
const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();
const CHANNELLING = [
  "int_eq_reif",
  "int_le_reif",
  "int_ne_reif",
  "bool2int",
  "bool_eq",
  "bool_not",
  "set_in_reif",
  "bool_clause",
  "bool_lin_eq",
  "int_lin_le",
  "array_bool_lt",
];

describe("on random models", () => {
  const names = allPredicates().map(({ name }) => name);

  it.each(["domain", "native"])("finds the simulator's solutions and optimum under %s", async (propagation) => {
    for (let trial = 0; trial < TRIALS * 15; trial++) {
      const model = trial % 2 ? randomModel(random, names, 2) : randomModel(random, CHANNELLING, 5);
      if (model.constraints.some((each) => meaning(each, (v) => model.variables[v].domain) === undefined)) continue;
      const expected = solutions(model);
      expect(sorted((await solveAll(model, { propagation })).found.map(plain)), JSON.stringify(model)).toEqual(
        sorted(expected),
      );
      const v = model.variables.findIndex(({ domain }) => domain.type === "int");
      if (v < 0 || expected.length === 0) continue;
      const best = await solveAll(
        { ...model, goal: { kind: "maximize", objective: { v }, search: [] } },
        { propagation },
      );
      expect([best.status, best.solution.objective]).toEqual(["complete", Math.max(...expected.map((row) => row[v]))]);
    }
  });

  it("searches the very tree of dsb under ideal, although Booleans that name atoms have no cells", async () => {
    for (let trial = 0; trial < TRIALS * 30; trial++) {
      const drawn = randomModel(random, CHANNELLING, 6);
      const order = [...drawn.variables.keys()].filter(
        (v) => drawn.variables[v].domain.type !== "set" && random() < 0.8,
      );
      const engine = new Propagation(
        drawn.variables.map(({ domain }) => domain),
        drawn.constraints.map((constraint) => ({ constraint, levels: ["domain"] })),
      );
      const nodes = () => {
        const v = engine.propagate() ? order.find((each) => !engine.isFixed(each)) : undefined;
        if (v === undefined)
          return {
            nodes: 1,
            open: engine.conflict === undefined && drawn.variables.some((_, w) => !engine.isFixed(w)),
          };
        const value = engine.domain(v).values[0][0];
        const [left, right] = ["=", "!="].map((relation) => {
          engine.push();
          engine.assume([v, relation, value]);
          const below = nodes();
          engine.pop();
          return below;
        });
        return { nodes: 1 + left.nodes + right.nodes, open: left.open || right.open };
      };
      const expected = nodes();
      if (expected.open) continue;
      const call = (name, ...args) => ({ name, args });
      const search = [
        call(
          "int_search",
          order.map((v) => ({ v })),
          call("input_order"),
          call("indomain_min"),
        ),
      ];
      const { statistics } = await solveAll({ ...drawn, goal: { kind: "satisfy", search } });
      expect(statistics.nodes, JSON.stringify(drawn)).toBe(expected.nodes);
    }
  });

  it.skipIf(spawnSync("fzn-gecode", ["-help"]).error)("prints the solutions that fzn-gecode prints", async () => {
    const builtins =
      "int_lin_eq int_lin_le int_lin_le_reif int_times int_div int_mod int_max int_abs array_var_int_element all_different_int table_int set_union set_card set_in bool_clause bool2int int_eq_reif".split(
        " ",
      );
    const expand = (text) =>
      text.replace(
        /(-?\d+)\.\.(-?\d+);/g,
        (_, a, b) => `{${Array.from({ length: b - a + 1 }, (_, i) => +a + i).join(", ")}};`,
      );
    const normal = (texts) => texts.map((text) => expand(text).trim().split("\n").sort().join(" ")).sort();
    for (let trial = 0; trial < TRIALS * 5; trial++) {
      const model = randomModel(random, builtins);
      if (knownSolverFaults(model, "gecode").size > 0) continue;
      const theirs = await runGecode(model, { solver: "fzn-gecode", all: true, budget: Budget.of(20) });
      const ours = await solveAll(model, { propagation: "native" });
      expect(normal(ours.found.map((each) => formatSolution(model.outputs, each))), JSON.stringify(model)).toEqual(
        normal(theirs.solutions),
      );
      expect(ours.status).toBe(theirs.status);
    }
  });
});

describe("search annotations", () => {
  const order = async (declarations, search) =>
    (await solveAll(read(`${declarations} solve :: ${search} satisfy;`))).found.map(plain);

  it.each([
    ["indomain_min", [1, 2, 3, 8, 9]],
    ["indomain_max", [9, 8, 3, 2, 1]],
    ["indomain_median", [3, 2, 8, 1, 9]],
    ["indomain_middle", [3, 2, 8, 1, 9]],
    ["indomain_split", [1, 2, 3, 8, 9]],
    ["indomain_reverse_split", [9, 8, 3, 2, 1]],
    ["outdomain_min", [9, 8, 3, 2, 1]],
  ])("%s", async (values, expected) => {
    expect(
      (await order("var {1,2,3,8,9}: x :: output_var;", `int_search([x], input_order, ${values}, complete)`)).flat(),
    ).toEqual(expected);
  });

  it.each(
    ["input_order", "first_fail", "anti_first_fail", "smallest", "largest", "max_regret"].map((name, i) => [name, i]),
  )("%s", async (name, picked) => {
    const declarations = ["2..4", "3..4", "2..5", "1..3", "4..6", "{2,4,5}"].map(
      (domain, i) => `var ${domain}: x${i} :: output_var;`,
    );
    const found = await order(
      declarations.join(""),
      `int_search([x0,x1,x2,x3,x4,x5], ${name}, indomain_min, complete)`,
    );
    const firstChange = found[0].map((value, i) => found.findIndex((row) => row[i] !== value));
    expect(firstChange.indexOf(Math.max(...firstChange))).toBe(picked);
  });

  it("follows a sequence, and includes or excludes a set's elements", async () => {
    const declarations = "var set of 1..2: s :: output_var; var bool: b :: output_var;";
    const search = (values) =>
      `seq_search([bool_search([b], input_order, indomain_max, complete), set_search([s], input_order, ${values}, complete)])`;
    const sets = async (values) => (await order(declarations, search(values))).slice(0, 4).map(([s, b]) => `${b}:${s}`);
    expect(await sets("indomain_min")).toEqual(["1:1,2", "1:1,1", "1:2,2", "1:"]);
    expect(await sets("outdomain_max")).toEqual(["1:", "1:1,1", "1:2,2", "1:1,2"]);
  });

  it("chooses among integers and sets together", async () => {
    const found = await order(
      "var 1..3: x :: output_var; var set of 1..2: s :: output_var;",
      "set_search([x, s], first_fail, indomain_min, complete)",
    );
    expect(found.slice(0, 2)).toEqual([
      [1, [[1, 2]]],
      [2, [[1, 2]]],
    ]);
  });

  it("takes values at random, in an order that the seed decides", async () => {
    const model = read(
      "var 1..9: x :: output_var; solve :: int_search([x], input_order, indomain_random, complete) satisfy;",
    );
    const values = async (seed) => (await solveAll(model, { seed })).found.flatMap(plain);
    expect(await values(3)).toEqual(await values(3));
    expect(await values(3)).not.toEqual(await values(4));
    expect((await values(3)).sort()).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
  });

  it("finds the variables that fail in a free search, where the annotation thrashes", async () => {
    const idle = Array.from({ length: 12 }, (_, i) => `b${i}`);
    const model = read(`${idle.map((b) => `var 0..1: ${b};`).join("")} var 1..2: x; var 1..2: y; var 1..2: z;
      ${idle.map((b) => `constraint int_le(${b}, 9);`.repeat(4)).join("")}
      constraint int_ne(x, y); constraint int_ne(y, z); constraint int_ne(x, z);
      solve :: int_search([${idle},x,y,z], input_order, indomain_min, complete) satisfy;`);
    const [fixed, free] = [await solveAll(model), await solveAll(model, { freeSearch: true })];
    expect([fixed.status, free.status]).toEqual(["unsatisfiable", "unsatisfiable"]);
    expect(fixed.statistics.failures).toBe(2 * 2 ** 12);
    expect(free.statistics.failures).toBeLessThan(100);
  });

  it("stops after a number of solutions", async () => {
    const model = read(
      "var 1..9: x :: output_var; solve :: int_search([x], input_order, indomain_min, complete) maximize x;",
    );
    expect(await solveAll(model, { solutionLimit: 3 })).toMatchObject({
      status: "satisfied",
      solution: { objective: 3 },
    });
    expect((await solveAll(model, { solutionLimit: 20 })).status).toBe("complete");
  });

  it("warns of what it does not follow", async () => {
    const { warnings, found } = await solveAll(
      read(
        "var 1..2: x :: output_var; solve :: int_search([x], impact, indomain_min, complete) :: restart_luby(5) satisfy;",
      ),
    );
    expect(warnings).toEqual([
      "impact is not supported, so first_fail is used",
      "the search annotation restart_luby is ignored",
    ]);
    expect(found).toHaveLength(2);
  });
});

describe("limits and refusals", () => {
  const ids = Array.from({ length: 16 }, (_, i) => `p${i}`);
  const pigeons = read(`${ids.map((id) => `var 1..15: ${id} :: output_var;`).join("")}
    ${ids.flatMap((a, i) => ids.slice(0, i).map((b) => `constraint int_ne(${a}, ${b});`)).join("")} solve satisfy;`);

  it("stops at a node limit, at the time limit, and on abort", async () => {
    expect(await solveAll(pigeons, { nodeLimit: 100 })).toMatchObject({
      status: "unknown",
      statistics: { nodes: 100 },
    });
    expect((await solveAll(pigeons, { budget: Budget.of(0.05) })).status).toBe("unknown");
    await expect(solveAll(pigeons, { budget: Budget.of(Infinity, AbortSignal.timeout(50)) })).rejects.toMatchObject({
      name: "TimeoutError",
    });
  });

  it("refuses an unmodelled predicate, a float, and a value beyond 2^53", async () => {
    await expect(solveAll(read("var 1..2: x; constraint mystery(x); solve satisfy;"))).rejects.toThrow(
      "does not support mystery",
    );
    await expect(solveAll(read("var 0.0..1.0: f; solve satisfy;"))).rejects.toThrow(InputError);
    await expect(
      solveAll(read("var int: y :: output_var; constraint int_times(10000000000, 10000000000, y); solve satisfy;")),
    ).rejects.toThrow(Unfinished);
  });

  it("solves over unbounded variables", async () => {
    const model = read(
      "var int: x :: output_var; var int: y :: output_var; constraint int_lin_eq([3,5],[x,y],1); constraint int_lt(x, -100); solve satisfy;",
    );
    const { x, y } = (await solveAll(model, { all: false })).solution.values;
    expect([3 * x + 5 * y, x < -100]).toEqual([1, true]);
  });

  it("spends no node on a hidden variable that nothing constrains", async () => {
    const hidden = "var bool: b :: var_is_introduced; var set of 1..3: s :: var_is_introduced;";
    const { statistics } = await solveAll(read(`var 1..2: x :: output_var; ${hidden} solve satisfy;`));
    expect(statistics).toMatchObject({ solutions: 2, nodes: 3 });
  });

  it("counts solutions that differ only in hidden variables once, and an empty domain as none", async () => {
    expect(
      (
        await solveAll(read("var 1..2: x :: output_var; var 1..5: h; constraint int_lt(x, h); solve satisfy;"))
      ).found.map(plain),
    ).toEqual([[1], [2]]);
    expect((await solveAll(read("var 1..0: x :: output_var; solve minimize x;"))).status).toBe("unsatisfiable");
  });
});

it.each([
  ["langford.mzn", "m=3;n=9;view=3", ["LX1", "LY1", "LY2", "LY3"], true, 251],
  ["golfers.mzn", "g=4;s=3;w=4;view=2", ["GS1", "GS2", "GS3"], false, 1102],
])("%s fails as often as in the paper, full and optimised", async (file, define, redundant, all, failures) => {
  const budget = Budget.of();
  const source = await loadSource([`examples/${file}`], { defines: [define], budget });
  for (const without of [[], [...source.items.keys()].filter((i) => redundant.includes(source.items[i].name))]) {
    const model = await source.flatten({ without }, budget);
    for (const propagation of ["domain", "native"])
      expect((await solveModel(model, { all, propagation, budget })).statistics.failures).toBe(failures);
  }
});
