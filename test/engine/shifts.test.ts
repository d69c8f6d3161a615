import { expect, it } from "vitest";
import { VALUE_ORDERS, VARIABLE_ORDERS } from "../../src/engine/search/branchers.js";
import { prepare } from "../../src/engine/search/problem.js";
import { explore } from "../../src/engine/solve.js";
import { Budget } from "../../src/model/budget.js";
import { BOOLEAN } from "../../src/model/domain.js";
import { seededRandom } from "../../src/model/random.js";
import { between, int, pick, refs } from "./harness.js";

const TRIALS = Number(process.env.ENGINE_TRIALS ?? 10);
const random = seededRandom(Number(process.env.ENGINE_SEED ?? 1));
const roll = (low, high) => low + Math.floor(random() * (high - low + 1));
const call = (name, ...args) => ({ name, args });
const integers = (count) => refs(...[0, 1, 2, 3, 4].sort(() => random() - 0.5).slice(0, count));
const boolean = () => ({ v: roll(5, 6) });

const shift = () =>
  pick(random, [
    () => ["int_lin_eq", [[1, -1], integers(2), roll(-2, 2)]],
    () => ["int_lin_eq", [[-1, 1], integers(2), roll(-2, 2)]],
    () => ["int_eq", integers(2)],
  ])();
const use = () =>
  pick(random, [
    () => [pick(random, ["int_eq_reif", "int_le_reif", "int_ne_imp"]), [...integers(1), roll(0, 4), boolean()]],
    () => [pick(random, ["int_eq_reif", "int_lt_reif"]), [...integers(2), boolean()]],
    () => [pick(random, ["int_lin_le", "int_lin_ne", "int_lin_eq"]), [[2, -1, 1], integers(3), roll(2, 7)]],
    () => ["all_different_int", [integers(3)]],
    () => ["int_max", integers(3)],
    () => ["bool_clause", [refs(5), refs(6)]],
  ])();

function drawModel() {
  const domains = [0, 1, 2, 3, 4].map(() => pick(random, [between(0, 4), between(-1, 3), int(0, 1, 2, 4, 5)]));
  const variables = [...domains, BOOLEAN, BOOLEAN].map((domain, v) => ({ id: `v${v}`, names: [`v${v}`], domain }));
  const constraints = [shift, use, shift, use, shift, use].map((draw) => {
    const [predicate, args] = draw();
    return { predicate, args };
  });
  const order = pick(
    random,
    VARIABLE_ORDERS.filter((name) => name !== "dom_w_deg"),
  );
  const search = [call("int_search", integers(4), call(order), call(pick(random, VALUE_ORDERS)))];
  const goal = random() < 0.3 ? { kind: "maximize", objective: integers(1)[0], search } : { kind: "satisfy", search };
  const outputs = variables.map(({ id }, v) => ({ name: id, dimensions: [], values: [{ v }] }));
  return { variables, constraints, goal, outputs };
}

async function search(model, propagation, separable) {
  const found = [];
  const options = { propagation, separable, all: true, budget: Budget.of(), onSolution: (each) => found.push(each) };
  const problem = await prepare(model, options);
  await explore(model, problem, options);
  const shifts = model.variables.filter((_, v) => problem.network.layout.shiftOf(v)).length;
  return { shifts, tree: { found, nodes: problem.search.nodes, failures: problem.search.failures } };
}

it.each(["domain", "native"])("searches the same tree under %s when x = y + c shares a cell", async (propagation) => {
  let solvedWithShifts = 0;
  for (let trial = 0; trial < TRIALS * 10; trial++) {
    const model = drawModel();
    const [merged, apart] = [await search(model, propagation, false), await search(model, propagation, true)];
    expect(merged.tree, JSON.stringify(model)).toEqual(apart.tree);
    if (merged.shifts > 0 && merged.tree.found.length > 0) solvedWithShifts++;
  }
  expect(solvedWithShifts).toBeGreaterThan(TRIALS);
});
