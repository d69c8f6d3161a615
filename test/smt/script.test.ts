import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../src/model/budget.js";
import type { Domain } from "../../src/model/domain.js";
import { evaluator } from "../../src/model/evaluate.js";
import { apply, type Expr, eq, le, member, not, sum, variable, within } from "../../src/model/expr.js";
import * as R from "../../src/model/ranges.js";
import { relaxation } from "../../src/smt/relaxation.js";
import { script } from "../../src/smt/script.js";
import { decide } from "../../src/smt/solver.js";

const DOMAINS: Domain[] = [
  { type: "int", values: R.fromValues([-3, -2, 0, 2]) },
  { type: "int", values: [[-1, 2]] },
  { type: "bool", values: [[0, 1]] },
  { type: "set", lower: [[1, 1]], upper: [[1, 2]] },
];
const VALUATIONS = [-3, -2, 0, 2].flatMap((a) =>
  [-1, 0, 1, 2].flatMap((b) => [0, 1].flatMap((c) => [1, 2].map((high) => [a, b, c, R.interval(1, high)]))),
);

const small = fc.integer({ min: -3, max: 3 });
const { expr } = fc.letrec<{ expr: Expr }>((tie) => {
  const call = (op, minLength: number, maxLength = minLength) =>
    fc.array(tie("expr"), { minLength, maxLength }).map((args) => apply(op, ...args));
  return {
    expr: fc.oneof(
      { maxDepth: 3, depthSize: "large" },
      fc.oneof(
        small,
        fc.nat(2).map(variable),
        fc.nat(2).map(variable),
        fc.nat(3).map((element) => member(3, element)),
      ),
      ...["times", "div", "mod", "eq", "eq", "le", "le"].map((op) => call(op, 2)),
      ...["abs", "not"].map((op) => call(op, 1)),
      call("ite", 3),
      ...["min", "max", "element"].map((op) => call(op, 1, 3)),
      ...["and", "or", "distinct"].map((op) => call(op, 0, 3)),
      fc.array(fc.tuple(tie("expr"), small), { maxLength: 3 }).map((terms) =>
        sum(
          terms.map(([a]) => a),
          terms.map(([, c]) => c),
        ),
      ),
      fc.tuple(tie("expr"), fc.array(small)).map(([a, values]) => within(a, R.fromValues(values))),
      fc
        .tuple(tie("expr"), tie("expr"), fc.array(fc.tuple(small, small)))
        .map(([a, b, rows]): Expr => ({ op: "table", args: [a, b], rows })),
    ),
  };
});

const questions = fc.sample(
  fc.oneof(
    expr,
    fc.tuple(expr, small).map(([a, value]) => eq(a, value)),
  ),
  { seed: 5, numRuns: 600 },
);
const satisfiable = questions.map((question) => VALUATIONS.some((valuation) => evaluator(question)(valuation) !== 0));
const answers = (encode: typeof script) =>
  decide(
    questions.map((question) => encode([question], (v) => DOMAINS[v])),
    Budget.of(100),
  );

test("Z3 finds an expression satisfiable exactly when evaluation does", async () => {
  expect(await answers(script)).toEqual(satisfiable.map((is) => (is ? "sat" : "unsat")));
});

test("the relaxation keeps every solution, and still refutes some expressions", async () => {
  const relaxed = await answers(relaxation);
  expect(questions.filter((_, i) => satisfiable[i] && relaxed[i] !== "sat")).toEqual([]);
  expect(relaxed.filter((answer) => answer === "unsat").length).toBeGreaterThan(20);
});

test("the relaxation keeps every way in which two sums of flags can be equal", async () => {
  const flag = fc.tuple(fc.constantFrom(eq, le), fc.nat(2).map(variable), small).map(([test, a, b]) => test(a, b));
  const flags = fc.array(fc.tuple(flag, fc.integer({ min: 0, max: 4 })), { maxLength: 2 }).map((terms) =>
    sum(
      terms.map(([a]) => a),
      terms.map(([, c]) => c),
    ),
  );
  const clashes = fc
    .sample(fc.array(flags, { minLength: 2, maxLength: 3 }), { seed: 5, numRuns: 300 })
    .map((sums) => not(apply("distinct", ...sums)));
  const cases = clashes.flatMap((clash, i) => {
    const valuation = VALUATIONS[i % VALUATIONS.length];
    const fixed = [0, 1, 2].map((v) => eq(variable(v), valuation[v]));
    return evaluator(clash)(valuation) ? [relaxation([clash, ...fixed], (v) => DOMAINS[v])] : [];
  });
  expect(cases.length).toBeGreaterThan(100);
  expect(new Set(await decide(cases, Budget.of(100)))).toEqual(new Set(["sat"]));
});

const pigeons = (n: number): Parameters<typeof script> => {
  const xs = Array.from({ length: n }, (_, v) => variable(v));
  return [
    [apply("distinct", ...xs), not(le(1, sum(xs.map((x) => eq(x, 1)))))],
    () => ({ type: "int", values: [[1, n]] }),
  ];
};

test("a pigeonhole is refuted over the reals, and a limit on effort gives unknown", async () => {
  expect(await decide([relaxation(...pigeons(20)), script(...pigeons(20))], Budget.of(100), 300_000)).toEqual([
    "unsat",
    "unknown",
  ]);
});

test("an unbounded domain has no bounds in the script", async () => {
  const beyond = le(R.UNBOUNDED - 1, sum([variable(0), -5]));
  expect(await decide([script([beyond], () => ({ type: "int", values: R.ALL }))], Budget.of(100))).toEqual(["sat"]);
});

test("Z3 is stopped by the time limit or a signal, and works again afterwards", async () => {
  const hard = [script(...pigeons(25))];
  await expect(decide(hard, Budget.of(0.3))).rejects.toThrow("the time limit was reached");
  await expect(decide(hard, Budget.of(100, AbortSignal.timeout(300)))).rejects.toMatchObject({ name: "TimeoutError" });
  expect(await decide(["(assert false)"], Budget.of(100))).toEqual(["unsat"]);
});

test("budgets that are each shorter than Z3's start still get an answer in the end", async () => {
  await expect(decide([script(...pigeons(25))], Budget.of(0.3))).rejects.toThrow("the time limit was reached");
  const attempt = () => decide(["(assert false)"], Budget.of(0.05)).catch(() => undefined);
  await expect.poll(attempt, { timeout: 60_000 }).toEqual(["unsat"]);
});

test("an error in a script is never taken for an answer", async () => {
  await expect(decide(["(assert missing)(assert false)"], Budget.of(100))).rejects.toThrow(/Z3 reported/);
});
