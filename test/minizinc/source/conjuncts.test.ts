import { expect, test } from "vitest";
import { pruneProject } from "../../../src/minizinc/prune.js";
import { conjunctsOfItems } from "../../../src/minizinc/source/conjuncts.js";
import { readProject } from "../../../src/minizinc/source/project.js";
import { Budget } from "../../../src/model/budget.js";

const projectOf = (text) => readProject([{ path: "m.mzn", text, encoding: "utf-8", marked: false }], Budget.of());

test.each([
  ["a /\\ (b /\\ c)", "a; b; c"],
  ["a \\/ (b /\\ c)", "a \\/ (b /\\ c)"],
  ["a -> b /\\ c", "a -> b /\\ c"],
  ["not (a /\\ b)", "not (a /\\ b)"],
  ["exists(i in S)(a /\\ b)", "exists(i in S)(a /\\ b)"],
  ["a /\\ forall(i in S)(b)", "a; forall(i in S)(b)"],
  ["forall(i in S where p /\\ q)(a /\\ forall([b, c]))", "a; b; c"],
  ["let { int: k = 1; constraint p /\\ q } in a /\\ b :: domain", "a; b :: domain"],
  ["(a /\\ b) :: domain", "a; b"],
  ["a /\\ redundant_constraint(b /\\ c) /\\ implied_constraint(d)", "a; *b; *c; *implied_constraint(d)"],
  ["symmetry_breaking_constraint(a /\\ b)", "a; b"],
  [
    "redundant_constraint(a /\\ b); predicate redundant_constraint(var bool: p) = not p",
    "redundant_constraint(a /\\ b)",
  ],
])("the conjuncts of %s", async (expression, expected) => {
  const text = `constraint ${expression};`;
  const [conjuncts] = conjunctsOfItems(await projectOf(text));
  const shown = conjuncts.map(({ node, marked }) => (marked ? "*" : "") + text.slice(node.start, node.end));
  expect(shown.join("; ")).toBe(expected);
});

test("a dropped conjunct leaves true, its own text as a comment, and every line in its place", async () => {
  const project = await projectOf(
    "constraint let { int: k = 1 } in-a < k /\\ % why\r\n  b < /* so */\r\n  c\r\n/\\ d;",
  );
  const dropped = [0, 1].map((place) => [0, place]);
  expect(Buffer.from(pruneProject(project, new Set(), "p.mzn", "", dropped)).toString()).toBe(
    "constraint let { int: k = 1 } in true /* -a < k */ /\\ % why\r\n  true % b < /* so */\r\n%   c\r\n/\\ d;",
  );
});
