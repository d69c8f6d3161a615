import fc from "fast-check";
import { expect, test } from "vitest";
import { axiomsOf } from "../../../src/kernel/families/domains.js";
import { Meaning } from "../../../src/kernel/families/meaning.js";
import { compare, instance, pigeonhole, product, terms, witness } from "../../../src/kernel/families/tautologies.js";
import { Budget } from "../../../src/model/budget.js";
import { holds } from "../../../src/model/families/evaluate.js";
import { and, eq, lt, minus, not } from "../../../src/model/families/logic.js";
import { bind, substitute } from "../../../src/model/families/substitute.js";
import { apply, data, index, loop } from "../../../src/model/families/term.js";
import { FamilyScript } from "../../../src/smt/families/script.js";
import { decide } from "../../../src/smt/solver.js";

const PLACES = Array.from({ length: 13 }, (_, i) => i - 6);
const array = (name) => ({ name, type: "int", indexSets: [apply("range", -20, 20)] });
const model = { parameters: [array("f"), array("g")], variables: [] };
const i = index("i");
const small = fc.integer({ min: -1, max: 3 });
const cells = fc.array(small, { minLength: 41, maxLength: 41 });
const tables = fc.record({ f: cells, g: cells });
const loopOf = (op, body) =>
  fc
    .tuple(small, small, small)
    .map(([low, high, gap]) => loop(op, [{ name: "i", set: apply("range", low, high), where: not(eq(i, gap)) }], body));
const maps = fc
  .tuple(fc.constantFrom(1, -1, 0), fc.integer({ min: -1, max: 1 }))
  .map(([a, b]) => [apply("add", apply("times", a, i), b)]);
const quantified = fc.oneof(...["forall", "exists"].map((op) => loopOf(op, lt(0, data("f", i)))));
const [sumOfF, sumOfG] = ["f", "g"].map((name) => loopOf("sum", data(name, i)));

/** Each formula is evaluated outright, with its sums added up, and must hold for some value of its new names. */
test.for([
  [
    "instance",
    0,
    fc.tuple(quantified, small).map(
      ([l, at]) =>
        () =>
          instance(l, [at]),
    ),
  ],
  ["witness", 1, quantified.map((l) => (names) => witness(l, names))],
  [
    "product",
    0,
    fc.tuple(small, small).map(
      ([a, b]) =>
        () =>
          product(a, b),
    ),
  ],
  [
    "terms",
    1,
    fc.tuple(sumOfF, fc.array(small, { maxLength: 3 })).map(
      ([l, at]) =>
        (names) =>
          terms(
            l,
            at.map((a) => [a]),
            names,
          ),
    ),
  ],
  [
    "compare",
    2,
    fc
      .record({ left: sumOfF, right: sumOfG, forward: maps, backward: maps })
      .map((step) => (names) => compare(step, names)),
  ],
  [
    "pigeonhole",
    2,
    fc
      .record({ loop: loopOf("array", data("f", i)), low: small, high: small, value: small })
      .map((step) => (names) => pigeonhole(step, names)),
  ],
])("the formula of %s can always be made true", ([, count, formulas]) => {
  const choices = [[[]], PLACES.map((a) => [a]), PLACES.flatMap((a) => PLACES.map((b) => [a, b]))][count];
  const isSatisfiable = (formula, given) => choices.some((names) => holds(formula(names), model, given));
  fc.assert(fc.property(formulas, tables, isSatisfiable), { seed: 1, numRuns: 150 });
});

test("a side condition gives each operator the value that evaluation does", async () => {
  const [a, b] = [data("a"), data("b")];
  const scalars = { parameters: ["a", "b"].map((name) => ({ name, type: "int", indexSets: [] })), variables: [] };
  const sets = [apply("range", a, 2), apply("set", b, 0)];
  const integers = [
    ...["add", "subtract", "min", "max", "div", "mod"].map((op) => apply(op, a, b)),
    ...["div", "mod", "times"].flatMap((op) => [apply(op, a, -2), apply(op, a, 0)]),
    apply("abs", apply("negate", a)),
    apply("times", lt(a, b), b),
    apply("card", sets[0]),
    apply("ite", lt(0, b), apply("div", a, b), a),
  ];
  const truths = [
    ...integers.flatMap((term) => [eq(term, 1), not(lt(term, 0))]),
    ...["union", "intersect", "diff", "symdiff"].map((op) => apply("in", 1, apply(op, ...sets))),
    ...["implies", "iff", "xor"].map((op) => apply(op, lt(a, 0), lt(b, 0))),
    apply("subset", sets[1], sets[0]),
  ];
  const scripts = [-3, 0, 1, 3].flatMap((first) =>
    [-2, 0, 1, 2].map((second) => {
      const script = new FamilyScript(axiomsOf(scalars));
      const agree = truths.map((term) =>
        apply("iff", new Meaning(scalars).truth(term), +holds(term, scalars, { a: [first], b: [second] })),
      );
      script.assert(and(eq(a, first), eq(b, second), not(and(...agree))));
      return script.lines.join("\n");
    }),
  );
  expect(new Set(await decide(scripts, Budget.of(100)))).toEqual(new Set(["unsat"]));
});

test("substitution captures no index", () => {
  const sum = loop("sum", [{ name: "i", set: apply("range", 1, 3) }], minus(i, index("j")));
  const inside = loop("forall", [{ name: "i", set: apply("set", 5) }], eq(substitute(sum, bind(["j"], [i])), 6 - 15));
  expect(holds(inside, model, {})).toBe(true);
});
