import { expect, test } from "vitest";
import { VALUE } from "../../../src/kernel/families/condition.js";
import { greatest, least, pick } from "../../../src/kernel/families/domains.js";
import { checkFamilyProof, FamilyTheorem } from "../../../src/kernel/families/index.js";
import { Budget } from "../../../src/model/budget.js";
import { le, lt, minus } from "../../../src/model/families/logic.js";
import { apply, data, index, loop, variable } from "../../../src/model/families/term.js";
import { decide } from "../../../src/smt/solver.js";

const [x, y, n, i] = [variable("x"), variable("y"), data("n"), index("i")];
const range = apply("range", 1, n);
const over = [{ name: "i", set: range }];
const support = (occurrence, more = {}) => ({
  rule: "support",
  family: 0,
  part: 0,
  at: [],
  occurrence,
  inner: [],
  value: VALUE,
  name: "#s",
  ...more,
});
const candidate = (array, value) => ({ rule: "candidate", values: [{ array, value }] });

/** That `x < y` prunes all that `x <= y` does. */
const sound = () =>
  structuredClone({
    model: {
      parameters: [{ name: "n", type: "int", indexSets: [] }],
      assumptions: [],
      variables: ["x", "y"].map((name) => ({ name, type: "int", indexSets: [], domain: range })),
      families: [
        { item: "less", generators: [], body: lt(x, y) },
        { item: "most", generators: [], body: le(x, y) },
      ],
      outside: [],
      items: ["less", "most"].map((name) => ({ name, marks: [] })),
    },
    item: "most",
    floors: [{ family: 0, level: "domain" }],
    requires: [],
    lemmas: [],
    cases: [
      [support(0), candidate("y", greatest(y))],
      [support(1), candidate("x", least(x))],
    ],
  });

const check = (proof) => checkFamilyProof(proof, (scripts) => decide(scripts, Budget.of(100)));
const changed = (change) => {
  const proof = sound();
  change(proof);
  return check(proof);
};
const step = (inference) => (proof) => proof.cases[0].push(inference);
const lemma = (fields) => (proof) => proof.lemmas.push({ names: ["i"], statement: 0, inferences: [], ...fields });
const goal = (body) => (proof) => Object.assign(proof.model.families[1], { body });
const requirement = (inference) => (proof) => proof.requires.push({ condition: 0, inferences: [inference] });
const [all, total] = [loop("forall", over, lt(0, i)), loop("sum", over, i)];
const set =
  (fields = {}) =>
  (proof) =>
    proof.model.variables.push({ name: "S", type: "set", indexSets: [], domain: range, ...fields });
const both =
  (...changes) =>
  (proof) =>
    changes.map((change) => change(proof));

test("a theorem keeps its statement, and only the kernel makes one", async () => {
  const proof = sound();
  const { theorem } = await check(proof);
  proof.item = "less";
  theorem.proof.floors.pop();
  expect([theorem.item, theorem.premises, theorem.provided]).toEqual(["most", ["less"], undefined]);
  expect(() => new FamilyTheorem(Symbol(), proof)).toThrow("only the kernel");
});

test("theorems go together only in an order that keeps their premises, and about one model", async () => {
  const { theorem } = await check(sound());
  const ofLess = (change) =>
    changed(both(change, (proof) => Object.assign(proof, { item: "less", provided: 0, floors: [], cases: [[], []] })));
  const [same, other] = [await ofLess(() => {}), await ofLess(set())];
  expect(FamilyTheorem.together([theorem, same.theorem])).toBeUndefined();
  expect(FamilyTheorem.together([same.theorem, theorem]).reason).toBe("less is deleted before it");
  expect(FamilyTheorem.together([theorem, theorem]).reason).toBe("most is deleted before it");
  expect(FamilyTheorem.together([theorem, other.theorem]).reason).toBe("it is about another model");
});

test("an undecided side condition proves nothing", async () => {
  const { rejection } = await checkFamilyProof(sound(), async () => ["unsat"]);
  expect(rejection).toEqual({ step: "case 1", reason: "its side condition was not decided" });
});

const FALSE = "side condition is false";

