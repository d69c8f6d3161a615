import { expect, test } from "vitest";
import { auditImplied } from "../../../src/audit/implied/audit.js";
import { verifyImplied } from "../../../src/audit/implied/verify.js";
import { checkQuery } from "../../../src/kernel/implied/query.js";
import { loadSource } from "../../../src/minizinc/load.js";
import { Budget } from "../../../src/model/budget.js";
import { Dice } from "../../../src/model/dice.js";
import { evaluator } from "../../../src/model/evaluate.js";
import { and, apply, eq, le, ne, or, sum, variable } from "../../../src/model/expr.js";
import { Inquiry } from "../../../src/prover/implied/inquiry.js";
import { asConstraint } from "../../../src/prover/implied/search.js";
import { settleImplied } from "../../../src/prover/implied/settle.js";
import { save } from "../../minizinc/folder.js";

const budget = Budget.of();

function modelOf(count, high, conditions) {
  const domain = { type: "int", values: [[1, high]] };
  const variables = Array.from({ length: count }, (_, v) => ({ id: `x${v}`, names: [`x${v}`], domain }));
  return { variables, constraints: conditions.map(asConstraint), goal: { kind: "satisfy", search: [] }, outputs: [] };
}

async function decide(whole, rest) {
  const inquiry = new Inquiry(whole, rest);
  while (!inquiry.isOver) await inquiry.advance(budget);
  await inquiry.certify(budget);
  return inquiry.decision;
}

test("on random models the answer is that of enumeration, with a query or an excluded solution", async () => {
  const dice = new Dice(7);
  const some = (count) => dice.some([0, 1, 2, 3], count).map(variable);
  const atom = () =>
    dice.pick([
      () => le(...some(2)),
      () => ne(...some(2)),
      () => le(sum(some(3), [1, dice.pick([1, -1]), 2]), dice.int(3, 9)),
      () => eq(apply("element", ...some(4)), dice.int(1, 3)),
    ])();
  const condition = () => (dice.chance(0.4) ? or([atom(), atom()]) : atom());
  const assignments = Array.from({ length: 81 }, (_, n) => [1, 3, 9, 27].map((unit) => 1 + (Math.floor(n / unit) % 3)));
  const seen = { true: 0, false: 0 };
  for (let trial = 0; trial < 60; trial++) {
    const [item, ...others] = Array.from({ length: 5 }, condition);
    const [whole, rest] = [modelOf(4, 3, [...others, item]), modelOf(4, 3, others)];
    const decision = await decide(whole, rest);
    expect(decision?.implied).toBe(assignments.filter(evaluator(and(others))).every(evaluator(item)));
    seen[decision.implied]++;
    if (decision.implied) {
      expect(auditImplied(decision.proof, whole, rest)).toBeUndefined();
      expect(await checkQuery(decision.proof.query, budget)).toBeUndefined();
    } else {
      const values = Object.values(decision.excludes.values).map(Number);
      expect([evaluator(and(others))(values), evaluator(item)(values)]).toEqual([1, 0]);
    }
  }
  expect(Math.min(seen.true, seen.false)).toBeGreaterThan(8);
});

test("a sum that follows by counting in two ways is proved in the linear relaxation", async () => {
  const cell = (row, column) => variable(6 * row + column);
  const range = [0, 1, 2, 3, 4, 5];
  const rows = range.map((r) => le(sum(range.map((c) => ne(cell(r, c), 1))), 3));
  const item = le(sum(range.flatMap((c) => range.flatMap((r) => [eq(cell(r, c), 2), eq(cell(r, c), 3)]))), 18);
  const [whole, rest] = [modelOf(36, 3, [...rows, item]), modelOf(36, 3, rows)];
  const { proof } = await decide(whole, rest);
  expect(proof.query.steps.at(-1).linear).toBe(true);
  expect(auditImplied(proof, whole, rest)).toBeUndefined();
  expect(await checkQuery(proof.query, budget)).toBeUndefined();
});

test("a bound that adds up the legs of a tour is proved as a sum over a permutation", async () => {
  const path = save({
    "m.mzn": `include "inverse.mzn"; array[1..7] of var 1..7: next; array[1..7] of var 1..7: before;
array[1..7] of var 0..99: time; array[1..7] of var 0..99: leg;
constraint inverse(next, before) /\\ next[7] = 1;
constraint forall(i in 1..6)(time[next[i]] >= time[i] + leg[i]);
constraint redundant_constraint(time[7] >= time[1] + sum(leg[1..6]));`,
  });
  const source = await loadSource([path("m.mzn")], { budget });
  const [whole, rest] = await Promise.all([[], [2]].map((without) => source.flatten({ without }, budget)));
  const { proof } = await decide(whole, rest);
  expect(proof.query.steps.at(-1).linear).toBe(true);
  expect(auditImplied(proof, whole, rest)).toBeUndefined();
  expect(await checkQuery(proof.query, budget)).toBeUndefined();
});

