import { expect, test } from "vitest";
import { judge } from "../../src/api/analysis.js";
import { Budget } from "../../src/model/budget.js";
import { Justifier } from "../../src/tuning/basis.js";
import { candidatesOf } from "../../src/tuning/candidates/index.js";
import { tunable } from "../../src/tuning/tune.js";
import { writeVariant } from "../../src/tuning/write.js";
import { load } from "../minizinc/folder.js";
import { COMPILERS, plainRun } from "./plain-runs.js";

const budget = Budget.of();
const run = (model, data = {}) => plainRun(model, data, COMPILERS.at(-1));

async function candidates(text) {
  const { source, model } = await load(text);
  const { project } = tunable(source);
  const { report } = await judge(source, { profile: "gecode", budget, only: [] });
  const justifier = new Justifier(source, project, report, { unguarded: false, onGecode: true });
  const write = (change) => writeVariant(project, [change]).text;
  return { ...candidatesOf(project, model, justifier), justifier, write };
}

const ABC = "var 1..4: a; var 1..4: b; var 1..4: c;";

test.each([
  [false, "m.mzn:1", "constraint redundant_constraint(a < 3) -> b = 1; solve satisfy;"],
  [true, "m.mzn:1", "constraint a < b /\\ redundant_constraint(a != b); solve satisfy;"],
  [false, "[a >= 2]", "constraint c < a /\\ a >= 2; constraint b <= lb(a); solve satisfy;"],
  [true, "[a >= 2]", "constraint c < a /\\ a >= 2; constraint b <= ub(a); solve satisfy;"],
  [false, "[a >= 2]", "constraint c < a /\\ a >= 2; solve maximize a - lb(a);"],
])("it is %s that %s can be dropped from `%s`", async (canGo, name, rest) => {
  const { standings, conjunctsOfRules, justifier } = await candidates(`${ABC} ${rest}`);
  const drop = [...standings.keys(), ...conjunctsOfRules].find(({ part }) => part.name.endsWith(name));
  expect((await justifier.grounds([drop], budget)) !== undefined).toBe(canGo);
});

const FLAGS = `array[1..2] of var 1..2: x; array[1..2, 1..2] of var bool: f;
constraint forall(i, j in 1..2)(f[i, j] <-> x[i] = j); solve satisfy;`;

test.each([
  "output outputJSON();",
  "predicate p(var bool: q) = is_fixed(q) \\/ x[2] = 1; constraint p(f[1, 1]); output [show(x)];",
])("no viewpoint goes before `%s`", async (rest) => {
  expect((await candidates(`${FLAGS} ${rest}`)).viewpoints).toEqual([]);
});

test("JSON that fixes a dropped viewpoint stops the tuned model", async () => {
  const { viewpoints, write } = await candidates(`${FLAGS} output [show(x)];`);
  const tuned = write(viewpoints[0]);
  expect((await run(tuned)).solutions).toHaveLength(4);
  expect((await run(tuned, { "d.json": '{"f": [[true, false], [false, true]]}' })).error).toBeDefined();
});

test("a search over a partial expression keeps excluding what it did", async () => {
  const model = `include "inverse.mzn"; array[1..3] of var 1..3: x; array[1..3] of var 1..3: y; constraint inverse(x, y);
    solve :: int_search([x[y[1] + 1]], input_order, indomain_min) satisfy;`;
  const { searches, write } = await candidates(model);
  const { solutions } = await run(model);
  expect(solutions).toHaveLength(4);
  expect((await run(write(searches[0]))).solutions).toEqual(solutions);
});

const sets = (from) => `array[1..3] of var ${from}..2: x; array[${from}..2] of var set of 1..3: y;
  constraint forall(i in 1..3, j in ${from}..2)(x[i] = j <-> i in y[j]);`;
const INVERSE = `array[1..3] of var 1..3: x; array[1..3] of var 1..3: y;
  constraint forall(i, j in 1..3)(x[i] = j <-> y[j] = i);`;

test.each([
  [1, sets(1)],
  [0, sets(0)],
  [0, "var set of 1..3: s; array[1..3] of var bool: q; constraint forall(i in 1..3)(i in s <-> q[i]);"],
  [2, INVERSE],
])("%i globals that Gecode gets right can be written in `%s`", async (count, model) => {
  expect((await candidates(`${model} solve satisfy;`)).globals).toHaveLength(count);
});

test("domain propagation is not asked of a global that Gecode then gets wrong", async () => {
  const { annotations } = await candidates(`include "global_cardinality.mzn"; ${ABC} var 0..3: n;
    constraint :: "count" global_cardinality([a, b, c], [1, 2], [n, 1]);
    constraint :: "sum" a + 2 * b = 3 * c; solve satisfy;`);
  expect(annotations.map(({ description }) => description)).toEqual(["add :: domain_propagation to sum"]);
});