test.for([
  ["a stronger goal", FALSE, goal(lt(apply("add", x, 1), y))],
  [
    "a goal that is undefined on some data",
    FALSE,
    goal(le(x, apply("add", y, apply("times", 0, apply("div", 1, minus(n, 3)))))),
  ],
  [
    "a goal whose range is undefined on some data",
    "has 3 cases",
    (p) => p.model.families[1].generators.push({ name: "i", set: apply("range", 1, apply("div", 1, n)) }),
  ],
  ["a candidate outside the domains", FALSE, (p) => p.cases[0].splice(0, 2, candidate("y", VALUE))],
  [
    "a premise at indices that it does not have",
    FALSE,
    (p) => {
      p.model.families[0].generators = over;
      for (const [first] of p.cases) first.at = [0];
    },
  ],
  [
    "one support for both places of a variable",
    FALSE,
    both(
      (p) => Object.assign(p.model.families[0], { body: apply("ne", x, x) }),
      (p) => Object.assign(p.floors[0], { level: "occurrences" }),
    ),
  ],
  [
    "a support for a value that is not in the domain",
    FALSE,
    lemma({ names: [], inferences: [support(0, { value: n })] }),
  ],
  ["a missing case", "has 2 cases", (p) => p.cases.pop()],
  ["an unknown item", "no item", (p) => Object.assign(p, { item: "other" })],
  [
    "an item with a part that is not read",
    "outside the fragment",
    (p) => p.model.outside.push({ item: "most", construct: "", mentions: [] }),
  ],
  ["the goal as a premise", "its own premise", (p) => p.floors.push({ family: 1, level: "domain" })],
  ["a premise with no floor", "no floor", (p) => p.floors.pop()],
  ["a floor of no family", "no floor", (p) => p.floors.push({ family: 7, level: "domain" })],
  ["a name declared twice", "is taken", set({ name: "n" })],
  ["a reserved name", "is taken", set({ name: "least#x" })],
  ["a definition in a circle", "too early", (p) => Object.assign(p.model.parameters[0], { definition: n })],
  [
    "a defined array",
    "has a definition",
    (p) => p.model.parameters.push({ name: "a", type: "int", indexSets: [range], definition: 1 }),
  ],
  ["a condition on a variable", "mentions a variable", (p) => Object.assign(p, { provided: lt(x, 0) })],
  ["a condition on a free index", "unbound index", (p) => p.model.assumptions.push(lt(i, 0))],
  ["a condition on the store", "not declared", (p) => p.model.assumptions.push(lt(least(x), 0))],
  ["a wrong number of arguments", "malformed", goal(apply("le", x, y, 0))],
  ["a fraction", "malformed", goal(le(x, 0.5))],
  ["an integer as a truth value", "in place of a truth value", goal(x)],
  ["a sum as a truth value", "in place of a truth value", goal(total)],
  ["a number as a set", "in place of a set", goal(apply("in", x, 1))],
  ["an integer variable as a set", "y in place of a set", goal(apply("in", x, y))],
  ["a sum as a set", "sum in place of a set", goal(apply("in", x, total))],
  ["a range of variables", "elements are variables", goal(apply("in", 1, apply("range", x, y)))],
  ["a set variable with no domain", "no domain", both(set({ domain: undefined }), goal(apply("in", 1, variable("S"))))],
  ["a variable index", "variable index", both(set({ indexSets: [range] }), goal(apply("in", 1, variable("S", x))))],
  ["a loop on a variable", "depends on a variable", goal(loop("forall", [{ ...over[0], where: lt(x, i) }], 1))],
  ["an if on a variable", "an if on a variable", goal(apply("ite", lt(x, y), 1, 0))],
  ["all_different of no loop", "no generator", goal(loop("allDifferent", [], x))],
  ["inverse of no array", "of no array", goal(apply("inverse", x, y))],
  [
    "inverse of a filtered array",
    "with a where",
    goal(apply("inverse", x, loop("array", [{ ...over[0], where: 1 }], x))),
  ],
  ["a support's name used twice", "not new", step(support(0))],
  ["a support named in its own value", "not new", step(support(0, { name: "#t", value: data("#t#y") }))],
  ["a witness with the name of the value", "not new", step({ rule: "witness", loop: all, names: ["value#"] })],
  [
    "a witness that its loop mentions",
    "not new",
    step({ rule: "witness", loop: loop("forall", over, index("#w")), names: ["#w"] }),
  ],
  [
    "a witness that the measure mentions",
    "not new",
    lemma({ measure: index("#w"), inferences: [{ rule: "witness", loop: all, names: ["#w"] }] }),
  ],
  ["a support of no occurrence", "no such occurrence", step(support(2, { name: "#t" }))],
  ["a support in a loop that is not there", "wrong number", step(support(0, { name: "#t", inner: [1] }))],
  ["an instance with too few indices", "wrong number", step({ rule: "instance", loop: all, at: [] })],
  ["an instance of a sum", "no forall or exists", step({ rule: "instance", loop: total, at: [1] })],
  ["the terms of a forall", "no sum", step({ rule: "terms", loop: all, at: [], names: ["#w"] })],
  [
    "a comparison with no map back",
    "wrong number",
    step({ rule: "compare", left: total, right: total, forward: [i], backward: [], names: ["#a", "#b"] }),
  ],
  [
    "pigeons that are no range",
    "needs a range",
    step({
      rule: "pigeonhole",
      loop: loop("array", [{ name: "i", set: data("P") }], i),
      low: 1,
      high: 1,
      value: 1,
      names: ["#a", "#b"],
    }),
  ],
  ["a variable in a side condition", "an integer is expected", step({ rule: "product", left: x, right: 1 })],
  ["a number as a set in a side condition", "a set is expected", lemma({ statement: apply("in", 1, 2) })],
  ["a later lemma", "not proved yet", lemma({ inferences: [{ rule: "lemma", lemma: 1, at: [i] }] })],
  [
    "a lemma with too many indices",
    "wrong number",
    both(lemma({ statement: 1 }), step({ rule: "lemma", lemma: 0, at: [1, 2] })),
  ],
  ["a lemma that assumes itself", "has no measure", lemma({ inferences: [{ rule: "lemma", lemma: 0, at: [i] }] })],
  [
    "an induction that does not descend",
    FALSE,
    lemma({ measure: apply("abs", i), inferences: [{ rule: "lemma", lemma: 0, at: [i] }] }),
  ],
  [
    "an induction with no base",
    FALSE,
    lemma({ measure: i, inferences: [{ rule: "lemma", lemma: 0, at: [minus(i, 1)] }] }),
  ],
  ["a candidate in a lemma", "only a case", lemma({ inferences: [candidate("x", pick(x, 1))] })],
  ["a requirement that is false", FALSE, (p) => p.requires.push({ condition: lt(0, data("n")), inferences: [] })],
  ["a requirement that uses a floor", "may use no floor", requirement(support(0))],
  ["a requirement that uses a lemma", "may use no lemma", requirement({ rule: "lemma", lemma: 0, at: [] })],
])("refuses %s", async ([, reason, change]) => {
  expect((await changed(change)).rejection?.reason).toContain(reason);
});