const MODEL = `int: n; array[1..n] of var 1..n: x; array[1..n] of var 1..n: y; var 0..99: total;
constraint :: "order" forall(i in 1..n - 1)(x[i] <= x[i + 1] /\\ y[i] <= y[i + 1]);
constraint :: "sum" total = sum(x);
constraint :: "ends" redundant_constraint(n * x[1] <= total \\/ x[1] > x[n]);
constraint :: "wrong" redundant_constraint(x[1] != x[n]);
constraint :: "local" redundant_constraint(let { var 0..n: gap } in x[1] + gap >= x[n] /\\ gap != x[1] + 100);
constraint :: "again" redundant_constraint(forall(i in 2..n)(y[i - 1] <= y[i] + 1));
solve satisfy;`;

test("the items of a source are settled, and a changed proof or model is rejected", async () => {
  const path = save({ "m.mzn": MODEL, "other.mzn": MODEL.replace("total = sum", "total <= sum") });
  const load = (name) => loadSource([path(name)], { defines: ["n=4"], budget });
  const source = await load("m.mzn");
  const { findings, proofs } = await settleImplied(source, [source.scenarios[0]], [2, 3, 4, 5], budget);
  expect(findings.get(2)).toEqual({ implied: true, impliedBy: "query", impliedScope: "given-data" });
  expect(findings.get(3)).toMatchObject({ implied: false, excludes: { involved: ["x[1]", "x[4]"] } });
  expect(findings.get(3).excludes.values["x[1]"]).toBe(findings.get(3).excludes.values["x[4]"]);
  expect(findings.get(4)).toMatchObject({ implied: true });
  expect(findings.get(5)).toEqual({ implied: true, impliedBy: "query", impliedScope: "all-data" });

  const { proved } = await verifyImplied(proofs, { source, budget });
  expect(proved).toContain("The rest of the model as written implies ends on this data.");
  expect(proved).toContain("For all data, the rest of the model as written implies again.");
  const [ends] = proofs;
  const reason = async (entry, about = source) => (await verifyImplied([entry], { source: about, budget })).reason;
  expect(await reason({ ...ends, index: 3 })).toMatch(/implied fails/);
  expect(await reason({ ...ends, steps: [] })).toMatch(/does not show all/);
  expect(await reason({ ...ends, premises: ends.premises.map(() => [0]) })).toMatch(/assumes a constraint/);
  expect(await reason({ ...ends, steps: ends.steps.map((step) => ({ ...step, from: [] })) })).toMatch(/Z3 does not/);
  expect(await reason(ends, await load("other.mzn"))).toMatch(/implied fails/);
  expect(await reason({ ...proofs.at(-1), index: 3 })).toMatch(/another claim/);
});

const AT_LEAST = "function var int: f(var int: x) = let { var 0..5: k; constraint k >= x } in k;";

test.each([
  [undefined, "var 0.0..1.0: a; constraint a <= 0.5; solve maximize a;"],
  [undefined, "var 0.0..1.0: a; var 0.0..1.0: b; constraint a = b; solve satisfy;"],
  [undefined, "var 0.0..1.0: a; var 0.0..1.0: b; constraint a <= b; solve satisfy;"],
  [true, "var 0.0..1.0: a; var 1..3: x; var 1..3: y; constraint x != y; constraint x < y; solve satisfy;"],
  // The item and the objective share `k`. The optimum is 9 with the item, and 13 without it.
  [undefined, `${AT_LEAST} var 1..3: x; constraint f(x) <= 3; solve maximize 2 * f(x) + x;`],
  [true, `${AT_LEAST} var 1..3: x; var 1..3: y; constraint x != y; constraint x < y; solve maximize f(x) + y;`],
])("beside a float or a local of the objective, implied is %s for the first item of `%s`", async (implied, model) => {
  const source = await loadSource([save({ "m.mzn": model })("m.mzn")], { budget });
  const { findings } = await settleImplied(source, [source.scenarios[0]], [0], budget);
  expect(findings.get(0)?.implied).toBe(implied);
});
