import fc from "fast-check";
import { expect, test } from "vitest";
import { axiomsOf, greatest, least, mayBe, pick } from "../../../src/kernel/families/domains.js";
import { Budget } from "../../../src/model/budget.js";
import { holds } from "../../../src/model/families/evaluate.js";
import { and, eq, isIn, not } from "../../../src/model/families/logic.js";
import { apply, data, variable } from "../../../src/model/families/term.js";
import { FamilyScript } from "../../../src/smt/families/script.js";
import { decide } from "../../../src/smt/solver.js";

const NAMES = ["a", "b"];
const model = {
  parameters: NAMES.map((name) => ({ name, type: "int", indexSets: [] })),
  variables: [{ name: "x", type: "int", indexSets: [] }],
};
const [a, b] = NAMES.map((name) => data(name));

function scriptOf(...formulas) {
  const script = new FamilyScript(axiomsOf(model), true);
  for (const formula of formulas) script.assert(formula);
  return script.lines.join("\n");
}

test("formulas that repeat one another are satisfiable just when evaluation finds values", async () => {
  const leaf = fc.constantFrom(a, b, 0, 1);
  const of = (ops, ...args) => fc.tuple(fc.constantFrom(...ops), ...args).map((parts) => apply(...parts));
  const { truth } = fc.letrec((tie) => ({
    integer: fc.oneof({ maxDepth: 2 }, leaf, leaf, of(["ite"], tie("truth"), leaf, leaf)),
    truth: fc.oneof(
      { maxDepth: 3 },
      of(["eq", "ne", "le", "lt"], leaf, leaf),
      of(["eq", "ne", "le", "lt"], tie("integer"), leaf),
      of(["in"], leaf, of(["range", "set"], leaf, leaf)),
      of(["not"], tie("truth")),
      of(["and", "or", "implies", "iff", "xor"], tie("truth"), tie("truth")),
    ),
  }));
  const lists = fc.sample(fc.array(truth, { minLength: 2, maxLength: 4 }), { seed: 1, numRuns: 300 });
  const values = [-2, -1, 0, 1, 2, 3];
  const within = [a, b].map((term) => isIn(term, apply("range", -2, 3)));
  const expected = lists.map((list) =>
    values.some((p) => values.some((q) => holds(and(...list), model, { a: [p], b: [q] }))) ? "sat" : "unsat",
  );
  expect(new Set(expected).size).toBe(2);
  const scripts = lists.map((list) => scriptOf(...list, ...within));
  expect(await decide(scripts, Budget.of(100))).toEqual(expected);
});

test("a pick is the wanted value only where the domain holds that", async () => {
  const x = variable("x");
  const differs = (value) => not(eq(pick(x, value), value));
  const scripts = [
    scriptOf(differs(a)),
    scriptOf(mayBe(x, b), differs(a)),
    scriptOf(not(mayBe(x, a)), differs(a)),
    scriptOf(mayBe(x, a), differs(a)),
    scriptOf(differs(least(x))),
    scriptOf(differs(pick(x, greatest(x)))),
  ];
  expect(await decide(scripts, Budget.of(100))).toEqual(["sat", "sat", "sat", "unsat", "unsat", "unsat"]);
});

test("what follows of a product does not depend on the order in which its factors are met", async () => {
  const [p, q] = ["p", "q"].map((name) => ({ op: "index", name }));
  const script = scriptOf(eq(p, p), eq(a, a), eq(p, q), not(eq(apply("times", p, a), apply("times", q, a))));
  expect(await decide([script], Budget.of(100))).toEqual(["unsat"]);
});
